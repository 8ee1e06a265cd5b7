"""Price parity: whether each kind of buyer pays the same in the source and in the target."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import product

from catalog_sync.canonical import Amount, Loss, Price, Variant
from catalog_sync.canonical.audiences import audiences
from catalog_sync.canonical.buyer import Buyer, Till, unit_price
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.identity import derive_id, fold_name
from catalog_sync.reconcile.tax_sides import is_gross_for, on_one_side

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
        ours, theirs = source.prices, _in_source_names(shown.prices, source.prices)
        for buyer in self._buyers(source, theirs):
            price, found = self.source_till(ours, buyer), self.target_till(theirs, buyer)
            if price is None or _is_lost(price.amount, buyer, lost):
                continue
            price, found = (
                self._as_charged(price, source, buyer),
                found and self._as_charged(found, shown, buyer),
            )
            steps = {1, *(tier.min_quantity for each in (price, found) if each for tier in each.tiers)}
            for quantity in sorted(steps):
                due, paid = unit_price(price, quantity), unit_price(found, quantity) if found else None
                if not (paid and self._is_same(due, paid, source, buyer)) and not _is_lost(due, buyer, lost):
                    whom = f"{shown.label}: a buyer ({replace(buyer, quantity=quantity)})"
                    yield f"{whom} pays {paid or 'no set price'}, and {due} in the source"

    def _as_charged(self, price: Price, variant: Variant, buyer: Buyer) -> Price:
        """Return the price as gross or net for this buyer, if that depends on the country."""
        if not price.tax_by_country:
            return price
        by_country = self.capabilities.prices.includes_tax_by_country or self.capabilities.holds_everything
        is_gross = is_gross_for(price, variant.tax, buyer.country if by_country else self.country)
        return price if is_gross is None else on_one_side(price, is_gross=is_gross)

    def _buyers(self, source: Variant, shown: Sequence[Price]) -> Iterator[Buyer]:
        prices, limits, moments = source.prices, self.capabilities.prices, {self.now}
        homes = [self.country]
        if limits.includes_tax_by_country and source.tax and any(price.tax_by_country for price in prices):
            homes = list(dict.fromkeys(rate.country for rate in source.tax.countries)) or homes
        if self.capabilities.holds_everything or "valid_from" in limits.scopes:
            edges = {edge for price in prices for edge in (price.valid_from, price.valid_until) if edge}
            moments |= {edge + _TICK for edge in edges}
        # A country's price that only the target has is what the public pays there.
        by_country = (price for price in shown if price.scope.keys() == {"country"})
        for audience in audiences([*prices, *by_country]):
            for currency in dict.fromkeys(price.currency for price in prices):
                for at, country in product(
                    sorted(moments), [audience.country] if audience.country else homes
                ):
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


def _in_source_names(prices: Sequence[Price], source: Sequence[Price]) -> Sequence[Price]:
    """Return the target's prices, with each customer group and channel called as the source calls it."""
    for field in ("customer_group", "channel"):
        ours, theirs = (
            {name for price in side if (name := getattr(price, field))} for side in (source, prices)
        )
        renamed = {
            name: own for name in theirs - ours for own in sorted(ours - theirs) if _stands_for(name, own)
        }
        prices = [
            price.but(**{field: renamed[name]}) if (name := getattr(price, field)) in renamed else price
            for price in prices
        ]
    return prices


def _stands_for(name: str, own: str) -> bool:
    """Two shops may spell a name in two ways, and a key that was made from a name ends in its digest."""
    one, other = ("".join(filter(str.isalnum, fold_name(each))) for each in (name, own))
    return one == other or name.endswith(f"-{derive_id(own)[:8]}")


def _is_lost(amount: Amount, buyer: Buyer, lost: Sequence[str]) -> bool:
    """Whether a loss names this amount, as a price or as a tier."""
    sums = "|".join(re.escape(f"{value:f}") for _, value in amount if value is not None)
    pattern = re.compile(rf"(?<![\d.])({sums})( gross| net| {buyer.currency})")
    return any(buyer.currency in value and pattern.search(value.partition("→")[0]) for value in lost)
