"""A target's limits, as data. `reconcile.fit` turns them into adjustments and losses."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from catalog_sync.canonical.product import Status
from catalog_sync.canonical.stock import StockPolicy
from catalog_sync.canonical.tax import TaxClass


@dataclass(frozen=True)
class TextLimits:
    max_length: Mapping[str, int]
    """In characters, by field, such as `name`, `seo.description` or `media.alt`."""
    strips_tags: bool
    """Plain-text fields lose whatever looks like the start of a tag."""
    needs_default_locale: bool = True
    """Everything needs a name in the shop's default language, and not just in any of its languages."""


@dataclass(frozen=True)
class PriceLimits:
    currencies: tuple[str, ...]
    required_currency: str | None
    """Every variant needs an unrestricted price in it."""
    scopes: frozenset[str]
    """The scope fields of a price that the target can express."""
    needs_gross_and_net: bool
    tax_countries: tuple[str, ...] | None = None
    """Where it sells, for a target that has tax rates by country only."""
    audiences: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The customer groups, channels or countries that it has, by scope field, where it cannot gain more."""
    tax_classes: tuple[TaxClass, ...] = ()
    """Those that it has so far."""
    holds_tax_rates: bool = True
    """Where it does not, a variant's tax reaches `admit` as it is, with the job's country's rate if any."""
    includes_tax_by_country: bool = False
    """Its tax rates say whether a price includes tax, so it takes a price with `tax_by_country` as it is."""
    one_tax_per_product: bool = False
    """All variants of a product share one tax class, so the job's `mixed_tax` applies."""


@dataclass(frozen=True)
class SkuLimits:
    """For a target in which no two variants may have the same SKU."""

    max_length: int
    required: bool = True
    """Where it is not, a variant still needs one for its stock."""
    numbers_families: bool = True
    """A product's key comes from the same pool."""


@dataclass(frozen=True)
class VariantLimits:
    most: int | None = None
    most_options: int | None = None
    has_master: bool = False
    """The first variant stands for the product."""
    needs_distinct_options: bool = False
    """No two variants of a product may have the same option values."""
    needs_every_option: bool = False
    """Each variant must have a value for each of its product's options."""


@dataclass(frozen=True)
class Capabilities:
    title: str
    """What messages call the platform."""
    extension: str
    """The namespace of the extensions that it stores."""
    locales: tuple[str, ...]
    """The first is the default."""
    channels: tuple[str, ...]
    """The first is the main storefront. Without any, a product's status is all its visibility."""
    stock_locations: tuple[str, ...] | None
    """Named locations, or `None` for any. Stock anywhere else is added up into the default one."""
    statuses: frozenset[Status]
    stock_policies: frozenset[StockPolicy]
    unsupported_fields: frozenset[str]
    """Fields of a variant that it has no place for, and `product_type` if it has no such types."""
    text: TextLimits
    prices: PriceLimits
    unique_skus: SkuLimits | None
    variants: VariantLimits = VariantLimits()
    holds_everything: bool = False
    """It stores canonical products as they are, so the limits above do not apply."""
    links_media: bool = False
    """It links to files instead of copying them, so it cannot tell which of them a job put there."""
