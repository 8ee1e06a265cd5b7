"""The record of each run."""

import secrets
from datetime import UTC, datetime
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict
from sqlalchemy import insert, select, update

from catalog_sync.canonical.groups import FieldGroup
from catalog_sync.errors import InputError
from catalog_sync.state.database import Database
from catalog_sync.state.tables import runs

Mode = Literal["plan", "verify", "sync", "apply", "migrate", "backfill", "rollback"]
Status = Literal["running", "succeeded", "failed", "stopped", "interrupted"]
Detail = Literal["work", "all", "changes", "summary"]
"""How much of a run is still stored, from the most."""
READ_ONLY: tuple[Mode, ...] = ("plan", "verify")


class _Record(BaseModel):
    model_config = ConfigDict(frozen=True, use_attribute_docstrings=True, from_attributes=True)


class Slice(_Record):
    """The part of a catalog that a backfill sends."""

    since: datetime | None = None
    until: datetime | None = None
    skus: tuple[str, ...] = ()
    only: tuple[FieldGroup, ...] = ()
    wording: str = ""
    """How it was asked for. "The last seven days" is the same backfill an hour later."""


class Options(_Record):
    full: bool = False
    force: bool = False
    slice: Slice = Slice()
    plan_file: str | None = None
    """Where a plan is saved, or where a run that writes takes its plan from."""
    undoes: str | None = None
    """The run that is rolled back, or whose rollback is planned."""
    setup: str = ""
    """A digest of the job. A backfill is resumed only under the same."""


class Extent(_Record):
    """What a run read of its source."""

    is_whole: bool = False
    is_listed: bool = False
    """It compared all of the source's ids with the linked ones."""
    read_at: datetime | None = None
    """By the clock of a live source, before the first product."""
    as_of: datetime | None = None
    """When it was planned, if that was before it started."""
    gaps: tuple[str, ...] = ()
    """Why products may be missing."""
    fields: tuple[FieldGroup, ...] | None = None
    """The field groups that the source speaks for, if it is limited to some."""


class Run(_Record):
    id: str
    job: str
    target: str
    """The shop's address."""
    mode: Mode
    options: Options
    status: Status
    started_at: datetime
    finished_at: datetime | None
    error: str | None
    extent: Extent
    is_planned: bool
    """It passed the guards."""
    reads: int
    writes: int
    summary: str | None
    detail: Detail

    @property
    def now(self) -> datetime:
        """The moment whose prices it writes."""
        return self.extent.as_of or self.started_at


class Runs:
    def __init__(self, database: Database) -> None:
        self._database = database

    def start(self, job: str, target: str, mode: Mode, options: Options) -> str:
        now = datetime.now(UTC)
        id_ = f"{now:%Y%m%d-%H%M%S}-{secrets.token_hex(3)}"
        given = {"job": job, "target": target, "mode": mode, "options": options.model_dump(mode="json")}
        fresh = {"status": "running", "extent": {}, "is_planned": False, "reads": 0, "writes": 0}
        with self._database.transaction() as connection:
            connection.execute(insert(runs).values(id=id_, started_at=now, detail="work", **given, **fresh))
        return id_

    def get(self, id_: str | None) -> Run:
        """The latest run, for `None`."""
        if id_ is not None and not id_.strip():
            raise InputError("The run's id is empty. If a variable should have given it, that is not set.")
        found = self._select(runs.c.id == id_, limit=1) if id_ else self._select(limit=1)
        if not found:
            raise InputError(
                f'There is no run "{id_}". `catalog-sync runs` lists them.' if id_ else "Nothing has run yet."
            )
        return found[0]

    def history(self, job: str | None, limit: int) -> list[Run]:
        """The latest first."""
        return self._select(*([runs.c.job == job] if job else []), limit=limit)

    def last_to_write(self, target: str) -> Run | None:
        found = self._select(runs.c.target == target, runs.c.mode.not_in(READ_ONLY), limit=1)
        return found[0] if found else None

    def record_extent(self, id_: str, extent: Extent) -> None:
        self._update(id_, extent=extent.model_dump(mode="json"))

    def record_planned(self, id_: str) -> None:
        self._update(id_, is_planned=True)

    def count_requests(self, id_: str, reads: int, writes: int) -> None:
        if reads or writes:
            self._update(id_, reads=runs.c.reads + reads, writes=runs.c.writes + writes)

    def resume(self, id_: str) -> None:
        self._update(id_, status="running", error=None, finished_at=None, summary=None)

    def finish(self, id_: str, status: Status, error: str | None = None) -> None:
        self._update(id_, status=status, error=error, finished_at=datetime.now(UTC))

    def record_summary(self, id_: str, summary: str) -> None:
        self._update(id_, summary=summary)

    def _update(self, id_: str, **values: Any) -> None:
        with self._database.transaction() as connection:
            connection.execute(update(runs).where(runs.c.id == id_).values(**values))

    def _select(self, *conditions: Any, limit: int) -> list[Run]:
        query = select(runs).where(*conditions).order_by(runs.c.started_at.desc()).limit(limit)
        with self._database.transaction() as connection:
            return [Run.model_validate(row) for row in connection.execute(query)]
