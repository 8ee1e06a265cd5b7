"""An admitted product as a record: the inverse of `decode`. What is absent stays absent. Pure."""

import json
import re
from datetime import date, time
from decimal import Decimal
from typing import Any

from slugify import slugify

from catalog_sync.adapters.shopify.decode import NAMESPACE
from catalog_sync.adapters.shopify.file_collections import collection_named
from catalog_sync.adapters.shopify.records import Metafield, ProductRecord
from catalog_sync.adapters.shopify.rich_text import RICH_TEXT, from_html
from catalog_sync.canonical import (
    Amount,
    Attribute,
    Category,
    Choice,
    JsonAttribute,
    Media,
    Money,
    Product,
    ReferenceAttribute,
    Variant,
)
from catalog_sync.canonical.base import Named
from catalog_sync.canonical.identity import derive_id
from catalog_sync.canonical.media import encoded_url
from catalog_sync.canonical.presentation import Presentation

_METAFIELD_KEY = re.compile(r"[a-z0-9_-]+\.[a-z0-9_-]+")


def to_record(product: Product, locale: str) -> ProductRecord:
    def name_of(thing: Named | None) -> str | None:
        return thing.name.get(locale, thing.key) if thing else None

    paths = (taxonomy_path(each, locale) for each in product.categories)
    options = [{"name": option.key} for option in product.options] or [{"name": "Title"}]
    fields = _stated(
        product,
        description=("body_html", product.description.get(locale)),
        brand=("vendor", name_of(product.brand)),
        product_type=("product_type", name_of(product.product_type)),
        categories=("category", next(filter(None, paths), None)),
        tags=("tags", product.tags),
        status=("status", product.status),
        options=("options", options),
        media=("images", [_image(file, locale, position) for position, file in enumerate(product.media, 1)]),
    )
    fields |= _stated(
        product.seo,
        title=("seo_title", product.seo.title.get(locale)),
        description=("seo_description", product.seo.description.get(locale)),
    )
    if collections := [each for each in product.categories if is_plain_collection(each, locale)]:
        fields["collections"] = collections
    if title := product.name.get(locale):
        fields["title"] = title
    for entry in product.visibility[:1]:
        fields["published"] = entry.level != "hidden"
        if entry.level == "link" and product.status == "active":
            fields["status"] = "unlisted"
    variants = [_variant(variant, product, locale) for variant in product.variants]
    return ProductRecord.model_validate(
        {"handle": product.key or product.id, "variants": variants, **fields, **_additions(product, locale)}
    )


def taxonomy_path(category: Category, locale: str) -> str | None:
    """Only a category that came from Shopify's taxonomy has its path for a key."""
    path = " > ".join(each.name.get(locale, "") for each in category.lineage)
    return path if path == category.key and not (category.slug or category.extensions) else None


def is_plain_collection(category: Category, locale: str) -> bool:
    """Tell a collection that is no more than its title, which is all that the CSV's column holds."""
    return category == collection_named(category.name.get(locale) or category.key, locale)


def as_metafield(attribute: Attribute, locale: str) -> Metafield | None:
    """`None` for a reference, which would need the id that its object has in the shop."""
    if isinstance(attribute, ReferenceAttribute):
        return None
    key = attribute.key
    if not _METAFIELD_KEY.fullmatch(key):
        key = f"custom.{slugify(key, separator='_', max_length=64) or derive_id(key)[:8]}"
    if isinstance(attribute, JsonAttribute):
        text = json.dumps(attribute.value, ensure_ascii=False)
    elif attribute.extensions.get(NAMESPACE, {}).get("type") == RICH_TEXT and isinstance(
        attribute.value, str
    ):
        text = from_html(attribute.value)
    else:
        values = attribute.value if isinstance(attribute.value, tuple) else (attribute.value,)
        text = "; ".join(filter(None, (_text(value, locale) for value in values)))
    return Metafield(key=key, label=attribute.name.get(locale) or attribute.key, value=text)


def _text(value: object, locale: str) -> str:
    match value:
        case bool():
            return str(value).lower()
        case Decimal():
            return f"{value:f}"
        case Money():
            return f"{value.amount:f} {value.currency}"
        case date() | time():
            return value.isoformat()
        case Choice():
            return value.name.get(locale, value.key)
        case dict():
            return str(value.get(locale, ""))
    return str(value)


def _variant(variant: Variant, product: Product, locale: str) -> dict[str, Any]:
    fields = _stated(
        variant,
        sku=("sku", variant.sku),
        barcode=("barcode", variant.barcode),
        weight_grams=("grams", variant.weight_grams),
        requires_shipping=("requires_shipping", variant.requires_shipping),
        costs=("cost", next((cost.amount.net for cost in variant.costs), None)),
        media=("featured_image", next(({"src": encoded_url(file.url)} for file in variant.media), None)),
        tax=("taxable", not (variant.tax and variant.tax.rate == 0)),
    )
    if product.states("options"):
        values = [variant.options.get(option.key) for option in product.options] or ["Default Title"]
        fields |= {f"option{number}": value for number, value in enumerate(values, 1)}
    for price in variant.prices[:1]:
        fields["price"] = _value(price.amount)
        fields |= _stated(
            price, compare_at=("compare_at_price", price.compare_at and _value(price.compare_at))
        )
    if variant.stock:
        fields["inventory_quantity"] = sum(level.quantity for level in variant.stock)
    if policy := variant.stock_policy:
        fields["inventory_management"] = None if policy == "untracked" else "shopify"
        fields["inventory_policy"] = "deny" if policy == "untracked" else policy
    return fields | _additions(variant, locale)


def _additions(shown: Presentation, locale: str) -> dict[str, Any]:
    found = (as_metafield(attribute, locale) for attribute in shown.attributes)
    metafields = [field for field in found if field and field.value]
    own = shown.extensions.get(NAMESPACE, {})
    return _stated(shown, attributes=("metafields", metafields)) | {"particulars": own}


def _image(file: Media, locale: str, position: int) -> dict[str, Any]:
    return {"src": encoded_url(file.url), "position": position} | _stated(
        file, alt=("alt", file.alt.get(locale))
    )


def _value(amount: Amount) -> Decimal | None:
    return amount.net if amount.gross is None else amount.gross


def _stated(model: Any, **fields: tuple[str, Any]) -> dict[str, Any]:
    """Each canonical field comes with the record's name and value for it."""
    return dict(pair for name, pair in fields.items() if model.states(name))
