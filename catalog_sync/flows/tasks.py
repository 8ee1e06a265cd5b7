"""The stages as Prefect tasks. Prefect stores parameters in clear, so they are names and numbers only."""

from collections.abc import Iterator
from contextlib import contextmanager

from prefect import task
from prefect.cache_policies import NO_CACHE

from catalog_sync.config.file import load_config
from catalog_sync.pipeline.run import STAGES, Dispatch, perform
from catalog_sync.pipeline.workspace import Workspace

_open: dict[str, Workspace] = {}
"""By run. A task in the flow's own process shares its tokens and what it has read of the shops."""


@task(cache_policy=NO_CACHE, persist_result=False)
def _stage(stage: str, config: str, job: str, run_id: str, batch: tuple[int, ...]) -> None:
    if run_id in _open:
        perform(_open[run_id], stage, run_id, *batch)
        return
    with Workspace(load_config(config), job) as workspace:
        perform(workspace, stage, run_id, *batch)


_TASKS = {stage: _stage.with_options(name=stage) for stage in STAGES}


@contextmanager
def as_tasks(workspace: Workspace, config: str) -> Iterator[Dispatch]:
    def dispatch(stage: str, run_id: str, *batch: int) -> None:
        _open[run_id] = workspace
        named = _TASKS[stage].with_options(task_run_name=f"{stage} {batch[0] + 1}" if batch else stage)
        named(stage, config, workspace.job_name, run_id, batch)

    try:
        yield dispatch
    finally:
        for run_id in [run_id for run_id, opened in list(_open.items()) if opened is workspace]:
            del _open[run_id]
