"""Price tables that make every kind of buyer pay what another way of choosing would."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from catalog_sync.canonical.buyer import AUDIENCE_FIELDS
from catalog_sync.canonical.price import Price


class Audience(NamedTuple):
    customer_group: str | None = None
    channel: str | None = None
    country: str | None = None

    @classmethod
    def of(cls, price: Price) -> "Audience":
        return cls(price.customer_group, price.channel, price.country)

    def fallbacks(self) -> list["Audience"]:
        """This and every wider one, in the order in which their prices count."""
        return [Audience(*parts) for parts in product(*(dict.fromkeys((part, None)) for part in self))]


class PriceTable:
    """Undated prices by audience and currency."""

    def __init__(self, prices: Iterable[Price] = ()) -> None:
        self.prices = {(Audience.of(price), price.currency): price for price in prices}

    def pays(self, audience: Audience, currency: str) -> Price | None:
        held = (self.prices.get((wider, currency)) for wider in audience.fallbacks())
        return next(filter(None, held), None)


def audiences(prices: Sequence[Price]) -> Iterator[Audience]:
    """All that these prices can tell apart, the wider before the narrower."""
    named = (sorted({getattr(price, name) for price in prices} - {None}) for name in AUDIENCE_FIELDS)
    found = (Audience(*parts) for parts in product(*([None, *values] for values in named)))
    yield from sorted(found, key=lambda audience: [part is not None for part in audience])


def tabulate(
    prices: Sequence[Price], pays: Callable[[Audience, str], Price | None], *, whole_rows: bool = False
) -> list[Price]:
    """The fewest prices that give each audience of `prices` what `pays` says.

    With `whole_rows`, an audience has a price in every currency or in none, for a till that chooses the
    audience first and does not look further.
    """
    table, currencies = PriceTable(), list(dict.fromkeys(price.currency for price in prices))
    rows: dict[Audience, dict[str, Price]] = {}
    for audience in audiences(prices):
        row = {currency: price for currency in currencies if (price := pays(audience, currency))}
        if whole_rows:
            wider = next((rows[each] for each in audience.fallbacks() if each in rows), {})
            news = (
                row if any(_offer(wider.get(currency)) != _offer(row[currency]) for currency in row) else {}
            )
        else:
            news = {
                code: price
                for code, price in row.items()
                if _offer(table.pays(audience, code)) != _offer(price)
            }
        for currency, price in news.items():
            own = price if Audience.of(price) == audience else price.but(**audience._asdict())
            table.prices[audience, currency] = rows.setdefault(audience, {})[currency] = own
    return list(table.prices.values())


def restated(prices: Sequence[Price], *, whole_rows: bool = False) -> list[Price]:
    """The same undated prices for every buyer, in the fewest entries. Those under rules stay as they are."""
    plain = [price for price in prices if price.rule is None]
    if not any(price.scope for price in plain):
        return list(prices)
    ruled = (price for price in prices if price.rule is not None)
    return [*tabulate(plain, PriceTable(plain).pays, whole_rows=whole_rows), *ruled]


def _offer(price: Price | None) -> object:
    return price and (price.amount, price.compare_at, price.tiers)
