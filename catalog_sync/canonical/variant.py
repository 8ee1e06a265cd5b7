"""What a buyer puts in the cart."""

from decimal import Decimal
from typing import Self

from pydantic import model_validator

from catalog_sync.canonical.attribute import Choice
from catalog_sync.canonical.base import EMPTY, Key, Model, Named, require_unique
from catalog_sync.canonical.presentation import Presentation
from catalog_sync.canonical.price import Cost, Price
from catalog_sync.canonical.stock import StockLevel, StockPolicy
from catalog_sync.canonical.tax import TaxClass


class Option(Named):
    """An axis along which a product's variants differ."""

    values: tuple[Choice, ...]
    """In display order."""


class Dimensions(Model):
    length_mm: Decimal | None = None
    width_mm: Decimal | None = None
    height_mm: Decimal | None = None


class Variant(Presentation):
    id: Key
    """Its identity within its product, in the shop or file that it was read from."""
    sku: Key | None = None
    """Real catalogs have blank and repeated SKUs."""
    barcode: Key | None = None
    options: dict[Key, Key] = EMPTY
    """The key of each option, with the key of this variant's value."""
    active: bool = True
    """False withdraws this variant while its product stays on sale."""
    weight_grams: Decimal | None = None
    dimensions: Dimensions = Dimensions()
    requires_shipping: bool = True
    prices: tuple[Price, ...] = ()
    costs: tuple[Cost, ...] = ()
    tax: TaxClass | None = None
    stock: tuple[StockLevel, ...] = ()
    stock_policy: StockPolicy | None = None

    @model_validator(mode="after")
    def _scopes_are_distinct(self) -> Self:
        for what, members in (
            ("price", self.prices),
            ("cost in", self.costs),
            ("stock location", self.stock),
        ):
            if len(members) > 1:
                require_unique(what, [member.key for member in members])
        return self

    @property
    def label(self) -> str:
        """What to call it in a message."""
        return self.sku or " / ".join(self.options.values()) or self.id
