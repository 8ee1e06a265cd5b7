"""The unit of a sync: a product with all its variants."""

from collections.abc import Callable
from typing import Literal, Self

from pydantic import Field, model_validator

from catalog_sync.canonical.attribute import ProductType
from catalog_sync.canonical.base import Key, require_unique
from catalog_sync.canonical.presentation import Presentation
from catalog_sync.canonical.variant import Option, Variant

Status = Literal["active", "draft", "archived"]


class Product(Presentation):
    """A product without options still has one variant, which holds its SKU, prices and stock."""

    id: Key
    """Its identity in the shop or file that it was read from."""
    key: Key | None = None
    """The merchant's name for the whole family: a handle, a key, or a parent's product number."""
    status: Status = "active"
    product_type: ProductType | None = None
    options: tuple[Option, ...] = ()
    variants: tuple[Variant, ...] = Field(min_length=1)

    @model_validator(mode="after")
    def _variants_agree_with_options(self) -> Self:
        require_unique("variant id", (variant.id for variant in self.variants))
        require_unique("option", (option.key for option in self.options))
        for option in self.options:
            require_unique(f"{option.key} value", (value.key for value in option.values))
        declared = {(option.key, value.key) for option in self.options for value in option.values}
        for variant in self.variants:
            for option_key, value_key in variant.options.items() - declared:
                raise ValueError(
                    f'variant "{variant.label}" has {option_key} = {value_key}, which "options" does not list'
                )
        return self

    @property
    def label(self) -> str:
        """What to call it in a message."""
        return self.key or self.variants[0].sku or next(iter(self.name.values()), self.id)

    @property
    def is_simple(self) -> bool:
        return not self.options and len(self.variants) == 1

    def map_variants(self, change: Callable[[Variant], Variant]) -> Self:
        return self.but(variants=tuple(change(variant) for variant in self.variants))
