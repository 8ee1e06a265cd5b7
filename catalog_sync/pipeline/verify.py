"""Verify: read back what was written, and remember it for the next run."""

from catalog_sync.errors import Refusal
from catalog_sync.pipeline.desk import Desk
from catalog_sync.pipeline.workspace import Workspace
from catalog_sync.reconcile.plan import Step
from catalog_sync.reconcile.verdict import judge, judge_removal
from catalog_sync.state.staging import Item


def verify(workspace: Workspace, run_id: str, batch: int) -> None:
    staging = workspace.staging(run_id)
    items = staging.batch(batch, "written", "settled")
    passed = [(item, _step(item)) for item in items if item.progress == "settled"]
    if written := [item for item in items if item.progress == "written"]:
        passed += _read_back(Desk(workspace, run_id, written))
    for item, step in passed:
        item.progress, item.losses = "done", list(dict.fromkeys([*item.losses, *step.losses]))
    workspace.memory.save_links(
        {item.source_id: None if step.action == "deleted" else step.link for item, step in passed}
    )
    workspace.memory.save_baselines({item.target_id: step.baseline for item, step in passed})
    staging.save(items)


def _read_back(desk: Desk) -> list[tuple[Item, Step]]:
    situation, baselines = desk.situation(), desk.baselines()
    passed = []
    for case in desk.cases:
        item = case.item
        try:
            if case.source is None:
                passed.append((item, judge_removal(case.current, _step(item))))
            else:
                baseline = baselines.get(item.target_id)
                passed.append((item, judge(case.source, case.current, _step(item), baseline, situation)))
        except Refusal as refusal:
            item.fail(str(refusal))
    return passed


def _step(item: Item) -> Step:
    return Step.model_validate_json(item.step or "")
