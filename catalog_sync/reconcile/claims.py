"""Which source products have which SKUs and keys, across a whole run."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from catalog_sync.canonical import Product
from catalog_sync.canonical.identity import fold_sku

_LONGEST = 500
"""PostgreSQL limits what an index holds, and no platform has longer SKUs."""


def claims_of(product: Product) -> list[str]:
    return claims_by(product.key, (variant.sku for variant in product.variants))


def claims_by(key: str | None, skus: Iterable[str | None]) -> list[str]:
    """A SKU that a product has twice is listed twice."""
    claims = [sku_claim(sku) for sku in skus if sku]
    return [*claims, key_claim(key)] if key else claims


def claims_about(products: Iterable[Product]) -> set[str]:
    """All that `Claims` may be asked about these products."""
    names = (
        name for product in products for name in (product.key, *(variant.sku for variant in product.variants))
    )
    return {claim(name) for name in names if name for claim in (sku_claim, key_claim)}


@dataclass(frozen=True)
class Claims:
    holders: Mapping[str, Sequence[str]]
    """The ids of the source products, by claim."""

    def of_sku(self, sku: str) -> Sequence[str]:
        return self.holders.get(sku_claim(sku), ())

    def owner_of(self, sku: str) -> str | None:
        """Return the id of the source product that has this SKU, if exactly one variant has it."""
        holders = self.of_sku(sku)
        return holders[0] if len(holders) == 1 else None

    def of_key(self, key: str) -> Sequence[str]:
        return self.holders.get(key_claim(key), ())


def sku_claim(sku: str) -> str:
    return f"sku {fold_sku(sku)[:_LONGEST]}"


def key_claim(key: str) -> str:
    return f"key {fold_sku(key)[:_LONGEST]}"
