"""With a file as the target, `plan` predicts `sync`, and leaves the file alone."""

import shutil

import pytest

import catalog_sync
from catalog_sync.adapters.shopify import csv_codec
from tests.builders import EN, own, simple
from tests.project import Project, counts

CSV = {"platform": "shopify", "path": "out.csv", "currency": "EUR", "locale": EN, "prices_include_tax": True}


def planned_and_synced(project, name):
    """Return the counts on which a plan and the sync after it agree."""
    path = project.folder / name
    before = path.read_bytes()
    plan = catalog_sync.plan("move", config=project.config)
    assert path.read_bytes() == before
    summary = project.sync(may_fail=True)
    assert (counts(plan), plan.failures) == (counts(summary), summary.failures)
    return counts(summary)


@pytest.fixture
def copy(tmp_path):
    return Project(tmp_path, {"platform": "canonical", "path": "copy.jsonl"})


def test_a_copy_with_a_line_that_cannot_be_read_is_not_called_unchanged(copy):
    copy.put(simple("MUG", "7.00"), simple("CUP"))
    source = copy.folder / "catalog.jsonl"
    source.write_text(source.read_text().replace('"7.00"', '"soon"'))
    shutil.copy(source, copy.folder / "copy.jsonl")

    assert planned_and_synced(copy, "copy.jsonl") == {"unchanged": 1, "failed": 1}


def test_a_copy_whose_products_share_their_keys_and_skus_is_unchanged(copy):
    copy.put(simple("MUG"), simple("MUG").but(id="twin"))
    source = copy.folder / "catalog.jsonl"
    shutil.copy(source, copy.folder / "copy.jsonl")

    assert planned_and_synced(copy, "copy.jsonl") == {"unchanged": 2}
    assert (copy.folder / "copy.jsonl").read_bytes() == source.read_bytes()


def test_a_product_that_the_format_cannot_encode_fails_in_the_plan(tmp_path, monkeypatch):
    project = Project(tmp_path, CSV)
    project.sync(simple("CUP"))
    monkeypatch.setattr(csv_codec, "MOST_BYTES", 5000)
    project.put(simple("CUP"), simple("JUG"), simple("MUG", description={EN: "long " * 1200}))

    assert planned_and_synced(project, "out.csv") == {"unchanged": 1, "created": 1, "failed": 1}
    assert own("MUG") not in (tmp_path / "out.csv").read_text()


@pytest.mark.parametrize("handles", [("mug", "cup"), ("Tea Pot", "tea-pot"), ("jug", "jug")], ids=str)
def test_products_that_want_each_others_handles(tmp_path, handles):
    def catalog(*names):
        return [
            simple(sku, slug={EN: name}, key=name) for sku, name in zip(("CUP", "MUG"), names, strict=True)
        ]

    project = Project(tmp_path, CSV)
    project.sync(*catalog("cup", "mug"))
    project.put(*catalog(*handles))

    outcome = planned_and_synced(project, "out.csv")

    assert [(tmp_path / "out.csv").read_text().count(own(sku)) for sku in ("CUP", "MUG")] == [1, 1]
    if handles == ("mug", "cup"):
        rows = (tmp_path / "out.csv").read_text().splitlines()[1:]
        assert (outcome, [row[:7] for row in rows]) == ({"updated": 2}, ["mug,Cup", "cup,Mug"])
        project.assert_settled()
