"""What goes to standard error while a run is under way: a progress bar, plain lines, or JSON logs."""

import json
import logging
import os
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from typing import TYPE_CHECKING

from catalog_sync.cli.options import LogFormat

if TYPE_CHECKING:
    from rich.live import Live
    from rich.table import Table

_DOING = {
    "start_prefect": "Starting Prefect's server",
    "extract": "Reading",
    "transform": "Applying rules",
    "reconcile": "Comparing",
    "recheck": "Comparing",
    "find_removals": "Looking for removals",
    "guard": "Checking the plan",
    "save_plan": "Saving the plan",
    "open_plan": "Opening the plan",
    "recall": "Recalling the run",
    "load": "Writing",
    "verify": "Reading back",
    "redirect": "Redirecting",
}
_SECONDS_BETWEEN_LINES = 2
log = logging.getLogger("catalog_sync")


@contextmanager
def progress(*, verbose: bool = False, logs: LogFormat | None = None) -> Iterator[None]:
    """A pipe that has not asked for logs gets only the warnings."""
    is_watched = sys.stderr.isatty()
    is_plain = bool(os.environ.get("NO_COLOR")) or os.environ.get("TERM") == "dumb"
    with ExitStack() as stack:
        if is_watched and not (verbose or logs or is_plain):
            handler: logging.Handler = stack.enter_context(_Bar().shown())
        elif logs is LogFormat.JSON:
            handler = logging.StreamHandler(sys.stderr)
            handler.setFormatter(_JsonLines())
        else:
            handler = _PlainLines()
            handler.setLevel(logging.NOTSET if is_watched or verbose or logs else logging.WARNING)
        log.addHandler(handler)
        log.setLevel(logging.DEBUG if verbose else logging.INFO)
        log.propagate = False
        stack.callback(setattr, log, "propagate", True)
        stack.callback(log.removeHandler, handler)
        yield


def log_json(level: int, message: str, run: str | None) -> None:
    """For what is said after a run, so that a scheduler finds nothing but JSON on standard error."""
    with progress(logs=LogFormat.JSON):
        log.log(level, "%s", message, extra={"run": run} if run else {})


@dataclass(frozen=True)
class Pace:
    """How far a stage has come. Times are in seconds since the epoch, as a log record has them."""

    doing: str
    started: float
    done: int = 0
    total: int | None = None
    rate: float = 0
    """Over the whole stage, since one batch of a slow shop can take minutes."""

    def after(self, record: logging.LogRecord) -> "Pace | None":
        """`None` for a record that is not about a stage."""
        fields = vars(record)
        if (doing := _DOING.get(fields.get("stage", ""))) is None:
            return None
        done = fields["done"]
        started = self.started if done and doing == self.doing else record.created
        elapsed = record.created - started
        return Pace(doing, started, done, fields["total"], done / elapsed if elapsed > 0 else 0)

    def figures(self, now: float) -> str:
        parts = [f"{self.done:,} of {self.total:,}"] if self.total else [f"{self.done:,}"] * bool(self.done)
        if self.rate:
            parts.append(f"{self.rate:,.{0 if self.rate >= 10 else 1}f} products/s")
        if self.rate and self.total and self.done < self.total:
            minutes, seconds = divmod(max(1, round(self.started + self.total / self.rate - now)), 60)
            clock = f"{minutes // 60}:{minutes % 60:02}" if minutes >= 60 else minutes
            parts.append(f"{clock}:{seconds:02} left")
        return " · ".join(parts)


class _JsonLines(logging.Formatter):
    _run: str | None = None

    def format(self, record: logging.LogRecord) -> str:
        fields = vars(record)
        # An adapter's records do not know their run.
        self._run = fields.get("run", self._run)
        entry: dict[str, object] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "message": record.getMessage(),
            **({"run": self._run} if self._run else {}),
            **{name: fields[name] for name in ("stage", "done", "total") if name in fields},
        }
        return json.dumps(entry)


class _PlainLines(logging.Handler):
    """A line for each stage, and one every few seconds within it."""

    def __init__(self) -> None:
        super().__init__()
        self._pace, self._said = Pace("", 0), 0.0

    def emit(self, record: logging.LogRecord) -> None:
        if (pace := self._pace.after(record)) is None:
            text = _message(record)
        else:
            is_new, self._pace = pace.doing != self._pace.doing, pace
            if not is_new and record.created - self._said < _SECONDS_BETWEEN_LINES:
                return
            text, self._said = f"{pace.doing} {pace.figures(record.created)}".rstrip(), record.created
        # A reader that has gone away is no reason to stop a run.
        with suppress(OSError):
            sys.stderr.write(f"{text}\n")


class _Bar(logging.Handler):
    _live: "Live"

    def __init__(self) -> None:
        from rich.spinner import Spinner

        super().__init__()
        self._pace, self._spinner = Pace("Connecting", 0), Spinner("dots", style="green")

    @contextmanager
    def shown(self) -> Iterator["_Bar"]:
        from rich.console import Console
        from rich.live import Live

        console = Console(stderr=True, highlight=False)
        with Live(console=console, get_renderable=self._row, transient=True, redirect_stdout=False) as live:
            self._live = live
            yield self

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno >= logging.WARNING:
            self._live.console.print(_message(record), style="yellow", markup=False)
        before, self._pace = self._pace, self._pace.after(record) or self._pace
        if before is not self._pace:
            self._live.refresh()

    def _row(self) -> "Table":
        """One line however narrow the terminal, in which the bar gives way to the figures."""
        from rich.progress_bar import ProgressBar
        from rich.table import Column, Table

        pace = self._pace
        fixed = partial(Column, no_wrap=True)
        row = Table.grid(fixed(), fixed(), Column(), fixed(), padding=(0, 1))
        bar = ProgressBar(total=pace.total or None, completed=pace.done, width=20)
        row.add_row(self._spinner, pace.doing, bar, pace.figures(time.time()))
        return row


def _message(record: logging.LogRecord) -> str:
    from catalog_sync.report.text import printable

    return printable(record.getMessage())
