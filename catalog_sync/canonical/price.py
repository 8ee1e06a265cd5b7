"""Money and the prices made of it."""

from collections.abc import Callable
from datetime import datetime
from decimal import Decimal
from itertools import pairwise
from operator import attrgetter, not_
from typing import Annotated, Self

from pydantic import AwareDatetime, Field, StringConstraints, model_validator

from catalog_sync.canonical.base import EMPTY, Country, Extensions, Key, Model
from catalog_sync.canonical.currencies import round_to_minor_unit

Currency = Annotated[str, StringConstraints(pattern=r"^[A-Z]{3}$")]


class Amount(Model):
    """A sum in major units, with tax (gross), without it (net), or both where the source has both."""

    gross: Decimal | None = None
    net: Decimal | None = None

    @model_validator(mode="after")
    def _has_a_side(self) -> Self:
        if self.gross is None and self.net is None:
            raise ValueError("needs gross or net")
        return self

    @classmethod
    def of(cls, value: Decimal, *, includes_tax: bool) -> Self:
        return cls(gross=value) if includes_tax else cls(net=value)

    @property
    def figure(self) -> Decimal:
        """The number of an amount that has only one: the gross side, or else the net one."""
        return (self.net if self.gross is None else self.gross) or Decimal(0)

    @property
    def includes_tax(self) -> bool | None:
        """Which side it has, or `None` if it has both."""
        return True if self.net is None else False if self.gross is None else None

    def completed(self, tax_rate: Decimal, currency: str) -> Self:
        """With both sides. A stated one is never touched; the other is rounded to the minor unit."""
        factor = 1 + tax_rate / 100
        if self.net is None and self.gross is not None:
            return self.but(net=round_to_minor_unit(self.gross / factor, currency))
        if self.gross is None and self.net is not None:
            return self.but(gross=round_to_minor_unit(self.net * factor, currency))
        return self

    def __str__(self) -> str:
        sides = (("gross", self.gross), ("net", self.net))
        return " / ".join(f"{value:f} {side}" for side, value in sides if value is not None)


class Tier(Model):
    """The unit price of the whole line, from this quantity up."""

    min_quantity: int = Field(ge=2)
    amount: Amount
    compare_at: Amount | None = None


class Price(Model):
    """What a buyer in one scope pays. A scope field that is `None` does not restrict."""

    currency: Currency
    amount: Amount
    compare_at: Amount | None = None
    """The struck-through price."""
    tiers: tuple[Tier, ...] = ()
    country: Country | None = None
    customer_group: Key | None = None
    channel: Key | None = None
    rule: Key | None = None
    """The name of a condition that only the source's platform can evaluate.

    Of several prices whose rules admit a buyer, the first wins.
    """
    valid_from: AwareDatetime | None = None
    valid_until: AwareDatetime | None = None
    # It is written only when true, so that the digests in plans saved without it stay valid.
    tax_by_country: bool = Field(default=False, exclude_if=not_)
    """The same figures are gross in some countries and net in others, as the variant's tax rates say.

    Each amount then has its figure on both sides, or on the side to assume where no rate decides.
    """
    extensions: Extensions = EMPTY

    @model_validator(mode="after")
    def _is_ordered(self) -> Self:
        if self.tiers and any(one.min_quantity >= other.min_quantity for one, other in pairwise(self.tiers)):
            raise ValueError("needs its tiers in rising order of quantity, each quantity once")
        if self.valid_from and self.valid_until and self.valid_from >= self.valid_until:
            raise ValueError("must start before it ends")
        if self.tax_by_country and self.amount.net not in (None, self.amount.figure):
            raise ValueError('has "tax_by_country", so its gross and net must be the same figure')
        return self

    def map_amounts(self, change: Callable[[Amount], Amount]) -> Self:
        """Apply a change to its amount, its compare-at price and those of its tiers."""

        def changed(step: "Price | Tier") -> dict[str, Amount | None]:
            return {"amount": change(step.amount), "compare_at": step.compare_at and change(step.compare_at)}

        return self.revised(
            **changed(self), tiers=tuple(tier.revised(**changed(tier)) for tier in self.tiers)
        )

    def is_valid(self, at: datetime) -> bool:
        return (self.valid_from or at) <= at and (self.valid_until is None or at < self.valid_until)

    @property
    def scope(self) -> dict[str, str]:
        """The restrictions that this price has, beside its currency."""
        values = _scope_values(self)
        if not any(values):
            return {}
        return {name: str(value) for name, value in zip(SCOPE_FIELDS, values, strict=True) if value}

    @property
    def key(self) -> str:
        scope = self.scope
        return ", ".join([self.currency, *map(" ".join, scope.items())]) if scope else self.currency


SCOPE_FIELDS = ("country", "customer_group", "channel", "rule", "valid_from", "valid_until")
_scope_values = attrgetter(*SCOPE_FIELDS)


class Cost(Model):
    """What the merchant pays for one unit."""

    currency: Currency
    amount: Amount

    @property
    def key(self) -> str:
        return self.currency
