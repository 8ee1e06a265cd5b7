"""Reconcile: match a batch with the target and plan each product, then plan the removals."""

from catalog_sync.canonical.memory import Link
from catalog_sync.pipeline.desk import Desk
from catalog_sync.pipeline.extract import BATCH_PRODUCTS
from catalog_sync.pipeline.needs import settle_needs
from catalog_sync.pipeline.workspace import Workspace
from catalog_sync.reconcile.merge import digest
from catalog_sync.reconcile.plan import may_remove
from catalog_sync.state.runs import Run
from catalog_sync.state.staging import Item


def reconcile(workspace: Workspace, run_id: str, batch: int) -> None:
    staging = workspace.staging(run_id)
    desk = Desk(workspace, run_id, staging.batch(batch, "transformed"))
    desk.match()
    seen = {case.item.position: case.current for case in desk.cases}
    for item, step in desk.plan():
        workspace.claims(desk.run).add_needs(item.ids, step.needs)
        if desk.run.options.plan_file:
            step = step.but(seen=digest(seen[item.position]))
        item.progress, item.outcome, item.step = "planned", step.action, step.to_json()
        item.notes, item.moves, item.due_at = list(step.changes), list(step.moves), step.due_at
        item.losses = list(dict.fromkeys([*item.losses, *step.losses]))
    for case in desk.cases:
        if case.source is None and case.current:
            case.item.label = case.current.label
    staging.save([case.item for case in desk.cases])


def find_removals(workspace: Workspace, run_id: str) -> None:
    """Add the linked products that have left the source, and settle what products need from each other."""
    run = workspace.runs.get(run_id)
    _part_rivals(workspace, run_id)
    if not run.extent.gaps and run.mode != "backfill":
        _stage_removals(workspace, run)
    settle_needs(workspace, run)


def _stage_removals(workspace: Workspace, run: Run) -> None:
    staging = workspace.staging(run.id)
    gone = [
        Item(origin_id, source_id, source_id, link.target_id, is_read=False, progress="transformed")
        for origin_id, source_id, link in removable(workspace, run)
    ]
    first = max(staging.batches(), default=-1) + 1
    for number, start in enumerate(range(0, len(gone), BATCH_PRODUCTS), first):
        staging.put(number, gone[start : start + BATCH_PRODUCTS])


def removable(workspace: Workspace, run: Run) -> list[tuple[str, str, Link]]:
    """Return the origin, source id and link of the products to remove, or to move out of another's way."""
    if not may_remove(workspace.job_of(run)):
        return []
    needed = workspace.claims(run).needed()
    return [
        (origin_id, source_id, link)
        for origin_id, source_id, link in workspace.memory.left_behind(run, needed)
        if workspace.job.on_missing == "delete" or not link.archived or link.target_id in needed
    ]


def _part_rivals(workspace: Workspace, run_id: str) -> None:
    """Batches that are matched side by side can each adopt the same product."""
    staging = workspace.staging(run_id)
    rivals = staging.rivals()
    for item in rivals:
        item.fail(
            "Another product of the source matches the same product of the target. Tell them apart by SKU."
        )
    staging.save(rivals)
