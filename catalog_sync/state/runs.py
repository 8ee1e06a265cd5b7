"""The record of each run."""

import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal

from sqlalchemy import delete, insert, select, update

from catalog_sync.errors import InputError
from catalog_sync.state.database import Database, chunked
from catalog_sync.state.tables import claims, items, runs

Mode = Literal["plan", "sync"]
Status = Literal["running", "succeeded", "failed", "stopped"]
_KEPT_PER_JOB = 20


@dataclass(frozen=True)
class Run:
    id: str
    job: str
    mode: Mode
    full: bool
    force: bool
    status: Status
    started_at: datetime
    error: str | None
    gaps: tuple[str, ...]
    """Why the source may not have been read whole."""
    reads: int
    writes: int


class Runs:
    def __init__(self, database: Database) -> None:
        self._database = database

    def start(self, job: str, mode: Mode, *, full: bool, force: bool) -> str:
        now = datetime.now(UTC)
        id_ = f"{now:%Y%m%d-%H%M%S}-{secrets.token_hex(3)}"
        row = {
            "id": id_,
            "job": job,
            "mode": mode,
            "options": {"full": full, "force": force},
            "started_at": now,
        }
        with self._database.transaction() as connection:
            connection.execute(insert(runs).values(**row, status="running", gaps=[], reads=0, writes=0))
            newest = (
                select(runs.c.id)
                .where(runs.c.job == job, runs.c.mode == mode)
                .order_by(runs.c.started_at.desc())
            )
            for chunk in chunked(connection.scalars(newest.offset(_KEPT_PER_JOB)).all()):
                for column in (items.c.run_id, claims.c.run_id, runs.c.id):
                    connection.execute(delete(column.table).where(column.in_(chunk)))
        return id_

    def get(self, id_: str | None) -> Run:
        """The latest run, for `None`."""
        query = (
            select(runs).where(runs.c.id == id_) if id_ else select(runs).order_by(runs.c.started_at.desc())
        )
        with self._database.transaction() as connection:
            row = connection.execute(query.limit(1)).first()
        if row is None:
            raise InputError(
                f'There is no run "{id_}". A job keeps its last {_KEPT_PER_JOB}.'
                if id_
                else "Nothing has run yet."
            )
        # SQLite keeps no time zone.
        started_at = row.started_at.replace(tzinfo=row.started_at.tzinfo or UTC)
        options = row.options["full"], row.options["force"]
        return Run(
            row.id,
            row.job,
            row.mode,
            *options,
            row.status,
            started_at,
            row.error,
            tuple(row.gaps),
            row.reads,
            row.writes,
        )

    def record_gaps(self, id_: str, gaps: Sequence[str]) -> None:
        with self._database.transaction() as connection:
            connection.execute(update(runs).where(runs.c.id == id_).values(gaps=list(gaps)))

    def count_requests(self, id_: str, reads: int, writes: int) -> None:
        with self._database.transaction() as connection:
            connection.execute(
                update(runs)
                .where(runs.c.id == id_)
                .values(reads=runs.c.reads + reads, writes=runs.c.writes + writes)
            )

    def finish(self, id_: str, status: Status, error: str | None = None) -> None:
        """The outcomes and losses stay. The products, which are the bulk, go."""
        with self._database.transaction() as connection:
            connection.execute(
                update(runs)
                .where(runs.c.id == id_)
                .values(status=status, error=error, finished_at=datetime.now(UTC))
            )
            connection.execute(update(items).where(items.c.run_id == id_).values(product=None, step=None))
            connection.execute(delete(claims).where(claims.c.run_id == id_))
