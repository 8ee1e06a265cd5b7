"""Shopify: the Admin GraphQL API, and its exports."""

from catalog_sync.adapters.contract import Adapter
from catalog_sync.adapters.shopify.files import SUPPORT
from catalog_sync.adapters.shopify.live import LiveShop
from catalog_sync.adapters.shopify.storefront import STOREFRONT

ADAPTER = Adapter(LiveShop, LiveShop, SUPPORT, STOREFRONT)
