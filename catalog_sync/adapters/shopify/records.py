"""A Shopify product as its files state it: the REST shape, with what only the CSV has added.

A key or column that the file lacks stays out of `model_fields_set`.
"""

from decimal import Decimal
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, JsonValue

from catalog_sync.canonical import Attribute, Category, StockLevel


def _blank_is_none(value: Any) -> Any:
    return (value.strip() or None) if isinstance(value, str) else value


def whole_id(value: Any) -> Any:
    """Data-frame tools write the id 7 as 7.0, and it must still be the same product."""
    is_whole = isinstance(value, Decimal) and value.adjusted() < 20 and value == value.to_integral_value()
    return int(value) if is_whole else value


def _lower(value: Any) -> Any:
    return (value.strip().lower() or None) if isinstance(value, str) else value


def _split_tags(value: Any) -> Any:
    return value.split(",") if isinstance(value, str) else value or ()


Text = Annotated[str | None, BeforeValidator(_blank_is_none)]
Id = Annotated[Text, BeforeValidator(whole_id)]
Quantity = Annotated[Annotated[Decimal, Field(ge=0, lt=10**13)] | None, BeforeValidator(_blank_is_none)]


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, coerce_numbers_to_str=True, str_strip_whitespace=True)

    def has(self, *fields: str) -> bool:
        return not self.model_fields_set.isdisjoint(fields)


class ImageRecord(Record):
    src: str = Field(min_length=1)
    id: Id = None
    position: int | None = None
    alt: Text = None
    kind: Literal["image", "video", "model"] = "image"


class OptionRecord(Record):
    name: str = Field(min_length=1)
    values: tuple[str, ...] = ()


class Metafield(Record):
    key: str
    label: str
    value: str
    typed: Attribute | None = None
    """The value as its type makes it, where the file names a type."""


class VariantRecord(Record):
    id: Id = None
    option1: Text = None
    option2: Text = None
    option3: Text = None
    sku: Text = None
    barcode: Text = None
    grams: Quantity = None
    weight: Quantity = None
    weight_unit: Text = None
    price: Quantity = None
    compare_at_price: Quantity = None
    cost: Quantity = None
    taxable: bool | None = None
    requires_shipping: bool | None = None
    inventory_management: Text = None
    inventory_policy: Annotated[Literal["deny", "continue"] | None, BeforeValidator(_lower)] = None
    inventory_quantity: int | None = None
    stock: tuple[StockLevel, ...] = ()
    """By location. It outranks `inventory_quantity`, which is then their sum."""
    image_id: Id = None
    featured_image: ImageRecord | None = None
    metafields: tuple[Metafield, ...] = ()
    particulars: dict[str, JsonValue] = {}
    """What the canonical model has no field for."""

    @property
    def option_values(self) -> tuple[str | None, ...]:
        return self.option1, self.option2, self.option3


class ProductRecord(Record):
    id: Id = None
    handle: str = Field(min_length=1)
    title: str = Field(default="", min_length=1)
    body_html: Text = None
    vendor: Text = None
    product_type: Text = None
    category: Text = None
    collections: tuple[Category, ...] = ()
    tags: Annotated[tuple[str, ...], BeforeValidator(_split_tags)] = ()
    status: Annotated[Literal["active", "draft", "archived", "unlisted"] | None, BeforeValidator(_lower)] = (
        None
    )
    published: bool | None = None
    seo_title: Text = None
    seo_description: Text = None
    options: tuple[OptionRecord, ...] = Field(default=(), max_length=3)
    variants: tuple[VariantRecord, ...] = Field(min_length=1)
    images: tuple[ImageRecord, ...] = ()
    metafields: tuple[Metafield, ...] = ()
    particulars: dict[str, JsonValue] = {}
