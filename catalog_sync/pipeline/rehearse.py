"""Rehearse a plan on a target that keeps nothing until it is committed, so that `plan` predicts `sync`.

A file format refuses some products only when it encodes them, or when two of them get the same name.
"""

from dataclasses import replace

from catalog_sync.adapters.contract import Buffered
from catalog_sync.canonical.change import Refused, Written
from catalog_sync.pipeline.desk import Desk, step_of
from catalog_sync.pipeline.load import record_write
from catalog_sync.pipeline.workspace import Workspace, heed_stop
from catalog_sync.state.staging import Item


def rehearse(workspace: Workspace, run_id: str) -> None:
    """Make the planned writes without committing them, and fail the products that a sync would fail."""
    target, staging = workspace.target, workspace.staging(run_id)
    # A target that holds everything refuses nothing.
    if not isinstance(target, Buffered) or target.capabilities().holds_everything:
        return
    waiting: dict[int, set[int]] = {}
    for batch in staging.batches("planned"):
        heed_stop()
        if put_off := _write(workspace, run_id, staging.batch(batch, "planned"), may_wait=True):
            waiting[batch] = put_off
    for batch, positions in waiting.items():
        items = [item for item in staging.batch(batch, "planned") if item.position in positions]
        _write(workspace, run_id, items, may_wait=False)


def _write(workspace: Workspace, run_id: str, items: list[Item], *, may_wait: bool) -> set[int]:
    """Return the positions of the items that need another product written first."""
    due = [(item, step, step.change) for item in items if (step := step_of(item)).change]
    outcomes = workspace.target.write([change for *_, change in due if change])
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
