"""The commands that show past runs."""

from contextlib import closing
from typing import Annotated

import typer

from catalog_sync.cli.options import ConfigFile
from catalog_sync.cli.output import AsJson, fail, print_json, print_lines
from catalog_sync.cli.session import Session
from catalog_sync.errors import CatalogSyncError

_LISTED = {
    "run",
    "job",
    "mode",
    "status",
    "error",
    "started_at",
    "finished_at",
    "products",
    "losses",
    "requests",
}


def runs(
    job: Annotated[str | None, typer.Argument(metavar="[JOB]", help="Default: all jobs.")] = None,
    limit: Annotated[int, typer.Option(min=1, help="How many to list.")] = 20,
    config: ConfigFile = None,
    as_json: AsJson = False,
) -> None:
    """List past runs, the latest first."""
    from catalog_sync.config.file import load_config
    from catalog_sync.pipeline.summary import summarize
    from catalog_sync.pipeline.workspace import open_database
    from catalog_sync.report.terminal import history
    from catalog_sync.state.runs import Runs

    try:
        with closing(open_database(load_config(config))) as database:
            summaries = [summarize(database, run.id) for run in Runs(database).history(job, limit)]
    except CatalogSyncError as error:
        fail(error, as_json=as_json)
    if as_json:
        print_json({"runs": [summary.model_dump(mode="json", include=_LISTED) for summary in summaries]})
    else:
        print_lines(history(summaries))


def report(
    run: Annotated[str | None, typer.Argument(metavar="[RUN]", help="Default: the latest run.")] = None,
    config: ConfigFile = None,
    as_json: AsJson = False,
) -> None:
    """List every change, loss and failure of a run."""
    session = Session(config, as_json)
    try:
        summary = session.stored(run, everything=True)
    except CatalogSyncError as error:
        fail(error, as_json=as_json)
    session.show(summary, everything=True)
