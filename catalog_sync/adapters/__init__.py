"""Reading a platform's catalog as canonical products."""

from catalog_sync.adapters.registry import read_products

__all__ = ["read_products"]
