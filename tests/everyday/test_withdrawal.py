"""What the source takes off sale goes off sale, and the guards count all of it."""

import httpx
import pytest

import catalog_sync
from catalog_sync import GuardError
from catalog_sync.canonical import StockLevel
from tests.builders import own, price, shirt, simple, variant
from tests.chain import chain
from tests.commercetools_admin import Merchant
from tests.project import counts
from tests.shopware_admin import Admin
from tests.wire import Crash

JOB = {"country": "DE"}


def catalog(*colours, status="active"):
    return [f"p{n} {colour} P{n}-{colour} 20 5 {status}" for n in range(12) for colour in colours]


@pytest.mark.parametrize("prices", [(), (price("-1.00"),)], ids=["no price", "invalid price"])
def test_an_unpublished_product_goes_off_sale_whatever_its_prices(shop, prices):
    shop.project.sync(simple("MUG"), simple("CUP"), **JOB)

    shop.project.sync(simple("MUG", status="draft", prices=prices), simple("CUP"), may_fail=True, **JOB)
    assert set(shop.on_sale()) == {own("CUP")}
    assert shop.project.sync(may_fail=True, **JOB).requests.write == 0

    shop.project.sync(simple("MUG", status="active"), simple("CUP"), on_conflict="fail", **JOB)
    assert set(shop.on_sale()) == {own("MUG"), own("CUP")}


def test_a_variant_that_left_goes_off_sale_though_its_product_fails(shop):
    shop.project.sync(shirt("S", "M"), **JOB)

    summary = shop.project.sync(shirt(variant("SHIRT-S", "-1.00", size="S")), may_fail=True, **JOB)

    assert (counts(summary), shop.on_sale()) == ({"failed": 1}, {own("SHIRT-S"): 10})
    assert "negative price" in summary.failures[0].reason
    assert "taken off sale all the same" in summary.failures[0].reason


def test_an_unpublished_product_goes_off_sale_though_the_hook_fails_on_it(project):
    (project.folder / "picky.py").write_text("def check(p):\n    assert p.status == 'active'\n    return p\n")
    project.sync(simple("MUG"), hook="picky:check")

    summary = project.sync(simple("MUG", status="draft"), hook="picky:check", may_fail=True)

    with Admin(project.connections["new"]) as admin:
        assert (counts(summary), admin.row("MUG")["active"]) == ({"failed": 1}, False)


def test_a_count_that_the_source_has_deleted_is_no_longer_sold(tmp_path):
    with chain(tmp_path, "commercetools", "shopware") as shops:
        shops.stock(simple("MUG", stock=(StockLevel(quantity=8),)))
        shops.sync()
        with Merchant(shops.connections["old"]) as merchant:
            (entry,) = merchant.all("inventory")
            merchant.send("DELETE", f"inventory/{entry['id']}", version=entry["version"])

        shops.sync(full=True)

        with Admin(shops.connections["new"]) as admin:
            assert admin.row("MUG")["stock"] == 0
        shops.assert_settled(full=True)


def test_a_file_saved_with_a_filter_on_is_stopped(shop):
    shop.sync(*catalog("Red", "Blue", "Green"))

    with pytest.raises(GuardError, match="24 of the 36 synced variants"):
        shop.sync(*catalog("Red"))
    with pytest.raises(GuardError, match="off sale 12 of the 12 synced products"):
        shop.sync(*catalog("Red", "Blue", "Green", status="draft"))

    assert len(shop.on_sale()) == 36


def test_a_new_variant_that_is_free_beside_priced_ones_is_stopped(shop):
    shop.sync("coat Red C-1 20 5")

    with pytest.raises(GuardError, match=r"go to zero: C-2"):
        shop.sync("coat Red C-1 20 5", "coat Blue C-2 0.00 5")

    assert shop.on_sale() == {"C-1": 20}


@pytest.mark.parametrize("sequel", ["the source drops it", "rollback"])
def test_a_product_that_a_dying_run_created_can_be_withdrawn(shop, monkeypatch, sequel):
    project, deliver = shop.project, httpx.HTTPTransport.handle_request
    project.sync(simple("CUP"), **JOB)

    def die_once_it_is_there(transport, request):
        response = deliver(transport, request)
        if request.headers["User-Agent"] == "catalog-sync" and own("MUG") in shop.on_sale():
            response.close()
            raise Crash
        return response

    with monkeypatch.context() as patch:
        patch.setattr(httpx.HTTPTransport, "handle_request", die_once_it_is_there)
        with pytest.raises(Crash):
            project.sync(simple("CUP"), simple("MUG"), **JOB)

    if sequel == "rollback":
        catalog_sync.rollback(project.runs()[0].id, config=project.config)
    else:
        project.sync(simple("CUP"), **JOB)

    assert set(shop.on_sale()) == {own("CUP")}
