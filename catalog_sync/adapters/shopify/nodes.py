"""What the GraphQL API says of a product. A field that was not selected stays out of `model_fields_set`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from decimal import Decimal
from typing import Annotated, Any, Literal, TypeVar

from pydantic import AliasChoices, AliasPath, AwareDatetime, BaseModel, BeforeValidator, ConfigDict, Field
from pydantic.alias_generators import to_camel

from catalog_sync.canonical.base import Localized

Json = dict[str, Any]
T = TypeVar("T")


def members(connection: Any) -> Any:
    """The nodes of a connection, whether it has `nodes` or `edges`, or is a plain list by now."""
    if not isinstance(connection, dict):
        return connection
    if "nodes" in connection:
        return connection["nodes"]
    return [edge.get("node") for edge in connection.get("edges", ())]


def number_of(global_id: str) -> str:
    return global_id.rpartition("/")[2]


Connection = Annotated[tuple[T, ...], BeforeValidator(members)]
Sum = Annotated[Decimal, Field(ge=0)]


def _at(*path: str | int) -> Any:
    return Field(default=None, validation_alias=AliasPath(str(path[0]), *path[1:]))


class Node(BaseModel):
    model_config = ConfigDict(frozen=True, alias_generator=to_camel, coerce_numbers_to_str=True)

    def has(self, *fields: str) -> bool:
        return not self.model_fields_set.isdisjoint(fields)


class MetafieldNode(Node):
    id: str = ""
    namespace: str
    key: str
    type: str = "single_line_text_field"
    value: str

    @property
    def name(self) -> str:
        return f"{self.namespace}.{self.key}"


class MediaNode(Node):
    id: str = ""
    media_content_type: Literal["IMAGE", "VIDEO", "EXTERNAL_VIDEO", "MODEL_3D"] = "IMAGE"
    status: str = "READY"
    alt: str | None = Field(default=None, validation_alias=AliasChoices("alt", "altText"))
    url: str | None = Field(
        default=None,
        validation_alias=AliasChoices(
            AliasPath("image", "url"),
            AliasPath("image", "originalSrc"),
            "originUrl",
            AliasPath("sources", 0, "url"),
            *("url", "originalSrc", "src"),
        ),
    )
    """An image has none until it is processed."""


class QuantityNode(Node):
    name: str = "available"
    quantity: int


class LevelNode(Node):
    id: str = ""
    location_id: str | None = _at("location", "id")
    location_name: str | None = _at("location", "name")
    quantities: tuple[QuantityNode, ...] = ()


class WeightNode(Node):
    value: Sum
    unit: Literal["GRAMS", "KILOGRAMS", "OUNCES", "POUNDS"]


class ItemNode(Node):
    id: str = ""
    tracked: bool = True
    requires_shipping: bool = True
    cost: Sum | None = _at("unitCost", "amount")
    unit_cost: Json | None = None
    weight: WeightNode | None = _at("measurement", "weight")
    harmonized_system_code: str | None = None
    country_code_of_origin: str | None = None
    province_code_of_origin: str | None = None


class SelectedOption(Node):
    name: str = Field(min_length=1)
    value: str = Field(min_length=1)


class VariantNode(Node):
    id: str = Field(min_length=1)
    position: int = 0
    selected_options: tuple[SelectedOption, ...] = ()
    sku: str | None = None
    barcode: str | None = None
    price: Sum | None = None
    compare_at_price: Sum | None = None
    taxable: bool = True
    tax_code: str | None = None
    requires_components: bool = False
    selling_plan_count: int | None = _at("sellingPlanGroupsCount", "count")
    published_on_publication: bool | None = None
    """On the main storefront. It is false for every variant of a product that is not there."""
    publication_count: int | None = _at("resourcePublicationsCount", "count")
    show_unit_price: bool = True
    unit_price_measurement: Json | None = None
    inventory_policy: Literal["DENY", "CONTINUE"] | None = None
    inventory_quantity: int | None = None
    inventory_item: ItemNode = ItemNode()
    inventory_levels: Connection[LevelNode] = Field(
        default=(),
        validation_alias=AliasChoices("inventoryLevels", AliasPath("inventoryItem", "inventoryLevels")),
    )
    image: MediaNode | None = None
    media: Connection[MediaNode] = ()
    metafields: Connection[MetafieldNode] = ()


class OptionValueNode(Node):
    id: str = ""
    name: str
    linked_metafield_value: str | None = None
    swatch: Json | None = None


class OptionNode(Node):
    id: str = ""
    name: str
    linked_metafield: Json | None = None
    option_values: tuple[OptionValueNode, ...] = ()


class SeoNode(Node):
    title: str | None = None
    description: str | None = None


class PageNode(Node):
    """What products and collections share."""

    id: str = Field(min_length=1)
    handle: str = ""
    title: str = ""
    description_html: str | None = Field(
        default=None, validation_alias=AliasChoices("descriptionHtml", "bodyHtml")
    )
    seo: SeoNode = SeoNode()


class ListingNode(Node):
    publication_id: str | None = _at("publication", "id")
    is_published: bool = True
    """False until its date, and for as long as the product is a draft."""
    publish_date: AwareDatetime | None = None


class SourceNode(Node):
    """One of the ways in which products get into a collection."""

    kind: str = Field(default="CollectionConditionsSource", validation_alias="__typename")
    shareable: bool = False
    target_type: str = "PRODUCTS"
    included: tuple[Json, ...] | None = _at("inclusion", "conditions")
    excluded: tuple[Json, ...] | None = _at("exclusion", "conditions")


class CollectionNode(PageNode):
    sources: tuple[SourceNode, ...] = ()
    listings: Connection[ListingNode] = Field(default=(), validation_alias="resourcePublicationsV2")
    pending: Json | None = None


class ProductNode(PageNode):
    status: Literal["ACTIVE", "DRAFT", "ARCHIVED", "UNLISTED"] = "ACTIVE"
    vendor: str | None = None
    product_type: str | None = None
    tags: tuple[str, ...] = ()
    category_id: str | None = _at("category", "id")
    template_suffix: str | None = None
    is_gift_card: bool = False
    gift_card_template_suffix: str | None = None
    gift_card_settings: Json | None = None
    requires_selling_plan: bool = False
    has_variants_that_requires_components: bool = False
    selling_plan_count: int | None = _at("sellingPlanGroupsCount", "count")
    combined_listing_role: str | None = None
    featured_media_id: str | None = _at("featuredMedia", "id")
    updated_at: datetime | None = None
    options: tuple[OptionNode, ...] = ()
    variant_count: int | None = _at("variantsCount", "count")
    variants: Connection[VariantNode] = ()
    media: Connection[MediaNode] = Field(default=(), validation_alias=AliasChoices("media", "images"))
    metafields: Connection[MetafieldNode] = ()
    collections: Connection[CollectionNode] = ()
    listings: Connection[ListingNode] = Field(default=(), validation_alias="resourcePublicationsV2")


class BreakNode(Node):
    minimum_quantity: int
    amount: Sum = Field(validation_alias=AliasPath("price", "amount"))


class FixedPriceNode(Node):
    variant_id: str = Field(validation_alias=AliasPath("variant", "id"))
    origin_type: str
    amount: Sum = Field(validation_alias=AliasPath("price", "amount"))
    compare_at: Sum | None = _at("compareAtPrice", "amount")
    quantity_price_breaks: Connection[BreakNode] = ()


Translations = Mapping[tuple[str, str], Localized]
"""By the id of a resource and the key of its text."""
FixedPrices = Mapping[str, Sequence[tuple[str, FixedPriceNode]]]
"""By the id of a variant: each with the id of its price list."""


@dataclass(frozen=True)
class Family:
    """A product with what Shopify keeps apart from it."""

    product: ProductNode
    translations: Translations = field(default_factory=dict)
    fixed_prices: FixedPrices = field(default_factory=dict)
    excluded_countries: Sequence[str] = ()
    """Those of the markets that do not offer it."""
    market_translations: Sequence[str] = ()
    """Names the texts that it has for one market only."""
    read_at: datetime = field(default_factory=lambda: datetime.now(UTC))
