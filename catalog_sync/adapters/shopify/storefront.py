"""What a buyer pays in Shopify, and where."""

from collections.abc import Iterable

from catalog_sync.adapters.contract import Storefront
from catalog_sync.canonical import Price
from catalog_sync.canonical.buyer import Buyer


def till(prices: Iterable[Price], buyer: Buyer) -> Price | None:
    """The fixed price of the market that the buyer's country is in, or else that of the currency."""
    in_currency = [price for price in prices if price.currency == buyer.currency]
    for scope in ({"country": buyer.country}, {}):
        if found := next((price for price in in_currency if price.scope == scope), None):
            return found
    return None


STOREFRONT = Storefront(till, "/products/{slug}", "/collections/{slug}", language_prefix="/{language}")
