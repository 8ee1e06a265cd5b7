"""What a command prints, and the status that it exits with."""

import json
import logging
import os
import sys
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Annotated, Literal, NoReturn

import typer

from catalog_sync.cli.options import LogFormat
from catalog_sync.cli.progress import log_json
from catalog_sync.errors import CatalogSyncError, GuardError, InputError, Interrupted

if TYPE_CHECKING:
    from rich.text import Text

_STATUSES = {InputError: 2, GuardError: 3, Interrupted: 130}
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]


def print_json(document: Mapping[str, object]) -> None:
    typer.echo(json.dumps(document))


def print_lines(lines: Iterable["Text | str"], *, to_stderr: bool = False) -> None:
    from rich.console import Console

    stream = sys.stderr if to_stderr else sys.stdout
    # A console that cannot show a character should get a question mark, not a traceback.
    if hasattr(stream, "reconfigure"):
        stream.reconfigure(errors="replace")
    # Under NO_COLOR, Rich would still write the codes for bold and dim.
    colors: Literal["auto"] | None = None if os.environ.get("NO_COLOR") else "auto"
    console = Console(
        file=stream, color_system=colors, markup=False, highlight=False, emoji=False, soft_wrap=True
    )
    for line in lines:
        if console.color_system:
            console.print(line)
        else:
            # Rich takes a minute over the full report of a large catalog.
            stream.write(f"{line}\n")
    stream.flush()


def fail(
    error: CatalogSyncError,
    *,
    as_json: bool,
    summary: Mapping[str, object] | None = None,
    logs: LogFormat | None = None,
) -> NoReturn:
    from catalog_sync.report.text import printable

    if logs is LogFormat.JSON:
        log_json(logging.ERROR, str(error), error.run)
    else:
        print_lines(map(printable, str(error).splitlines()), to_stderr=True)
    if as_json:
        print_json(summary or {"status": "failed", "error": str(error)})
    raise typer.Exit(exit_status(error))


def exit_status(error: CatalogSyncError) -> int:
    return next((status for kind, status in _STATUSES.items() if isinstance(error, kind)), 1)
