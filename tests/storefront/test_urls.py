"""Where a product's page is, and which variant it opens on."""

import re
from dataclasses import replace

import pytest

from tests.builders import EN, own, simple
from tests.cases import case
from tests.project import losses
from tests.storefront.offers import HOME, Offer, OfferedVariant

HEADER = "Handle,Title,Option1 Name,Option1 Value,Variant SKU,Variant Price,Product Category"


def jacket(*sizes, handle="jacket", title="Jacket"):
    rows = [
        f"{handle},{title},Test size,{size},JKT-{size},{90 - place}.00," for place, size in enumerate(sizes)
    ]
    return "\n".join([HEADER, *rows])


def test_the_slug_is_the_canonical_url_and_opens_on_the_first_variant(shop):
    # The first variant is neither the cheapest nor the first by name.
    offers = shop.read_csv(jacket("S", "M", "L", "XL"))

    shop.migrate()

    shop.assert_as_offered(offers)


@pytest.mark.parametrize(
    "later",
    [jacket("M", "L"), jacket("S", "M", "L", title="Parka")],
    ids=["first variant removed", "product renamed"],
)
def test_the_url_outlasts_a_change_of_the_product(shop, later):
    offers = shop.read_csv(jacket("S", "M", "L"))
    shop.migrate()
    shop.assert_as_offered(offers)

    offers = shop.read_csv(later)
    shop.migrate(on_missing="delete")

    shop.assert_as_offered(offers)


def test_a_former_slug_leads_to_the_new_one(shop):
    shop.read_csv(jacket("S", "M"))
    shop.migrate()
    shop.wait_for_queue()

    offers = shop.read_csv(jacket("S", "M", handle="parka"))
    shop.migrate()

    shop.assert_as_offered(offers)
    assert shop.buyer().open(own("jacket")).canonical == f"{shop.buyer().url}/{own('parka')}"


def test_the_path_of_the_old_shop_leads_to_the_page(shop):
    shop.read_csv(jacket("S", "M"))

    shop.migrate()

    shop.wait_for_queue()
    page = shop.buyer().open(f"products/{own('jacket')}")
    assert (page.canonical, page.number) == (f"{shop.buyer().url}/{own('jacket')}", own("JKT-S"))


def test_reserved_handles_leave_the_search_and_the_account_alone(shop):
    offers = shop.read_shopify(case("reserved-handles/products_export_1.csv"), own_handles=False)

    summary = shop.migrate()

    shop.wait_for_queue()
    results = shop.buyer().open("/search?search=board game")
    assert "Search (board game)" in [card.name for card in results.cards]
    assert shop.buyer().open("/account").url.startswith(f"{shop.buyer().url}/account/login")
    assert ("adjusted", "slug") in losses(summary)
    shop.assert_as_offered([replace(offer, slug=None) for offer in offers])


def test_a_slug_like_a_category_path_leaves_both_pages_open(shop):
    # The two paths differ only in case and in the slash that ends a category's.
    (offer,) = shop.read_csv(f"{HEADER}\ntools,Tool roll,Title,Default Title,ROLL,30.00,{own('Tools')}")

    shop.migrate()

    shop.assert_as_offered([replace(offer, slug=None)])
    buyer = shop.buyer()
    link = next(
        each for each in buyer.open("/").html.all("main-navigation-link") if each.text == own("Tools")
    )
    assert [card.name for card in buyer.open(link["href"]).cards] == ["Tool roll"]


@pytest.mark.parametrize("slug", ["no#1", "back\\slash", "100%-wool", "what?", "größe"])
def test_a_slug_with_special_characters_gives_a_url_that_opens(shop, slug):
    shop.migrate(simple("ODD", slug={EN: own(slug)}))

    offered = OfferedVariant(own("ODD"), {("EUR", HOME): 10})
    shop.assert_as_offered([Offer(own("odd"), "Odd", None, [offered])])
    (row,) = shop.buyer().products("productNumber", own("ODD"))
    link = shop.buyer().open(f"/detail/{row['id']}").html.first(rel="canonical")["href"]
    # Shopware 6.7 refuses a path with one of these.
    assert not re.search(r"[#?\\]|%(?![0-9A-F]{2})", link)
    assert shop.buyer().open(link).number == own("ODD")
