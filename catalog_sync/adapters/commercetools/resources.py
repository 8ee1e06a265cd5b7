"""The HTTP API's resources, cut to what a catalog needs."""

from datetime import UTC, datetime
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Literal, Self

from pydantic import (
    AwareDatetime,
    BaseModel,
    ConfigDict,
    Field,
    SerializerFunctionWrapHandler,
    model_serializer,
    model_validator,
)
from pydantic.alias_generators import to_camel

Json = dict[str, Any]
Texts = dict[str, str]


class Part(BaseModel):
    """A piece of the API's JSON. Keys that it does not declare are kept apart, so that they can be named."""

    model_config = ConfigDict(frozen=True, alias_generator=to_camel, populate_by_name=True, extra="allow")

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            # Pydantic would hand out an undeclared key, whose value nothing has checked.
            raise AttributeError(name)

    @model_serializer(mode="wrap")
    def _declared_only(self, dump: SerializerFunctionWrapHandler) -> Json:
        return {name: value for name, value in dump(self).items() if name not in (self.model_extra or ())}

    def draft(self, *without: str) -> Json:
        return self.model_dump(mode="json", by_alias=True, exclude_none=True, exclude=set(without))

    def but(self, **changes: Any) -> Self:
        return self.model_copy(update=changes)


class Link(Part):
    model_config = ConfigDict(extra="ignore")

    type_id: str | None = None
    id: str


class Resource(Part):
    id: str = Field(min_length=1)
    version: int = 0
    key: str | None = None

    @property
    def rests_on(self) -> list[Link]:
        """The resources of its own kind without which it cannot be understood."""
        return []


class ProjectSettings(Part):
    languages: tuple[str, ...]
    currencies: tuple[str, ...]
    countries: tuple[str, ...] = ()
    product_catalog_model: str = "Classic"


class EnumValue(Part):
    key: str
    label: str | Texts


class AttributeType(Part):
    name: str
    element_type: "AttributeType | None" = None
    values: tuple[EnumValue, ...] | None = None
    reference_type_id: str | None = None
    type_reference: Link | None = None

    @property
    def element(self) -> "AttributeType":
        """Itself, or what its sets finally hold."""
        return self.element_type.element if self.element_type else self

    def with_element(self, element: "AttributeType") -> "AttributeType":
        return (
            self.but(element_type=self.element_type.with_element(element)) if self.element_type else element
        )

    def __str__(self) -> str:
        if self.element_type:
            return f"set of {self.element_type}"
        return f"{self.reference_type_id} reference" if self.reference_type_id else self.name


class Definition(Part):
    name: str
    label: Texts
    type: AttributeType
    level: Literal["Product", "Variant"] = "Variant"
    attribute_constraint: str = "None"
    is_required: bool = False
    is_searchable: bool = True
    input_hint: str = "SingleLine"
    input_tip: Texts | None = None

    @property
    def is_product_wide(self) -> bool:
        return self.level == "Product" or self.attribute_constraint == "SameForAll"

    @property
    def is_axis(self) -> bool:
        """It is declared to tell variants apart, with values that a buyer could choose from."""
        return self.attribute_constraint == "CombinationUnique" and self.type.name in CHOOSABLE


CHOOSABLE = frozenset({"enum", "lenum", "text", "ltext", "number", "boolean"})


class TypeResource(Resource):
    name: str
    description: str = ""
    attributes: tuple[Definition, ...] = ()

    @property
    def definitions(self) -> dict[str, Definition]:
        return {definition.name: definition for definition in self.attributes}

    @property
    def rests_on(self) -> list[Link]:
        return [nested for each in self.attributes if (nested := each.type.element.type_reference)]


class CategoryResource(Resource):
    name: Texts
    slug: Texts = {}
    description: Texts | None = None
    meta_title: Texts | None = None
    meta_description: Texts | None = None
    meta_keywords: Texts | None = None
    parent: Link | None = None
    order_hint: str | None = None
    external_id: str | None = None
    assets: tuple[Json, ...] = ()
    custom: Json | None = None

    @property
    def rests_on(self) -> list[Link]:
        return [self.parent] if self.parent else []


class TaxRate(Part):
    country: str
    state: str | None = None
    amount: Decimal
    included_in_price: bool
    sub_rates: tuple[Json, ...] = ()
    name: str = ""
    key: str | None = None


class TaxCategory(Resource):
    name: str
    description: str | None = None
    rates: tuple[TaxRate, ...] = ()


class Channel(Resource):
    key: str
    roles: tuple[str, ...] = ()
    name: Texts | None = None
    description: Texts | None = None
    address: Json | None = None
    geo_location: Json | None = None
    custom: Json | None = None


