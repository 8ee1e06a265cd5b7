"""Verify: read back what was written, and remember it for the next run."""

from catalog_sync.pipeline.desk import Desk, image_of, step_of
from catalog_sync.pipeline.sieve import seals
from catalog_sync.pipeline.workspace import Workspace


def verify(workspace: Workspace, run_id: str, batch: int) -> None:
    staging = workspace.staging(run_id)
    items = staging.batch(batch, "written", "settled")
    passed = [(item, step_of(item)) for item in items if item.progress == "settled"]
    if written := [item for item in items if item.progress == "written"]:
        desk = Desk(workspace, run_id, written)
        passed += desk.judge()
        for case in desk.cases:
            if case.item.undo and desk.run.mode != "rollback":
                case.item.undo = image_of(case.item).but(after=case.current, is_read_back=True).to_json()
    for item, step in passed:
        item.progress, item.losses = "done", list(dict.fromkeys([*item.losses, *step.losses]))
    # A run that lacks part of its source removes no variant, so it seals nothing.
    workspace.memory.save_links(
        {item.ids: None if step.action == "deleted" else step.link for item, step in passed},
        {}
        if workspace.runs.get(run_id).extent.gaps
        else seals(workspace, [item for item, _ in passed if item.outcome != "failed"]),
    )
    workspace.memory.save_baselines({item.target_id: step.baseline for item, step in passed})
    staging.save(items)
    if workspace.job.owns("variants") or workspace.job.owns("stock"):
        workspace.pending_stock.drop_arrived(run_id)
