"""Mistakes in the command line, told in the same way as any other."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from typer.core import TyperCommand, TyperGroup

from catalog_sync.cli.output import print_json


# The context's class, like the errors', is Click's or Typer's private copy of it, depending on the version.
class Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        with _explained(as_json="--json" in args):
            return super().parse_args(ctx, args)


class Group(TyperGroup):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        with _explained(as_json="--json" in args):
            return super().parse_args(ctx, args)

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        with _explained(as_json="--json" in args):
            return super().resolve_command(ctx, args)


@contextmanager
def _explained(*, as_json: bool) -> Iterator[None]:
    try:
        yield
    except Exception as raised:
        error: Any = raised
        if close := getattr(error, "possibilities", None):
            error.message, error.possibilities = f"{error.message}. Did you mean '{close[0]}'?", None
        if as_json and hasattr(error, "format_message"):
            print_json({"status": "failed", "error": error.format_message()})
        raise
