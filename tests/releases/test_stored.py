"""What each release let its users store. The folders beside this file are never edited once released."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import catalog_sync
from catalog_sync import ConfigError, InputError
from catalog_sync.adapters import Traffic, read_products
from catalog_sync.adapters.registry import open_source, open_target
from catalog_sync.canonical import read_catalog
from catalog_sync.config.file import load_config
from tests.examples.packages import install
from tests.project import counts
from tests.releases.record import jobs, product, reports
from tests.releases.shelf import ENTRY_POINTS, Shelf

RELEASES = sorted(file.parent for file in Path(__file__).parent.glob("*/state.sql"))


class Upgraded:
    """A user's folder as an earlier release left it. `record.live_through` tells its story."""

    def __init__(self, release, folder):
        self.folder = shutil.copytree(release, folder)
        self.config = folder / "catalog-sync.toml"
        self.execute((folder / "state.sql").read_text("utf-8"))

    def execute(self, script):
        with closing(sqlite3.connect(self.folder / "state.db")) as database:
            database.executescript(script)

    def recorded(self, name):
        return json.loads((self.folder / name).read_text("utf-8"))

    def shop(self, name):
        return Shelf(self.folder / f"{name}.json")

    def price(self, key):
        return str(self.shop("new").by_key()[key].variants[0].prices[0].amount.gross)

    def sync(self, **options):
        return catalog_sync.sync("move", config=self.config, **options)

    def give_a_later_version(self, name):
        file = self.folder / name
        header, _, rest = file.read_text("utf-8").partition("\n")
        later = json.loads(header) | {"version": 9000, "extent": "of another kind"}
        file.write_text(f"{json.dumps(later)}\n{rest}", "utf-8")
        return file


@pytest.fixture(params=RELEASES, ids=lambda release: release.name)
def user(request, tmp_path, monkeypatch):
    install(tmp_path / "site", "shelf", ENTRY_POINTS)
    monkeypatch.syspath_prepend(tmp_path / "site")
    monkeypatch.setenv("SHOP_SECRET", "hush")
    return Upgraded(request.param, tmp_path / "user")


def as_far_as(recorded, found):
    """`found` without the keys that later releases have added."""
    if isinstance(recorded, dict) and isinstance(found, dict):
        return {key: as_far_as(recorded[key], found[key]) for key in recorded if key in found}
    if isinstance(recorded, list) and isinstance(found, list) and len(recorded) == len(found):
        return [as_far_as(*pair) for pair in zip(recorded, found, strict=True)]
    return found


def test_the_reports_of_its_runs_read_as_they_did(user):
    recorded = user.recorded("reports.json")
    assert as_far_as(recorded, reports(user.config)) == recorded


def test_a_sync_carries_on_from_the_cursor_and_tries_the_failed_product_again(user):
    summary = user.sync()

    assert (summary.is_incremental, summary.products.read) == (True, 2)
    assert counts(summary) == {"updated": 1, "archived": 1, "failed": 1}
    assert (user.price("plate"), user.shop("new").by_key()["jug"].status) == ("11.00", "archived")


def test_what_the_target_had_rewritten_is_not_sent_again(user):
    changed = [change.product for change in user.sync(full=True).changes]
    assert sorted(changed) == ["jug", "plate"]


def test_a_link_leads_to_a_product_that_nothing_else_would_match(user):
    user.shop("old").put(product("beaker", id_="mug"))
    user.sync()

    beaker = user.shop("new").by_key()["beaker"]
    assert (beaker.id, beaker.variants[0].id) == ("theirs", "theirs-1")


def test_baselines_tell_our_values_from_the_merchants(user):
    user.shop("old").put(product("mug", "9.00", tags=[]))
    user.shop("new").put(user.shop("new")["theirs"].but(name={"en-GB": "Their mug"}))
    user.sync()

    mug = user.shop("new")["theirs"]
    assert (mug.name, mug.tags, user.price("mug")) == ({"en-GB": "Their mug"}, ("their-tag",), "9.00")


