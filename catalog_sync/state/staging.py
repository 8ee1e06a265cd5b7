"""The products that one run is working on. Stages hand them to each other here."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Literal

from sqlalchemy import Column, bindparam, func, insert, select, update

from catalog_sync.canonical import Loss
from catalog_sync.state.database import Database, chunked
from catalog_sync.state.tables import claims, items

Progress = Literal["read", "planned", "waiting", "written", "settled", "done"]
"""A `written` item is still to be read back. A `settled` one needed no write."""
_PAGE = 1000


@dataclass
class Item:
    position: int
    batch: int
    source_id: str
    target_id: str
    label: str
    in_source: bool = True
    variants: int = 0
    progress: Progress = "read"
    outcome: str | None = None
    notes: list[str] = field(default_factory=list)
    """What changes, or why it failed."""
    losses: list[Loss] = field(default_factory=list)
    product: str | None = None
    """The source's product, as JSON."""
    step: str | None = None
    """The plan for it, as JSON."""

    def fail(self, reason: str) -> None:
        self.progress, self.outcome, self.notes = "done", "failed", [reason]


class Staging:
    def __init__(self, database: Database, run_id: str) -> None:
        self._database, self._run_id = database, run_id
        self._of_run = items.c.run_id == run_id

    def add(self, new: Sequence[Item], claimed: Iterable[tuple[str, str]] = ()) -> None:
        """`claimed` has (claim, source id) pairs."""
        rows = [{"run_id": self._run_id, "claim": claim, "source_id": id_} for claim, id_ in claimed]
        with self._database.transaction() as connection:
            connection.execute(insert(items), [{"run_id": self._run_id, **_columns(item)} for item in new])
            if rows:
                connection.execute(insert(claims), rows)

    def save(self, changed: Sequence[Item]) -> None:
        if changed:
            statement = update(items).where(self._of_run, items.c.position == bindparam("at"))
            with self._database.transaction() as connection:
                connection.execute(statement, [{"at": item.position, **_columns(item)} for item in changed])

    def batch(self, number: int, *progress: Progress) -> list[Item]:
        query = select(items).where(self._of_run, items.c.batch == number, items.c.progress.in_(progress))
        with self._database.transaction() as connection:
            return [_item(row._asdict()) for row in connection.execute(query.order_by(items.c.position))]

    def batches(self, *progress: Progress) -> list[int]:
        """The numbers of the batches that have items at these points."""
        query = select(items.c.batch).where(self._of_run, items.c.progress.in_(progress)).distinct()
        with self._database.transaction() as connection:
            return sorted(connection.scalars(query))

    def end(self) -> tuple[int, int]:
        """The next free position and batch number."""
        query = select(func.count(), func.coalesce(func.max(items.c.batch) + 1, 0)).where(self._of_run)
        with self._database.transaction() as connection:
            count, batch = connection.execute(query).one()
        return count, batch

    def outcomes(self) -> Iterator[Item]:
        """Every item, streamed, without its product and plan."""
        columns = [column for column in items.c if column.name not in ("product", "step")]
        for start in range(0, self.end()[0], _PAGE):
            query = select(*columns).where(self._of_run, items.c.position.between(start, start + _PAGE - 1))
            with self._database.transaction() as connection:
                rows = connection.execute(query.order_by(items.c.position)).all()
            yield from (_item(row._asdict()) for row in rows)

    def known_sources(self, source_ids: Collection[str]) -> set[str]:
        return self._among(items.c.source_id, source_ids)

    def spoken_for(self, target_ids: Collection[str]) -> set[str]:
        return self._among(items.c.target_id, target_ids)

    def holders(self, wanted: Collection[str]) -> dict[str, list[str]]:
        """The ids of the source products that make each of these claims."""
        found = defaultdict(list)
        query = select(claims.c.claim, claims.c.source_id).where(claims.c.run_id == self._run_id)
        with self._database.transaction() as connection:
            for chunk in chunked(wanted):
                for claim, source_id in connection.execute(query.where(claims.c.claim.in_(chunk))):
                    found[claim].append(source_id)
        return dict(found)

    def _among(self, column: Column[str], values: Collection[str]) -> set[str]:
        with self._database.transaction() as connection:
            query = select(column).where(self._of_run)
            return {
                value
                for chunk in chunked(values)
                for value in connection.scalars(query.where(column.in_(chunk)))
            }


def _columns(item: Item) -> dict[str, Any]:
    values = {column.name: getattr(item, column.name) for column in fields(item)}
    return values | {"losses": [loss.model_dump(mode="json") for loss in item.losses]}


def _item(columns: dict[str, Any]) -> Item:
    del columns["run_id"]
    columns["losses"] = [Loss.model_validate(loss) for loss in columns["losses"]]
    return Item(**columns)
