"""Having stages carried out. All that they are given are names and numbers."""

import logging
from collections.abc import Callable, Iterator, Mapping, Sequence

from catalog_sync.collector import collecting_seldom
from catalog_sync.pipeline.extract import extract
from catalog_sync.pipeline.guard import guard
from catalog_sync.pipeline.load import load
from catalog_sync.pipeline.plan_file import open_plan, recheck, save_plan
from catalog_sync.pipeline.recall import recall
from catalog_sync.pipeline.reconcile import find_removals, reconcile
from catalog_sync.pipeline.redirect import redirect
from catalog_sync.pipeline.transform import transform
from catalog_sync.pipeline.verify import verify
from catalog_sync.pipeline.workspace import Workspace, heed_stop
from catalog_sync.state.lease import Check

log = logging.getLogger(__name__)

STAGES: dict[str, Callable[..., None]] = {
    stage.__name__: stage
    for stage in (
        *(extract, transform, reconcile, find_removals, guard, load, verify),
        *(save_plan, open_plan, recheck, recall, redirect),
    )
}


@collecting_seldom()
def perform(workspace: Workspace, stage: str, run_id: str, *batch: int) -> None:
    try:
        STAGES[stage](workspace, run_id, *batch)
    finally:
        workspace.runs.count_requests(run_id, *workspace.traffic.drain())


class Dispatch:
    """In this process, one batch after the other."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.check_lease: Check | None = None

    def once(self, stage: str, run_id: str) -> None:
        self.pause()
        log.info("%s", stage, extra={"run": run_id, "stage": stage, "done": 0, "total": None})
        self.perform([stage], run_id)

    def each(self, stages: Sequence[str], run_id: str, batches: Mapping[int, int]) -> None:
        """A batch goes through these stages in order. `batches` has the size of each."""
        self.each_in_turn(stages, run_id, batches)

    def each_in_turn(self, stages: Sequence[str], run_id: str, batches: Mapping[int, int]) -> None:
        """Like `each`, but never side by side."""
        for batch in self.announced(stages[0], run_id, batches):
            self.perform(stages, run_id, batch)

    def perform(self, stages: Sequence[str], run_id: str, *batch: int) -> None:
        for stage in stages:
            perform(self.workspace, stage, run_id, *batch)

    def announced(self, stage: str, run_id: str, batches: Mapping[int, int]) -> Iterator[int]:
        done, total = 0, sum(batches.values())
        for batch, size in batches.items():
            self.pause()
            log.info(
                "%s, %d of %d",
                stage,
                done,
                total,
                extra={"run": run_id, "stage": stage, "done": done, "total": total},
            )
            yield batch
            done += size

    def pause(self) -> None:
        """A point at which the run can end with nothing half done."""
        heed_stop()
        if self.check_lease:
            self.check_lease()
