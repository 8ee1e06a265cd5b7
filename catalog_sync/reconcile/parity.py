"""Price parity: whether each kind of buyer pays the same in the source and in the target."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from catalog_sync.canonical import Amount, Loss, Price, Variant
from catalog_sync.canonical.audiences import audiences
from catalog_sync.canonical.buyer import Buyer, Till, unit_price
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.identity import fold_name

_TICK = timedelta(milliseconds=1)


@dataclass(frozen=True)
class Parity:
    source_till: Till
    target_till: Till
    capabilities: Capabilities
    country: str | None
    """Where a buyer is taken to be, if nothing says."""
    now: datetime

    def disparities(self, source: Variant, shown: Variant, losses: Sequence[Loss]) -> Iterator[str]:
        """A buyer whose price is in the loss report is passed over: the target cannot serve them."""
        lost = [loss.value for loss in losses if loss.field.startswith("prices")]
        ours, theirs = [_plain(price) for price in source.prices], [_plain(price) for price in shown.prices]
        for buyer in self._buyers(ours):
            price, found = self.source_till(ours, buyer), self.target_till(theirs, buyer)
            if price is None or _is_lost(price.amount, buyer, lost):
                continue
            steps = {1, *(tier.min_quantity for each in (price, found) if each for tier in each.tiers)}
            for quantity in sorted(steps):
                due, paid = unit_price(price, quantity), unit_price(found, quantity) if found else None
                if not (paid and self._is_same(due, paid, source, buyer)) and not _is_lost(due, buyer, lost):
                    whom = f"{shown.label}: a buyer ({replace(buyer, quantity=quantity)})"
                    yield f"{whom} pays {paid or 'no set price'}, and {due} in the source"

    def _buyers(self, prices: Sequence[Price]) -> Iterator[Buyer]:
        limits, moments = self.capabilities.prices, {self.now}
        if self.capabilities.holds_everything or "valid_from" in limits.scopes:
            edges = {edge for price in prices for edge in (price.valid_from, price.valid_until) if edge}
            moments |= {edge + _TICK for edge in edges}
        for audience in audiences(prices):
            for currency in dict.fromkeys(price.currency for price in prices):
                for at in sorted(moments):
                    country = audience.country or self.country
                    yield Buyer(currency, at, country, audience.customer_group, audience.channel)

    def _is_same(self, due: Amount, paid: Amount, source: Variant, buyer: Buyer) -> bool:
        sides = [side for side, value in due if value is not None and getattr(paid, side) is not None]
        if sides:
            return all(getattr(due, side) == getattr(paid, side) for side in sides)
        rates = (source.tax.rate_in(country) for country in (buyer.country, self.country, None) if source.tax)
        return any(
            self._is_same(due.completed(rate, buyer.currency), paid, source, buyer)
            for rate in rates
            if rate is not None
        )


def _plain(price: Price) -> Price:
    """Two shops may spell one group or channel in two ways."""
    names = {field: name for field in ("customer_group", "channel") if (name := getattr(price, field))}
    return price.but(
        **{field: "".join(filter(str.isalnum, fold_name(name))) for field, name in names.items()}
    )


def _is_lost(amount: Amount, buyer: Buyer, lost: Sequence[str]) -> bool:
    """Whether a loss names this amount, as a price or as a tier."""
    sums = "|".join(re.escape(f"{value:f}") for _, value in amount if value is not None)
    pattern = re.compile(rf"(?<![\d.])({sums})( gross| net| {buyer.currency})")
    return any(buyer.currency in value and pattern.search(value.partition("→")[0]) for value in lost)
