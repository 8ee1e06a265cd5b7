"""What a buyer pays in commercetools."""

from collections.abc import Iterable
from itertools import product

from catalog_sync.adapters.contract import Storefront
from catalog_sync.canonical import Price
from catalog_sync.canonical.buyer import Buyer


def till(prices: Iterable[Price], buyer: Buyer) -> Price | None:
    """Selection gives up the country first, then the channel, then the group. Dates win at each step."""
    valid = [p for p in prices if p.currency == buyer.currency and p.rule is None and p.is_valid(buyer.at)]
    for scope in product((buyer.customer_group, None), (buyer.channel, None), (buyer.country, None)):
        found = [price for price in valid if (price.customer_group, price.channel, price.country) == scope]
        if found:
            return max(found, key=lambda price: bool(price.valid_from or price.valid_until))
    return None


STOREFRONT = Storefront(till, is_headless=True)
