"""A target's limits, as data. `reconcile.fit` turns them into adjustments and losses."""

from collections.abc import Mapping
from dataclasses import dataclass

from catalog_sync.canonical.product import Status
from catalog_sync.canonical.stock import StockPolicy


@dataclass(frozen=True)
class TextLimits:
    max_length: Mapping[str, int]
    """In characters, by field, such as `name`, `seo.description` or `media.alt`."""
    strips_tags: bool
    """Plain-text fields lose whatever looks like the start of a tag."""


@dataclass(frozen=True)
class PriceLimits:
    currencies: tuple[str, ...]
    required_currency: str | None
    """Every variant needs an unrestricted price in it."""
    scopes: frozenset[str]
    """The scope fields of a price that the target can express."""
    needs_gross_and_net: bool
    tax_by_country: bool


@dataclass(frozen=True)
class SkuLimits:
    """For a target that needs a unique SKU on every variant, and numbers families from the same pool."""

    max_length: int


@dataclass(frozen=True)
class Capabilities:
    title: str
    """What messages call the platform."""
    extension: str
    """The namespace of the extensions that it stores."""
    locales: tuple[str, ...]
    """The first is the default, in which everything needs a name."""
    channels: tuple[str, ...]
    """The first is the main storefront."""
    stock_locations: tuple[str, ...]
    """Named locations. Stock anywhere else is added up into the default one."""
    statuses: frozenset[Status]
    stock_policies: frozenset[StockPolicy]
    unsupported_fields: frozenset[str]
    """Fields of a product or variant that it has no place for."""
    text: TextLimits
    prices: PriceLimits
    unique_skus: SkuLimits | None
