"""The `sync` flow."""

from pathlib import Path

from prefect import flow

from catalog_sync.config.file import load_config
from catalog_sync.errors import ProductsFailed
from catalog_sync.flows.tasks import as_tasks
from catalog_sync.pipeline.run import run_job
from catalog_sync.pipeline.summary import RunSummary
from catalog_sync.pipeline.workspace import Workspace


@flow(name="sync", persist_result=False)
def sync(job: str, config: Path | None = None, full: bool = False, force: bool = False) -> RunSummary:
    """Bring the job's target up to date. `config` is the configuration file where the flow runs.

    Raises `ProductsFailed` at the end if any product failed, so that the flow run shows as failed.
    """
    loaded = load_config(config)
    with Workspace(loaded, job) as workspace, as_tasks(workspace, str(loaded.path)) as dispatch:
        summary = run_job(workspace, "sync", full=full, force=force, dispatch=dispatch)
    if summary.products.failed:
        error = ProductsFailed(
            f"{summary.products.failed} products failed. See `catalog-sync report {summary.run}`."
        )
        error.run = summary.run
        raise error
    return summary
