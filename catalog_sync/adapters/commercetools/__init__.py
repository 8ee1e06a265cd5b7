"""commercetools: the HTTP API, and its JSON."""

from catalog_sync.adapters.commercetools.files import SUPPORT
from catalog_sync.adapters.commercetools.live import LiveProject
from catalog_sync.adapters.commercetools.storefront import STOREFRONT
from catalog_sync.adapters.contract import Adapter

ADAPTER = Adapter(LiveProject, LiveProject, SUPPORT, STOREFRONT)
