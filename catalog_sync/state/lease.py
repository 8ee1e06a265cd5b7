"""One writing run for each target at a time.

The lease is a lock that the operating system or the database server holds for the process. So a run that is
killed gives it up at once, and no clock or heartbeat can be wrong.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout
from sqlalchemy import func, select

from catalog_sync.canonical.identity import derive_id
from catalog_sync.state.database import Database

Check = Callable[[], object]
"""Raises `StateError` if the lease was lost."""


@contextmanager
def lease(database: Database, target: str) -> Iterator[Check | None]:
    """Gives `None` if another run holds it."""
    name = derive_id("lease", target)[:15]
    if database.file:
        yield from _by_file(database.file.with_name(f"{database.file.name}.{name}.lock"))
        return
    with database.session() as ask:
        yield (lambda: ask(select(1))) if ask(select(func.pg_try_advisory_lock(int(name, 16)))) else None


def _by_file(path: Path) -> Iterator[Check | None]:
    lock = FileLock(path, thread_local=False)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        yield None
        return
    try:
        yield lambda: None
    finally:
        lock.release()
