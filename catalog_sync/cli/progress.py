"""What goes to standard error while a run is under way: a progress bar, plain lines, or JSON logs."""

import json
import logging
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime
from typing import TYPE_CHECKING

from catalog_sync.cli.options import LogFormat

if TYPE_CHECKING:
    from rich.progress import Progress, Task, TaskID
    from rich.text import Text

_DOING = {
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
log = logging.getLogger("catalog_sync")


@contextmanager
def progress(*, verbose: bool = False, logs: LogFormat | None = None) -> Iterator[None]:
    """A pipe that has not asked for logs gets only the warnings."""
    is_watched = sys.stderr.isatty()
    is_plain = bool(os.environ.get("NO_COLOR")) or os.environ.get("TERM") == "dumb"
    with ExitStack() as stack:
        if is_watched and not (verbose or logs or is_plain):
            handler: logging.Handler = _Bar(stack.enter_context(_bar()))
        else:
            handler = logging.StreamHandler(sys.stderr)
            handler.setFormatter(_JsonLines() if logs is LogFormat.JSON else _PlainLines())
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


class _JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        time = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        details = {
            name: vars(record)[name] for name in ("run", "stage", "done", "total") if name in vars(record)
        }
        return json.dumps(
            {"time": time, "level": record.levelname.lower(), "message": record.getMessage(), **details}
        )


class _PlainLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        from catalog_sync.report.text import printable

        fields = vars(record)
        if doing := _DOING.get(fields.get("stage", "")):
            return f"{doing} {_so_far(fields['done'], fields['total'])}".rstrip()
        return printable(record.getMessage())


class _Bar(logging.Handler):
    def __init__(self, bar: "Progress") -> None:
        super().__init__()
        self._bar = bar
        self._doing = "Connecting"
        self._task: TaskID = bar.add_task(self._doing, total=None)

    def emit(self, record: logging.LogRecord) -> None:
        fields = vars(record)
        if record.levelno >= logging.WARNING:
            self._bar.console.print(_PlainLines().format(record), style="yellow", markup=False)
        doing = _DOING.get(fields.get("stage", ""))
        if doing is None:
            return
        if doing != self._doing or not fields["done"]:
            self._bar.remove_task(self._task)
            self._doing, self._task = doing, self._bar.add_task(doing, total=fields["total"])
        self._bar.update(self._task, completed=fields["done"], total=fields["total"])


def _so_far(done: float, total: float | None) -> str:
    return f"{done:,.0f} of {total:,.0f}" if total else f"{done:,.0f}" if done else ""


def _bar() -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, Progress, ProgressColumn, SpinnerColumn
    from rich.text import Text

    class Pace(ProgressColumn):
        # Rich's own estimate forgets samples after 30 s, and one batch of a slow shop can take longer.
        def __init__(self) -> None:
            super().__init__()
            self._measured: tuple[TaskID, float] | None = None
            self._rate = 0.0

        def render(self, task: "Task") -> "Text":
            parts = [_so_far(task.completed, task.total)]
            if task.completed and task.elapsed:
                if self._measured != (task.id, task.completed):
                    self._measured, self._rate = (task.id, task.completed), task.completed / task.elapsed
                parts.append(f"{self._rate:,.{0 if self._rate >= 10 else 1}f} products/s")
                if task.total:
                    minutes, seconds = divmod(max(1, round(task.total / self._rate - task.elapsed)), 60)
                    parts.append(f"{minutes}:{seconds:02} left")
            return Text(" · ".join(parts))

    columns = SpinnerColumn(), "{task.description:<20}", BarColumn(bar_width=20), Pace()
    return Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
