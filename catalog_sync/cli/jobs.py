"""The commands that run a job, or show a run."""

from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import catalog_sync
from catalog_sync.cli.output import AsJson, fail, print_json, print_lines, progress
from catalog_sync.errors import CatalogSyncError, ProductsFailed

if TYPE_CHECKING:
    from catalog_sync import RunSummary

JobName = Annotated[str, typer.Argument(metavar="JOB", help="A [jobs.x] table of the configuration.")]
ConfigFile = Annotated[
    Path | None, typer.Option("--config", metavar="FILE", help="Default: catalog-sync.toml.")
]
Full = Annotated[bool, typer.Option("--full", help="Also send again what the target did not take before.")]
Force = Annotated[bool, typer.Option("--force", help="Go on even if a guard would stop the run.")]
Verbose = Annotated[bool, typer.Option("--verbose", "-v", help="Log every stage and request.")]


def plan(
    job: JobName,
    config: ConfigFile = None,
    full: Full = False,
    force: Force = False,
    as_json: AsJson = False,
    verbose: Verbose = False,
) -> None:
    """Show what a sync would change. Writes nothing."""
    with progress(verbose=verbose):
        _conclude(
            lambda: catalog_sync.plan(job, config=config, full=full, force=force), config, as_json=as_json
        )


def sync(
    job: JobName,
    config: ConfigFile = None,
    full: Full = False,
    force: Force = False,
    prefect: Annotated[
        bool | None,
        typer.Option(
            "--prefect/--no-prefect", help="Run as a Prefect flow. Default: if a Prefect API is configured."
        ),
    ] = None,
    as_json: AsJson = False,
    verbose: Verbose = False,
) -> None:
    """Bring the job's target up to date."""
    from catalog_sync.cli.prefect_run import configured_api, run_flow

    def run() -> "RunSummary":
        if prefect or (prefect is None and configured_api()):
            return run_flow(job, config, full=full, force=force, verbose=verbose)
        return catalog_sync.sync(job, config=config, full=full, force=force)

    with progress(verbose=verbose):
        _conclude(run, config, as_json=as_json)


def report(
    run: Annotated[str | None, typer.Argument(metavar="[RUN]", help="Default: the latest run.")] = None,
    config: ConfigFile = None,
    as_json: AsJson = False,
) -> None:
    """List every change, loss and failure of a run."""
    try:
        summary = _stored(run, config, everything=True)
    except CatalogSyncError as error:
        fail(error, as_json=as_json)
    _show(summary, as_json=as_json, everything=True)


def _conclude(run: Callable[[], "RunSummary"], config: Path | None, *, as_json: bool) -> None:
    try:
        summary = run()
    except ProductsFailed as error:
        summary = _stored(error.run, config)
    except CatalogSyncError as error:
        try:
            partial = _stored(error.run, config) if error.run else None
        except CatalogSyncError:
            partial = None
        if partial and partial.requests.write and not as_json:
            _show(partial, as_json=False)
        fail(error, as_json=as_json, summary=partial.model_dump(mode="json") if partial else None)
    _show(summary, as_json=as_json)
    if summary.products.failed:
        raise typer.Exit(1)


def _stored(run: str | None, config: Path | None, *, everything: bool = False) -> "RunSummary":
    from catalog_sync.config.file import load_config
    from catalog_sync.pipeline.summary import summarize
    from catalog_sync.pipeline.workspace import open_database

    with closing(open_database(load_config(config))) as database:
        return summarize(database, run, everything=everything)


def _show(summary: "RunSummary", *, as_json: bool, everything: bool = False) -> None:
    from catalog_sync.report.terminal import failures, hint, render

    if not as_json:
        print_lines([*render(summary, everything=everything), *(() if everything else hint(summary))])
        return
    print_json(summary.model_dump(mode="json"))
    if not everything:
        print_lines(failures(summary), to_stderr=True)
