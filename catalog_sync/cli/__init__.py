"""The `catalog-sync` command. Each command imports what it needs when it runs, to start quickly."""

from importlib.metadata import version
from typing import Annotated

import typer

from catalog_sync.cli import demo, files, history, jobs, sandbox, serve, setup, usage
from catalog_sync.collector import collecting_seldom

app = typer.Typer(
    name="catalog-sync",
    cls=usage.Group,
    no_args_is_help=True,
    add_completion=True,
    rich_markup_mode=None,
    # Typer's own tracebacks can show local variables, secrets among them.
    pretty_exceptions_enable=False,
)
for command in (
    *(demo.demo, setup.init, setup.check),
    *(jobs.plan, jobs.apply, jobs.sync, jobs.migrate, jobs.backfill, jobs.verify, jobs.rollback),
    *(history.runs, history.report, serve.serve, files.inspect, files.convert, sandbox.sandbox),
):
    app.command(cls=usage.Command)(command)


def _show_version(is_asked: bool) -> None:
    if is_asked:
        typer.echo(f"catalog-sync {version('catalog-sync')}")
        raise typer.Exit


@app.callback()
def _top(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Sync and migrate product catalogs between shops. New here? Try `demo`, then `init`."""


@collecting_seldom()
def main() -> None:
    app()
