"""The counts of SKUs that are between two variants, so that a run which is cut off there loses none."""

from collections.abc import Mapping

from sqlalchemy import and_, delete, exists, insert, select

from catalog_sync.canonical.memory import HeldStock
from catalog_sync.state.database import Database, chunked
from catalog_sync.state.tables import claims, items, pending_stock


class PendingStock:
    """Each count is stored under its SKU's claim."""

    def __init__(self, database: Database, target: str) -> None:
        self._database, self._target = database, target
        self._of_target = pending_stock.c.target == target

    def get(self) -> dict[str, HeldStock]:
        with self._database.transaction() as connection:
            rows = connection.execute(select(pending_stock).where(self._of_target))
            return {row.claim: HeldStock.model_validate_json(row.stock) for row in rows}

    def save(self, by_claim: Mapping[str, HeldStock]) -> None:
        if not by_claim:
            return
        rows = [
            {"target": self._target, "claim": claim, "stock": stock.to_json()}
            for claim, stock in by_claim.items()
        ]
        with self._database.transaction() as connection:
            for chunk in chunked(by_claim):
                connection.execute(
                    delete(pending_stock).where(self._of_target, pending_stock.c.claim.in_(chunk))
                )
            connection.execute(insert(pending_stock), rows)

    def drop_arrived(self, run_id: str) -> None:
        """Forget the counts of the SKUs whose products this run has finished."""
        is_finished = and_(
            items.c.run_id == run_id,
            items.c.origin_id == claims.c.origin_id,
            items.c.source_id == claims.c.source_id,
            items.c.progress == "done",
            items.c.outcome.in_(("created", "updated", "unchanged")),
        )
        has_arrived = exists().where(
            claims.c.keeper == run_id, claims.c.claim == pending_stock.c.claim, is_finished
        )
        with self._database.transaction() as connection:
            connection.execute(delete(pending_stock).where(self._of_target, has_arrived))
