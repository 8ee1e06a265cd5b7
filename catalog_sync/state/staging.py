"""The products that one run is working on. Stages hand them to each other here."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal

from pydantic import TypeAdapter
from sqlalchemy import Row, bindparam, delete, func, insert, select, update

from catalog_sync.canonical import Loss
from catalog_sync.canonical.price_move import PriceMove
from catalog_sync.state.database import Database
from catalog_sync.state.tables import asked, items

Progress = Literal["read", "transformed", "planned", "waiting", "written", "settled", "done"]
"""A `written` item is still to be read back. A `settled` one needed no write."""
LEFT_OUT = "the job leaves it out"
"""The note on a product that a filter or the hook excludes. Reports count these and do not list them."""
_LISTS: dict[str, TypeAdapter[Any]] = {
    "losses": TypeAdapter(list[Loss]),
    "moves": TypeAdapter(list[PriceMove]),
}
_IS_UNEVENTFUL = (items.c.outcome == "unchanged") & (items.c.losses == "")
_BULK = ("product", "as_read", "step", "undo")


@dataclass
class Item:
    origin_id: str
    """The id of the source's product, of which this may be a part."""
    source_id: str
    label: str
    target_id: str = ""
    batch: int = 0
    position: int = 0
    is_read: bool = True
    """It counts as a product that was read."""
    is_excluded: bool = False
    """The job does not want it, so it is treated as if it had left the source."""
    is_bystander: bool = False
    """It is outside the slice of a backfill, and was read only for its SKUs."""
    variants: int = 0
    progress: Progress = "read"
    outcome: str | None = None
    due_at: datetime | None = None
    """When it needs another look, even if the source has not changed."""
    notes: list[str] = field(default_factory=list)
    """What changes, or why it failed."""
    losses: list[Loss] = field(default_factory=list)
    moves: list[PriceMove] = field(default_factory=list)
    fingerprint: str | None = None
    """Of its text in the source, if the link is to be sealed."""
    product: str | None = None
    """The source's product, as JSON."""
    as_read: str | None = None
    """The same before the job's rules, if they changed what its URLs are made of."""
    step: str | None = None
    """The plan for it, as JSON."""
    undo: str | None = None
    """What a rollback needs, as JSON."""
    goes_off_sale: bool = False
    """The plan takes the whole product off sale, or removes it."""
    variants_off_sale: int = 0
    """How many variants the plan takes off sale, with the product or singly."""

    def fail(self, reason: str) -> None:
        self.progress, self.outcome, self.notes = "done", "failed", [reason]

    def skip(self, reason: str) -> None:
        self.progress, self.outcome, self.notes = "done", "skipped", [reason]

    @property
    def ids(self) -> tuple[str, str]:
        return self.origin_id, self.source_id


