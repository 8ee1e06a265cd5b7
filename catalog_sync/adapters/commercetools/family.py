"""A product with the resources that belong to it, in either catalog model."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from catalog_sync.adapters.commercetools.keys import finished_key, own_key
from catalog_sync.adapters.commercetools.resources import (
    EmbeddedVariant,
    InventoryEntry,
    Link,
    PriceResource,
    ProductData,
    ProductResource,
    Value,
    VariantData,
    VariantResource,
)
from catalog_sync.adapters.commercetools.values import references


@dataclass(frozen=True)
class Family:
    product: ProductResource
    modules: Sequence[VariantResource] | None = None
    """Its variants, in a Modular catalog."""
    prefers_staged: bool = False
    prices: Mapping[str, Sequence[PriceResource]] | None = None
    """Standalone prices by SKU. `None` if they were not read."""
    inventory: Mapping[str, Sequence[InventoryEntry]] | None = None
    was_published: bool = False
    """When the write began that is under way. Its plan is for the current data, to the end."""

    @property
    def is_published(self) -> bool:
        return self.product.master_data.published

    @property
    def is_unfinished(self) -> bool:
        """A run was stopped while it put the product on sale."""
        return self.product.key != finished_key(self.product.key)

    @property
    def has_standalone_prices(self) -> bool:
        return self.modules is not None or self.product.price_mode == "Standalone"

    @property
    def holds_staged_edits(self) -> bool:
        """Putting it on sale would publish what someone has staged."""
        is_staged = self.product.master_data.has_staged_changes or any(
            module.staged for module in self.modules or ()
        )
        return is_staged and not self.is_published

    @property
    def data(self) -> ProductData:
        """Nobody sees or maintains the current data of what is not published."""
        versions = self.product.master_data
        is_current = (self.is_published or self.was_published) and not self.prefers_staged
        return versions.current if is_current else versions.staged

    @cached_property
    def variants(self) -> tuple[EmbeddedVariant, ...]:
        """The master or default variant first."""
        if self.modules is None:
            return self.data.all_variants
        default = self.data.default_variant and self.data.default_variant.id
        ordered = sorted(self.modules, key=lambda module: (module.id != default, module.variant_id))
        return tuple(map(self._embedded, ordered))

    @property
    def skus(self) -> list[str]:
        return [variant.sku for variant in self.variants if variant.sku]

    @property
    def every_sku(self) -> set[str]:
        """Its SKUs in both the current and the staged data."""
        versions = self.product.master_data
        variants: list[VariantData | None] = [*versions.current.all_variants, *versions.staged.all_variants]
        variants += (data for module in self.modules or () for data in (module.current, module.staged))
        return {variant.sku for variant in variants if variant and variant.sku}

    @property
    def values(self) -> list[Value]:
        """Those of the product and of all its variants."""
        return [*self.data.attributes, *(value for variant in self.variants for value in variant.attributes)]

    def _embedded(self, module: VariantResource) -> EmbeddedVariant:
        data = module.staged if self.prefers_staged or not module.published else None
        identity = {"id": module.variant_id, "key": module.key}
        return EmbeddedVariant.model_validate(dict(data or module.current) | identity)


def product_name(family: Family) -> str:
    """What a reference calls a product, so that another shop can find its own."""
    return own_key(family.product.key) or next(iter(family.skus), family.product.key or family.product.id)


def links_of(family: Family) -> Iterator[tuple[str, str]]:
    """The type id and the id of all that it refers to."""
    product, data = family.product, family.data
    prices = [price for variant in family.variants for price in variant.prices]
    if family.has_standalone_prices:
        prices += [price for found in (family.prices or {}).values() for price in found]
    entries = [entry for found in (family.inventory or {}).values() for entry in found]
    links: dict[str, Sequence[Link | None]] = {
        "product-type": [product.product_type],
        "tax-category": [product.tax_category],
        "category": data.categories,
        "customer-group": [price.customer_group for price in prices],
        "channel": [*(price.channel for price in prices), *(entry.supply_channel for entry in entries)],
    }
    yield from ((kind, each.id) for kind, found in links.items() for each in found if each)
    yield from references([each.value for each in family.values])
