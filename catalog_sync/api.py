"""Running a job from Python, in this process.

Products that fail are counted in the summary. Anything that stops a whole run raises a `CatalogSyncError`.
`force` overrides the guards.
"""

from collections.abc import Sequence
from contextlib import closing
from datetime import datetime
from pathlib import Path

from catalog_sync.config.file import load_config
from catalog_sync.pipeline import errands
from catalog_sync.pipeline.plan_file import read_header
from catalog_sync.pipeline.run import run_job
from catalog_sync.pipeline.summary import RunSummary
from catalog_sync.pipeline.workspace import Workspace, open_database
from catalog_sync.state.runs import Options, Runs

__all__ = ["RunSummary", "apply", "backfill", "migrate", "plan", "rollback", "sync", "verify"]

File = Path | str


def plan(
    job: str, *, config: File | None = None, full: bool = False, force: bool = False, out: File | None = None
) -> RunSummary:
    """What `sync` would do. Writes nothing to any shop. `out` saves the plan for `apply`."""
    with Workspace(load_config(config), job) as workspace:
        return run_job(workspace, "plan", Options(full=full, force=force, plan_file=_absolute(out)))


def apply(plan: File, *, config: File | None = None) -> RunSummary:
    """Write a saved plan. A product that has changed in the target since fails."""
    with Workspace(load_config(config), read_header(Path(plan)).job) as workspace:
        return run_job(workspace, "apply", Options(plan_file=_absolute(plan)))


def sync(job: str, *, config: File | None = None, full: bool = False, force: bool = False) -> RunSummary:
    """Bring the target up to date. `full` reads everything, and sends again what the target did not take."""
    with Workspace(load_config(config), job) as workspace:
        return run_job(workspace, "sync", Options(full=full, force=force))


def migrate(
    job: str,
    *,
    config: File | None = None,
    force: bool = False,
    plan: File | None = None,
    redirects: File | None = None,
) -> RunSummary:
    """Preflight, load, redirect and verify. `plan` is a saved one to follow; `redirects` names the CSV."""
    with Workspace(load_config(config), job) as workspace:
        files = (Path(file).absolute() if file else None for file in (plan, redirects))
        return errands.migrate(workspace, next(files), next(files), force=force)


def backfill(
    job: str,
    *,
    config: File | None = None,
    since: datetime | str | None = None,
    until: datetime | str | None = None,
    skus: Sequence[str] = (),
    only: Sequence[str] = (),
    force: bool = False,
) -> RunSummary:
    """Send the products that changed in that time and have those SKUs. `only` names field groups."""
    with Workspace(load_config(config), job) as workspace:
        return run_job(
            workspace, "backfill", errands.backfill_options(workspace, since, until, skus, only, force=force)
        )


def verify(job: str, *, config: File | None = None) -> RunSummary:
    """Read both sides afresh. The summary's `changes` are the differences, and `differences` counts them."""
    with Workspace(load_config(config), job) as workspace:
        return run_job(workspace, "verify")


def rollback(run: str, *, config: File | None = None, dry_run: bool = False) -> RunSummary:
    """Restore what a run changed and withdraw what it created, except where someone has edited it since."""
    loaded = load_config(config)
    with closing(open_database(loaded)) as database:
        undone = Runs(database).get(run)
    with Workspace(loaded, undone.job) as workspace:
        return errands.roll_back(workspace, undone.id, dry_run=dry_run)


def _absolute(file: File | None) -> str | None:
    return str(Path(file).absolute()) if file else None
