"""A price that a run changes."""

from decimal import Decimal

from catalog_sync.canonical.base import Model


class PriceMove(Model):
    variant: str
    price: str
    """Its currency and scope."""
    old: Decimal
    new: Decimal

    @property
    def percent(self) -> Decimal | None:
        return (self.new - self.old) / self.old * 100 if self.old else None

    def __str__(self) -> str:
        return f"{self.variant} ({self.price}): {self.old:f} → {self.new:f}"
