"""Mistakes in the command line, told in the same way as any other."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from typer.core import TyperCommand, TyperGroup

from catalog_sync.cli.options import job_names
from catalog_sync.cli.output import print_json


# The context's class, like the errors', is Click's or Typer's private copy of it, depending on the version.
class Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        with _explained(as_json="--json" in args):
            return super().parse_args(ctx, args)


class Group(TyperGroup):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        # The commands' contexts inherit it.
        ctx.help_option_names = ["-h", "--help"]
        with _explained(as_json="--json" in args):
            return super().parse_args(ctx, self._command_first(args))

    def _command_first(self, args: list[str]) -> list[str]:
        """Habits from other tools: `help sync`, and `--config FILE sync move`."""
        if args[:1] == ["help"]:
            return [*args[1:2], "--help"]
        own = {name for parameter in self.params for name in parameter.opts}
        if args and args[0].startswith("-") and args[0] not in own:
            for at, word in enumerate(args):
                if word in self.commands and args[at - 1] != "--config":
                    return [word, *args[:at], *args[at + 1 :]]
        return args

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
        if getattr(error, "param", None) and not error.message:
            error.message = _choices(error.param.name, error.ctx)
        if as_json and hasattr(error, "format_message"):
            print_json({"status": "failed", "error": error.format_message()})
        raise


def _choices(missing: str, context: Any) -> str:
    if missing == "job" and (names := job_names(context, "")):
        return f"The jobs are: {', '.join(names)}."
    return "`catalog-sync runs` lists them." if missing == "run" else ""
