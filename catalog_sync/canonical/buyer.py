"""Who is buying, and which of a variant's prices that gives."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime

from catalog_sync.canonical.price import Amount, Price

AUDIENCE_FIELDS = ("customer_group", "channel", "country")
"""From the one that counts most."""


@dataclass(frozen=True)
class Buyer:
    currency: str
    at: datetime
    country: str | None = None
    customer_group: str | None = None
    channel: str | None = None
    quantity: int = 1

    def qualifies_for(self, price: Price) -> bool:
        """Whatever its currency. Nobody here can tell whom a rule admits, so it admits no one."""
        return (
            price.rule is None
            and all(getattr(price, name) in (None, getattr(self, name)) for name in AUDIENCE_FIELDS)
            and price.is_valid(self.at)
        )

    def __str__(self) -> str:
        parts = [
            f"{name.replace('_', ' ')} {getattr(self, name)}"
            for name in AUDIENCE_FIELDS
            if getattr(self, name)
        ]
        return ", ".join([self.currency, *parts, f"quantity {self.quantity}", f"{self.at:%Y-%m-%d %H:%M}"])


Till = Callable[[Iterable[Price], Buyer], Price | None]
"""A platform's way of choosing among a variant's prices."""


def particularity(price: Price) -> tuple[bool, ...]:
    """Sorts the price that wins last."""
    is_dated = price.valid_from is not None or price.valid_until is not None
    return (*(getattr(price, name) is not None for name in AUDIENCE_FIELDS), is_dated)


def most_particular(prices: Iterable[Price], buyer: Buyer) -> Price | None:
    """What the prices of the canonical model mean."""
    open_to = (price for price in prices if price.currency == buyer.currency and buyer.qualifies_for(price))
    return max(open_to, key=particularity, default=None)


def unit_price(price: Price, quantity: int) -> Amount:
    return next(
        (tier.amount for tier in reversed(price.tiers) if tier.min_quantity <= quantity), price.amount
    )
