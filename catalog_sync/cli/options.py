"""The arguments and options that commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from catalog_sync.errors import CatalogSyncError


class LogFormat(StrEnum):
    TEXT = "text"
    JSON = "json"


def job_names(context: typer.Context, incomplete: str) -> list[str]:
    from catalog_sync.config.file import load_config

    try:
        names = load_config(context.params.get("config")).job_names
    except CatalogSyncError:
        return []
    return [name for name in names if name.startswith(incomplete)]


JobName = Annotated[
    str,
    typer.Argument(metavar="JOB", help="A [jobs.x] table of the configuration.", autocompletion=job_names),
]
AnyJob = Annotated[
    str | None, typer.Argument(metavar="[JOB]", help="Default: all jobs.", autocompletion=job_names)
]
ConfigFile = Annotated[
    Path | None, typer.Option("--config", metavar="FILE", help="Default: catalog-sync.toml.")
]
Full = Annotated[
    bool, typer.Option("--full", help="Read everything, and send again what the target did not take.")
]
Force = Annotated[bool, typer.Option("--force", help="Go on even if a guard would stop the run.")]
Verbose = Annotated[bool, typer.Option("--verbose", "-v", help="Log every stage and request.")]
Logs = Annotated[
    LogFormat | None,
    typer.Option(
        "--log-format",
        envvar="CATALOG_SYNC_LOG_FORMAT",
        case_sensitive=False,
        help="Log progress to standard error, in place of the bar.",
    ),
]
Yes = Annotated[bool, typer.Option("--yes", "-y", help="Do not ask before writing.")]
WithPrefect = Annotated[
    bool | None,
    typer.Option(
        "--prefect/--no-prefect", help="Run as a Prefect flow. Default: if a Prefect API is configured."
    ),
]
