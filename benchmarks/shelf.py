"""A target that costs the same for each product however many it holds. A file is written whole each time."""

import sqlite3
from collections.abc import Collection, Sequence
from pathlib import Path

from catalog_sync.adapters.canonical_file import EVERYTHING
from catalog_sync.adapters.contract import Adapter, Traffic
from catalog_sync.canonical import Product
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.change import Create, Outcome, Update, Written
from catalog_sync.canonical.loss import Losses
from catalog_sync.config.connection import Connection


class Shelf:
    def __init__(self, connection: Connection, traffic: Traffic) -> None:
        self._traffic, self._database = traffic, sqlite3.connect(connection.config_file.with_name("shelf.db"))
        self._database.execute("CREATE TABLE IF NOT EXISTS product (id TEXT UNIQUE, body TEXT)")

    def capabilities(self) -> Capabilities:
        return EVERYTHING

    def admit(self, product: Product, current: Product | None, losses: Losses) -> Product:
        return product

    def fetch(self, ids: Collection[str]) -> dict[str, Product]:
        rows = (
            row for id_ in ids for row in self._database.execute("SELECT * FROM product WHERE id = ?", [id_])
        )
        return {id_: Product.model_validate_json(body) for id_, body in rows}

    def find(self, **_: Collection[str]) -> list[Product]:
        """It holds only what the job put there, which is found by its id."""
        return []

    def write(self, changes: Sequence[Create | Update]) -> list[Outcome]:
        self._traffic.count(write=True)
        with self._database:
            rows = [(change.wanted.id, change.wanted.to_json()) for change in changes]
            self._database.executemany("REPLACE INTO product VALUES (?, ?)", rows)
        return [Written(id_) for id_, _ in rows]

    def close(self) -> None:
        self._database.close()


ADAPTER = Adapter(open_target=Shelf)


def install(folder: Path) -> None:
    """Offer it as the platform "shelf" to a process that has this folder on its path."""
    (info := folder / "shelf-0.dist-info").mkdir()
    (info / "METADATA").write_text("Name: shelf\nVersion: 0\n")
    (info / "entry_points.txt").write_text(f"[catalog_sync.adapters]\nshelf = {__name__}:ADAPTER\n")
