"""What stops a run before it writes, and what stops it cleanly in between."""

import pytest

from catalog_sync import GuardError
from catalog_sync.errors import Interrupted
from catalog_sync.pipeline.workspace import stop_requested
from tests.builders import EN, simple
from tests.project import counts
from tests.wire import Crash, crash_afterwards


def mugs(count, first="10.00"):
    return [simple(f"MUG-{number}", "10.00" if number else first) for number in range(count)]


def is_write(request):
    return request.url.path == "/api/_action/sync"


@pytest.mark.parametrize(
    ("size", "then", "message"),
    [
        (12, mugs(0), "source is empty"),
        (12, mugs(9), "lacks 3 of the 12"),
        (12, mugs(12, "4.99"), r"1 price would move by over 50 %: \S+MUG-0 \(EUR\): 10.* → 4.99"),
        (3, mugs(3, "0.00"), "would go to zero"),
        (3, mugs(3, "1000.00"), "would move by over"),
    ],
)
def test_a_run_that_looks_like_a_mistake_stops_unless_forced(project, size, then, message):
    project.sync(*mugs(size))
    project.put(*(mug.but(name={EN: "Renamed"}) for mug in then))
    before = project.products()

    with pytest.raises(GuardError, match=message):
        project.sync()

    assert project.products() == before
    project.sync(force=True)
    assert sum(product.status == "active" for product in project.products()) == len(then)
    project.assert_settled()


@pytest.mark.parametrize(
    ("size", "then", "guards"),
    [
        (12, mugs(10, "15.00"), {}),
        (4, mugs(1, "30.00"), {}),
        (12, mugs(6, "0.00"), {"removed_percent": 50, "zero_prices": False}),
        (12, mugs(12, "19.00"), {"price_move_percent": 90}),
    ],
)
def test_a_run_within_the_jobs_thresholds_goes_through(project, size, then, guards):
    project.sync(*mugs(size))
    assert project.sync(*then, guards=guards).products.updated == 1


def test_a_source_that_lost_much_of_its_end_stops_the_run_and_removes_nothing_even_if_forced(project):
    project.sync(*mugs(12))
    project.put(*mugs(12, "9.00"))
    file = project.folder / "catalog.jsonl"
    file.write_text("".join(file.read_text().splitlines(keepends=True)[:5]))

    with pytest.raises(GuardError, match="not read whole, and lacks 8 of the 12"):
        project.sync()
    assert counts(project.sync(force=True)) == {"updated": 1, "unchanged": 3}


def test_a_second_run_on_the_target_is_turned_away_whatever_it_calls_it(project, wire):
    def meanwhile(send):
        with pytest.raises(GuardError, match='of "move" is writing to "alias"'):
            project.sync(job="other", target="alias")
        return send()

    project.connections["alias"] = project.connections["new"]
    wire.once(is_write, meanwhile)
    project.sync(simple("MUG"))
    assert wire.is_spent
    assert counts(project.sync(job="other", target="alias")) == {"unchanged": 1}


def test_a_request_to_stop_lets_the_batch_in_hand_finish(project, wire):
    wire.once(is_write, lambda send: stop_requested.set() or send())
    try:
        with pytest.raises(Interrupted) as stop:
            project.sync(*mugs(130))
    finally:
        stop_requested.clear()

    summary = project.report(stop.value.run)
    assert (summary.status, counts(summary)) == ("interrupted", {"created": 100})
    assert counts(project.sync()) == {"unchanged": 100, "created": 30}


def test_what_a_dead_run_wrote_is_no_edit_even_if_the_source_has_moved_on(project, wire):
    project.sync(simple("MUG", "10.00"))
    wire.once(is_write, crash_afterwards)
    with pytest.raises(Crash):
        project.sync(simple("MUG", "9.00", tags=("brief",)), simple("CUP"))

    project.sync(simple("MUG", "8.00", tags=()), on_conflict="fail")

    assert (project.prices("MUG"), project.shown("MUG").tags) == ({"EUR": "8.00"}, ())
    assert project.shown("CUP").status == "draft"


def test_a_description_that_a_dead_run_never_sent_is_still_sent(project, wire):
    def die(_):
        raise Crash

    project.sync(simple("MUG", description={EN: '<a href="/old">Tea & cake</a><iframe src="/x"></iframe>'}))
    wire.once(is_write, die)
    with pytest.raises(Crash):
        project.sync(
            simple("MUG", description={EN: '<a href="/new">Tea & cake</a><iframe src="/x"></iframe>'})
        )
    project.sync(on_conflict="fail")
    assert "/new" in project.shown("MUG").description[EN]
