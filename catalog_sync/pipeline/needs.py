"""Settle the plans of products that take a SKU or a name over from another, once every batch is planned."""

from catalog_sync.pipeline.desk import step_of
from catalog_sync.pipeline.workspace import Workspace
from catalog_sync.reconcile.holders import names_left, names_of, new_names, share_a_name
from catalog_sync.state.runs import Run
from catalog_sync.state.staging import Item


def settle_needs(workspace: Workspace, run: Run) -> None:
    """A product fails if the one that it needs has failed, and is renamed if that one keeps its name."""
    staging, book = workspace.staging(run.id), workspace.claims(run)
    if not (needs := book.needs()):
        return
    items = staging.find({source_id for source_id, _, _ in needs}, {target_id for _, target_id, _ in needs})
    # A product that the job excludes has two items: its own, and the one that withdraws its counterpart.
    items = [item for item in items if not item.is_excluded]
    takers, holders = {item.source_id: item for item in items}, {item.target_id: item for item in items}
    again: dict[str, Item] = {}
    while blocked := [
        (takers[source_id], holders[id_], need)
        for source_id, id_, need in needs
        if id_ in holders and holders[id_].outcome == "failed" and takers[source_id].outcome != "failed"
    ]:
        for taker, holder, need in blocked:
            what = "a SKU" if need == "sku" else "its key or slug"
            taker.fail(f'It takes {what} over from "{holder.label}", which has failed. Mend that one first.')
            again[taker.source_id] = taker
    for source_id, id_, need in needs:
        taker = takers[source_id]
        if need == "name" and taker.outcome != "failed" and _keeps_the_name(holders.get(id_), taker):
            book.add_needs(taker.ids, {id_: "nothing"})
            again[source_id] = taker
    for item in again.values():
        item.progress, item.step, item.moves = "transformed", None, []
        item.goes_off_sale, item.variants_off_sale = False, 0
    staging.save(list(again.values()))


def _keeps_the_name(holder: Item | None, taker: Item) -> bool:
    if holder is None or holder.step is None:
        # One that is still to be planned has left the source, and gives its names up.
        return holder is None or holder.progress != "transformed"
    theirs, ours = step_of(holder), step_of(taker)
    if not (theirs.wanted and theirs.current and ours.wanted):
        return True
    kept = names_of(theirs.current) - names_left(theirs.wanted, theirs.current)
    return share_a_name(kept, new_names(ours.wanted, ours.current))
