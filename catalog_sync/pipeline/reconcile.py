"""Reconcile: match a batch with the target and plan each product, then plan the removals."""

from collections.abc import Sequence

from catalog_sync.canonical import Product
from catalog_sync.canonical.memory import Link
from catalog_sync.errors import Refusal
from catalog_sync.pipeline.desk import Case, Desk
from catalog_sync.pipeline.extract import BATCH_PRODUCTS
from catalog_sync.pipeline.workspace import Workspace
from catalog_sync.reconcile.guards import check_removals
from catalog_sync.reconcile.match import Candidates
from catalog_sync.reconcile.plan import TO_CREATE
from catalog_sync.state.staging import Item


def reconcile(workspace: Workspace, run_id: str, batch: int) -> None:
    staging = workspace.staging(run_id)
    desk = Desk(workspace, run_id, staging.batch(batch, "read"))
    unmatched = [case for case in desk.cases if case.source and case.current is None]
    found = _free_products(workspace, desk, [case.source for case in unmatched if case.source])
    situation, candidates = desk.situation(found), Candidates(found)
    for case in unmatched:
        try:
            if case.source and (match := candidates.take(case.source, situation.claims)):
                _adopt(case, match)
        except Refusal as refusal:
            case.item.fail(str(refusal))
    for item, step in desk.plan(situation):
        item.progress, item.outcome, item.notes, item.step = (
            "planned",
            step.action,
            list(step.changes),
            step.to_json(),
        )
        item.losses = list(dict.fromkeys([*item.losses, *step.losses]))
    for case in desk.cases:
        if case.source is None and case.current:
            case.item.label = case.current.label
    staging.save([case.item for case in desk.cases])


def find_removals(workspace: Workspace, run_id: str) -> None:
    """Add the linked products that have left the source, as further batches. Raises `GuardError`."""
    job, run, staging = workspace.job, workspace.runs.get(run_id), workspace.staging(run_id)
    may_remove = {"keep": False, "archive": job.owns("status"), "delete": job.owns(*TO_CREATE)}[
        job.on_missing
    ]
    if run.gaps or not may_remove:
        return
    left = workspace.memory.left_behind(run_id)
    gone = [(id_, link) for id_, link in left.items() if job.on_missing == "delete" or not link.archived]
    read, first_batch = staging.end()
    if gone and not run.force:
        check_removals(removed=len(gone), linked=max(workspace.memory.count_on_sale(), len(gone)), read=read)
    if items := [
        Item(
            read + index,
            first_batch + index // BATCH_PRODUCTS,
            id_,
            link.target_id,
            label=id_,
            in_source=False,
        )
        for index, (id_, link) in enumerate(gone)
    ]:
        staging.add(items)


def _free_products(workspace: Workspace, desk: Desk, sources: Sequence[Product]) -> list[Product]:
    found = workspace.target.find(
        skus={variant.sku for source in sources for variant in source.variants if variant.sku},
        keys={source.key for source in sources if source.key},
        slugs={slug for source in sources for slug in source.slug.values() if slug},
    )
    ids = [product.id for product in found]
    taken = workspace.staging(desk.run.id).spoken_for(ids)
    if desk.run.gaps:
        # The product that it is linked to may be in the part that was not read.
        taken |= workspace.memory.linked(ids)
    return [product for product in found if product.id not in taken]


def _adopt(case: Case, match: Product) -> None:
    case.item.target_id, case.link, case.current = match.id, Link(target_id=match.id), match