class Staging:
    def __init__(self, database: Database, run_id: str) -> None:
        self._database, self._run_id = database, run_id
        self._of_run = items.c.run_id == run_id

    def put(self, number: int, batch: Sequence[Item]) -> None:
        """Make these the whole batch, in this order."""
        for position, item in enumerate(batch):
            item.batch, item.position = number, position
        with self._database.transaction() as connection:
            connection.execute(delete(items).where(self._of_run, items.c.batch == number))
            if batch:
                connection.execute(insert(items), [{"run_id": self._run_id, **_row(item)} for item in batch])

    def save(self, changed: Sequence[Item]) -> None:
        if changed:
            at = (items.c.batch == bindparam("in_batch")) & (items.c.position == bindparam("at"))
            rows = [{"in_batch": item.batch, "at": item.position, **_row(item)} for item in changed]
            with self._database.transaction() as connection:
                connection.execute(update(items).where(self._of_run, at), rows)

    def batch(self, number: int, *progress: Progress) -> list[Item]:
        """The items that are at these points, or all."""
        query = select(items).where(self._of_run, items.c.batch == number).order_by(items.c.position)
        with self._database.transaction() as connection:
            rows = connection.execute(query.where(items.c.progress.in_(progress)) if progress else query)
            return [_item(row) for row in rows]

    def batches(self, *progress: Progress) -> dict[int, int]:
        """How many items each batch has at these points, or at all."""
        query = select(items.c.batch, func.count()).where(self._of_run).group_by(items.c.batch)
        with self._database.transaction() as connection:
            found = connection.execute(query.where(items.c.progress.in_(progress)) if progress else query)
            return dict(sorted((batch, count) for batch, count in found))

    def totals(self, *progress: Progress) -> tuple[int, int, int]:
        """The products and variants that were read, and the uneventful items that are at these points."""
        is_idle = _IS_UNEVENTFUL & items.c.progress.in_(progress) if progress else _IS_UNEVENTFUL
        query = select(
            func.count().filter(items.c.is_read), func.sum(items.c.variants), func.count().filter(is_idle)
        )
        with self._database.transaction() as connection:
            read, variants, idle = connection.execute(query.where(self._of_run)).one()
        return read, variants or 0, idle

    def outcomes(self, *, eventful: bool = False) -> Iterator[Item]:
        """Every item, streamed, without its product, plan and before-image.

        `eventful` leaves out those that are unchanged and lose nothing.
        """
        query = select(*(column for column in items.c if column.name not in _BULK)).where(self._of_run)
        query = query.where(~_IS_UNEVENTFUL) if eventful else query
        for number in self.batches():
            with self._database.transaction() as connection:
                rows = connection.execute(
                    query.where(items.c.batch == number).order_by(items.c.position)
                ).all()
            yield from map(_item, rows)

    def reopen(self) -> None:
        """Have all that is not done planned anew before it is written."""
        with self._database.transaction() as connection:
            connection.execute(
                update(items).where(self._of_run, items.c.progress != "done").values(progress="waiting")
            )

    def known_origins(self, origin_ids: Collection[str]) -> set[str]:
        query = select(items.c.origin_id).where(self._of_run)
        return {row.origin_id for row in self._database.rows(query, items.c.origin_id, origin_ids)}

    def spoken_for(self, target_ids: Collection[str]) -> set[tuple[str, str]]:
        """Return those of these ids that an item has as its counterpart, each with that item's source id."""
        query = select(items.c.target_id, items.c.source_id).where(self._of_run, ~items.c.is_excluded)
        rows = self._database.rows(query, items.c.target_id, target_ids)
        return {(row.target_id, row.source_id) for row in rows}

    def find(self, source_ids: Collection[str], target_ids: Collection[str]) -> list[Item]:
        """Return the items that have one of these source ids or target ids."""
        query = select(items).where(self._of_run)
        rows = (
            *self._database.rows(query, items.c.source_id, source_ids),
            *self._database.rows(query, items.c.target_id, target_ids),
        )
        return [_item(row) for row in {(row.batch, row.position): row for row in rows}.values()]

    def rivals(self) -> list[Item]:
        """The planned items that share their counterpart with another."""
        planned = self._of_run & (items.c.progress == "planned")
        shared = select(items.c.target_id).where(planned).group_by(items.c.target_id).having(func.count() > 1)
        query = select(items).where(planned, items.c.target_id.in_(shared))
        with self._database.transaction() as connection:
            return [_item(row) for row in connection.execute(query.order_by(items.c.batch, items.c.position))]

    def record_asked(self, origin_ids: Collection[str]) -> None:
        """A run that reads only a part notes what it asked for: what did not come has been deleted."""
        if origin_ids:
            with self._database.transaction() as connection:
                connection.execute(
                    insert(asked), [{"run_id": self._run_id, "origin_id": id_} for id_ in origin_ids]
                )


def _row(item: Item) -> dict[str, Any]:
    lists = {
        name: kind.dump_json(value).decode() if (value := getattr(item, name)) else ""
        for name, kind in _LISTS.items()
    }
    return vars(item) | lists


def _item(row: Row[Any]) -> Item:
    columns = row._asdict()
    del columns["run_id"]
    for name, kind in _LISTS.items():
        columns[name] = kind.validate_json(columns[name]) if columns[name] else []
    return Item(**columns)
