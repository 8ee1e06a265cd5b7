"""An edit in the target, against the job's `on_conflict`."""

import pytest

from tests.builders import EN, simple
from tests.project import counts, losses
from tests.shopware_admin import Admin
from tests.wire import Crash


@pytest.fixture
def edited(project):
    project.sync(simple("MUG", "10.00", name={EN: "Mug"}))
    with Admin(project.connections["new"]) as admin:
        admin.edit("MUG", name="The merchant's mug")
    return project


def test_the_source_wins_by_default(edited):
    assert counts(edited.sync()) == {"updated": 1}
    assert edited.shown("MUG").name == {EN: "Mug"}


def test_the_targets_edit_can_stand_while_other_changes_arrive(edited):
    summary = edited.sync(simple("MUG", "8.00", name={EN: "Beaker"}), on_conflict="target")

    assert (edited.shown("MUG").name, edited.prices("MUG")) == ({EN: "The merchant's mug"}, {"EUR": "8.00"})
    assert losses(summary) == {("kept", "name")}
    assert losses(edited.assert_settled(on_conflict="target")) == {("kept", "name")}


def test_an_edit_can_fail_the_product_with_nothing_written(edited):
    summary = edited.sync(simple("MUG", "8.00", name={EN: "Mug"}), on_conflict="fail", may_fail=True)

    assert "edited in the target (name[en-GB])" in summary.failures[0].reason
    assert (summary.status, summary.requests.write) == ("failed", 0)


def test_the_same_edit_on_both_sides_is_no_conflict(edited):
    summary = edited.sync(simple("MUG", "10.00", name={EN: "The merchant's mug"}), on_conflict="fail")
    assert counts(summary) == {"unchanged": 1}


def test_what_the_shop_rewrote_is_no_conflict(project):
    project.sync(simple("MUG", description={EN: "<p onclick='x()'>One<br>"}))
    summary = project.sync(simple("MUG", description={EN: "<p onclick='x()'>Two<br>"}), on_conflict="fail")
    assert counts(summary) == {"updated": 1}


@pytest.mark.parametrize("on_conflict", ["fail", "target"])
def test_a_first_write_that_never_arrived_is_no_edit(project, wire, on_conflict):
    def die(_):
        raise Crash

    project.sync(simple("MUG", "10.00"))
    project.lose_state()
    wire.once(lambda request: request.url.path == "/api/_action/sync", die)
    with pytest.raises(Crash):
        project.sync(simple("MUG", "8.00"), on_conflict=on_conflict)

    project.sync(on_conflict=on_conflict)

    assert project.prices("MUG") == {"EUR": "8.00"}
