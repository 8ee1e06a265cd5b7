"""The order of the stages. In this process or as Prefect tasks, a run is this one function."""

import logging
from collections.abc import Callable
from typing import Protocol

from catalog_sync.errors import CatalogSyncError, GuardError
from catalog_sync.pipeline.extract import extract
from catalog_sync.pipeline.load import load
from catalog_sync.pipeline.reconcile import find_removals, reconcile
from catalog_sync.pipeline.summary import RunSummary, summarize
from catalog_sync.pipeline.transform import transform
from catalog_sync.pipeline.verify import verify
from catalog_sync.pipeline.workspace import Workspace
from catalog_sync.state.runs import Mode

log = logging.getLogger(__name__)

STAGES: dict[str, Callable[..., None]] = {
    stage.__name__: stage for stage in (extract, transform, reconcile, find_removals, load, verify)
}


class Dispatch(Protocol):
    """Has a stage carried out. All that it is given are names and numbers."""

    def __call__(self, stage: str, run_id: str, *batch: int) -> None: ...


def perform(workspace: Workspace, stage: str, run_id: str, *batch: int) -> None:
    log.info("%s", f"{stage}, batch {batch[0] + 1}" if batch else stage)
    try:
        STAGES[stage](workspace, run_id, *batch)
    finally:
        workspace.runs.count_requests(run_id, *workspace.traffic.drain())


def run_job(
    workspace: Workspace,
    mode: Mode,
    *,
    full: bool = False,
    force: bool = False,
    dispatch: Dispatch | None = None,
) -> RunSummary:
    """Products that fail are in the summary. What stops the whole run is raised, naming the run."""
    run_id = workspace.runs.start(workspace.job_name, mode, full=full, force=force)
    try:
        _sequence(
            workspace,
            run_id,
            mode,
            dispatch or (lambda stage, run_id, *batch: perform(workspace, stage, run_id, *batch)),
        )
    except CatalogSyncError as error:
        error.run = run_id
        workspace.runs.finish(run_id, "stopped" if isinstance(error, GuardError) else "failed", str(error))
        raise
    except BaseException as error:
        workspace.runs.finish(run_id, "failed", f"It was cut short by {type(error).__name__}.")
        raise
    summary = summarize(workspace.database, run_id)
    summary = summary.model_copy(update={"status": "failed" if summary.products.failed else "succeeded"})
    workspace.runs.finish(run_id, summary.status)
    return summary


def _sequence(workspace: Workspace, run_id: str, mode: Mode, dispatch: Dispatch) -> None:
    staging = workspace.staging(run_id)
    dispatch("extract", run_id)
    for batch in staging.batches("read"):
        dispatch("transform", run_id, batch)
        dispatch("reconcile", run_id, batch)
    dispatch("find_removals", run_id)
    for batch in staging.batches("read"):
        dispatch("reconcile", run_id, batch)
    if mode == "plan":
        return
    # The second round is for products that needed another one written first.
    for progress in ("planned", "waiting"):
        for batch in staging.batches(progress):
            dispatch("load", run_id, batch)
            dispatch("verify", run_id, batch)
