"""Stock stays with its SKU, and a fallback replaces nothing."""

import httpx
import pytest

from tests.everyday.test_identity import NO_STOCK
from tests.wire import Crash

BEFORE = ("coat Red C-1 100 1", "coat Blue C-2 100 1", "cape Green K-1 90 1")
MOVED = ("coat Red C-1 100 1", "cape Green K-1 90 1", "cape Blue C-2 100 1")


def test_the_fallback_rate_does_not_replace_the_shops(shop):
    shop.sync("book Red B-1 10.70 5")
    shop.merchant.change(shop.product("B-1"), tax=shop.merchant.reduced_tax)

    shop.sync("book Red B-1 21.40 5", "book Blue B-2 21.40 5", "pen Red P-1 2 5")

    rates = shop.on_sale("tax")
    assert rates["B-1"] == rates["B-2"] == shop.merchant.reduced_tax != rates["P-1"]
    assert shop.on_sale()["B-1"] == 21.40
    shop.assert_settled()


def test_a_new_variant_starts_with_the_sources_count_and_is_left_alone_from_then_on(shop):
    shop.sync("coat Red C-1 100 4", **NO_STOCK)
    shop.sync("coat Red C-1 100 9", "coat Blue C-2 100 6", **NO_STOCK)
    shop.sync("coat Red C-1 101 9", "coat Blue C-2 101 1", **NO_STOCK)

    assert shop.on_sale("stock") == {"C-1": 4, "C-2": 6}
    assert not any(shop.on_sale("backorder").values())


@pytest.mark.parametrize("rows", [MOVED, MOVED[::-1]], ids=["giver first", "taker first"])
@pytest.mark.parametrize("on_missing", ["archive", "keep"])
def test_a_variant_that_moves_takes_its_count_along(shop, rows, on_missing):
    shop.sync(*BEFORE, **NO_STOCK)
    shop.edit("C-2", stock=17)

    shop.sync(*rows, on_missing=on_missing, **NO_STOCK)

    assert (shop.on_sale("stock")["C-2"], shop.product("C-2").handle) == (17, "cape")
    assert not shop.on_sale("backorder")["C-2"]
    shop.assert_settled()


def test_skus_that_are_swapped_take_their_counts_along(shop):
    shop.sync("coat Red C-1 100 3", "coat Blue C-2 100 8", **NO_STOCK)
    shop.sync("coat Red C-2 100 0", "coat Blue C-1 100 0", **NO_STOCK)
    assert (shop.on_sale("stock"), shop.on_sale("colour")) == (
        {"C-1": 3, "C-2": 8},
        {"C-1": "Blue", "C-2": "Red"},
    )
    shop.assert_settled()


def test_a_count_survives_a_run_that_dies_between_the_two_products(shop, monkeypatch):
    shop.sync(*BEFORE, **NO_STOCK)
    shop.edit("C-2", stock=17)
    deliver = httpx.HTTPTransport.handle_request

    def die_once_it_is_gone(transport, request):
        if request.headers["User-Agent"] == "catalog-sync" and "C-2" not in shop.on_sale():
            raise Crash
        return deliver(transport, request)

    with monkeypatch.context() as patch:
        patch.setattr("catalog_sync.pipeline.extract.BATCH_PRODUCTS", 1)
        patch.setattr(httpx.HTTPTransport, "handle_request", die_once_it_is_gone)
        with pytest.raises(Crash):
            shop.sync(*MOVED, **NO_STOCK)

    shop.sync(*MOVED, **NO_STOCK)

    assert shop.on_sale("stock")["C-2"] == 17
    shop.edit("C-2", stock=16)
    shop.assert_settled()
