"""The last look at a whole plan before anything is written."""

from catalog_sync.errors import GuardError
from catalog_sync.pipeline.reconcile import removable
from catalog_sync.pipeline.workspace import Workspace
from catalog_sync.reconcile.guards import Stakes


def guard(workspace: Workspace, run_id: str) -> None:
    run, job = workspace.runs.get(run_id), workspace.job
    stakes, losses, failed = Stakes(job.guards, workspace.memory.count_on_sale()), 0, 0
    stakes.read = workspace.staging(run_id).totals()[0]
    for item in workspace.staging(run_id).outcomes(eventful=True):
        stakes.removed += item.outcome in ("archived", "deleted") and item.goes_off_sale
        stakes.unpublished += item.outcome not in ("archived", "deleted") and item.goes_off_sale
        stakes.variants_off_sale += item.variants_off_sale
        failed += item.outcome == "failed"
        if item.outcome != "failed":
            losses += len(item.losses)
            for move in item.moves:
                stakes.note(move)
    if job.strict and losses:
        raise GuardError(
            f'The job is "strict", and {losses} of the source\'s values would not arrive as they are. '
            f"Nothing was written. See `catalog-sync report {run_id}`."
        )
    if stakes.variants_off_sale:
        stakes.linked_variants = workspace.memory.count_variants_on_sale()
    if run.extent.gaps:
        # A product that cannot be read may not even give its id.
        stakes.unread = len(removable(workspace, run)) - failed
    if not run.options.force:
        stakes.check(is_whole=run.extent.is_whole)
