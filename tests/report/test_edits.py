"""How a plan words each edit."""

from decimal import Decimal

import pytest

from catalog_sync.canonical import Amount
from catalog_sync.reconcile.describe import describe, edit_in
from catalog_sync.reconcile.merge import MISSING, Difference, Place
from tests.builders import gross, price

LONG = "word " * 40


def both(gross, net):
    return Amount(gross=Decimal(gross), net=Decimal(net))


@pytest.mark.parametrize(
    ("path", "old", "new", "edit"),
    [
        (
            "prices[EUR].amount",
            both("34.9", "29.33"),
            both("29.90", "25.13"),
            ("price (EUR)", "34.90", "29.90"),
        ),
        (
            "prices[EUR].amount",
            both("10", "8.4"),
            both("10", "9.35"),
            ("price (EUR)", "8.40 net", "9.35 net"),
        ),
        ("prices[EUR].amount", Amount(net=10), gross("10"), ("price (EUR)", "10.00 net", "10.00")),
        ("prices[JPY].amount", gross("900.0"), gross("950"), ("price (JPY)", "900", "950")),
        ("prices[EUR].amount", gross("0.01"), gross("0.0125"), ("price (EUR)", "0.01", "0.0125")),
        ("prices[EUR].compare_at", None, gross("12"), ("compare-at price (EUR)", "nothing", "12.00")),
        ("prices[EUR, country FR]", price("9"), MISSING, ("price (EUR, country FR)", "9.00", "nothing")),
        ("stock[].quantity", 4, 3, ("stock", "4", "3")),
        ("tags[sale]", MISSING, "sale", ("tags", "nothing", "sale")),
        ("name[en]", "Mug:  small", "Mug: large", ("name[en]", "Mug: small", "Mug: large")),
    ],
)
def test_an_edit_is_worded_plainly_and_can_be_taken_apart(path, old, new, edit):
    note = describe(Difference(Place(f"variants[MUG].{path}"), new, old))
    assert edit_in(note) == (f"MUG: {edit[0]}", *edit[1:])


def test_long_texts_are_shown_where_they_differ():
    edit = edit_in(describe(Difference(Place("name[en]"), f"{LONG}new", f"{LONG}old")))
    assert (edit.old[-8:], edit.new[-8:]) == ("word old", "word new")

    edit = edit_in(describe(Difference(Place("name[en]"), f"{LONG}new {LONG}", f"{LONG}old {LONG}")))
    assert edit.old == f"…{'word ' * 5}old{' word' * 5}…"


@pytest.mark.parametrize(
    ("new", "shown"),
    [("<p>Tea &amp; cake</p>", ("Tea", "Tea & cake")), ("<h2>Tea</h2>", ("<p>Tea</p>", "<h2>Tea</h2>"))],
)
def test_markup_is_shown_only_if_the_words_are_the_same(new, shown):
    assert (
        edit_in(describe(Difference(Place("description[en]", is_html=True), new, "<p>Tea</p>")))[1:] == shown
    )


def test_a_value_with_an_arrow_is_not_taken_apart_wrongly():
    assert edit_in(describe(Difference(Place("name[en]"), "USB → HDMI", "Cable"))) is None
