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
CUSTOM_ID, ORIGINS, PENDING = "id", "origins", "pending"
CUSTOM_ID_DEFINITION: tuple[Owner, str] = ("PRODUCT", f"{OWN_NAMESPACE}.{CUSTOM_ID}")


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


@dataclass(frozen=True)
class Collection:
    id: str
    category: Category
    has_rules: bool = False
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
    has_quantity_pricing: bool = False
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
    def public_lists(self) -> list[PriceList]:
        return [each for each in self.price_lists.values() if each.countries]


def custom_id(proposed: str) -> dict[str, str]:
    return {"namespace": OWN_NAMESPACE, "key": CUSTOM_ID, "value": proposed}


def extension(values: Mapping[str, JsonValue]) -> Extensions:
    return {NAMESPACE: dict(values)} if values else {}


def own(extensions: Extensions) -> dict[str, JsonValue]:
    return extensions.get(NAMESPACE, {})
