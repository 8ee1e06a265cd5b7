"""Stock, per location."""

from typing import Literal

from catalog_sync.canonical.base import Key, Model

StockPolicy = Literal["deny", "continue", "untracked"]
"""What happens at zero: stop selling, keep selling, or nothing because no count is kept."""


class StockLevel(Model):
    quantity: int
    location: Key | None = None
    """`None` is the shop's only or default location."""

    @property
    def key(self) -> str:
        return self.location or ""
