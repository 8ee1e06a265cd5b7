"""Shopware 6.5 to 6.7: the Admin API, its JSON and its CSV."""

from catalog_sync.adapters.contract import Adapter
from catalog_sync.adapters.shopware.files import SUPPORT
from catalog_sync.adapters.shopware.live import LiveShop
from catalog_sync.adapters.shopware.storefront import STOREFRONT

ADAPTER = Adapter(LiveShop, LiveShop, SUPPORT, STOREFRONT)
