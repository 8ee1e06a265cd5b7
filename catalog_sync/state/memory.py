"""Links and baselines: what one run leaves for the next."""

from collections.abc import Collection, Mapping

from sqlalchemy import ColumnElement, Connection, and_, delete, exists, func, insert, select

from catalog_sync.canonical.memory import Baseline, Link
from catalog_sync.state.database import Database, chunked
from catalog_sync.state.tables import baselines, items, links


class Memory:
    """Links belong to a pair of connections, and baselines to one job."""

    def __init__(self, database: Database, job: str, source: str, target: str) -> None:
        self._database = database
        self._pair, self._owner = {"source": source, "target": target}, {"job": job, "target": target}
        self._of_pair = and_(links.c.source == source, links.c.target == target)
        self._of_job = and_(baselines.c.job == job, baselines.c.target == target)

    def links(self, source_ids: Collection[str]) -> dict[str, Link]:
        with self._database.transaction() as connection:
            found: dict[str, Link] = {}
            for chunk in chunked(source_ids):
                found |= self._links(connection, links.c.source_id.in_(chunk))
            return found

    def linked(self, target_ids: Collection[str]) -> set[str]:
        """Those of these products that some source product is linked to."""
        with self._database.transaction() as connection:
            query = select(links.c.target_id).where(self._of_pair)
            return {
                id_
                for chunk in chunked(target_ids)
                for id_ in connection.scalars(query.where(links.c.target_id.in_(chunk)))
            }

    def left_behind(self, run_id: str) -> dict[str, Link]:
        """The links of which the run has met neither end."""
        of_run = items.c.run_id == run_id
        with self._database.transaction() as connection:
            return self._links(
                connection,
                ~exists().where(of_run, items.c.source_id == links.c.source_id)
                & ~exists().where(of_run, items.c.target_id == links.c.target_id),
            )

    def count_on_sale(self) -> int:
        with self._database.transaction() as connection:
            return connection.scalar(select(func.count()).where(self._of_pair, ~links.c.archived)) or 0

    def baselines(self, target_ids: Collection[str]) -> dict[str, Baseline]:
        query = select(baselines.c.target_id, baselines.c.baseline).where(self._of_job)
        with self._database.transaction() as connection:
            rows = [
                row
                for chunk in chunked(target_ids)
                for row in connection.execute(query.where(baselines.c.target_id.in_(chunk)))
            ]
        return {row.target_id: Baseline.model_validate_json(row.baseline) for row in rows}

    def save_links(self, by_source_id: Mapping[str, Link | None]) -> None:
        """`None` forgets. A target product has one link, so a renamed product's old one goes."""
        kept = {source_id: link for source_id, link in by_source_id.items() if link}
        with self._database.transaction() as connection:
            for column, values in (
                (links.c.source_id, by_source_id.keys()),
                (links.c.target_id, {link.target_id for link in kept.values()}),
            ):
                for chunk in chunked(values):
                    connection.execute(delete(links).where(self._of_pair, column.in_(chunk)))
            if kept:
                connection.execute(
                    insert(links),
                    [{**self._pair, "source_id": id_, **dict(link)} for id_, link in kept.items()],
                )

    def save_baselines(self, by_target_id: Mapping[str, Baseline | None]) -> None:
        rows = [
            {**self._owner, "target_id": id_, "baseline": baseline.to_json()}
            for id_, baseline in by_target_id.items()
            if baseline
        ]
        with self._database.transaction() as connection:
            for chunk in chunked(by_target_id):
                connection.execute(delete(baselines).where(self._of_job, baselines.c.target_id.in_(chunk)))
            if rows:
                connection.execute(insert(baselines), rows)

    def _links(self, connection: Connection, condition: ColumnElement[bool]) -> dict[str, Link]:
        rows = connection.execute(select(links).where(self._of_pair, condition).order_by(links.c.source_id))
        return {
            row.source_id: Link(target_id=row.target_id, variant_ids=row.variant_ids, archived=row.archived)
            for row in rows
        }
