"""What a shop holds. An attribute answers the GraphQL field of the same name, unless a resolver does."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, ClassVar, TypeVar, dataclass_transform

# Arguments and payloads, whose shape the schema has checked or will check.
Json = dict[str, Any]
MetafieldKey = tuple[str, str]

_R = TypeVar("_R")


@dataclass_transform(kw_only_default=True, eq_default=False, field_specifiers=(field,))
def record(cls: type[_R]) -> type[_R]:
    return dataclass(slots=True, eq=False, kw_only=True, repr=False)(cls)


@record
class Record:
    """Has a number once the shop has added it."""

    kind: ClassVar[str]
    number: int = 0
    created_at: int = 0
    updated_at: int = 0

    @property
    def id(self) -> str:
        return f"gid://shopify/{self.kind}/{self.number}"


@record
class Owner(Record):
    owner_type: ClassVar[str]
    metafields: dict[MetafieldKey, Metafield] = field(default_factory=dict)


@record
class Page(Owner):
    """What products and collections share: an address in the storefront."""

    folder: ClassVar[str]
    title: str = ""
    handle: str = ""
    description_html: str = ""
    template_suffix: str | None = None
    published: dict[Publication, int] = field(default_factory=dict)  # From when.


@record
class Product(Page):
    kind = "Product"
    owner_type = "PRODUCT"
    folder = "products"
    status: str = "ACTIVE"
    vendor: str = ""
    product_type: str = ""
    tags: list[str] = field(default_factory=list)
    category: Json | None = None
    is_gift_card: bool = False
    gift_card_template_suffix: str | None = None
    requires_selling_plan: bool = False
    gift_card_settings: None = None
    combined_listing_role: None = None
    options: list[Option] = field(default_factory=list)
    variants: list[Variant] = field(default_factory=list)
    media: list[File] = field(default_factory=list)
    selected_by: set[Collection] = field(default_factory=set)

    @property
    def has_only_default_variant(self) -> bool:
        names = [option.name for option in self.options]
        return names == ["Title"] and len(self.variants) == 1 and self.variants[0].title == "Default Title"


@record
class Option(Record):
    kind = "ProductOption"
    name: str
    position: int = 0
    option_values: list[OptionValue] = field(default_factory=list)
    linked_metafield: Json | None = None


@record
class OptionValue(Record):
    kind = "ProductOptionValue"
    name: str
    has_variants: bool = False
    linked_metafield_value: str | None = None
    swatch: None = None


@record
class Variant(Owner):
    kind = "ProductVariant"
    owner_type = "PRODUCTVARIANT"
    product: Product
    inventory_item: Item = field(init=False)
    values: list[OptionValue] = field(default_factory=list)
    position: int = 0
    barcode: str | None = None
    price: Decimal = Decimal(0)
    compare_at_price: Decimal | None = None
    taxable: bool = True
    tax_code: str | None = None
    inventory_policy: str = "DENY"
    show_unit_price: bool = False
    unit_price_measurement: Json | None = None
    requires_components: bool = False
    file: File | None = None
    withheld: set[Publication] = field(default_factory=set)  # Otherwise it is wherever its product is.

    @property
    def title(self) -> str:
        return " / ".join(value.name for value in self.values)

    @property
    def sku(self) -> str | None:
        return self.inventory_item.sku

    @property
    def inventory_quantity(self) -> int:
        return sum(level.available for level in self.inventory_item.levels.values())


@record
class Item(Record):
    kind = "InventoryItem"
    variant: Variant
    sku: str | None = None
    tracked: bool = False
    requires_shipping: bool = True
    cost: Decimal | None = None
    weight: Json | None = None
    harmonized_system_code: str | None = None
    country_code_of_origin: str | None = None
    province_code_of_origin: str | None = None
    country_harmonized_system_codes: list[Json] = field(default_factory=list)
    levels: dict[Location, Level] = field(default_factory=dict)


@record
class Location(Record):
    kind = "Location"
    name: str
    address: Json
    is_primary: bool
    is_active: bool = True
    is_fulfillment_service: bool = False
    ships_inventory: bool = True


@record
class Level(Record):
    kind = "InventoryLevel"
    item: Item
    location: Location
    available: int = 0
    is_active: bool = True

    @property
    def id(self) -> str:
        return f"gid://shopify/InventoryLevel/{self.location.number}?inventory_item_id={self.item.number}"


@record
class File(Record):
    source: str = ""
    filename: str = ""
    alt: str = ""
    products: set[Product] = field(default_factory=set)
    uploaded_in: int = 0  # The number of a request, as is the next.
    first_seen_in: int | None = None
    ready_at: float = 0


@record
class MediaImage(File):
    kind = "MediaImage"
    media_content_type: ClassVar[str] = "IMAGE"


@record
class GenericFile(File):
    kind = "GenericFile"


@record
class ExternalVideo(File):
    kind = "ExternalVideo"
    media_content_type: ClassVar[str] = "EXTERNAL_VIDEO"


@record
class Metafield(Record):
    kind = "Metafield"
    owner: Owner
    namespace: str
    key: str
    type: str
    value: str


@record
class Definition(Record):
    kind = "MetafieldDefinition"
    owner_type: str
    namespace: str
    key: str
    name: str
    description: str | None
    type: str
    validations: list[Json]
    unique: bool
    pinned_position: int | None
    access: Json
    holders: dict[str, Owner] = field(default_factory=dict)  # By value, if values are unique.


@record
class Collection(Page):
    kind = "Collection"
    owner_type = "COLLECTION"
    folder = "collections"
    sort_order: str = "BEST_SELLING"
    image: Json | None = None
    rule_set: Json | None = None
    sources: list[Source] = field(default_factory=list)


@record
class Source(Record):
    kind = "CollectionConditionsSource"
    title: str
    description: str | None = None
    match_type: str | None = None
    conditions: list[Json] = field(default_factory=list)
    selections: dict[Product, None] = field(default_factory=dict)  # An ordered set.
    target_type: str = "PRODUCTS"
    shareable: bool = False
    app: None = None
    exclusion: None = None


@record
class Publication(Record):
    kind = "Publication"
    name: str
    supports_future_publishing: bool
    auto_publish: bool = False
    catalog_type: str = "APP"
    catalog: Catalog = field(init=False)


@record
class Market(Record):
    kind = "Market"
    name: str
    handle: str
    country: str
    currency: str
    primary: bool
    price_list: PriceList | None = None
    type: str = "REGION"
    status: str = "ACTIVE"
    enabled: bool = True


@record
class Catalog(Record):
    title: str
    status: str = "ACTIVE"
    market: Market | None = None
    publication: Publication | None = None
    price_list: PriceList | None = None


@record
class MarketCatalog(Catalog):
    kind = "MarketCatalog"


@record
class AppCatalog(Catalog):
    kind = "AppCatalog"


@record
class PriceList(Record):
    kind = "PriceList"
    name: str
    currency: str
    catalog: Catalog
    fixed: dict[Variant, tuple[Decimal, Decimal | None]] = field(default_factory=dict)
    rules: dict[Variant, Json] = field(default_factory=dict)
    breaks: dict[Variant, list[PriceBreak]] = field(default_factory=dict)

    def unfix(self, variant: Variant) -> None:
        """Breaks cannot outlive their fixed price."""
        self.fixed.pop(variant, None)
        self.breaks.pop(variant, None)


@record
class PriceBreak(Record):
    kind = "QuantityPriceBreak"
    price_list: PriceList
    variant: Variant
    minimum_quantity: int
    amount: Decimal


@record
class Redirect(Record):
    kind = "UrlRedirect"
    path: str
    target: str


@record
class Event(Record):
    kind = "BasicEvent"
    action: str
    subject_id: str
    subject_type: str = "PRODUCT"


@record
class Job(Record):
    kind = "Job"
    work: Callable[[], object]
    due_at: float
    done: bool = False


@record
class SetOperation(Record):
    kind = "ProductSetOperation"
    job: Job = field(init=False)
    status: str = "CREATED"
    product: Product | None = None
    user_errors: list[object] = field(default_factory=list)


@record
class BulkOperation(Record):
    kind = "BulkOperation"
    type: str
    query: str
    work: Iterator[tuple[bytes, bool]] | None  # Lines still to come, and whether each is a root.
    due_at: float
    order: str
    failure: str | None
    signature: str
    status: str = "CREATED"
    lines: list[tuple[bytes, bool]] = field(default_factory=list)
    result: bytes = b""
    object_count: int = 0
    root_object_count: int = 0
    error_code: str | None = None
    completed_at: int | None = None


@dataclass(frozen=True)
class Translated:
    value: str
    digest: str  # Of the text that it translates.
    updated_at: int


@dataclass
class Upload:
    method: str
    parameters: dict[str, str]
    content: bytes | None = None
