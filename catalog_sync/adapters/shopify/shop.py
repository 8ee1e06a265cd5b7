"""What is the same for every product of a shop."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from pydantic import JsonValue

from catalog_sync.adapters.shopify.decode import NAMESPACE
from catalog_sync.canonical import Category
from catalog_sync.canonical.base import Extensions

Owner = Literal["PRODUCT", "PRODUCTVARIANT"]

OWN_NAMESPACE = "catalog_sync"
"""Of the metafields in which we keep our books. Not the app's reserved one, so they outlive the app."""
CUSTOM_ID, CREATED_AS, ORIGINS, PENDING = "id", "created_as", "origins", "pending"
CUSTOM_ID_DEFINITION: tuple[Owner, str] = ("PRODUCT", f"{OWN_NAMESPACE}.{CUSTOM_ID}")

# Keys of the extension that say what a product is like in its shop, and that are never written as such.
SUBSCRIPTION_ONLY, EXCLUDED_COUNTRIES, LINKED_TO = "requires_selling_plan", "excluded_countries", "linked_to"
PRIVATE = {"storefront_access": "none"}
"""In the extension of an attribute that the Storefront API does not give out."""


@dataclass(frozen=True)
class Market:
    id: str
    name: str
    countries: tuple[str, ...] = ()
    selections: frozenset[str] = frozenset()
    """If it does not offer every product: the publications, of which a product must be on one."""
    takes_new_products: bool = True


@dataclass(frozen=True)
class PriceList:
    id: str
    currency: str
    includes_tax: bool
    scopes: tuple[Mapping[str, str], ...]
    """Each of its prices reads as one canonical price for each of these."""
    countries: tuple[str, ...] = ()
    """Where every buyer pays its prices. A list without any is not public, and is never written."""
    adjustment: str | None = None
    """In words, if it raises or lowers the prices that it does not fix."""


@dataclass(frozen=True)
class Definition:
    type: str
    name: str
    is_public: bool = True
    """The Storefront API gives out its values."""
    description: str | None = None
    validations: Mapping[str, str | None] = field(default_factory=dict)


@dataclass(frozen=True)
class Collection:
    id: str
    category: Category
    rules: tuple[str, ...] = ()
    """What chooses its products, in words, unless they are all picked by hand."""
    channels: tuple[str, ...] = ()
    """The ids of the publications that it is on, or is scheduled for."""
    is_pending: bool = False
    """We created it, and have not published it yet."""


@dataclass(frozen=True)
class Shop:
    currency: str
    locales: tuple[str, ...]
    """The first is the primary one."""
    includes_tax: bool
    name: str = ""
    country: str | None = None
    """Whose buyers pay the base price."""
    currencies: tuple[str, ...] = ()
    has_quantity_pricing: bool | None = None
    """`None` if the connection does not say."""
    is_live: bool = False
    """False for a file, which says nothing of the shop's settings."""
    is_headless: bool = False
    """Its main storefront is not the online store, and so reads through the Storefront API."""
    unpublished_locales: tuple[str, ...] = ()
    offline_locations: frozenset[str | None] = frozenset()
    """The names of the locations whose stock is not sold online."""
    markets: tuple[Market, ...] = ()
    """Those that are active."""
    price_lists: Mapping[str, PriceList] = field(default_factory=dict)
    locations: Mapping[str, str | None] = field(default_factory=dict)
    """Names by id. The default location has none."""
    channels: Mapping[str, str] = field(default_factory=dict)
    """Names by the id of their publication. The first is the main storefront."""
    definitions: dict[tuple[Owner, str], Definition] = field(default_factory=dict)
    """By owner and `namespace.key`. These and the collections grow as a run writes."""
    collections: dict[str, Collection] = field(default_factory=dict)
    """By handle."""

    @property
    def locale(self) -> str:
        return self.locales[0]

    @property
    def storefront(self) -> str | None:
        """The id of the main storefront's publication."""
        return next(iter(self.channels), None)

    @property
    def has_custom_ids(self) -> bool:
        definition = self.definitions.get(CUSTOM_ID_DEFINITION)
        return definition is not None and definition.type == "id"

    @property
    def public_lists(self) -> list[PriceList]:
        return [each for each in self.price_lists.values() if each.countries]


def custom_id(proposed: str) -> dict[str, str]:
    return {"namespace": OWN_NAMESPACE, "key": CUSTOM_ID, "value": proposed}


def extension(values: Mapping[str, JsonValue]) -> Extensions:
    return {NAMESPACE: dict(values)} if values else {}


def own(extensions: Extensions) -> dict[str, JsonValue]:
    return extensions.get(NAMESPACE, {})
