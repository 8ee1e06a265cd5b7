"""The stages as Prefect tasks. Prefect stores parameters in clear, so they are names and numbers only."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from itertools import islice
from math import ceil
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

_MOST_TASKS = 40
"""For a stage in the flow's own process. Beyond that, a task takes several batches, as each costs time."""
_visiting: dict[str, Workspace] = {}
"""On a Dask worker: the latest run's, whose tasks share its tokens and what it has read of the shops."""
_turn = Lock()


def _work(stages: list[str], config: str, job: str, run_id: str, batch: int, shared_by: int) -> None:
    with _turn:
        if run_id not in _visiting:
            while _visiting:
                _visiting.popitem()[1].close()
            _visiting[run_id] = Workspace(load_config(Path(config)), job, shared_by=shared_by)
        # A worker can outlive the run that gave it the batch.
        if _visiting[run_id].runs.get(run_id).status != "running":
            raise Interrupted("The run has ended.")
        for stage in stages:
            perform(_visiting[run_id], stage, run_id, batch)


class _Tasks(Dispatch):
    """One after the other, in the flow's process."""

    def once(self, stage: str, run_id: str) -> None:
        _task(lambda: Dispatch.once(self, stage, run_id), [stage])()

    def each_in_turn(self, stages: Sequence[str], run_id: str, batches: Mapping[int, int]) -> None:
        numbers, size = list(batches), ceil(len(batches) / _MOST_TASKS) or 1
        waiting = self.announced(stages[0], run_id, batches)

        def work() -> None:
            for batch in islice(waiting, size):
                self.perform(stages, run_id, batch)

        for start in range(0, len(numbers), size):
            _task(work, stages, numbers[start : start + size])()


class _Spread(_Tasks):
    """Batches side by side on Dask. Together the workers have no more requests in flight than one would."""

    def __init__(self, workspace: Workspace, runner: TaskRunner[Any]) -> None:
        super().__init__(workspace)
        self._runner = runner
        self._width = min(workspace.job.workers, workspace.target_connection.concurrency)
        self._names = {
            "config": str(workspace.config.path),
            "job": workspace.job_name,
            "shared_by": self._width,
        }

    def each(self, stages: Sequence[str], run_id: str, batches: Mapping[int, int]) -> None:
        running: list[PrefectFuture[Any]] = []
        try:
            for batch in self.announced(stages[0], run_id, batches):
                if len(running) == self._width:
                    first = next(iter(as_completed(running)))
                    running.remove(first)
                    first.result()
                parameters = {"stages": list(stages), "run_id": run_id, "batch": batch, **self._names}
                running.append(self._runner.submit(_task(_work, stages, [batch]), parameters))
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


def _task(work: Callable[..., None], stages: Sequence[str], batches: Sequence[int] = ()) -> Task[Any, None]:
    # Not as a decorator: Dask finds `_work` by its name, or else would send this module's state with it.
    name, span = " and ".join(stages), sorted({*batches[:1], *batches[-1:]})
    run_name = f"{name} {'-'.join(str(batch + 1) for batch in span)}".strip()
    return Task(work, name=name, task_run_name=run_name, cache_policy=NO_CACHE, persist_result=False)
