"""The commands that show past runs."""

from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from catalog_sync.cli.options import AnyJob, ConfigFile
from catalog_sync.cli.output import AsJson, fail, print_json, print_lines
from catalog_sync.cli.past import find_run, state_of
from catalog_sync.cli.session import Session
from catalog_sync.errors import CatalogSyncError, InputError

if TYPE_CHECKING:
    from catalog_sync import RunSummary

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
    job: AnyJob = None,
    limit: Annotated[int, typer.Option(min=1, metavar="N", help="How many to list.")] = 20,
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
        loaded = load_config(config)
        with closing(open_database(loaded)) as database:
            summaries = [summarize(database, run.id) for run in Runs(database).history(job, limit)]
        # A job that has left the configuration keeps its runs. Any other unknown name is a slip.
        if job and not summaries and job not in loaded.job_names:
            loaded.job(job)
    except CatalogSyncError as error:
        fail(error, as_json=as_json)
    if as_json:
        print_json({"runs": [summary.model_dump(mode="json", include=_LISTED) for summary in summaries]})
    else:
        print_lines(history(summaries))


def report(
    run: Annotated[str | None, typer.Argument(metavar="[RUN]", help="Default: the latest run.")] = None,
    html: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write it as one self-contained web page.")
    ] = None,
    config: ConfigFile = None,
    as_json: AsJson = False,
) -> None:
    """List every change, loss and failure of a run."""
    from catalog_sync.report.terminal import totals
    from catalog_sync.report.text import line

    session = Session(config, as_json)
    try:
        run = find_run(config, run)
        summary = write_report(html, config, run) if html else session.stored(run, everything=True)
    except CatalogSyncError as error:
        fail(error, as_json=as_json)
    if html is None:
        session.show(summary, everything=True)
    elif as_json:
        print_json({**summary.model_dump(mode="json"), "html": str(html.absolute())})
    else:
        print_lines([*totals(summary), line(f"Open the report: {html.absolute().as_uri()}")])


def write_report(file: Path, config: Path | None, run: str) -> "RunSummary":
    from catalog_sync.pipeline.summary import summarize
    from catalog_sync.report.html import write_page

    if file.is_file() and file.suffix.lower() not in (".html", ".htm") and file.stat().st_size:
        raise InputError(f"{file} exists, and is not named as a web page. Name a file such as report.html.")
    with state_of(config) as database:
        summary = summarize(database, run)
        write_page(file, database, summary)
    return summary
