"""A stand-in for the Shopware 6 Admin API."""

from catalog_sync.sandbox.shopware.api import open_shop

__all__ = ["open_shop"]
