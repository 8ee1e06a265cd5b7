"""Running a job from Python, in this process."""

from pathlib import Path

from catalog_sync.config.file import load_config
from catalog_sync.pipeline.run import run_job
from catalog_sync.pipeline.summary import RunSummary
from catalog_sync.pipeline.workspace import Workspace

__all__ = ["RunSummary", "plan", "sync"]


def plan(
    job: str, *, config: Path | str | None = None, full: bool = False, force: bool = False
) -> RunSummary:
    """What `sync` would do. Writes nothing to any shop."""
    with Workspace(load_config(config), job) as workspace:
        return run_job(workspace, "plan", full=full, force=force)


def sync(
    job: str, *, config: Path | str | None = None, full: bool = False, force: bool = False
) -> RunSummary:
    """Bring the job's target up to date.

    Products that fail are counted in the summary. Anything that stops the whole run raises a
    `CatalogSyncError`. `full` also sends again what the target did not take before, and `force` overrides
    the guards.
    """
    with Workspace(load_config(config), job) as workspace:
        return run_job(workspace, "sync", full=full, force=force)
