"""Recall: the batches of a rollback, from the before-images of the run that it undoes."""

from collections.abc import Mapping
from datetime import UTC, datetime

from catalog_sync.errors import InputError
from catalog_sync.pipeline.desk import image_of
from catalog_sync.pipeline.workspace import Workspace
from catalog_sync.reconcile.claims import claims_of
from catalog_sync.reconcile.holders import new_names
from catalog_sync.state.runs import READ_ONLY, Run
from catalog_sync.state.staging import Item


def require_undoable(workspace: Workspace, run: Run) -> None:
    if run.mode in READ_ONLY:
        raise InputError(f"Run {run.id} was a {run.mode}, which writes nothing.")
    if run.mode == "rollback":
        raise InputError(f"Run {run.id} was a rollback. To take it back, sync the job again.")
    if run.detail == "summary":
        raise InputError(f'Run {run.id} is older than the job\'s "retention", so its before-images are gone.')
    if run.target != workspace.target_connection.address:
        raise InputError(f'Run {run.id} wrote to {run.target}, which is no longer the target of "{run.job}".')


def recall(workspace: Workspace, run_id: str) -> None:
    run = workspace.runs.get(run_id)
    undone = workspace.staging(run.options.undoes or "")
    regained: dict[str, tuple[str, str]] = {}
    for number in undone.batches():
        written = [item for item in undone.batch(number) if item.undo]
        # What the run deleted may be back by now, under an id that the target chose.
        links = workspace.memory.links([item.source_id for item in written if item.outcome == "deleted"])
        items = [
            Item(
                *item.ids,
                item.label,
                links[item.source_id].target_id if item.source_id in links else item.target_id,
                progress="transformed",
                undo=item.undo,
            )
            for item in written
        ]
        workspace.staging(run_id).put(number, items)
        # SKUs go back to the products that had them before.
        images = [(item, image_of(item)) for item in items]
        workspace.claims(run).add(
            (claim, *item.ids) for item, image in images if image.before for claim in claims_of(image.before)
        )
        for item, image in images:
            regained |= dict.fromkeys(new_names(image.before, image.after) if image.before else (), item.ids)
    if regained:
        _note_names_to_give_back(workspace, run, regained)


def _note_names_to_give_back(workspace: Workspace, run: Run, regained: Mapping[str, tuple[str, str]]) -> None:
    """Note which products must give a name back before the one that had it can be restored."""
    staging = workspace.staging(run.id)
    for number in staging.batches():
        for item in staging.batch(number):
            image = image_of(item)
            for name in new_names(image.after, image.before) & regained.keys() if image.after else ():
                workspace.claims(run).add_needs(regained[name], {item.target_id: "name"})


def release(workspace: Workspace, run_id: str) -> None:
    """The target no longer matches the source in these products, so the next sync must look at them."""
    origins = {item.origin_id for item in workspace.staging(run_id).outcomes()}
    workspace.cursors.make_due(origins, datetime.now(UTC))
