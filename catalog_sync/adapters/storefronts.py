"""Each platform's storefront."""

from catalog_sync.adapters.commercetools import storefront as commercetools
from catalog_sync.adapters.contract import Storefront
from catalog_sync.adapters.shopify import storefront as shopify
from catalog_sync.adapters.shopware import storefront as shopware
from catalog_sync.config.connection import Connection

_STOREFRONTS = {
    "commercetools": commercetools.STOREFRONT,
    "shopify": shopify.STOREFRONT,
    "shopware": shopware.STOREFRONT,
}


def storefront(connection: Connection) -> Storefront:
    return _STOREFRONTS.get(connection.platform, Storefront(is_headless=True))
