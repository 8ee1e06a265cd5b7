"""Where buyers do not get what the source offers, `verify` says so, though every stored field is right."""

import pytest

from tests.adapters.commercetools.support import both_models, connect, opened
from tests.builders import EN, category, family, own, shirt, simple, variant
from tests.project import losses
from tests.sandbox.commercetools.client import act, eur


def differences(shop):
    return [detail for each in shop.verify().changes for detail in each.details]


def category_names(merchant):
    return sorted(each["name"][EN] for each in merchant.all("categories"))


def discount(merchant, cents):
    discounted = merchant.discounted(cents)
    for held in merchant.all("standalone-prices"):
        merchant.update("standalone-prices", held, act("setDiscountedPrice", discounted=discounted))
    for held in merchant.variants("mug")["MUG"]["prices"]:
        merchant.edit(
            "mug", act("setDiscountedPrice", priceId=held["id"], discounted=discounted, staged=False)
        )


def test_a_hidden_category_and_those_below_it_are_left_out(shop, merchant):
    hidden = category("Preview", active=False)
    categories = (category("Mugs"), hidden, category("Preview", "Spring", parent=hidden))

    summary = shop.sync(simple("MUG", categories=categories))

    assert (category_names(merchant), losses(summary)) == (["Mugs"], {("unsupported", "categories")})
    assert differences(shop) == []


def test_a_category_that_is_hidden_later_loses_the_product_and_differs_until_it_is_deleted(shop, merchant):
    shop.sync(simple("MUG", categories=(category("Sale"),)))

    shop.sync(simple("MUG", categories=(category("Sale", active=False),)))

    assert merchant.product("mug")["masterData"]["current"]["categories"] == []
    assert ["cannot hide" in each for each in differences(shop)] == [True]
    (sale,) = merchant.all("categories")
    merchant.send("DELETE", f"categories/{sale['id']}", version=sale["version"])
    assert differences(shop) == []


def test_an_inactive_variant_that_keeps_the_merchants_price_differs(shop, merchant):
    shop.sync(shirt("S", "M"))
    theirs = {"value": {"currencyCode": "USD", "centAmount": 900}}
    merchant.edit("shirt", act("addPrice", sku=own("SHIRT-M"), price=theirs, staged=False))

    summary = shop.sync(shirt("S", variant("SHIRT-M", size="M", active=False)))

    assert ("obstructed", "active") in losses(summary)
    assert ["can be bought" in each for each in differences(shop)] == [True]


@both_models
def test_a_product_that_staged_edits_keep_off_sale_differs(shop, merchant):
    shop.sync(simple("MUG", status="draft"))
    merchant.edit("mug", act("setMetaTitle", metaTitle={EN: "Unfinished"}))

    shop.sync(simple("MUG", status="active"))

    assert ["stays a draft" in each for each in differences(shop)] == [True]


def test_a_value_that_is_right_only_in_the_staged_data_differs(shop, merchant):
    shop.sync(simple("MUG"))
    merchant.edit("mug", act("changeName", name={EN: "Beaker"}))

    shop.put(simple("MUG", name={EN: "Beaker"}))

    assert ["Beaker" in each for each in differences(shop)] == [True]
    shop.sync()
    assert merchant.product("mug")["masterData"]["current"]["name"] == {EN: "Beaker"}


@pytest.mark.parametrize("mode", ["embedded", "standalone"])
def test_a_price_that_a_discount_overrides_differs(shop, merchant, mode):
    connect(shop, price_mode=mode)
    shop.sync(simple("MUG"))
    discount(merchant, 700)

    assert ("obstructed", "prices") in losses(shop.assert_settled(full=True))
    assert [("7.00" in each, "Product Discount" in each) for each in differences(shop)] == [(True, True)]


def test_a_discount_is_no_difference_once_both_projects_have_it(shop, merchant):
    shop.sync(simple("MUG"))
    discount(merchant, 700)
    (read,) = shop.products()
    mug, cup = (family(sku, variant(sku, extensions=read.variants[0].extensions)) for sku in ("MUG", "CUP"))

    shop.put(mug)
    assert differences(shop) == []
    shop.sync(mug, cup)

    assert ["discounted" in each for each in merchant.variants("cup")["CUP"]["prices"]] == [False]
    assert ["the target lacks" in each for each in differences(shop)] == [True]


def test_prices_follow_a_change_of_the_price_mode(shop, merchant):
    shop.sync(simple("MUG"))
    merchant.edit("mug", act("setPriceMode", priceMode="Standalone"))
    assert differences(shop) != []

    shop.sync(full=True)

    assert (merchant.standalone_prices(), differences(shop)) == ({("MUG", "EUR"): 1000}, [])


@pytest.mark.parametrize(("mode", "paid"), [("Embedded", "10.00"), ("Standalone", "7.00")])
def test_a_source_gives_the_prices_of_the_mode_in_use_and_names_the_others(shop, merchant, mode, paid):
    shop.sync(simple("MUG"))
    merchant.create("standalone-prices", sku=own("MUG"), value=eur(700))
    id_ = merchant.edit("mug", act("setPriceMode", priceMode=mode))["id"]

    with opened(shop) as source:
        (reading,) = source.read_only([id_])

    assert [str(each.amount.gross) for each in reading.product.variants[0].prices] == [paid]
    assert ["price mode does not use" in each.reason for each in reading.losses] == [True]
