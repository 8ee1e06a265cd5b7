"""A shop that release 0.1.0 loaded is mended by one sync, which takes nothing for a merchant's edit."""

from contextlib import contextmanager
from importlib import import_module

import pytest

from catalog_sync.adapters.shopware.prices import admit_prices
from catalog_sync.canonical import Media
from tests.builders import EN, category, price, shirt, simple, variant
from tests.project import counts
from tests.shopware_admin import Admin


@pytest.fixture
def admin(project):
    with Admin(project.connections["new"]) as admin:
        yield admin


@contextmanager
def as_first_release():
    """Switch off the steps that release 0.1.0 lacked."""

    def unchanged(value, *_):
        return value

    with pytest.MonkeyPatch.context() as patch:
        for place, step in {
            "admit.admit_galleries": unchanged,
            "admit.admit_page": unchanged,
            "admit.admit_paths": unchanged,
            "admit.admit_public_prices": admit_prices,
            "categories._switched": lambda admitted, *_: admitted.but(active=True),
            "gallery.is_web_page": lambda _: False,
            "uploads.is_web_page": lambda _: False,
            "uploads.encoded_url": unchanged,
        }.items():
            module, name = place.split(".")
            patch.setattr(import_module(f"catalog_sync.adapters.shopware.{module}"), name, step)
        yield


def mend(project, product, look):
    """Return what `look` sees before and after the first sync of this release."""
    with as_first_release():
        project.sync(product)
    before = look()
    assert project.verify().differences > 0
    assert counts(project.sync(on_conflict="fail")) == {"updated": 1}
    project.assert_settled(on_conflict="fail")
    return before, look()


def image(name):
    return Media(url=f"https://images.example.com/{name}.png")


def gallery(admin, number):
    row = admin.row(number, "media")
    entries = sorted(row["media"], key=lambda entry: entry["position"])
    assert row["coverId"] == entries[0]["id"]
    return "".join(entry["media"]["fileName"][0] for entry in entries)


def test_a_variant_gets_the_gallery(project, admin):
    product = shirt(variant("A", size="S", media=(image("b"),)), "M", media=tuple(map(image, "abc")))
    assert mend(project, product, lambda: gallery(admin, "A")) == ("b", "bac")
    assert len(admin.search("media")) == 3


def test_an_image_whose_url_was_not_encoded_arrives(project, admin):
    product = simple("MUG", media=(image("a ü"), image("b")))
    assert mend(project, product, lambda: gallery(admin, "MUG")) == ("b", "ab")


def test_a_stored_redirect_leaves_the_gallery(project, admin):
    product = simple("MUG", media=(image("redirect"), image("b")))
    assert mend(project, product, lambda: gallery(admin, "MUG")) == ("rb", "b")
    project.sync(full=True)
    assert gallery(admin, "MUG") == "b"


def test_the_storefront_gets_its_own_path_back(project, admin):
    def rows():
        return [len(admin.search("seo-url", seoPathInfo=path)) for path in ("search", "products/search")]

    assert mend(project, simple("GAME", slug={EN: "search"}), rows) == ([1, 0], [0, 1])


def test_a_path_that_no_browser_sends_is_replaced(project, admin):
    def canonical():
        return admin.one("seo-url", foreignKey=admin.row("MUG")["id"], isCanonical=True)["seoPathInfo"]

    assert mend(project, simple("MUG", slug={EN: "no#1"}), canonical) == ("no#1", "no-1")


def test_a_slug_becomes_the_canonical_url(project, admin):
    found = mend(
        project, shirt("S", "M", slug={EN: "shirt"}), lambda: admin.row("shirt")["canonicalProductId"]
    )
    assert found == (None, admin.row("shirt")["id"])


def test_a_currency_gets_its_base_price(project, admin):
    product = simple("SOFA", prices=(price("499"), price("399", "GBP", country="GB")))
    found = mend(project, product, lambda: sorted(entry["gross"] for entry in admin.row("SOFA")["price"]))
    assert found == ([499], [399, 499])


def test_a_category_that_the_source_hides_is_switched_off(project, admin):
    product = simple("MUG", categories=(category("Sale", active=False),))
    assert mend(project, product, lambda: admin.one("category", name="Sale")["active"]) == (True, False)
