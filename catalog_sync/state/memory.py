"""Links and baselines: what one run leaves for the next."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from sqlalchemy import (
    ColumnElement,
    Connection,
    Row,
    and_,
    delete,
    exists,
    func,
    insert,
    select,
    true,
    update,
)

from catalog_sync.canonical import Product
from catalog_sync.canonical.base import EMPTY
from catalog_sync.canonical.memory import Baseline, Link
from catalog_sync.state.database import Database, chunked
from catalog_sync.state.runs import Run
from catalog_sync.state.tables import asked, baselines, items, links

_WITH_BASELINE = select(links, baselines.c.baseline).join(
    baselines, and_(*(baselines.c[name] == links.c[name] for name in ("job", "target", "target_id")))
)


class Memory:
    """A job may follow the links of any job between the same two connections, but removes only by its own."""

    def __init__(self, database: Database, job: str, source: str, target: str) -> None:
        self._database, self._job = database, job
        self._names = {"job": job, "source": source, "target": target}
        self._of_pair = and_(links.c.source == source, links.c.target == target)
        self._of_opposite = and_(links.c.source == target, links.c.target == source)
        self._own = and_(self._of_pair, links.c.job == job)
        self._of_job = and_(baselines.c.job == job, baselines.c.target == target)

    def links(self, source_ids: Collection[str]) -> dict[str, Link]:
        rows = self._database.rows(select(links).where(self._of_pair), links.c.source_id, source_ids)
        found = {row.source_id: _link(row) for row in sorted(rows, key=lambda row: row.job == self._job)}
        opposite = select(links).where(self._of_opposite, links.c.source_id == links.c.origin_id)
        for row in self._database.rows(opposite, links.c.target_id, set(source_ids) - found.keys()):
            variant_ids = {theirs: ours for ours, theirs in row.variant_ids.items()}
            found[row.target_id] = Link(target_id=row.source_id, variant_ids=variant_ids)
        return found

    def sent_back(self, source_ids: Collection[str]) -> list[tuple[str, str, Baseline]]:
        """Return each of these ids that a job in the other direction has sent to, with job and baseline."""
        query = _WITH_BASELINE.where(self._of_opposite).order_by(links.c.job)
        rows = self._database.rows(query, links.c.target_id, source_ids)
        return [(row.target_id, row.job, Baseline.model_validate_json(row.baseline)) for row in rows]

    def seals(self, source_ids: Collection[str]) -> dict[str, tuple[str, str | None]]:
        """The target id and seal of each link."""
        query = select(links.c.source_id, links.c.target_id, links.c.seal).where(self._own)
        return {
            row.source_id: (row.target_id, row.seal)
            for row in self._database.rows(query, links.c.source_id, source_ids)
        }

    def held(self, run: Run, target_ids: Collection[str]) -> set[tuple[str, str]]:
        """Return those of these ids that are linked to a product which the source may have, with its id."""
        query = select(links.c.target_id, links.c.source_id).where(self._of_pair)
        if not run.extent.gaps:
            is_met = exists().where(items.c.run_id == run.id, items.c.origin_id == links.c.origin_id)
            query = query.where(is_met | (~_was_looked_for(run) & ~links.c.archived))
        rows = self._database.rows(query, links.c.target_id, target_ids)
        return {(row.target_id, row.source_id) for row in rows}

    def linked(self, target_ids: Collection[str]) -> dict[str, Link]:
        """Return the links that this very job has to these products."""
        rows = self._database.rows(select(links).where(self._own), links.c.target_id, target_ids)
        return {row.target_id: _link(row) for row in rows}

    def sources_of(self, target_id: str) -> set[str]:
        query = select(links.c.source_id).where(self._of_pair)
        return {row.source_id for row in self._database.rows(query, links.c.target_id, [target_id])}

    def supplied_by(
        self, sources: Collection[str], targets: Collection[str], target_ids: Collection[str]
    ) -> dict[str, str]:
        """Return the job between these connections that sends each of these products whole, if any does."""
        query = _WITH_BASELINE.where(links.c.source.in_(sources), links.c.target.in_(targets))
        rows = self._database.rows(query, links.c.target_id, target_ids)
        sent = ((row, Baseline.model_validate_json(row.baseline).sent) for row in rows)
        return {
            row.target_id: row.job
            for row, product in sent
            if product.name and any(variant.states("sku") and variant.prices for variant in product.variants)
        }

    def sample(self, connection_name: str, size: int) -> dict[str, Product]:
        """Return some products as last sent in either direction, by their ids in this connection."""
        query = _WITH_BASELINE.where(self._of_pair | self._of_opposite, ~links.c.archived)
        with self._database.transaction() as connection:
            rows = connection.execute(query.order_by(links.c.target_id).limit(size)).all()
        return {
            row.target_id if row.target == connection_name else row.origin_id: Baseline.model_validate_json(
                row.baseline
            ).sent
            for row in rows
        }

    def left_behind(self, run: Run, needed: Collection[str] = ()) -> list[tuple[str, str, Link]]:
        """The origin, source id and link of each product of which the run has met neither end.

        `needed` are the target's ids of products that count even if the run did not look for them.
        """
        met = exists().where(items.c.run_id == run.id, ~items.c.is_excluded)
        # An origin that failed as a whole, or was skipped unread, says nothing about its parts.
        is_unknown = (items.c.outcome == "failed") | (
            (items.c.outcome == "skipped") & (items.c.variants == 0)
        )
        # One that failed before it was matched has only the id that would have been proposed for it.
        was_matched = items.c.product.is_not(None) | items.c.outcome.is_distinct_from("failed")
        is_in_source = met.where(
            items.c.origin_id == links.c.origin_id,
            (items.c.source_id == links.c.source_id)
            | ((items.c.source_id == items.c.origin_id) & is_unknown),
        )
        query = select(links).where(
            self._own,
            _was_looked_for(run) | links.c.target_id.in_(needed),
            ~is_in_source,
            ~met.where(items.c.target_id == links.c.target_id, was_matched),
        )
        with self._database.transaction() as connection:
            rows = connection.execute(query.order_by(links.c.source_id))
            return [(row.origin_id, row.source_id, _link(row)) for row in rows]

    def origins_on_sale(self) -> Iterator[str]:
        with self._database.transaction() as connection:
            found = connection.scalars(select(links.c.origin_id).where(self._own, ~links.c.archived)).all()
        return iter(found)

    def count_on_sale(self) -> int:
        with self._database.transaction() as connection:
            return connection.scalar(select(func.count()).where(self._own, ~links.c.archived)) or 0

    def count_variants_on_sale(self) -> int:
        with self._database.transaction() as connection:
            linked = connection.scalars(select(links.c.variant_ids).where(self._own, ~links.c.archived))
            return sum(map(len, linked))

    def baselines(self, target_ids: Collection[str]) -> dict[str, Baseline]:
        query = select(baselines.c.target_id, baselines.c.baseline).where(self._of_job)
        rows = self._database.rows(query, baselines.c.target_id, target_ids)
        return {row.target_id: Baseline.model_validate_json(row.baseline) for row in rows}

    def save_links(
        self, by_ids: Mapping[tuple[str, str], Link | None], seals: Mapping[str, str] = EMPTY
    ) -> None:
        """By origin and source id. `None` forgets. A target product has one link, so an older one goes."""
        rows = [
            {
                **self._names,
                "origin_id": origin_id,
                "source_id": source_id,
                "seal": seals.get(source_id),
                **vars(link),
            }
            for (origin_id, source_id), link in by_ids.items()
            if link
        ]
        with self._database.transaction() as connection:
            for column, values in (
                (links.c.source_id, [source_id for _, source_id in by_ids]),
                (links.c.target_id, [row["target_id"] for row in rows]),
            ):
                for chunk in chunked(values):
                    connection.execute(delete(links).where(self._own, column.in_(chunk)))
            if rows:
                connection.execute(insert(links), rows)
                self._align_other_jobs(connection, rows)

    def _align_other_jobs(self, connection: Connection, rows: Sequence[dict[str, Any]]) -> None:
        """Make the links of the other jobs between these connections agree with those just saved."""
        of_others = and_(self._of_pair, links.c.job != self._job)
        by_source, by_target = ({row[name]: row for row in rows} for name in ("source_id", "target_id"))
        found = {
            (other.job, other.source_id): other
            for column, values in ((links.c.source_id, by_source), (links.c.target_id, by_target))
            for chunk in chunked(values)
            for other in connection.execute(select(links).where(of_others, column.in_(chunk)))
        }
        moved = []
        for other in found.values():
            at = and_(self._of_pair, links.c.job == other.job, links.c.source_id == other.source_id)
            ours = by_source.get(other.source_id)
            if ours and ours["target_id"] == other.target_id:
                # Variants that only the other job knows are still its to remove.
                known = set(ours["variant_ids"].values())
                rest = {old: id_ for old, id_ in other.variant_ids.items() if id_ not in known}
                values = {"variant_ids": rest | ours["variant_ids"]}
                if values["variant_ids"] != other.variant_ids:
                    connection.execute(update(links).where(at).values(**values))
            elif heir := by_target.get(other.target_id):
                # The product has another id in the source now, and stays the other job's under that.
                connection.execute(delete(links).where(at))
                moved.append({**heir, "job": other.job, "archived": other.archived, "seal": None})
            else:
                connection.execute(delete(links).where(at))
        for row in moved:
            at = and_(self._of_pair, links.c.job == row["job"], links.c.source_id == row["source_id"])
            connection.execute(delete(links).where(at))
            connection.execute(insert(links).values(**row))

    def save_baselines(self, by_target_id: Mapping[str, Baseline | None]) -> None:
        rows = [
            {"job": self._job, "target": self._names["target"], "target_id": id_, "baseline": each.to_json()}
            for id_, each in by_target_id.items()
            if each
        ]
        with self._database.transaction() as connection:
            for chunk in chunked(by_target_id):
                connection.execute(delete(baselines).where(self._of_job, baselines.c.target_id.in_(chunk)))
            if rows:
                connection.execute(insert(baselines), rows)


def _was_looked_for(run: Run) -> ColumnElement[bool]:
    if run.extent.is_whole:
        return true()
    return links.c.origin_id.in_(select(asked.c.origin_id).where(asked.c.run_id == run.id))


def _link(row: Row[Any]) -> Link:
    return Link(target_id=row.target_id, variant_ids=row.variant_ids, archived=row.archived)
