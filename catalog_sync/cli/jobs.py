"""The commands that run a job."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

import catalog_sync
from catalog_sync.cli.options import ConfigFile, Force, Full, JobName, Logs, Verbose, WithPrefect, Yes
from catalog_sync.cli.output import AsJson
from catalog_sync.cli.past import find_run
from catalog_sync.cli.session import Session

_TIME = "Such as 2026-12-01, 2026-12-01T14:30+01:00 or 7d."


def plan(
    job: JobName,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Save the plan for `apply`.")] = None,
    config: ConfigFile = None,
    full: Full = False,
    force: Force = False,
    as_json: AsJson = False,
    verbose: Verbose = False,
    logs: Logs = None,
) -> None:
    """Show what a sync would change. Writes nothing."""
    session = Session(config, as_json, verbose, logs)
    session.conclude(
        session.run(lambda: catalog_sync.plan(job, config=config, full=full, force=force, out=out))
    )


def apply(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="From `plan --out`.")],
    config: ConfigFile = None,
    as_json: AsJson = False,
    verbose: Verbose = False,
    logs: Logs = None,
) -> None:
    """Write exactly a saved plan."""
    session = Session(config, as_json, verbose, logs)
    session.conclude(session.run(lambda: catalog_sync.apply(file, config=config)))


def sync(
    job: JobName,
    config: ConfigFile = None,
    full: Full = False,
    force: Force = False,
    prefect: WithPrefect = None,
    as_json: AsJson = False,
    verbose: Verbose = False,
    logs: Logs = None,
) -> None:
    """Bring the job's target up to date."""
    session = Session(config, as_json, verbose, logs)
    session.conclude(session.job("sync", job, prefect, full=full, force=force))


def migrate(
    job: JobName,
    yes: Yes = False,
    redirects: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Default: redirects-JOB.csv beside the configuration.")
    ] = None,
    config: ConfigFile = None,
    force: Force = False,
    prefect: WithPrefect = None,
    as_json: AsJson = False,
    verbose: Verbose = False,
    logs: Logs = None,
) -> None:
    """Move a catalog: preflight, plan, load, redirects, verify."""
    from catalog_sync.config.file import load_config
    from catalog_sync.pipeline.errands import plan_migration

    session = Session(config, as_json, verbose, logs)
    with TemporaryDirectory() as folder:
        file, planned = None if yes else Path(folder, "migration.plan"), None
        if file:
            planned = session.run(lambda: plan_migration(load_config(config), job, file, force=force))
            session.confirm(planned, "Write this plan?")
        csv = redirects and redirects.absolute()
        session.conclude(session.job("migrate", job, prefect, force=force, plan=file, redirects=csv), planned)


def backfill(
    job: JobName,
    since: Annotated[str | None, typer.Option(metavar="T", help=f"Changed from then on. {_TIME}")] = None,
    until: Annotated[str | None, typer.Option(metavar="T", help="Changed up to then.")] = None,
    sku: Annotated[
        list[str] | None, typer.Option(metavar="S", help="With this SKU. May be repeated.")
    ] = None,
    only: Annotated[
        list[str] | None, typer.Option(metavar="GROUP", help="Only this field group. May be repeated.")
    ] = None,
    config: ConfigFile = None,
    force: Force = False,
    prefect: WithPrefect = None,
    as_json: AsJson = False,
    verbose: Verbose = False,
    logs: Logs = None,
) -> None:
    """Send a slice of the catalog again. Leaves the sync's cursor alone."""
    session = Session(config, as_json, verbose, logs)
    session.conclude(
        session.job(
            "backfill", job, prefect, since=since, until=until, skus=sku or [], only=only or [], force=force
        )
    )


def verify(
    job: JobName,
    config: ConfigFile = None,
    as_json: AsJson = False,
    verbose: Verbose = False,
    logs: Logs = None,
) -> None:
    """Read both sides afresh and name each difference."""
    session = Session(config, as_json, verbose, logs)
    session.conclude(session.run(lambda: catalog_sync.verify(job, config=config)))


def rollback(
    run: Annotated[str, typer.Argument(metavar="RUN", help="`runs` lists them.")],
    yes: Yes = False,
    config: ConfigFile = None,
    as_json: AsJson = False,
    verbose: Verbose = False,
    logs: Logs = None,
) -> None:
    """Restore what a run changed, and withdraw what it created."""
    session = Session(config, as_json, verbose, logs)

    def undo(*, dry_run: bool) -> "catalog_sync.RunSummary":
        return session.run(
            lambda: catalog_sync.rollback(find_run(config, run), config=config, dry_run=dry_run)
        )

    planned = None if yes else undo(dry_run=True)
    if planned:
        session.confirm(planned, "Roll back?")
    session.conclude(undo(dry_run=False), planned)