def test_without_the_state_a_product_is_found_by_the_id_that_was_derived_for_it(user):
    cup = user.shop("new").by_key()["cup"].id
    (user.folder / "state.db").unlink()
    user.shop("old").put(product("teacup", id_="cup"))
    user.sync()

    assert user.shop("new").by_key()["teacup"].id == cup


def test_a_run_is_rolled_back(user):
    [run] = (report["run"] for report in user.recorded("reports.json") if report["mode"] == "sync")
    assert (user.price("bowl"), user.shop("new").by_key()["pan"].status) == ("12.00", "active")

    summary = catalog_sync.rollback(run, config=user.config)

    assert summary.status == "succeeded"
    assert (user.price("bowl"), user.shop("new").by_key()["pan"].status) == ("10.00", "archived")


def test_a_backfill_that_was_cut_short_is_resumed(user):
    summary = catalog_sync.backfill("move", config=user.config, skus=["PLATE"])
    assert (summary.run, user.price("plate")) == (user.recorded("reports.json")[-1]["run"], "11.00")


def test_the_saved_plan_is_applied_as_it_was_reviewed(user):
    user.shop("old").put(product("plate", "13.00"))

    summary = catalog_sync.apply(user.folder / "saved.plan", config=user.config)

    assert counts(summary) == {"updated": 1, "archived": 1, "unchanged": 4, "failed": 1}
    assert (user.price("plate"), user.shop("new").by_key()["jug"].status) == ("11.00", "archived")


def test_the_canonical_file_says_what_it_said(user):
    file = user.folder / "catalog.jsonl"
    stored = [json.loads(line) for line in file.read_text("utf-8").splitlines()[1:-1]]

    for products in (read_catalog(file), read_products("canonical", config=user.config)):
        assert [json.loads(each.to_json()) for each in products] == stored


def test_the_jobs_mean_what_they_meant_defaults_included(user):
    recorded = user.recorded("jobs.json")
    assert as_far_as(recorded, jobs(user.config)) == recorded


def test_every_connection_opens(user):
    config, traffic = load_config(user.config), Traffic()
    targets = {config.job(name).target for name in config.job_names}
    for name in config.connection_names:
        (open_target if name in targets else open_source)(config.connection(name), traffic).close()
    assert traffic.drain() == (0, 0)


def test_a_later_releases_database_is_refused_before_any_write(user):
    user.execute("UPDATE alembic_version SET version_num = '9000'")
    with pytest.raises(ConfigError, match=r"has schema 9000, .* Upgrade catalog-sync\."):
        user.sync()
    assert user.price("plate") == "10.00"


def test_a_later_releases_plan_is_refused_before_any_write(user):
    with pytest.raises(InputError, match=r"saved\.plan has format version 9000, .* Upgrade catalog-sync\."):
        catalog_sync.apply(user.give_a_later_version("saved.plan"), config=user.config)
    assert user.price("plate") == "10.00"


@pytest.mark.parametrize("ends", ['source="canonical"\ntarget="new"', 'source="old"\ntarget="canonical"'])
def test_a_later_releases_canonical_file_is_neither_read_nor_overwritten(user, ends):
    file = user.give_a_later_version("catalog.jsonl")
    content = file.read_bytes()
    user.config.write_text(f"{user.config.read_text()}[jobs.copy]\n{ends}\n")

    with pytest.raises(InputError, match=r"has format version 9000, .* Upgrade catalog-sync\."):
        catalog_sync.sync("copy", config=user.config)
    assert file.read_bytes() == content


@pytest.mark.parametrize("table", ["", "[jobs.defaults]\n", "[connections.shopware]\n"])
def test_a_later_releases_key_is_named_and_never_ignored(user, table):
    user.config.write_text(user.config.read_text().replace(table, f"{table}teleport = true\n", 1))
    with pytest.raises(ConfigError, match='"teleport" is not a known key'):
        catalog_sync.sync("defaults", config=user.config)
