"""Sync and migrate product catalogs between commercetools, Shopware 6 and Shopify."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from catalog_sync.errors import (
    CatalogSyncError,
    ConfigError,
    GuardError,
    InputError,
    ProductsFailed,
    ShopError,
)

if TYPE_CHECKING:
    from catalog_sync.api import RunSummary, apply, backfill, migrate, plan, rollback, sync, verify

__all__ = [
    "CatalogSyncError",
    "ConfigError",
    "GuardError",
    "InputError",
    "ProductsFailed",
    "RunSummary",
    "ShopError",
    "apply",
    "backfill",
    "migrate",
    "plan",
    "rollback",
    "sync",
    "verify",
]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `--help` and the sandboxes do not wait for SQLAlchemy.
    if name in __all__:
        return getattr(import_module("catalog_sync.api"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