class CustomerGroup(Resource):
    name: str
    custom: Json | None = None


class MoneyValue(Part):
    currency_code: str
    cent_amount: int | None = None
    precise_amount: int | None = None
    fraction_digits: int | None = Field(default=None, ge=0, le=20)

    @model_validator(mode="after")
    def _has_an_amount(self) -> Self:
        if self.cent_amount is None if self.precise_amount is None else self.fraction_digits is None:
            raise ValueError('needs "centAmount", or "preciseAmount" with "fractionDigits"')
        return self


class PriceTier(Part):
    minimum_quantity: int
    value: MoneyValue


class PriceResource(Part):
    """An embedded price, or a standalone one, which alone has a SKU and a version."""

    id: str = ""
    version: int = 0
    key: str | None = None
    sku: str | None = None
    value: MoneyValue
    tiers: tuple[PriceTier, ...] = ()
    country: str | None = None
    customer_group: Link | None = None
    channel: Link | None = None
    valid_from: AwareDatetime | None = None
    valid_until: AwareDatetime | None = None
    recurrence_policy: Link | None = None
    discounted: Json | None = None
    custom: Json | None = None
    active: bool = True
    staged: Json | None = None


class InventoryEntry(Resource):
    sku: str
    supply_channel: Link | None = None
    quantity_on_stock: int
    available_quantity: int | None = None
    restockable_in_days: int | None = None
    expected_delivery: str | None = None
    min_cart_quantity: int | None = None
    max_cart_quantity: int | None = None
    reservation_expiration_in_minutes: int | None = None
    stock_levels: Json | None = None
    custom: Json | None = None

    @property
    def sellable(self) -> int:
        """The stock less what carts and orders have reserved. A draft knows of no reservations."""
        return self.quantity_on_stock if self.available_quantity is None else self.available_quantity


class Size(Part):
    w: int = 0
    h: int = 0


class Image(Part):
    url: str
    label: str | None = None
    dimensions: Size = Size()


class AssetSource(Part):
    uri: str
    key: str | None = None
    dimensions: Size | None = None
    content_type: str | None = None


class Asset(Part):
    id: str = ""
    key: str | None = None
    name: Texts
    description: Texts | None = None
    sources: tuple[AssetSource, ...] = Field(min_length=1)
    tags: tuple[str, ...] = ()
    custom: Json | None = None


class Value(Part):
    name: str
    value: Any = None


class VariantData(Part):
    sku: str | None = None
    attributes: tuple[Value, ...] = ()
    images: tuple[Image, ...] = ()
    assets: tuple[Asset, ...] = ()


class EmbeddedVariant(VariantData):
    id: int
    key: str | None = None
    prices: tuple[PriceResource, ...] = ()


class VariantResource(Resource):
    """A variant of a Modular catalog."""

    variant_id: int
    product: Link
    published: bool
    current: VariantData
    staged: VariantData | None = None


class Keyword(Part):
    text: str
    suggest_tokenizer: Json | None = None


class ProductData(Part):
    name: Texts
    slug: Texts
    description: Texts | None = None
    meta_title: Texts | None = None
    meta_description: Texts | None = None
    meta_keywords: Texts | None = None
    search_keywords: dict[str, tuple[Keyword, ...]] = {}
    categories: tuple[Link, ...] = ()
    category_order_hints: Texts = {}
    attributes: tuple[Value, ...] = ()
    master_variant: EmbeddedVariant | None = None
    variants: tuple[EmbeddedVariant, ...] = ()
    default_variant: Link | None = None

    @property
    def all_variants(self) -> tuple[EmbeddedVariant, ...]:
        return (self.master_variant, *self.variants) if self.master_variant else self.variants


class MasterData(Part):
    published: bool
    has_staged_changes: bool = False
    current: ProductData
    staged: ProductData


class ProductResource(Resource):
    product_type: Link
    tax_category: Link | None = None
    price_mode: str | None = None
    state: Link | None = None
    master_data: MasterData


def link(type_id: str, id_: str) -> Json:
    return {"typeId": type_id, "id": id_}


def present(**fields: Any) -> Json:
    """The fields that have a value. The API takes a missing field for "none", and refuses some empty ones."""
    return {name: value for name, value in fields.items() if value not in (None, {}, [], ())}


def instant(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")


def custom_draft(custom: Json | None) -> Json | None:
    """Stored custom fields, to be sent again with a part that is replaced whole."""
    return custom and {"type": link("type", custom["type"]["id"]), "fields": custom.get("fields", {})}
