"""How far a job has followed its live source, and which products it must come back to."""

from collections.abc import Collection
from dataclasses import asdict, dataclass
from datetime import datetime

from sqlalchemy import case, delete, func, insert, literal, select

from catalog_sync.state.claims import ClaimBook
from catalog_sync.state.columns import Moment
from catalog_sync.state.database import Database, chunked
from catalog_sync.state.runs import Run
from catalog_sync.state.tables import asked, cursors, due, items


@dataclass(frozen=True)
class Cursor:
    """The times are by the source's clock."""

    setup: str
    """A digest of the job and its connections. Under another, the cursor means nothing."""
    read_at: datetime
    listed_at: datetime
    whole_at: datetime


class Cursors:
    def __init__(self, database: Database, job: str) -> None:
        self._database, self._job = database, job

    def get(self, setup: str) -> Cursor | None:
        with self._database.transaction() as connection:
            query = select(cursors).where(cursors.c.job == self._job, cursors.c.setup == setup)
            row = connection.execute(query).first()
        return Cursor(setup, row.read_at, row.listed_at, row.whole_at) if row else None

    def due(self, now: datetime) -> list[str]:
        with self._database.transaction() as connection:
            return list(
                connection.scalars(select(due.c.origin_id).where(due.c.job == self._job, due.c.at <= now))
            )

    def make_due(self, origin_ids: Collection[str], now: datetime) -> None:
        with self._database.transaction() as connection:
            for chunk in chunked(origin_ids):
                connection.execute(delete(due).where(due.c.job == self._job, due.c.origin_id.in_(chunk)))
                connection.execute(
                    insert(due), [{"job": self._job, "origin_id": id_, "at": now} for id_ in chunk]
                )

    def advance(self, cursor: Cursor, run: Run) -> None:
        """In one transaction with what the run leaves open, so that the cursor never passes lost work."""
        settled = delete(due).where(due.c.job == self._job)
        if not run.extent.is_whole:
            settled = settled.where(
                due.c.origin_id.in_(select(asked.c.origin_id).where(asked.c.run_id == run.id))
            )
        at = case((items.c.outcome == "failed", literal(run.started_at, Moment)), else_=items.c.due_at)
        still_open = (
            select(literal(self._job), items.c.origin_id, func.min(at))
            .where(items.c.run_id == run.id, at.is_not(None))
            .group_by(items.c.origin_id)
        )
        with self._database.transaction() as connection:
            connection.execute(settled)
            connection.execute(insert(due).from_select(["job", "origin_id", "at"], still_open))
            ClaimBook(self._database, run).keep(connection)
            connection.execute(delete(cursors).where(cursors.c.job == self._job))
            connection.execute(insert(cursors).values(job=self._job, **asdict(cursor)))
