"""Handles are reused and shared. SKUs say which product is which."""

import pytest

from catalog_sync.canonical import StockLevel
from tests.builders import EN, own, shirt, simple, variant
from tests.histories.catalog import Product, Variant
from tests.project import counts, losses
from tests.shopware_admin import Admin

NO_STOCK = {"fields": ["content", "seo", "attributes", "variants", "prices", "media", "categories", "status"]}


def test_two_suppliers_with_one_handle_get_a_product_each(shop):
    shop.sync("mug Red A-1 10 5", "mug Blue A-2 10 5", source="acme")

    summary = shop.sync("mug Red B-1 20 7", "mug Green B-2 20 7", source="brix")

    assert shop.on_sale() == {"A-1": 10, "A-2": 10, "B-1": 20, "B-2": 20}
    assert (shop.product("A-1").handle, shop.product("B-1").handle[:4]) == ("mug", "mug-")
    assert ("adjusted", "slug") in losses(summary)
    shop.assert_settled()
    shop.project.lose_state()
    shop.assert_settled()


def test_the_merchants_product_is_not_taken_over_by_its_handle(shop):
    shop.merchant.create(Product("mug", "Their mug", (Variant("OWN-1", "Red", 5, 3),)))

    shop.sync("mug Red A-1 10 5")

    assert (shop.on_sale(), shop.product("OWN-1").title) == ({"OWN-1": 5, "A-1": 10}, "Their mug")
    shop.assert_settled()


def test_a_sku_that_another_jobs_source_put_there_fails_the_product(shop):
    shop.sync("mug Red A-1 10 5", source="acme")

    summary = shop.sync("beaker Red A-1 20 7", source="brix", may_fail=True)

    assert 'the job "from-acme" put there' in summary.failures[0].reason
    assert shop.on_sale() == {"A-1": 10}


def test_a_job_that_only_feeds_stock_adopts_another_jobs_product(shop):
    shop.sync("mug Red A-1 10 5", source="acme", **NO_STOCK)
    shop.sync("mug Red A-1 99 8", source="warehouse", fields=["stock"])
    assert (shop.on_sale(), shop.on_sale("stock")) == ({"A-1": 10}, {"A-1": 8})


def test_a_job_adopts_the_products_of_a_source_that_has_left_the_configuration(shop):
    shop.sync("mug Red A-1 10 5", source="acme")
    del shop.project.connections["acme"]
    assert counts(shop.sync("mug Red A-1 12 5", source="brix")) == {"updated": 1}
    assert shop.on_sale() == {"A-1": 12}


@pytest.mark.parametrize("loses_state", [False, True])
def test_the_link_follows_the_skus_when_another_product_takes_the_handle(shop, loses_state):
    shop.sync("coat Red OLD-1 100 1", **NO_STOCK)
    shop.edit("OLD-1", stock=30)
    old = shop.product("OLD-1").id
    if loses_state:
        shop.project.lose_state()

    shop.sync("coat Red NEW-1 120 2", "coat-2025 Red OLD-1 100 1", **NO_STOCK)

    assert shop.on_sale("stock") == {"OLD-1": 30, "NEW-1": 2}
    assert (shop.product("OLD-1").id, shop.product("OLD-1").handle) == (old, "coat-2025")
    assert shop.product("NEW-1").handle == "coat"
    shop.assert_settled()
    shop.project.lose_state()
    shop.assert_settled()


def test_two_products_exchange_their_handles(shop):
    shop.sync("coat Red C-1 100 1", "cape Red K-1 90 2")
    ids = shop.product("C-1").id, shop.product("K-1").id

    shop.sync("cape Red C-1 100 1", "coat Red K-1 90 2")

    assert [(shop.product(sku).id, shop.product(sku).handle) for sku in ("C-1", "K-1")] == [
        (ids[0], "cape"),
        (ids[1], "coat"),
    ]
    shop.assert_settled()


def test_a_product_whose_skus_are_all_renamed_stays_the_same_product(shop):
    shop.sync("coat Red OLD-1 100 4", **NO_STOCK)
    before = shop.product("OLD-1").id
    shop.sync("coat Red NEW-1 100 9", **NO_STOCK)
    assert (shop.product("NEW-1").id, shop.on_sale("stock")) == (before, {"NEW-1": 4})


def test_other_goods_under_a_withdrawn_products_handle_do_not_get_its_stock(shop):
    shop.sync("coat Red OLD-1 100 30", "hat Red H-1 5 1", **NO_STOCK)
    shop.sync("hat Red H-1 5 1", **NO_STOCK)

    shop.sync("coat Red NEW-1 120 2", "hat Red H-1 5 1", **NO_STOCK)

    assert shop.on_sale("stock") == {"NEW-1": 2, "H-1": 1}
    shop.assert_settled()


@pytest.mark.parametrize("in_one_run", [True, False])
def test_a_withdrawn_product_gives_its_address_to_its_successor(shop, in_one_run):
    def coat(id_, sku):
        return shirt(variant(sku, size="S"), id=id_, key="coat", slug={EN: "coat"})

    project, job = shop.project, {"country": "DE"}
    project.sync(coat("1", "OLD"), simple("HAT"), **job)
    if not in_one_run:
        project.sync(simple("HAT"), **job)

    project.sync(coat("2", "NEW"), simple("HAT"), **job)

    assert (set(shop.on_sale()), shop.product(own("NEW")).handle) == ({own("NEW"), own("HAT")}, "coat")
    assert shop.product(own("OLD")).id != shop.product(own("NEW")).id
    project.assert_settled(**job)


def test_a_product_that_is_deleted_and_made_again_is_on_sale_after_an_incremental_run(from_any):
    from_any.stock(simple("MUG"), simple("CUP"))
    from_any.sync()
    from_any.stock(simple("CUP"))
    from_any.sync()
    from_any.stock(simple("MUG", "11.00", id="again", stock=(StockLevel(quantity=2),)), simple("CUP"))

    summary = from_any.sync()

    with Admin(from_any.connections["new"]) as admin:
        row = admin.row("MUG")
    assert (summary.is_incremental, row["active"], row["price"][0]["gross"]) == (True, True, 11)
