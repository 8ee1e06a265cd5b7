"""Load: write a batch's plan to the target."""

import random
import time
from collections.abc import Iterator, Sequence

from catalog_sync.canonical.change import Outcome, Outdated, Refused, Written
from catalog_sync.pipeline.desk import Desk
from catalog_sync.pipeline.workspace import Workspace
from catalog_sync.reconcile.plan import Step
from catalog_sync.state.staging import Item

_ATTEMPTS = 6
Work = Sequence[tuple[Item, Step]]


def load(workspace: Workspace, run_id: str, batch: int) -> None:
    """Items that wait for another product are left `waiting`. A second call plans and writes those anew."""
    staging = workspace.staging(run_id)
    items = staging.batch(batch, "planned", "waiting")
    may_wait = all(item.progress == "planned" for item in items)
    work: Work = [(item, Step.model_validate_json(item.step or "")) for item in items]
    try:
        for attempt in range(_ATTEMPTS):
            if attempt or not may_wait:
                _pause(attempt)
                desk = Desk(workspace, run_id, [item for item, _ in work])
                work = desk.plan(desk.situation())
            work = _write(workspace, work, attempt, may_wait=may_wait)
            if not work:
                break
    finally:
        staging.save(items)


def _write(workspace: Workspace, work: Work, attempt: int, *, may_wait: bool) -> Work:
    """Returns what needs a new plan."""
    outdated, settled = [], []
    is_first = may_wait and not attempt
    for item, step, outcome in _outcomes(workspace, work, attempt):
        if isinstance(outcome, Outdated) and attempt < _ATTEMPTS - 1:
            outdated.append((item, step))
        elif isinstance(outcome, Refused) and outcome.waiting and may_wait:
            item.progress = "waiting"
        elif not isinstance(outcome, Written):
            item.fail(outcome.reason)
        elif step.action == "skipped":
            item.progress, item.outcome = "done", "skipped"
        else:
            ids = {old: outcome.variant_ids.get(id_, id_) for old, id_ in step.link.variant_ids.items()}
            step = step.but(
                link=step.link.but(target_id=outcome.id, variant_ids=ids),
                losses=(*step.losses, *outcome.losses),
            )
            if is_first and not outcome.changed and item.outcome == "updated":
                item.outcome, item.notes = "unchanged", []
            item.progress = "waiting" if outcome.waiting and may_wait else "written"
            item.target_id, item.step = outcome.id, step.without("wanted", "current").to_json()
            if is_first and step.change is None:
                item.progress = "settled"
            settled.append((item, step))
    workspace.memory.save_links({item.source_id: step.link for item, step in settled})
    return outdated


def _outcomes(workspace: Workspace, work: Work, attempt: int) -> Iterator[tuple[Item, Step, Outcome]]:
    due = []
    for item, step in work:
        if change := step.change:
            due.append((item, step, change))
        else:
            yield item, step, Written(step.link.target_id, changed=False)
    # A write that keeps timing out may be too large.
    size = max(1, len(due) >> max(0, attempt - 1))
    for start in range(0, len(due), size):
        part = due[start : start + size]
        for (item, step, _), outcome in zip(
            part, workspace.target.write([change for *_, change in part]), strict=True
        ):
            yield item, step, outcome


def _pause(attempt: int) -> None:
    if attempt > 1:
        time.sleep(random.uniform(0, 2**attempt / 8))
