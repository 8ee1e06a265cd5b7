"""Slips and surroundings that must not change what a run does."""

import os
import time

import httpx
import pytest
from typer.testing import CliRunner

import catalog_sync
from catalog_sync import ConfigError, InputError
from catalog_sync.canonical import StockLevel
from catalog_sync.cli import app
from catalog_sync.config.file import load_config
from catalog_sync.pipeline.errands import backfill_options
from catalog_sync.pipeline.workspace import Workspace
from catalog_sync.sandbox import serve
from tests.builders import simple
from tests.chain import PLATFORMS, chain
from tests.project import Project, counts
from tests.shopify_admin import Merchant
from tests.shopware_admin import Admin


def cut_short(send):
    whole = send()
    return httpx.Response(200, content=whole.content[:-2], headers={"Content-Type": "application/json"})


@pytest.mark.parametrize("nth", [2, 5, 9, 13])
def test_one_answer_that_is_cut_short_does_not_end_the_run(any_project, wire, nth):
    wire.once(lambda _: len(wire.exchanges) == nth, cut_short)

    summary = any_project.sync(simple("MUG"), simple("CUP"), country="DE")

    assert (wire.is_spent, summary.status, len(any_project.products())) == (True, "succeeded", 2)


@pytest.mark.parametrize("typed", ["", " "])
def test_an_empty_run_id_undoes_nothing(project, typed):
    project.sync(simple("MUG"))

    result = CliRunner().invoke(app, ["rollback", typed, "--yes", "--config", str(project.config)])
    with pytest.raises(InputError, match="id is empty"):
        catalog_sync.rollback(typed, config=project.config)

    with Admin(project.connections["new"]) as admin:
        assert (result.exit_code, admin.row("MUG")["active"]) == (2, True)


def test_each_project_in_a_process_gets_its_own_hook_and_what_that_imports(project):
    def run(name):
        folder = project.folder / name
        folder.mkdir(exist_ok=True)
        (folder / "shop_words.py").write_text(f"NAME = {name!r}\n")
        (folder / "shop_hooks.py").write_text(
            "from shop_words import NAME\nname = lambda product: product.but(name={'en-GB': NAME})\n"
        )
        Project(folder, project.connections["new"]).sync(simple(name), hook="shop_hooks:name", full=True)
        with Admin(project.connections["new"]) as admin:
            return admin.row(name)["name"]

    assert [run(name) for name in ("first", "second", "first")] == ["first", "second", "first"]


@pytest.mark.parametrize(
    "slip",
    [lambda each: each.but(nmae={}), lambda each: each.revised(nmae={}), lambda each: each.without("nmae")],
)
def test_a_mistyped_field_is_refused(slip):
    with pytest.raises(TypeError, match=r'Product has no field "nmae".*"name"'):
        slip(simple("MUG"))


def test_a_stock_location_is_found_in_any_letter_case(shopify):
    shopify.sync(simple("MUG", stock=(StockLevel(quantity=6, location="WAREHOUSE"),)))

    with Merchant(shopify.connections["new"]) as merchant:
        assert {name: count for name, count in merchant.stock("MUG").items() if count} == {"Warehouse": 6}
    shopify.assert_settled()


@pytest.fixture
def in_berlin():
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(os.environ, "TZ", "CET-1CEST,M3.5.0,M10.5.0/3")
        time.tzset()
        yield
    time.tzset()


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="the time zone cannot be set on this system")
@pytest.mark.usefixtures("in_berlin")
def test_a_backfills_window_heeds_summer_time(project):
    project.put(simple("MUG"))
    with Workspace(load_config(project.config), "move") as workspace:
        window = backfill_options(
            workspace, "2026-01-15 12:00", "2026-07-15 12:00", (), (), force=False
        ).slice
    assert (window.since.hour, window.until.hour) == (11, 10)


@pytest.mark.parametrize("side", ["old", "new"])
@pytest.mark.parametrize("platform", PLATFORMS)
def test_a_connection_that_is_pointed_at_another_shop_stops_the_job(tmp_path, platform, side):
    with chain(tmp_path, platform, platform) as shops, serve(platform) as other:
        shops.stock(simple("MUG"), simple("CUP"))
        shops.sync()
        (tmp_path / "other").mkdir()
        # Where a platform counts its ids, these get those of the linked products.
        Project(tmp_path / "other", other.connection).sync(simple("POT"), simple("PAN"), country="DE")
        shops.connections[side], writes = other.connection, other.stats()["writes"]

        with pytest.raises(ConfigError, match=rf'"{side}" was .* another shop.* another name'):
            shops.sync(force=True)

        assert other.stats()["writes"] == writes


def test_another_name_for_the_other_shop_starts_afresh(project):
    project.sync(simple("MUG"))
    with serve("shopware") as other:
        project.connections["live"] = other.connection
        assert counts(project.sync(target="live")) == {"created": 1}


def test_the_same_shop_under_a_new_address_carries_on(project):
    project.sync(simple("MUG"))
    shop = project.connections["new"]
    shop["url"] = shop["url"].replace("127.0.0.1", "localhost")
    project.assert_settled()
