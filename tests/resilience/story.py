"""A catalog in two editions. Between them lies one change of every kind."""

from contextlib import contextmanager

from catalog_sync.canonical import Brand, Media, StockLevel, TextAttribute
from catalog_sync.sandbox import serve
from tests.builders import DE, EN, category, family, price, simple, variant
from tests.catalogs.likeness import likeness
from tests.project import Project

JOB = {"country": "DE", "on_conflict": "fail", "force": True}


def _size(style, size, amount="20.00", quantity=3, sku=None):
    prices = (price(amount), price("24.00", "USD"))
    made = variant(sku or f"{style}-{size}", size=size, prices=prices, stock=(StockLevel(quantity=quantity),))
    return made.but(id=f"{style}-{size}")


def _style(name, *sizes, images=("a",), **fields):
    usual = {
        "name": {EN: name.title(), DE: f"{name.title()} (de)"},
        "slug": {EN: name.lower()},
        "description": {EN: "<p>Soft &amp; warm<br>all year</p>"},
        "brand": Brand(key="acme", name={EN: "Acme"}),
        "categories": (category("Clothes", name.title()),),
        "tags": ("new",),
        "attributes": (TextAttribute(key="care", type="text", value="Wash cold"),),
        "media": tuple(Media(url=f"https://files.example.com/{name}-{image}.png") for image in images),
    }
    return family(
        name, *(_size(name, size) if isinstance(size, str) else size for size in sizes), **usual | fields
    )


FIRST = (
    _style("SHIRT", "S", "M", "L"),
    _style("COAT", "S", "M", images=("a", "b")),
    _style("SCARF", "S", "M"),
    simple("MUG", "9.00"),
    simple("CUP", "4.00"),
    simple("JUG", "14.00"),
)
SECOND = (
    _style("SHIRT", _size("SHIRT", "S", "18.00", quantity=9), "M", "XL", tags=("sale",)),
    _style("COAT", "S", "M", images=("b", "c"), description={EN: "<p>Warmer &amp; longer</p>"}),
    _style("SCARF", _size("SCARF", "S", sku="SCARF-SMALL"), "M", categories=(category("Gifts"),)),
    simple("MUG", "9.00", status="draft", name={EN: "Large mug"}),
    simple("JUG", "14.00"),
    _style("HAT", "S", "M"),
)


@contextmanager
def shop(platform, folder):
    folder.mkdir()
    with serve(platform) as sandbox:
        yield Project(folder, sandbox.connection)


def state(project, *, without=()):
    """A list, so that a duplicate shows."""
    products = (
        # commercetools gives a category a random place.
        product.without(*without).but(categories=tuple(map(_unplaced, product.categories)))
        for product in project.products()
    )
    return sorted(map(likeness, products), key=lambda each: min(each["variants"]))


def _unplaced(node):
    return node and node.without("extensions").but(parent=_unplaced(node.parent))


def clean_state(platform, folder):
    with shop(platform, folder) as project:
        project.sync(*FIRST, **JOB)
        project.sync(*SECOND, **JOB)
        return state(project)
