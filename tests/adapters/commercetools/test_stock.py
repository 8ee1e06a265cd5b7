"""Inventory: what is reserved, and what becomes of an entry when its SKU is renamed or its product goes."""

import httpx
import pytest

from catalog_sync.canonical.groups import ALL_GROUPS
from tests.adapters.commercetools.support import both_models, connect, granting, stock, writing
from tests.builders import own, shirt, simple, variant
from tests.project import counts
from tests.sandbox.commercetools.client import act, eur
from tests.wire import Crash, crash_afterwards

SETTINGS = {"key": "bin-7", "restockableInDays": 3, "stockLevels": {"safetyStock": 2}}
DELETING = {"on_missing": "delete", "force": True}


def sized(sku, **fields):
    return shirt(variant(sku, id="s", size="S", **fields))


def entries(merchant):
    return {each["sku"]: {name: each.get(name) for name in SETTINGS} for each in merchant.all("inventory")}


def refuse(_):
    error = {"code": "ReferenceExists", "message": "A review refers to it."}
    return httpx.Response(400, json={"statusCode": 400, "message": error["message"], "errors": [error]})


def test_a_source_gives_the_stock_that_is_not_reserved(shop, merchant):
    shop.sync(simple("MUG", stock=stock(5)))
    merchant.reserve("MUG", 3)

    assert shop.products()[0].variants[0].stock == stock(2)


@pytest.mark.parametrize("quantity", [0, 5, 9])
def test_a_target_sells_the_sources_count_on_top_of_its_own_reservations(shop, merchant, quantity):
    shop.sync(simple("MUG", stock=stock(5)))
    merchant.reserve("MUG", 3)

    shop.sync(simple("MUG", stock=stock(quantity)))

    assert (merchant.available(), merchant.stock()) == ({"MUG": quantity}, {"MUG": quantity + 3})
    shop.assert_settled()


@both_models
def test_a_renamed_sku_keeps_the_key_and_settings_of_its_entry(shop, merchant):
    shop.sync(sized("OLD"))
    merchant.create("inventory", sku=own("OLD"), quantityOnStock=7, **SETTINGS)
    merchant.reserve("OLD", 2)

    shop.sync(sized("NEW"))

    assert (entries(merchant), merchant.available()) == ({own("NEW"): SETTINGS}, {"NEW": 5})
    shop.assert_settled()


def test_variants_that_swap_their_skus_keep_the_keys_of_their_entries(shop, merchant):
    shop.sync(shirt(variant("A", id="s", size="S"), variant("B", id="m", size="M")))
    for sku in "AB":
        merchant.create("inventory", sku=own(sku), quantityOnStock=1, key=f"bin-{sku}")

    shop.sync(shirt(variant("B", id="s", size="S"), variant("A", id="m", size="M")))

    assert {each["key"]: each["sku"] for each in merchant.all("inventory")} == {
        "bin-A": own("B"),
        "bin-B": own("A"),
    }


@pytest.mark.parametrize("last", [writing("inventory"), lambda r: r.method == "DELETE", writing("products")])
def test_a_rename_that_was_cut_short_still_ends_with_the_key(shop, merchant, wire, last):
    shop.sync(sized("OLD", stock=stock(7)))
    merchant.update("inventory", merchant.all("inventory")[0], act("setKey", key="bin-7"))
    wire.once(lambda request: "oauth" not in request.url.path and last(request), crash_afterwards)
    with pytest.raises(Crash):
        shop.sync(sized("NEW", stock=stock(7)))

    shop.sync()

    assert [(each["sku"], each["key"]) for each in merchant.all("inventory")] == [(own("NEW"), "bin-7")]
    shop.assert_settled()


def test_a_rename_that_is_refused_leaves_the_key_where_it_was(shop, merchant, wire):
    shop.sync(sized("OLD"))
    merchant.create("inventory", sku=own("OLD"), quantityOnStock=7, **SETTINGS)
    for _ in range(3):
        wire.once(writing("products"), refuse)

    summary = shop.sync(sized("NEW"), may_fail=True)

    assert (counts(summary), entries(merchant)[own("OLD")]) == ({"failed": 1}, SETTINGS)


def test_a_renamed_sku_keeps_the_value_that_someone_staged_for_its_price(shop, merchant):
    connect(shop, price_mode="standalone")
    shop.sync(sized("OLD"))
    (held,) = merchant.all("standalone-prices")
    merchant.update("standalone-prices", held, act("changeValue", value=eur(1200), staged=True))

    shop.sync(sized("NEW"))

    (held,) = merchant.all("standalone-prices")
    assert (held["sku"], held["staged"]["value"]["centAmount"]) == (own("NEW"), 1200)


@pytest.mark.parametrize(
    ("model", "mode"), [("classic", "embedded"), ("classic", "standalone"), ("modular", "standalone")]
)
def test_a_deleted_product_leaves_no_inventory_and_no_standalone_price(shop, merchant, mode):
    connect(shop, price_mode=mode)
    shop.sync(simple("MUG", stock=stock(5)), simple("CUP", stock=stock(1)))
    merchant.create("standalone-prices", sku=own("MUG"), value=eur(1), country="DE", active=False)

    shop.sync(simple("CUP", stock=stock(1)), **DELETING)

    assert merchant.stock() == {"CUP": 1}
    assert {sku for sku, _ in merchant.standalone_prices()} <= {"CUP"}


def test_a_product_is_deleted_without_the_scope_for_standalone_prices(shop, merchant, wire):
    shop.sync(simple("MUG", stock=stock(5)), simple("CUP"))
    granting(wire, "view_project_settings", "manage_products")

    shop.sync(simple("CUP"), **DELETING)

    assert (len(merchant.all("products")), merchant.stock()) == (1, {})


def test_the_stock_of_a_deleted_products_sku_stays_if_another_product_takes_the_sku(shop, merchant):
    shop.sync(simple("MUG"), shirt("S"))
    merchant.create("inventory", sku=own("MUG"), quantityOnStock=5)

    shop.sync(shirt("S", variant("MUG", size="M")), **DELETING)

    assert (list(merchant.variants("shirt")), merchant.stock()) == (["SHIRT-S", "MUG"], {"MUG": 5})


def test_a_deletion_that_is_refused_quotes_the_answer_and_leaves_the_stock(shop, merchant, wire):
    shop.sync(simple("MUG"), simple("CUP"))
    merchant.create("inventory", sku=own("MUG"), quantityOnStock=5, **SETTINGS)
    for _ in range(3):
        wire.once(lambda request: request.method == "DELETE" and "/products/" in request.url.path, refuse)

    summary = shop.sync(simple("CUP"), may_fail=True, **DELETING)

    assert "A review refers to it. (400 ReferenceExists)" in summary.failures[0].reason
    assert (merchant.stock(), entries(merchant)) == ({"MUG": 5}, {own("MUG"): SETTINGS})


def test_a_job_that_does_not_own_stock_starts_only_the_skus_that_have_no_entry(shop, merchant):
    fields = [group for group in ALL_GROUPS if group != "stock"]
    sizes = [variant(size, size=size, stock=stock(5)) for size in ("S", "M", "L")]
    for sku in ("S", "L"):
        merchant.create("inventory", sku=own(sku), quantityOnStock=1)

    shop.sync(shirt(*sizes[:2]), fields=fields)
    shop.sync(shirt(*sizes), fields=fields)

    assert merchant.stock() == {"S": 1, "M": 5, "L": 1}
    shop.assert_settled(fields=fields)
