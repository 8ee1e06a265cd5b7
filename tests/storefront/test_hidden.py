"""What the source hides stays hidden."""

import pytest

from catalog_sync.canonical import Visibility
from tests.builders import EN, category, own, shirt, simple, variant
from tests.storefront.offers import HOME, Offer, OfferedVariant

HEADER = "Handle,Title,Option1 Name,Option1 Value,Variant SKU,Variant Price,Published,Status"
ON_SALE = "cap,Cap,Title,Default Title,CAP,12.00,true,active"


def stored_id(shop, sku):
    with shop.admin() as admin:
        return admin.row(sku)["id"]


def assert_out_of_reach(shop, sku):
    """Even a buyer who knows the id can neither open nor buy it."""
    product_id = stored_id(shop, sku)
    assert shop.buyer().open(f"/detail/{product_id}").product_id != product_id
    assert shop.buyer().pays(product_id) is None


@pytest.mark.parametrize("state", ["true,draft", "true,archived", "false,active"])
def test_a_product_that_is_not_on_sale_cannot_be_seen_or_bought(shop, state):
    offers = shop.read_csv(f"""{HEADER}
        {ON_SALE}
        hat,Hat,Test size,S,HAT-S,20.00,{state}
        hat,,,M,HAT-M,20.00,,""")

    shop.migrate()

    shop.assert_as_offered(offers)
    assert_out_of_reach(shop, "HAT-M")


def test_a_product_that_leaves_the_source_leaves_the_storefront(shop):
    offers = shop.read_csv(f"""{HEADER}
        {ON_SALE}
        hat,Hat,Test size,S,HAT-S,20.00,true,active
        hat,,,M,HAT-M,20.00,,""")
    shop.migrate()
    shop.assert_as_offered(offers)

    shop.read_csv(f"{HEADER}\n{ON_SALE}")
    shop.migrate()

    offers[1].on_sale = False
    shop.assert_as_offered(offers)
    assert_out_of_reach(shop, "HAT-M")


def test_an_inactive_first_variant_is_hidden_and_the_page_opens_on_the_next(shop):
    shop.migrate(shirt(variant("SHIRT-S", size="S", active=False), "M", "L", slug={EN: own("shirt")}))

    variants = [OfferedVariant(own(sku), {("EUR", HOME): 10}) for sku in ("SHIRT-M", "SHIRT-L")]
    shop.assert_as_offered([Offer(own("shirt"), "Shirt", own("shirt"), variants)])
    assert_out_of_reach(shop, "SHIRT-S")


@pytest.mark.parametrize(
    ("level", "opens", "is_found", "is_listed"),
    [
        ("hidden", False, False, False),
        ("link", True, False, False),
        ("search", True, True, False),
        ("everywhere", True, True, True),
    ],
)
def test_a_product_is_as_visible_as_in_the_source(shop, level, opens, is_found, is_listed):
    visibility = (Visibility(channel="Web", level=level, main=True),)
    shop.migrate(simple("CAP", visibility=visibility, categories=(category("Test hats"),)))

    shop.wait_for_queue()
    buyer, ids = shop.buyer(), [stored_id(shop, "CAP")]
    assert (buyer.open(own("cap")).status == 200) == opens
    assert bool(buyer.search("Cap", ids)) == is_found
    assert bool(buyer.browse(buyer.menu()["Test hats",], ids)) == is_listed
    assert shop.differences() == {}


def test_an_inactive_category_is_not_in_the_menu(shop):
    shown, hidden = own("Hats"), own("Next season")
    shop.migrate(simple("CAP", categories=(category(shown), category(hidden, active=False))))

    cap = OfferedVariant(own("CAP"), {("EUR", HOME): 10})
    shop.assert_as_offered([Offer(own("cap"), "Cap", own("cap"), [cap], categories=[(shown,)])])
    assert (hidden,) not in shop.buyer().menu()
