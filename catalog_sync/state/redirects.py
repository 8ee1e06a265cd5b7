"""The redirects that a migration found."""

from collections.abc import Collection, Iterable, Iterator

from sqlalchemy import func, insert, select

from catalog_sync.state.database import Database
from catalog_sync.state.tables import redirects

Entry = tuple[str, str, str | None]
"""The old path, the new one, and why the target does not have the redirect."""


class RedirectList:
    def __init__(self, database: Database, run_id: str) -> None:
        self._database, self._run_id = database, run_id
        self._of_run = redirects.c.run_id == run_id

    def known(self, paths: Collection[str]) -> set[str]:
        query = select(redirects.c.old).where(self._of_run)
        return {row.old for row in self._database.rows(query, redirects.c.old, paths)}

    def add(self, entries: Iterable[Entry]) -> None:
        rows = [
            {"run_id": self._run_id, "old": old, "new": new, "obstacle": why} for old, new, why in entries
        ]
        if rows:
            with self._database.transaction() as connection:
                connection.execute(insert(redirects), rows)

    def counts(self) -> tuple[int, int]:
        """All, and those that the target does not have."""
        with self._database.transaction() as connection:
            query = select(func.count(), func.count(redirects.c.obstacle)).where(self._of_run)
            found, missing = connection.execute(query).one()
        return found, missing

    def __iter__(self) -> Iterator[Entry]:
        with self._database.transaction() as connection:
            for row in connection.execute(select(redirects).where(self._of_run).order_by(redirects.c.old)):
                yield row.old, row.new, row.obstacle
