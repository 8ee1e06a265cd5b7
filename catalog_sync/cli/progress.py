"""What goes to standard error while a run is under way: a progress bar, plain lines, or JSON logs."""

import json
import logging
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress, Task, TaskID
    from rich.text import Text

LOG_FORMAT = "CATALOG_SYNC_LOG_FORMAT"
_DOING = {
    "extract": "Reading",
    "transform": "Applying rules",
    "reconcile": "Comparing",
    "recheck": "Comparing",
    "load": "Writing",
    "verify": "Reading back",
    "redirect": "Redirecting",
}
log = logging.getLogger("catalog_sync")


def logs_json() -> bool:
    return os.environ.get(LOG_FORMAT) == "json"


@contextmanager
def progress(*, verbose: bool) -> Iterator[None]:
    """Nothing, for a pipe that has not asked."""
    is_watched = sys.stderr.isatty()
    with ExitStack() as stack:
        if verbose or logs_json() or (is_watched and os.environ.get("NO_COLOR")):
            handler: logging.Handler = logging.StreamHandler(sys.stderr)
            handler.setFormatter(JsonLines() if logs_json() else None)
        else:
            handler = _Bar(stack.enter_context(_bar())) if is_watched else logging.NullHandler()
        log.addHandler(handler)
        log.setLevel(logging.DEBUG if verbose else logging.INFO)
        log.propagate = False
        stack.callback(setattr, log, "propagate", True)
        stack.callback(log.removeHandler, handler)
        yield


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        time = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        details = {
            name: vars(record)[name] for name in ("run", "stage", "done", "total") if name in vars(record)
        }
        return json.dumps(
            {"time": time, "level": record.levelname.lower(), "message": record.getMessage(), **details}
        )


class _Bar(logging.Handler):
    def __init__(self, bar: "Progress") -> None:
        super().__init__()
        self._bar = bar
        self._shown: tuple[str, TaskID] | None = None

    def emit(self, record: logging.LogRecord) -> None:
        fields = vars(record)
        doing = _DOING.get(fields.get("stage", ""))
        if doing is None:
            return
        if self._shown is None or self._shown[0] != doing:
            if self._shown:
                self._bar.remove_task(self._shown[1])
            self._shown = doing, self._bar.add_task(doing, total=fields["total"])
        self._bar.update(self._shown[1], completed=fields["done"], total=fields["total"])


def _bar() -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, ProgressColumn, TimeRemainingColumn
    from rich.text import Text

    class Rate(ProgressColumn):
        def render(self, task: "Task") -> "Text":
            return Text(f"{task.speed:,.0f} products/s" if task.speed else "", style="dim")

    columns = "{task.description}", BarColumn(), MofNCompleteColumn(), Rate(), TimeRemainingColumn()
    return Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
