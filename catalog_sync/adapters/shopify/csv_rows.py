"""A record as rows of the product CSV: the inverse of `csv_product`. Pure."""

from collections.abc import Mapping
from decimal import Decimal
from itertools import zip_longest
from typing import Any

from pydantic import BaseModel, ConfigDict

from catalog_sync.adapters.files import cells
from catalog_sync.adapters.shopify.columns import HEADER_OF, locate, market_header, metafield_header
from catalog_sync.adapters.shopify.records import ImageRecord, ProductRecord, Record, VariantRecord

Cells = dict[str, str]
"""By header. A column that no row of a file has says nothing."""
_OF_A_VARIANT = (
    *("option1", "option2", "option3", "sku", "barcode", "grams", "price", "compare_at_price", "cost"),
    *("taxable", "requires_shipping", "inventory_management", "inventory_policy", "inventory_quantity"),
)
SOME_METAFIELD = "Google Shopping / Custom Label 4"
"""Left blank, it says that a product has no attributes, where no other column can."""


class Particulars(BaseModel):
    """Our extension, as far as the CSV has columns for it."""

    model_config = ConfigDict(frozen=True, coerce_numbers_to_str=True)

    gift_card: bool | None = None
    option1_linked_to: str | None = None
    option2_linked_to: str | None = None
    option3_linked_to: str | None = None
    excluded_markets: list[str] = []
    weight_unit: str | None = None
    fulfillment_service: str | None = None
    tax_code: str | None = None
    more_barcodes: list[str] = []
    market_prices: dict[str, dict[str, str]] = {}
    columns: dict[str, str] = {}


def to_rows(record: ProductRecord) -> list[Cells]:
    rows = [
        _under_headers({"handle": record.handle})
        | (_variant(variant) if variant else {})
        | (_image(image) if image else {})
        for variant, image in zip_longest(record.variants, record.images)
    ]
    # What the first variant says of itself is read as the product's, so it cannot say anything else.
    rows[0] = _product(record) | rows[0]
    return rows


def _product(record: ProductRecord) -> Cells:
    own = Particulars.model_validate(record.particulars)
    fields = _stated(
        record, "title", "body_html", "vendor", "category", "product_type", "published", "status"
    )
    fields |= _stated(record, "seo_title", "seo_description")
    fields |= own.model_dump(
        include={"gift_card", *(f"option{n}_linked_to" for n in "123")}, exclude_none=True
    )
    fields |= {f"option{number}_name": option.name for number, option in enumerate(record.options, 1)}
    for collection in record.collections:
        fields["collection"] = next(iter(collection.name.values()))
    if record.has("tags"):
        fields["tags"] = ", ".join(record.tags)
    if record.has("images"):
        fields["image_src"] = None
    metafields = _metafields(record) or ({SOME_METAFIELD: ""} if record.has("metafields") else {})
    excluded = {market_header("included", market): "false" for market in own.excluded_markets}
    return _under_headers(fields) | metafields | excluded


def _variant(record: VariantRecord) -> Cells:
    own = Particulars.model_validate(record.particulars)
    fields = _stated(record, *_OF_A_VARIANT)
    fields |= own.model_dump(include={"weight_unit", "fulfillment_service", "tax_code"}, exclude_none=True)
    if record.has("inventory_management"):
        fields.setdefault("fulfillment_service", "manual")
    if own.more_barcodes:
        fields["barcode"] = "; ".join([record.barcode or "", *own.more_barcodes])
    for name in ("sku", "barcode"):
        if text := fields.get(name):
            fields[name] = cells.guarded(text)
    if record.has("featured_image"):
        fields["variant_image"] = record.featured_image and record.featured_image.src
    markets = {
        market_header(name, market): text
        for market, prices in own.market_prices.items()
        for name, text in prices.items()
    }
    # An extension must not be able to set a column that we write ourselves, such as the price.
    others = {header: text for header, text in own.columns.items() if locate([header]).others}
    return _under_headers(fields) | _metafields(record) | markets | others


def _image(image: ImageRecord) -> Cells:
    fields = {"image_src": image.src, "image_position": image.position}
    return _under_headers(fields | ({"image_alt": image.alt} if image.has("alt") else {}))


def _metafields(record: ProductRecord | VariantRecord) -> Cells:
    return {metafield_header(field.key, field.label): field.value for field in record.metafields}


def _stated(record: Record, *names: str) -> dict[str, Any]:
    return {name: getattr(record, name) for name in names if record.has(name)}


def _under_headers(fields: Mapping[str, object]) -> Cells:
    return {HEADER_OF[name]: _text(value, name) for name, value in fields.items()}


def _text(value: object, name: str) -> str:
    if isinstance(value, Decimal):
        return f"{value:f}" if name in ("price", "compare_at_price") else cells.spelled(value)
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else str(value)
