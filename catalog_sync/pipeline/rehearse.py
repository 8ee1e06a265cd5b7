"""Rehearse a plan on a target that keeps nothing until it is committed, so that `plan` predicts `sync`.

A file format refuses some products only when it encodes them, or when two of them get the same name.
"""

from dataclasses import replace

from catalog_sync.adapters.contract import Buffered, Target
from catalog_sync.canonical.change import Refused, Update, Written
from catalog_sync.pipeline.desk import Desk, Work, step_of
from catalog_sync.pipeline.load import record_write
from catalog_sync.pipeline.workspace import Workspace, heed_stop
from catalog_sync.reconcile.holders import names_left, with_names_set_aside
from catalog_sync.reconcile.step import Step


def rehearse(workspace: Workspace, run_id: str) -> None:
    """Make the planned writes without committing them, and fail the products that a sync would fail."""
    target, staging = workspace.target, workspace.staging(run_id)
    # A target that holds everything refuses nothing.
    if not isinstance(target, Buffered) or target.capabilities().holds_everything:
        return
    waiting: dict[int, set[int]] = {}
    for batch in staging.batches("planned"):
        heed_stop()
        work = [(item, step_of(item)) for item in staging.batch(batch, "planned")]
        if put_off := _write(workspace, run_id, work, may_wait=True):
            waiting[batch] = put_off
    rest = [
        (item, step_of(item))
        for batch, positions in waiting.items()
        for item in staging.batch(batch, "planned")
        if item.position in positions
    ]
    _write(workspace, run_id, [(item, _given_way(target, step)) for item, step in rest], may_wait=False)


def _given_way(target: Target, step: Step) -> Step:
    """Set aside the names that a product is leaving, as a sync does for products that exchange them."""
    if not (step.needs and step.wanted and step.current):
        return step
    parked = with_names_set_aside(step.current, names_left(step.wanted, step.current))
    (outcome,) = target.write([Update(parked, step.current)])
    return step.but(current=parked.but(id=outcome.id)) if isinstance(outcome, Written) else step


def _write(workspace: Workspace, run_id: str, work: Work, *, may_wait: bool) -> set[int]:
    """Return the positions of the items that need another product written first."""
    due = [(item, step, change) for item, step in work if (change := step.change)]
    outcomes = workspace.target.write([change for *_, change in due])
    waiting, written = set(), []
    for (item, step, _), outcome in zip(due, outcomes, strict=True):
        if isinstance(outcome, Written):
            # The item itself stays as it was planned, since the plan may be saved.
            record_write(copy := replace(item), step, outcome, is_first=True, may_wait=False)
            written.append((item, copy))
        elif isinstance(outcome, Refused) and outcome.waiting and may_wait:
            waiting.add(item.position)
        else:
            item.fail(outcome.reason)
    if written:
        Desk(workspace, run_id, [copy for _, copy in written]).judge()
    for item, copy in written:
        if copy.outcome == "failed" != item.outcome:
            item.fail(copy.notes[0])
        elif copy.outcome == "unchanged":
            item.outcome, item.notes, item.moves = "unchanged", [], []
    workspace.staging(run_id).save([item for item, *_ in due])
    return waiting
