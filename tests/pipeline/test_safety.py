"""Incomplete reads, bad products and crashes."""

import pytest

import catalog_sync
from catalog_sync.canonical import StockLevel
from tests.builders import own, price, shirt, simple, variant
from tests.project import counts
from tests.wire import Crash, crash_afterwards


def mugs(count):
    return [simple(f"MUG-{number}") for number in range(count)]


def test_a_plan_counts_what_a_sync_would_do_and_writes_nothing(project):
    project.sync(*mugs(2))
    before = project.products()
    project.put(simple("MUG-0", "3.00"), simple("CUP"))

    plan = catalog_sync.plan("move", config=project.config)

    assert (plan.requests.write, project.products()) == (0, before)
    assert counts(plan) == counts(project.sync()) == {"created": 1, "updated": 1, "archived": 1}


def test_a_file_that_is_cut_short_updates_but_removes_nothing(project):
    project.sync(shirt("S", "M"), simple("MUG"))
    project.put(shirt(variant("SHIRT-S", "5.00", size="S")), simple("MUG"))
    file = project.folder / "catalog.jsonl"
    file.write_text("".join(file.read_text().splitlines(keepends=True)[:2]))

    summary = project.sync(on_missing="delete")

    assert "may be cut short" in summary.gaps[0]
    assert project.prices("SHIRT-S") == {"EUR": "5.00"}
    assert project.variant("SHIRT-M") is not None
    assert project.shown("MUG").status == "active"


def test_a_product_that_cannot_be_read_fails_and_stays_on_sale(project):
    project.sync(simple("MUG", "10.00"), simple("CUP", "4.00"))
    file = project.folder / "catalog.jsonl"
    file.write_text(file.read_text().replace('"10.00"', '"ask us"').replace('"4.00"', '"5.00"'))

    summary = project.sync(on_missing="delete", may_fail=True)

    assert counts(summary) == {"failed": 1, "updated": 1}
    assert "catalog.jsonl, line 2" in summary.failures[0].reason
    assert project.prices("MUG") == {"EUR": "10.00"}


@pytest.mark.parametrize(
    ("bad", "reason"),
    [
        (simple("BAD", prices=(price("5.00", "USD"),)), "no EUR price"),
        (simple("BAD", prices=(price("5.00", customer_group="Trade"),)), "no EUR price for every buyer"),
        (simple("BAD", "-5.00"), "negative price"),
        (simple("BAD", tax=None), '"tax_rate"'),
        (simple("BAD", name={}), "no name"),
    ],
)
def test_a_product_that_cannot_be_sold_as_it_is_fails_alone(project, bad, reason):
    summary = project.sync(bad, simple("MUG"), may_fail=True)

    assert counts(summary) == {"created": 1, "failed": 1}
    assert reason in summary.failures[0].reason
    assert project.shown("BAD") is None


def test_an_ambiguous_match_is_reported_and_not_guessed(project):
    project.connections["erp"] = project.connections["old"]
    project.sync(simple("SHIRT-S"), simple("SHIRT-M"), job="theirs", source="erp")

    summary = project.sync(shirt("S", "M"), may_fail=True)

    assert f'several products of the target: "{own("SHIRT-M")}", "{own("SHIRT-S")}"' in (
        summary.failures[0].reason
    )
    assert summary.requests.write == 0


def test_a_source_that_says_nothing_of_stock_leaves_it_alone(project):
    project.sync(simple("MUG", stock=(StockLevel(quantity=7),)))
    project.sync(simple("MUG", "3.00"))
    assert project.variant("MUG").stock == (StockLevel(quantity=7),)


def test_a_run_that_dies_after_a_write_is_finished_by_the_next(project, wire):
    wire.once(lambda request: request.url.path == "/api/_action/sync", crash_afterwards)
    with pytest.raises(Crash):
        project.sync(*mugs(130))

    summary = project.sync(on_conflict="fail")

    assert counts(summary) == {"unchanged": 100, "created": 30}
    assert len(project.products()) == 130


def test_many_updates_do_not_hide_a_removal(project):
    project.connections["new"] = {"platform": "canonical", "path": "copy.jsonl"}
    project.sync(*(simple(f"MUG-{number}") for number in range(61)))

    summary = project.sync(*(simple(f"MUG-{number}", "11.00") for number in range(60)))

    assert [change.action for change in summary.changes] == [*["updated"] * 50, "archived"]
