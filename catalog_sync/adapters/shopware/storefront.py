"""What a buyer pays in Shopware."""

from collections.abc import Iterable

from catalog_sync.adapters.contract import Storefront
from catalog_sync.adapters.shopware.audiences import priority
from catalog_sync.adapters.shopware.prices import rule_of
from catalog_sync.adapters.shopware.public_price import visitors_prices
from catalog_sync.canonical import Price
from catalog_sync.canonical.audiences import Audience, restated
from catalog_sync.canonical.buyer import Buyer


def till(prices: Iterable[Price], buyer: Buyer) -> Price | None:
    """The matching rule of the highest priority replaces the base price, in every currency."""
    given = list(prices)
    rows = [price for price in restated(given, whole_rows=True) if buyer.qualifies_for(price)]
    winner = max((Audience.of(price) for price in rows), key=_priority, default=None)
    paid = [row for row in rows if Audience.of(row) == winner]
    is_visitor = buyer.customer_group is None and buyer.channel is None
    ruled = visitors_prices(
        each for each in given if is_visitor or rule_of(each).get("matches") == "everyone"
    )
    if ruled and rule_of(ruled[0]).get("priority", 0) >= _priority(winner or Audience()):
        paid = ruled
    return next((row for row in paid if row.currency == buyer.currency), None)


def _priority(audience: Audience) -> int:
    return priority(field for field, name in audience._asdict().items() if name)


STOREFRONT = Storefront(till)
