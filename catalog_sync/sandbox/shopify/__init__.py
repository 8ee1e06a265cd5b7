"""A stand-in for the Shopify Admin GraphQL API."""

from catalog_sync.sandbox.shopify.api import open_shop

__all__ = ["open_shop"]
