"""Grouping a file's records on disk, since those of one product may stand anywhere in it."""

import pickle
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Generic, Self, TypeVar

from catalog_sync.errors import InputError

T = TypeVar("T")


def scratch_database(schema: str) -> sqlite3.Connection:
    """SQLite keeps a nameless database in memory while it is small, and leaves no file even after a crash."""
    database = sqlite3.connect("", check_same_thread=False)
    database.executescript(f"PRAGMA journal_mode = OFF; {schema}")
    return database


@contextmanager
def scratch_space() -> Iterator[None]:
    try:
        yield
    except sqlite3.OperationalError as error:
        raise InputError(
            f"A temporary file cannot be written: {error}. Make room, or set TMPDIR to another folder."
        ) from None


class Spool(Generic[T]):
    """Lists by key, in the order in which they were added."""

    def __init__(self) -> None:
        self._database = scratch_database(
            "CREATE TABLE item (key TEXT, value BLOB); CREATE INDEX by_key ON item (key)"
        )

    def add(self, key: str, value: T) -> None:
        with scratch_space():
            self._database.execute("INSERT INTO item VALUES (?, ?)", (key, pickle.dumps(value)))

    def get(self, key: str) -> list[T]:
        found = self._database.execute("SELECT value FROM item WHERE key = ? ORDER BY rowid", (key,))
        return [pickle.loads(value) for (value,) in found]

    def values(self) -> Iterator[T]:
        found = self._database.execute("SELECT value FROM item ORDER BY rowid")
        return (pickle.loads(value) for (value,) in found)

    def groups(self, at_least: int = 1) -> Iterator[tuple[str, list[T]]]:
        query = "SELECT key FROM item GROUP BY key HAVING count(*) >= ? ORDER BY min(rowid)"
        for (key,) in self._database.execute(query, (at_least,)):
            yield key, self.get(key)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._database.close()
