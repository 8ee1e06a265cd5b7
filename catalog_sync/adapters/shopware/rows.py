"""The Admin API's entities, cut to what a catalog needs.

A key that a file lacks stays out of `model_fields_set`, and an association that was not asked for is `None`.
Keys that we do not read are kept in `model_extra`, so that they can be reported.
"""

from decimal import Decimal
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator
from pydantic.alias_generators import to_camel

SYSTEM_LANGUAGE = "2fbb5fe2e29a4d70aa5854ce7ce3e20b"
DEFAULT_CURRENCY = "b7d2554b0ce847cd82f3ac9bd1c0dfca"
DETAIL_ROUTE = "frontend.detail.page"

Json = dict[str, Any]
T = TypeVar("T")
# PHP writes an empty object as [].
Object = Annotated[Json, BeforeValidator(lambda value: value or {})]
Many = Annotated[tuple[T, ...], BeforeValidator(lambda value: value or ())]
Position = Annotated[int, BeforeValidator(lambda value: value or 0)]


class Row(BaseModel):
    model_config = ConfigDict(
        frozen=True, alias_generator=to_camel, coerce_numbers_to_str=True, extra="allow"
    )

    def has(self, *fields: str) -> bool:
        given, extra = self.__pydantic_fields_set__, self.__pydantic_extra__ or ()
        return any(name in given and name not in extra for name in fields)


class Entity(Row):
    id: str = Field(min_length=1)
    created_at: str | None = None


class Translation(Row):
    """One language's texts, of any entity."""

    language_id: str
    name: str | None = None
    description: str | None = None
    meta_title: str | None = None
    meta_description: str | None = None
    keywords: str | None = None
    custom_search_keywords: Many[str] = ()
    pack_unit: str | None = None
    pack_unit_plural: str | None = None
    alt: str | None = None
    title: str | None = None
    short_code: str | None = None
    custom_fields: Object = {}
    slot_config: Object = {}


class Translated(Entity):
    translations: tuple[Translation, ...]

    @model_validator(mode="before")
    @classmethod
    def _gather_texts(cls, row: Any) -> Any:
        """A payload keys its translations by language, and gives the system language's at the top."""
        if not isinstance(row, dict) or isinstance(row.get("translations"), list):
            return row
        given = row.get("translations") or {}
        if not isinstance(given, dict) or not all(isinstance(texts, dict) for texts in given.values()):
            return row
        by_language = {**given, SYSTEM_LANGUAGE: {**row, **given.get(SYSTEM_LANGUAGE, {})}}
        return {**row, "translations": [{**texts, "languageId": key} for key, texts in by_language.items()]}

    def has_text(self, field: str) -> bool:
        return not self.translations or any(texts.has(field) for texts in self.translations)

    @property
    def system(self) -> Translation:
        """The texts of the system language."""
        found = (texts for texts in self.translations if texts.language_id == SYSTEM_LANGUAGE)
        return next(found, None) or Translation.model_validate({"languageId": SYSTEM_LANGUAGE})

    @property
    def label(self) -> str:
        return self.system.name or next((texts.name for texts in self.translations if texts.name), self.id)


class LocaleRow(Row):
    code: str


class LanguageRow(Entity):
    locale: LocaleRow


class Rounding(Row):
    decimals: int | None = None
    interval: Decimal | None = None


class CurrencyRow(Entity):
    iso_code: str
    item_rounding: Annotated[Rounding | None, BeforeValidator(lambda value: value or None)] = None


class CountryRow(Entity):
    iso: str | None = None


class NameRow(Entity):
    """A tag or a customer group."""

    name: str | None = None


class ChannelRow(NameRow):
    type_id: str | None = None
    active: bool = True
    navigation_category_id: str | None = None
    customer_group_id: str | None = None
    currencies: tuple[Entity, ...] | None = None


class DomainRow(Row):
    url: str
    language_id: str


class TaxRuleTypeRow(Entity):
    technical_name: str


class TaxRuleRow(Row):
    country_id: str
    tax_rule_type_id: str
    tax_rate: Decimal
    active_from: str | None = None


class TaxRow(NameRow):
    tax_rate: Decimal = Field(ge=0)
    position: Position = 0
    rules: Many[TaxRuleRow] = ()


class ConditionRow(Entity):
    type: str
    parent_id: str | None = None
    position: Position = 0
    value: Object = {}


class RuleRow(NameRow):
    priority: int = 0
    invalid: bool | None = None
    conditions: tuple[ConditionRow, ...] | None = None


class CategoryRow(Translated):
    parent_id: str | None = None
    active: bool = True
    visible: bool = True
    type: str = "page"
    product_assignment_type: str | None = None
    cms_page_id: str | None = None
    cms_page_id_switched: bool | None = None
    """The layout is the shop's default one, and was not chosen for this category."""

    @property
    def is_filled_by_stream(self) -> bool:
        return self.product_assignment_type == "product_stream"


