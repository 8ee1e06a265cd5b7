"""Reading a platform's catalog as canonical products, and all that an adapter for another platform needs."""

from catalog_sync.adapters.contract import Adapter, Source, Target, Traffic
from catalog_sync.adapters.registry import read_products
from catalog_sync.canonical.capabilities import (
    Capabilities,
    PriceLimits,
    SkuLimits,
    TextLimits,
    VariantLimits,
)
from catalog_sync.canonical.change import Change, Create, Delete, Outcome, Outdated, Refused, Update, Written
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.reading import Extracted, Gap, Reading, Rejected
from catalog_sync.config.connection import Connection, Settings
from catalog_sync.errors import Refusal

__all__ = [
    "Adapter",
    "Capabilities",
    "Change",
    "Connection",
    "Create",
    "Delete",
    "Extracted",
    "Gap",
    "Losses",
    "Outcome",
    "Outdated",
    "PriceLimits",
    "Reading",
    "Refusal",
    "Refused",
    "Rejected",
    "Settings",
    "SkuLimits",
    "Source",
    "Target",
    "TextLimits",
    "Traffic",
    "Update",
    "VariantLimits",
    "Written",
    "read_products",
]
