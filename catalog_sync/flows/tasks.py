"""The stages as Prefect tasks. Prefect stores parameters in clear, so they are names and numbers only."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from threading import Lock
from typing import Any

from prefect import Task
from prefect.cache_policies import NO_CACHE
from prefect.futures import PrefectFuture, as_completed
from prefect.task_runners import TaskRunner

from catalog_sync.adapters.contract import Buffered
from catalog_sync.config.file import load_config
from catalog_sync.errors import ConfigError, Interrupted
from catalog_sync.pipeline.dispatch import Dispatch, perform
from catalog_sync.pipeline.workspace import Workspace

_own: dict[str, Workspace] = {}
"""By run. A task in the flow's own process shares its tokens and what it has read of the shops."""
_visiting: dict[str, Workspace] = {}
"""The same on a Dask worker, which keeps only the latest run's."""
_turn = Lock()


def _work(
    stages: list[str], config: str, job: str, run_id: str, batch: tuple[int, ...], shared_by: int
) -> None:
    if run_id in _own:
        for stage in stages:
            perform(_own[run_id], stage, run_id, *batch)
        return
    with _turn:
        if run_id not in _visiting:
            while _visiting:
                _visiting.popitem()[1].close()
            _visiting[run_id] = Workspace(load_config(Path(config)), job, shared_by=shared_by)
        # A worker can outlive the run that gave it the batch.
        if _visiting[run_id].runs.get(run_id).status != "running":
            raise Interrupted("The run has ended.")
        for stage in stages:
            perform(_visiting[run_id], stage, run_id, *batch)


# Not a decorator: Dask finds the function by its name, or else would send this module's state with it.
_TASK = Task(_work, cache_policy=NO_CACHE, persist_result=False)


class _Tasks(Dispatch):
    """One after the other, in the flow's process."""

    def perform(self, stages: Sequence[str], run_id: str, *batch: int) -> None:
        _own[run_id] = self.workspace
        try:
            for stage in stages:
                _named([stage], batch)(**self.parameters([stage], run_id, batch, 1))
        finally:
            del _own[run_id]

    def parameters(
        self, stages: Sequence[str], run_id: str, batch: tuple[int, ...], shared_by: int
    ) -> dict[str, Any]:
        names = {"config": str(self.workspace.config.path), "job": self.workspace.job_name, "run_id": run_id}
        return {"stages": list(stages), **names, "batch": batch, "shared_by": shared_by}


class _Spread(_Tasks):
    """Batches side by side on Dask. Together the workers have no more requests in flight than one would."""

    def __init__(self, workspace: Workspace, runner: TaskRunner[Any]) -> None:
        super().__init__(workspace)
        self._runner = runner
        self._width = min(workspace.job.workers, workspace.target_connection.concurrency)

    def each(self, stages: Sequence[str], run_id: str, batches: Mapping[int, int]) -> None:
        running: list[PrefectFuture[Any]] = []
        try:
            for batch in self.announced(stages[0], run_id, batches):
                if len(running) == self._width:
                    first = next(iter(as_completed(running)))
                    running.remove(first)
                    first.result()
                parameters = self.parameters(stages, run_id, (batch,), self._width)
                running.append(self._runner.submit(_named(stages, (batch,)), parameters))
        finally:
            for future in running:
                future.wait()
        for future in running:
            future.result()


@contextmanager
def as_tasks(workspace: Workspace) -> Iterator[Dispatch]:
    job = workspace.job
    with ExitStack() as stack:
        if job.workers == 1 or isinstance(workspace.target, Buffered):
            yield _Tasks(workspace)
        else:
            yield _Spread(workspace, stack.enter_context(_dask(workspace)))


def _dask(workspace: Workspace) -> TaskRunner[Any]:
    job = workspace.job
    try:
        from prefect_dask.task_runners import DaskTaskRunner
    except ImportError:
        raise ConfigError(
            f'Job "{workspace.job_name}": "workers" needs Dask. Install catalog-sync[dask].'
        ) from None
    if job.dask_scheduler:
        return DaskTaskRunner(address=job.dask_scheduler)
    local = {
        "n_workers": job.workers,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    return DaskTaskRunner(cluster_kwargs=local)


def _named(stages: Sequence[str], batch: tuple[int, ...]) -> Task[Any, None]:
    name = " and ".join(stages)
    return _TASK.with_options(name=name, task_run_name=f"{name} {batch[0] + 1}" if batch else name)
