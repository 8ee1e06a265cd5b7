"""A stand-in for the commercetools HTTP API."""

from catalog_sync.sandbox.commercetools.api import open_shop

__all__ = ["open_shop"]
