"""The order of the stages. In this process or as Prefect tasks, a run is this one function."""

import logging
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from catalog_sync.adapters.contract import Buffered
from catalog_sync.errors import CatalogSyncError, GuardError, Interrupted
from catalog_sync.pipeline.dispatch import Dispatch
from catalog_sync.pipeline.extent import advance_cursor
from catalog_sync.pipeline.recall import release
from catalog_sync.pipeline.rehearse import rehearse
from catalog_sync.pipeline.same_shop import require_same_shops
from catalog_sync.pipeline.summary import RunSummary, conclude
from catalog_sync.pipeline.workspace import Workspace, heed_stop
from catalog_sync.state.lease import Check, lease
from catalog_sync.state.retention import drop_work, prune
from catalog_sync.state.runs import READ_ONLY, Mode, Options, Run, Status

log = logging.getLogger(__name__)

_PLAIN = Options()


def run_job(
    workspace: Workspace,
    mode: Mode,
    options: Options = _PLAIN,
    *,
    dispatch: Dispatch | None = None,
    wait: float = 0,
) -> RunSummary:
    """Products that fail are in the summary. What stops the whole run is raised, naming the run.

    `wait` is how many seconds to give another run to finish with the target.
    """
    dispatch = dispatch or Dispatch(workspace)
    options = options.model_copy(update={"setup": workspace.setup})
    if mode in READ_ONLY:
        dispatch.check_lease = None
        return _run(workspace, _start(workspace, mode, options), dispatch)
    with _leased(workspace, wait) as dispatch.check_lease:
        return _run(
            workspace, _take_over(workspace, mode, options) or _start(workspace, mode, options), dispatch
        )


@contextmanager
def _leased(workspace: Workspace, wait: float) -> Iterator[Check]:
    target, deadline = workspace.target_connection, time.monotonic() + wait
    while True:
        with lease(workspace.database, target.address) as check:
            if check:
                yield check
                return
        if time.monotonic() >= deadline:
            other = workspace.runs.last_to_write(target.address)
            who = f'Run {other.id} of "{other.job}"' if other else "Another run"
            raise GuardError(f'{who} is writing to "{target.name}". Nothing was written. Try again after it.')
        heed_stop()
        time.sleep(1)


def _start(workspace: Workspace, mode: Mode, options: Options) -> Run:
    id_ = workspace.runs.start(workspace.job_name, workspace.target_connection.address, mode, options)
    return workspace.runs.get(id_)


def _take_over(workspace: Workspace, mode: Mode, options: Options) -> Run | None:
    """Close the record of a run that was killed. Returns it, if it is this very backfill."""
    last = workspace.runs.last_to_write(workspace.target_connection.address)
    if last is None or last.detail != "work":
        return None
    is_same = (last.job, last.mode, last.options.slice.wording) == (
        workspace.job_name,
        mode,
        options.slice.wording,
    )
    if mode == "backfill" and is_same and last.is_planned and last.options.setup == options.setup:
        log.info("Resuming %s", last.id)
        workspace.runs.resume(last.id)
        workspace.staging(last.id).reopen()
        return last
    if last.status == "running":
        conclude(workspace.database, last.id, "interrupted", "It was killed.")
    drop_work(workspace.database, last.id)
    return None


def _run(workspace: Workspace, run: Run, dispatch: Dispatch) -> RunSummary:
    database = workspace.database
    try:
        require_same_shops(workspace, remember=run.mode not in READ_ONLY)
        if not run.is_planned:
            _plan(workspace, run, dispatch)
        if run.mode not in READ_ONLY:
            _write(workspace, workspace.runs.get(run.id), dispatch)
    except BaseException as error:
        if isinstance(error, CatalogSyncError):
            error.run = run.id
        conclude(database, run.id, *_ending(error))
        if run.mode != "backfill":
            drop_work(database, run.id)
        raise
    summary = conclude(database, run.id)
    drop_work(database, run.id)
    prune(database, run.job, workspace.job.retention)
    return summary


def _ending(error: BaseException) -> tuple[Status, str]:
    if isinstance(error, CatalogSyncError):
        status: Status = "interrupted" if isinstance(error, Interrupted) else "failed"
        return "stopped" if isinstance(error, GuardError) else status, str(error)
    return "failed" if isinstance(
        error, Exception
    ) else "interrupted", f"It was cut short by {type(error).__name__}."


def _plan(workspace: Workspace, run: Run, dispatch: Dispatch) -> None:
    batches = workspace.staging(run.id).batches
    if run.options.undoes:
        dispatch.once("recall", run.id)
        dispatch.each(["reconcile"], run.id, batches("transformed"))
    elif run.options.plan_file and run.mode != "plan":
        dispatch.once("open_plan", run.id)
        dispatch.each(["recheck"], run.id, batches("planned"))
    else:
        dispatch.once("extract", run.id)
        # Whether a SKU is unique is known only once every batch is transformed.
        dispatch.each(["transform"], run.id, batches("read"))
        dispatch.each(["reconcile"], run.id, batches("transformed"))
        dispatch.once("find_removals", run.id)
        dispatch.each(["reconcile"], run.id, batches("transformed"))
        if run.mode != "verify":
            dispatch.once("guard", run.id)
        if run.mode == "plan":
            rehearse(workspace, run.id)
        if run.options.plan_file:
            dispatch.once("save_plan", run.id)
    workspace.runs.record_planned(run.id)


def _write(workspace: Workspace, run: Run, dispatch: Dispatch) -> None:
    batches, target = workspace.staging(run.id).batches, workspace.target
    if run.mode == "rollback":
        release(workspace, run.id)
    stages: Sequence[str] = ["load"] if isinstance(target, Buffered) else ["load", "verify"]
    # The second round is for products that needed another one written first.
    dispatch.each(stages, run.id, batches("planned"))
    dispatch.each(stages, run.id, batches("waiting"))
    if isinstance(target, Buffered):
        target.commit()
        dispatch.each(["verify"], run.id, batches("written", "settled"))
    if run.mode == "migrate":
        # Batches share categories.
        dispatch.each_in_turn(["redirect"], run.id, batches())
    advance_cursor(workspace, run)
