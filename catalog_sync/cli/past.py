"""Finding the past run that someone means."""

from contextlib import AbstractContextManager, closing
from pathlib import Path
from typing import TYPE_CHECKING

from catalog_sync.errors import InputError

if TYPE_CHECKING:
    from catalog_sync.state.database import Database
    from catalog_sync.state.runs import Run

_SEARCHED = 200
_SHORTEST_END = 6


def state_of(config: Path | None) -> AbstractContextManager["Database"]:
    from catalog_sync.config.file import load_config
    from catalog_sync.pipeline.workspace import open_database

    return closing(open_database(load_config(config)))


def find_run(config: Path | None, typed: str | None) -> str:
    """By its id, or by the random end of it. For `None`, the run that was last asked for."""
    from catalog_sync.pipeline.summary import summarize
    from catalog_sync.state.runs import Runs

    with state_of(config) as database:
        runs = Runs(database)
        if typed is None:
            latest = runs.get(None)
            # A migration ends with a verification, which is a run of its own.
            migrations = (each for each in runs.history(latest.job, 2) if each.mode == "migrate")
            verified = (each for each in migrations if summarize(database, each.id).verification == latest.id)
            return next(verified, latest).id
        recent = runs.history(None, _SEARCHED)
        ending = [each.id for each in recent if len(typed) >= _SHORTEST_END and each.id.endswith(typed)]
        try:
            return ending[0] if len(ending) == 1 else runs.get(typed).id
        except InputError as error:
            raise InputError(f"{error}{_hint(typed, recent)}") from None


def _hint(typed: str, recent: list["Run"]) -> str:
    if typed.lower().endswith((".html", ".htm")):
        return f" For a web page, write --html {typed}."
    of_job = [each for each in recent if each.job == typed]
    writing = next((each for each in of_job if each.mode not in ("plan", "verify")), None)
    return f" That is a job, whose latest {writing.mode} is {writing.id}." if writing else ""
