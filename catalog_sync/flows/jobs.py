"""The flows. `config` is the configuration file where the flow runs.

Each raises `ProductsFailed` at the end if any product failed, so that the flow run shows as failed.
"""

from collections.abc import Callable
from datetime import datetime
from pathlib import Path

from prefect import flow

from catalog_sync.config.file import load_config
from catalog_sync.errors import CatalogSyncError, ProductsFailed
from catalog_sync.flows.artifacts import publish
from catalog_sync.flows.tasks import as_tasks
from catalog_sync.pipeline import errands
from catalog_sync.pipeline.dispatch import Dispatch
from catalog_sync.pipeline.run import run_job
from catalog_sync.pipeline.summary import RunSummary, summarize
from catalog_sync.pipeline.workspace import Workspace
from catalog_sync.state.runs import Options


@flow(name="sync", persist_result=False)
def sync(
    job: str, config: Path | None = None, full: bool = False, force: bool = False, wait: float = 0
) -> RunSummary:
    """Bring the job's target up to date. `wait` is how many seconds to give another run to finish with it."""
    options = Options(full=full, force=force)
    return _run(job, config, lambda space, tasks: run_job(space, "sync", options, dispatch=tasks, wait=wait))


@flow(name="migrate", persist_result=False)
def migrate(
    job: str,
    config: Path | None = None,
    force: bool = False,
    plan: Path | None = None,
    redirects: Path | None = None,
) -> RunSummary:
    """Preflight, load, redirect and verify. `plan` is a saved one to follow; `redirects` names the CSV."""
    return _run(
        job, config, lambda space, tasks: errands.migrate(space, plan, redirects, force=force, dispatch=tasks)
    )


@flow(name="backfill", persist_result=False)
def backfill(
    job: str,
    config: Path | None = None,
    since: str | datetime | None = None,
    until: str | datetime | None = None,
    skus: list[str] | None = None,
    only: list[str] | None = None,
    force: bool = False,
) -> RunSummary:
    """Send a slice of the catalog again, and leave the cursor alone."""

    def run(space: Workspace, tasks: Dispatch) -> RunSummary:
        options = errands.backfill_options(space, since, until, skus or (), only or (), force=force)
        return run_job(space, "backfill", options, dispatch=tasks)

    return _run(job, config, run)


def _run(job: str, config: Path | None, run: Callable[[Workspace, Dispatch], RunSummary]) -> RunSummary:
    with Workspace(load_config(config), job) as workspace, as_tasks(workspace) as dispatch:
        try:
            summary = run(workspace, dispatch)
        except CatalogSyncError as stop:
            if stop.run:
                publish(summarize(workspace.database, stop.run))
            raise
    publish(summary)
    if summary.status != "succeeded":
        fault = (
            f"{summary.products.failed} products failed" if summary.products.failed else "The shops differ"
        )
        error = ProductsFailed(f"{fault}. See `catalog-sync report {summary.verification or summary.run}`.")
        error.run = summary.run
        raise error
    return summary
