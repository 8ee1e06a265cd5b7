"""Two editions of a small catalog. Creating one and changing it to the other takes every kind of write."""

from catalog_sync.canonical import Media, StockLevel, TextAttribute, Tier, Visibility
from tests.builders import DE, EN, category, gross, price, shirt, simple, variant
from tests.catalogs.likeness import by_label

FRONT, RED = (Media(url=f"https://images.example/{name}.jpg") for name in ("front", "red"))


def text(key, value):
    return (TextAttribute(key=key, type="text", value=value),)


def stock(**levels):
    return tuple(
        StockLevel(location=None if name == "shop" else name, quantity=n) for name, n in levels.items()
    )


def first():
    small = variant(
        None,
        size="S",
        id="s",
        prices=(price("10.00"), price("15.00", "USD")),
        stock=stock(shop=5),
        media=(RED,),
    )
    tops = category("Tops", name={EN: "Tops", DE: "Oberteile"})
    return (
        shirt(
            small,
            "M",
            name={EN: "Shirt", DE: "Hemd"},
            media=(FRONT,),
            categories=(tops,),
            attributes=text("care", "Rinse"),
        ),
        simple("MUG", stock=stock(shop=1, Warehouse=2), prices=(price("5.00"), price("6.00", "CHF"))),
        simple("CUP"),
    )


def second():
    tiered = price("14.00", "USD", tiers=(Tier(min_quantity=5, amount=gross("13.00")),))
    small = variant(None, size="S", id="s", prices=(price("9.00"), tiered), stock=stock(shop=4, Warehouse=1))
    large = variant(None, size="L", id="l", prices=(price("11.00"), price("12.00", "GBP")), media=(RED,))
    side = Media(url="https://images.example/side.jpg")
    tops = category("Tops", name={EN: "Tops", DE: "Hemden"}, description={EN: "<p>New</p>"})
    hidden = (Visibility(channel="Web", level="hidden", main=True),)
    return (
        shirt(
            small, large, name={EN: "Tee"}, media=(side,), categories=(tops,), attributes=text("fit", "Slim")
        ),
        simple("MUG", "4.00", stock=stock(Warehouse=2), visibility=hidden),
    )


def state(project, merchant):
    """All that two shops must agree on, which were brought to the same edition."""
    return {
        "products": by_label(project.products()),
        "counts": [len(merchant.all(name)) for name in ("products", "productVariants", "files")],
        "notes": [
            merchant.all(name, 'metafield(key: "catalog_sync.pending") { value }')
            for name in ("products", "collections")
        ],
        "collections": merchant.all("collections", "handle resourcePublicationsCount { count }"),
    }
