"""What there is to say about each product of a run, from as much of it as is still stored."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from catalog_sync.canonical.price_move import PriceMove
from catalog_sync.pipeline.summary import RunSummary, summarize
from catalog_sync.state.database import Database
from catalog_sync.state.runs import READ_ONLY, Run, Runs
from catalog_sync.state.staging import Staging

DIFFERENT = "different"
_QUIET = ("unchanged", "skipped", "failed")


@dataclass(frozen=True)
class Entry:
    product: str
    outcome: str
    notes: Sequence[str] = ()
    losses: Sequence[tuple[int, str]] = ()
    """Each value, after the position of its group in the summary's `loss_report`."""
    moves: Sequence[PriceMove] = ()


def entries(database: Database, summary: RunSummary) -> Iterator[Entry]:
    """Streamed. A migration's own are followed by the differences that its verification found."""
    run = Runs(database).get(summary.run)
    for entry in _examples(summary) if run.detail == "summary" else _stored(database, run, summary):
        is_difference = run.mode == "verify" and entry.outcome not in _QUIET
        yield Entry(entry.product, DIFFERENT, entry.notes, entry.losses) if is_difference else entry
    if summary.verification and summary.differences:
        for entry in entries(database, summarize(database, summary.verification)):
            if entry.outcome == DIFFERENT:
                yield Entry(entry.product, DIFFERENT, entry.notes)


def _stored(database: Database, run: Run, summary: RunSummary) -> Iterator[Entry]:
    groups = {
        (each.kind, each.field, each.reason, each.remedy): n for n, each in enumerate(summary.loss_report)
    }
    was_writing = run.is_planned and run.mode not in READ_ONLY
    for item in Staging(database, run.id).outcomes():
        if item.outcome is None or (was_writing and item.progress not in ("written", "settled", "done")):
            continue
        if item.outcome == "failed":
            yield Entry(item.label, item.outcome, item.notes)
            continue
        # A run that is still going may have met a kind of loss since it was summed up.
        losses = [
            (groups[key], loss.value)
            for loss in item.losses
            if (key := (loss.kind, loss.field, loss.reason, loss.remedy)) in groups
        ]
        is_idle = item.outcome == "unchanged" or (item.outcome == "skipped" and item.is_excluded)
        if losses or not is_idle:
            yield Entry(item.label, item.outcome, item.notes, losses, item.moves)


def _examples(summary: RunSummary) -> Iterator[Entry]:
    lost: dict[str, list[tuple[int, str]]] = {}
    for number, group in enumerate(summary.loss_report):
        for each in group.values:
            lost.setdefault(each.product, []).append((number, each.value))
    for change in summary.changes:
        yield Entry(change.product, change.action, change.details, lost.pop(change.product, []))
    yield from (Entry(failure.product, "failed", [failure.reason]) for failure in summary.failures)
    # The summary does not say what became of these.
    yield from (Entry(product, "", losses=losses) for product, losses in lost.items())
