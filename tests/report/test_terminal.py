from datetime import UTC, datetime

import pytest

from catalog_sync import RunSummary
from catalog_sync.report.terminal import next_step, render

LOSS = {"kind": "unsupported", "field": "tags", "reason": "it has no place", "remedy": "Do without."}


def summary_of(mode, products, **fields):
    counts = {"products": {"read": sum(products.values()), **products}, "variants": {}, "requests": {}}
    lists = {"gaps": [], "changes": [], "failures": []}
    lost = {
        "losses": 1,
        "loss_report": [{**LOSS, "count": 1, "values": [{"product": "mug", "value": "gift"}]}],
    }
    run = {"run": "R", "job": "move", "mode": mode, "status": "succeeded", "error": None}
    return RunSummary(started_at=datetime.now(UTC), **run | counts | lists | lost | fields)


def text_of(lines):
    return "\n".join(map(str, lines))


def test_withdrawals_come_first_and_are_counted_apart_where_they_are_not_listed():
    changes = [{"product": f"mug-{n}", "action": "updated", "details": []} for n in range(12)]
    changes.append({"product": "jug", "action": "archived", "details": []})

    shown = text_of(render(summary_of("plan", {"updated": 60, "archived": 3}, changes=changes)))

    assert shown.startswith("- jug (archived)\n~ mug-0\n")
    assert "… and 2 more to archive, 51 more to update\n" in shown


@pytest.mark.parametrize(
    ("mode", "products", "has_reason", "has_remedy"),
    [
        ("plan", {"created": 2}, True, True),
        ("sync", {"updated": 1, "unchanged": 1}, True, False),
        ("sync", {"unchanged": 2}, False, False),
        ("verify", {"unchanged": 2}, False, False),
    ],
)
def test_losses_shrink_once_the_catalog_has_arrived(mode, products, has_reason, has_remedy):
    summary = summary_of(mode, products)
    shown = text_of(render(summary))
    assert (LOSS["reason"] in shown, LOSS["remedy"] in shown) == (has_reason, has_remedy)
    assert LOSS["remedy"] in text_of(render(summary, everything=True))


def test_the_report_of_a_run_that_was_cut_short_says_why():
    shown = text_of(render(summary_of("sync", {}, status="failed", error="It is down."), everything=True))
    assert 'It is down.\n\nSync of "move" failed: nothing was written.' in shown


@pytest.mark.parametrize(
    ("mode", "products", "fields", "ending"),
    [
        ("plan", {"updated": 1}, {}, "Next: catalog-sync sync move"),
        ("plan", {"created": 1}, {}, "(for a one-off move: catalog-sync migrate move)"),
        ("plan", {"created": 1}, {"plan_file": "my plan"}, "Next: catalog-sync apply 'my plan'"),
        ("plan", {"updated": 1, "failed": 1}, {"plan_file": "p"}, "write the rest: catalog-sync apply p"),
        ("plan", {"unchanged": 1}, {"plan_file": "p"}, "There is nothing to write."),
        ("sync", {"updated": 1, "failed": 1}, {}, "rollback R\nNext: mend what failed, and run it again."),
        ("verify", {"updated": 1}, {"differences": 1}, "Next: catalog-sync sync move --full"),
    ],
)
def test_a_summary_ends_with_the_next_step(mode, products, fields, ending):
    assert text_of(next_step(summary_of(mode, products, **fields))).endswith(ending)
