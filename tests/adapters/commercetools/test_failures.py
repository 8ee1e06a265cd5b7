"""Edits in between, lost replies and crashes."""

import httpx
import pytest

from catalog_sync.canonical import Product, StockLevel
from tests.adapters.commercetools.support import stock, thorough, writing
from tests.builders import EN, category, own, price, shirt, simple, variant
from tests.project import counts
from tests.sandbox.commercetools.client import act, eur
from tests.wire import Crash, crash_afterwards, lose_the_reply

KINDS = (
    "tax-categories",
    "categories",
    "channels",
    "customer-groups",
    "product-types",
    "products",
    "inventory",
)


def rich(**fields) -> Product:
    prices = (price("10.00"), price("9.00", channel="outlet", customer_group="trade"))
    first = variant("SHIRT-S", size="S", prices=prices, stock=stock(3))
    return shirt(first, "M", categories=(category("Men"),), **fields)


def test_after_a_409_the_actions_are_computed_anew(shop, merchant, wire):
    shop.sync(simple("MUG"))

    def after_an_edit(send):
        prices = [{"value": eur(1000)}, {"value": eur(1200) | {"currencyCode": "USD"}}]
        merchant.edit("mug", act("setPrices", variantId=1, prices=prices, staged=False))
        return send()

    wire.once(writing("products"), after_an_edit)

    assert counts(shop.sync(simple("MUG", "8.00"))) == {"updated": 1}
    assert 409 in [response.status_code for _, response in wire.exchanges]
    assert shop.prices("MUG") == {"EUR": "8.00", "USD": "12.00"}


def test_a_product_type_that_someone_extends_meanwhile_keeps_both_additions(shop, merchant, wire):
    shop.sync(shirt("S"))

    def after_an_edit(send):
        value = {"key": "XS", "label": {EN: "XS"}}
        addition = act("addLocalizedEnumValue", attributeName="test-size", value=value)
        merchant.update("product-types", merchant.all("product-types")[0], addition)
        return send()

    wire.once(writing("product-types"), after_an_edit)

    shop.sync(shirt("S", "M"))

    values = merchant.definitions("shirt")["test-size"]["type"]["values"]
    assert [each["key"] for each in values] == ["S", "XS", "M"]


@pytest.mark.parametrize(
    ("model", "path"),
    [
        ("classic", "products"),
        ("modular", "variants"),
        *thorough(*(("classic", path) for path in KINDS if path != "products")),
        *thorough(("modular", "products"), ("modular", "standalone-prices")),
    ],
)
def test_a_lost_reply_to_a_create_causes_no_duplicate(shop, merchant, wire, path):
    wire.once(writing(path), lose_the_reply)

    assert counts(shop.sync(rich())) == {"created": 1}

    assert wire.is_spent
    assert [len(merchant.all(kind)) for kind in KINDS] == [1] * len(KINDS)
    assert list(merchant.variants("shirt")) == ["SHIRT-S", "SHIRT-M"]
    assert (shop.shown("SHIRT-S").status, len(shop.prices("SHIRT-S"))) == ("active", 2)
    shop.assert_settled()


@pytest.mark.parametrize("fault", [lose_the_reply, crash_afterwards])
def test_a_product_without_key_slug_or_sku_is_found_again(shop, merchant, wire, fault):
    nameless = shirt(variant(None, id="s", size="S")).without("key")
    wire.once(writing("products"), fault)
    try:
        shop.sync(nameless)
    except Crash:
        shop.lose_state()

    shop.assert_settled()

    (stored,) = merchant.all("products")
    assert stored["key"].startswith("sync-")
    assert shop.products()[0].key is None


def test_a_500_for_a_write_that_never_happened_is_tried_again(shop, wire):
    wire.once(writing("products"), lambda _: httpx.Response(500, json={"errors": [{"code": "General"}]}))

    assert counts(shop.sync(simple("MUG"))) == {"created": 1}
    assert shop.prices("MUG") == {"EUR": "10.00"}


@pytest.mark.parametrize("model", ["modular"])
def test_a_locked_standalone_price_is_tried_again(shop, merchant, wire):
    locked = httpx.Response(400, json={"errors": [{"code": "ExactLockConflict", "message": "Locked"}]})
    wire.once(writing("standalone-prices"), lambda _: locked)

    shop.sync(simple("MUG"))

    assert merchant.standalone_prices() == {("MUG", "EUR"): 1000}


def test_a_product_that_the_api_refuses_stops_only_itself(shop, merchant):
    shop.sync(simple("MUG"), simple("CUP"))
    merchant.create_product("theirs", merchant.create_type("theirs"), {"sku": "T"})
    # A slug that is only staged is taken too, which no plan can see.
    merchant.edit("theirs", act("changeSlug", slug={EN: own("taken")}))

    summary = shop.sync(simple("MUG", "8.00", slug={EN: own("taken")}), simple("CUP", "8.00"), may_fail=True)

    assert [(each.product, own("taken") in each.reason) for each in summary.failures] == [(own("mug"), True)]
    assert (shop.prices("MUG"), shop.prices("CUP")) == ({"EUR": "10.00"}, {"EUR": "8.00"})


@pytest.mark.parametrize(
    ("model", "writes"),
    [("classic", 3), *thorough(("classic", 2), ("classic", 4), *(("modular", n) for n in range(2, 12)))],
)
def test_an_update_that_is_killed_after_any_write_is_finished_by_the_next_run(shop, merchant, wire, writes):
    shop.sync(shirt(variant("OLD", id="s", size="S", stock=stock(3)), "M"))
    countdown = iter(range(writes - 1, -1, -1))
    wire.once(
        lambda request: request.method != "GET" and "oauth" not in request.url.path and not next(countdown),
        crash_afterwards,
    )
    shop.put(shirt(variant("L", "12.00", size="L"), variant("NEW", "8.00", id="s", size="S", stock=stock(5))))
    with pytest.raises(Crash):
        shop.sync()

    shop.sync()

    shown = shop.shown("NEW")
    assert [(each.sku, each.active) for each in shown.variants] == [(own("L"), True), (own("NEW"), True)]
    assert (shop.prices("L"), shop.prices("NEW")) == ({"EUR": "12.00"}, {"EUR": "8.00"})
    assert merchant.stock() == {"NEW": 5}
    shop.assert_settled()


@pytest.mark.parametrize("on_conflict", ["fail", "target"])
def test_stock_that_a_dead_run_took_off_a_sku_to_rename_it_is_no_edit(commercetools, wire, on_conflict):
    def stocked(sku):
        return shirt(variant(sku, size="S", id="s", stock=(StockLevel(quantity=3),)))

    job = {"country": "DE", "on_conflict": on_conflict}
    commercetools.sync(stocked("OLD"), **job)
    wire.once(lambda request: request.method == "DELETE", crash_afterwards)
    with pytest.raises(Crash):
        commercetools.sync(stocked("NEW"), **job)

    summary = commercetools.sync(**job)

    assert (summary.losses, commercetools.variant("NEW").stock) == (0, (StockLevel(quantity=3),))
