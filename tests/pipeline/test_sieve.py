"""Between canonical files, products whose texts are as they were pass unparsed. Nothing else may."""

import shutil

import pytest

import catalog_sync
from catalog_sync.canonical import Product, write_catalog
from tests.builders import EN, price, simple, variant
from tests.project import Project, counts


@pytest.fixture
def files(tmp_path):
    project = Project(tmp_path, {"platform": "canonical", "path": "copy.jsonl"})
    project.sync(simple("MUG"), simple("CUP"))
    return project


def test_unchanged_products_are_not_parsed(files, monkeypatch):
    monkeypatch.setattr(Product, "model_validate_json", None)
    assert counts(files.sync()) == {"unchanged": 2}


def test_a_change_in_the_source_arrives(files):
    assert counts(files.sync(simple("MUG", "9.00"), simple("CUP"))) == {"updated": 1, "unchanged": 1}
    assert files.prices("MUG") == {"EUR": "9.00"}


def test_an_edit_in_the_target_is_undone(files):
    mug, cup = files.products()
    write_catalog(files.folder / "copy.jsonl", [mug.but(name={EN: "Edited"}), cup])

    assert counts(files.sync()) == {"updated": 1, "unchanged": 1}
    assert files.shown("MUG").name == {EN: "Mug"}


def test_a_product_that_the_target_lost_is_made_again(files):
    write_catalog(files.folder / "copy.jsonl", files.products()[1:])
    assert counts(files.sync()) == {"created": 1, "unchanged": 1}


def test_a_change_to_the_job_reaches_every_product(files):
    assert counts(files.sync(adjust_prices={"percent": 10})) == {"updated": 2}


def test_a_product_that_passed_still_counts_as_there_and_holds_its_id(files):
    twin = simple("JUG").but(id="MUG", variants=(variant("JUG", prices=(price("1.00"),)),))
    source = files.folder / "catalog.jsonl"
    lines = source.read_text().splitlines()
    source.write_text("\n".join([*lines[:2], twin.to_json(), lines[-1]]))

    assert counts(files.sync(may_fail=True)) == {"unchanged": 1, "failed": 1, "archived": 1}
    assert files.prices("MUG") == {"EUR": "10.00"}


@pytest.mark.parametrize(
    ("job", "expected"), [({}, "unchanged"), ({"adjust_prices": {"percent": 10}}, "updated")]
)
def test_a_plan_takes_a_copy_for_unchanged_unless_the_job_has_rules(files, job, expected):
    files.lose_state()
    shutil.copy(files.folder / "catalog.jsonl", files.folder / "copy.jsonl")
    files.configure(**job)
    assert counts(catalog_sync.plan("move", config=files.config)) == {expected: 2}
