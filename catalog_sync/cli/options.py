"""The arguments and options that commands share."""

from pathlib import Path
from typing import Annotated

import typer

JobName = Annotated[str, typer.Argument(metavar="JOB", help="A [jobs.x] table of the configuration.")]
ConfigFile = Annotated[
    Path | None, typer.Option("--config", metavar="FILE", help="Default: catalog-sync.toml.")
]
Full = Annotated[
    bool, typer.Option("--full", help="Read everything, and send again what the target did not take.")
]
Force = Annotated[bool, typer.Option("--force", help="Go on even if a guard would stop the run.")]
Verbose = Annotated[bool, typer.Option("--verbose", "-v", help="Log every stage and request.")]
Yes = Annotated[bool, typer.Option("--yes", "-y", help="Do not ask before writing.")]
WithPrefect = Annotated[
    bool | None,
    typer.Option(
        "--prefect/--no-prefect", help="Run as a Prefect flow. Default: if a Prefect API is configured."
    ),
]
