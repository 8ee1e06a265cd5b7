"""Reconcile: match a batch with the target and plan each product, then plan the removals."""

from catalog_sync.canonical.memory import Link
from catalog_sync.pipeline.desk import Desk
from catalog_sync.pipeline.extract import BATCH_PRODUCTS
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
    """Add the linked products that have left the source, as further batches."""
    run, staging = workspace.runs.get(run_id), workspace.staging(run_id)
    _part_rivals(workspace, run_id)
    _fail_the_blocked(workspace, run)
    if run.extent.gaps or run.mode == "backfill":
        return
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


def _fail_the_blocked(workspace: Workspace, run: Run) -> None:
    """Fail the products that need a SKU or name from one that has failed, and so keeps it."""
    staging, needs = workspace.staging(run.id), workspace.claims(run).needs()
    if not needs:
        return
    items = staging.find({source_id for source_id, _, _ in needs}, {target_id for _, target_id, _ in needs})
    takers, holders = {item.source_id: item for item in items}, {item.target_id: item for item in items}
    blocked: list[Item] = []
    is_settled = False
    while not is_settled:
        is_settled = True
        for source_id, target_id, need in needs:
            taker, holder = takers[source_id], holders.get(target_id)
            if holder and holder.outcome == "failed" and taker.outcome != "failed":
                what = "a SKU" if need == "sku" else "its key or slug"
                taker.fail(
                    f'It takes {what} over from "{holder.label}", which has failed. Mend that one first.'
                )
                # Its second plan only takes off sale what the source has.
                taker.progress, taker.step, taker.moves = "transformed", None, []
                taker.goes_off_sale, taker.variants_off_sale, is_settled = False, 0, False
                blocked.append(taker)
    staging.save(blocked)
