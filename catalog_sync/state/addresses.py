"""The addresses that two connections had when the links between their products were last used."""

from collections.abc import Mapping

from sqlalchemy import and_, delete, insert, or_, select

from catalog_sync.state.database import Database
from catalog_sync.state.tables import addresses


class Addresses:
    """Jobs in both directions share their links, and so they share these."""

    def __init__(self, database: Database, one: str, other: str) -> None:
        self._database, self._partner = database, {one: other, other: one}
        self._of_pair = or_(
            *(and_(addresses.c.connection == a, addresses.c.partner == b) for a, b in self._partner.items())
        )

    def get(self) -> dict[str, str]:
        """Return them by the connection's name. That of a file is empty."""
        with self._database.transaction() as connection:
            return {
                row.connection: row.address
                for row in connection.execute(select(addresses).where(self._of_pair))
            }

    def save(self, by_name: Mapping[str, str]) -> None:
        rows = [
            {"connection": name, "partner": self._partner[name], "address": address}
            for name, address in by_name.items()
        ]
        with self._database.transaction() as connection:
            connection.execute(delete(addresses).where(self._of_pair))
            connection.execute(insert(addresses), rows)