class ManufacturerRow(Translated):
    link: str | None = None


class GroupRow(Translated):
    position: Position = 0
    display_type: str = "text"
    sorting_type: str = "alphanumeric"
    filterable: bool = True
    visible_on_product_detail_page: bool = True


class OptionRow(Translated):
    group_id: str
    position: Position = 0
    color_hex_code: str | None = None


class DeliveryTimeRow(Translated):
    min: int = 0
    max: int = 0
    unit: str = "day"


class CustomFieldRow(Entity):
    name: str
    type: str
    config: Object = {}


class MediaRow(Translated):
    url: str | None = None
    mime_type: str | None = None


class Sum(Row):
    gross: Decimal | None = None
    net: Decimal | None = None


class PriceEntry(Sum):
    currency_id: str
    linked: bool = True
    list_price: Sum | None = None
    regulation_price: Sum | None = None


class RulePriceRow(Entity):
    rule_id: str
    quantity_start: int
    quantity_end: int | None = None
    price: Many[PriceEntry] = ()


class GalleryRow(Entity):
    media_id: str
    position: Position = 0
    media: MediaRow | None = None


class VisibilityRow(Entity):
    sales_channel_id: str
    visibility: int


class SettingRow(Entity):
    option_id: str
    position: Position = 0
    media_id: str | None = None


class SeoUrlRow(Entity):
    language_id: str = SYSTEM_LANGUAGE
    sales_channel_id: str | None = None
    route_name: str = DETAIL_ROUTE
    foreign_key: str | None = None
    seo_path_info: str
    is_canonical: bool | None = None
    is_modified: bool | None = None
    is_deleted: bool | None = None


class MainCategoryRow(Entity):
    sales_channel_id: str
    category_id: str


class AssignedProductRow(Entity):
    product_id: str
    position: Position = 0


class CrossSellingRow(Translated):
    type: str = "productList"
    position: Position = 0
    active: bool | None = None
    assigned_products: Many[AssignedProductRow] = ()


class GroupConfig(Row):
    id: str
    representation: str | None = None
    expression_for_listings: bool | None = None


class ListingConfig(Row):
    display_parent: bool | None = None
    main_variant_id: str | None = None
    configurator_group_config: Many[GroupConfig] = ()


class ProductRow(Translated):
    """As stored: on a variant, `None` and an empty association mean the parent's."""

    parent_id: str | None = None
    auto_increment: int | None = None
    child_count: int | None = None
    product_number: str | None = None
    active: bool | None = None
    stock: int | None = None
    available_stock: int | None = None
    is_closeout: bool | None = None
    ean: str | None = None
    weight: Decimal | None = None
    length: Decimal | None = None
    width: Decimal | None = None
    height: Decimal | None = None
    tax_id: str | None = None
    price: Many[PriceEntry] = ()
    purchase_prices: Many[PriceEntry] = ()
    manufacturer_id: str | None = None
    cover_id: str | None = None
    unit_id: str | None = None
    delivery_time_id: str | None = None
    cms_page_id: str | None = None
    canonical_product_id: str | None = None
    manufacturer_number: str | None = None
    min_purchase: int | None = None
    max_purchase: int | None = None
    purchase_steps: int | None = None
    purchase_unit: Decimal | None = None
    reference_unit: Decimal | None = None
    restock_time: int | None = None
    shipping_free: bool | None = None
    mark_as_topseller: bool | None = None
    release_date: str | None = None
    variant_listing_config: Annotated[ListingConfig | None, BeforeValidator(lambda value: value or None)] = (
        None
    )
    prices: tuple[RulePriceRow, ...] | None = None
    media: tuple[GalleryRow, ...] | None = None
    visibilities: tuple[VisibilityRow, ...] | None = None
    categories: tuple[Entity, ...] | None = None
    tags: tuple[Entity, ...] | None = None
    properties: tuple[Entity, ...] | None = None
    options: tuple[Entity, ...] | None = None
    configurator_settings: Many[SettingRow] = ()
    seo_urls: tuple[SeoUrlRow, ...] | None = None
    main_categories: Many[MainCategoryRow] = ()
    cross_sellings: Many[CrossSellingRow] = ()
    downloads: Many[Entity] = ()
    children: Many["ProductRow"] = ()

    @property
    def family(self) -> tuple["ProductRow", ...]:
        return (self, *self.children)

    @property
    def reserved_stock(self) -> int:
        """Count the units in open orders. Shopware 6.5 keeps them in `stock`, and later versions do not."""
        if self.stock is None or self.available_stock is None:
            return 0
        return max(0, self.stock - self.available_stock)


def plain(value: Any) -> Any:
    """Parsed JSON with its decimals as floats again, for values that are passed on unread."""
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return float(value) if isinstance(value, Decimal) else value
