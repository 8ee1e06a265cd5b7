"""Shopify records to canonical products. Pure."""

from decimal import Decimal
from typing import Any

from catalog_sync.adapters.shopify.records import ImageRecord, Metafield, ProductRecord, VariantRecord
from catalog_sync.adapters.shopify.rich_text import RICH_TEXT, is_rich_text, to_html
from catalog_sync.adapters.shopify.settings import FileSettings
from catalog_sync.canonical import (
    Amount,
    Attribute,
    Brand,
    Category,
    Choice,
    Cost,
    Media,
    Option,
    Price,
    Product,
    ProductType,
    Seo,
    StockLevel,
    TaxClass,
    TextAttribute,
    Variant,
    Visibility,
)
from catalog_sync.canonical.base import Localized
from catalog_sync.canonical.presentation import VisibilityLevel
from catalog_sync.errors import Refusal

NAMESPACE = "shopify"
_NO_OPTION = "Default Title"
"""Shopify gives a product without options this stand-in."""
MAIN_CHANNEL = "Online Store"
GRAMS = {"g": Decimal(1), "kg": Decimal(1000), "oz": Decimal("28.349523125"), "lb": Decimal("453.59237")}


def decode(record: ProductRecord, settings: FileSettings) -> Product:
    locale = settings.locale
    options = _options(record, locale)
    fields = {**_texts(record, locale), **_classification(record, locale), **_status(record)}
    if record.has("options"):
        fields["options"] = options
    if record.has("images"):
        images = sorted(record.images, key=lambda image: (image.position is None, image.position))
        fields["media"] = tuple({image.src: _media(image, locale) for image in images}.values())
    return Product(
        id=record.id or record.handle,
        key=record.handle,
        slug={locale: record.handle},
        variants=tuple(_variant(variant, record, options, settings) for variant in record.variants),
        extensions={NAMESPACE: record.particulars} if record.particulars else {},
        **fields,
    )


def _localized(text: str | None, locale: str) -> Localized:
    return {locale: text} if text else {}


def _texts(record: ProductRecord, locale: str) -> dict[str, Any]:
    def stated(**sources: str) -> dict[str, Any]:
        return {
            field: _localized(getattr(record, source), locale)
            for field, source in sources.items()
            if record.has(source)
        }

    seo = Seo(**stated(title="seo_title", description="seo_description"))
    return {**stated(name="title", description="body_html"), "seo": seo}


def _classification(record: ProductRecord, locale: str) -> dict[str, Any]:
    vendor, kind = record.vendor, record.product_type
    fields: dict[str, Any] = {}
    if record.has("vendor"):
        fields["brand"] = Brand(key=vendor, name={locale: vendor}) if vendor else None
    if record.has("product_type"):
        fields["product_type"] = ProductType(key=kind, name={locale: kind}) if kind else None
    if record.has("tags"):
        fields["tags"] = tuple(dict.fromkeys(tag.strip() for tag in record.tags if tag.strip()))
    if record.has("category", "collections"):
        found = (*_taxonomy(record.category, locale), *record.collections)
        fields["categories"] = tuple({category.key: category for category in found}.values())
    if record.has("metafields"):
        fields["attributes"] = _attributes(record.metafields, locale)
    return fields


def _attributes(metafields: tuple[Metafield, ...], locale: str) -> tuple[Attribute, ...]:
    return tuple((field.typed or _untyped(field)).but(name={locale: field.label}) for field in metafields)


def _untyped(field: Metafield) -> TextAttribute:
    if is_rich_text(field.value):
        own = {NAMESPACE: {"type": RICH_TEXT}}
        return TextAttribute(key=field.key, type="html", value=to_html(field.value), extensions=own)
    # "1; 2" may be a list or a sentence, so text is the only safe reading.
    return TextAttribute(key=field.key, type="text", value=field.value)


def _taxonomy(path: str | None, locale: str) -> tuple[Category, ...]:
    if path is None or path == "Uncategorized":
        return ()
    category: Category | None = None
    for name in filter(None, (part.strip() for part in path.split(">"))):
        key = f"{category.key} > {name}" if category else name
        category = Category(key=key, name={locale: name}, parent=category)
    return (category,) if category else ()


def _status(record: ProductRecord) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    if record.status:
        fields["status"] = "active" if record.status == "unlisted" else record.status
    if record.published is not None or record.status == "unlisted":
        shown: VisibilityLevel = "link" if record.status == "unlisted" else "everywhere"
        level = "hidden" if record.published is False else shown
        fields["visibility"] = (Visibility(channel=MAIN_CHANNEL, level=level, main=True),)
    return fields


def _options(record: ProductRecord, locale: str) -> tuple[Option, ...]:
    if [variant.option_values for variant in record.variants] == [(_NO_OPTION, None, None)]:
        return ()
    options = []
    for index, option in enumerate(record.options):
        used = [variant.option_values[index] for variant in record.variants]
        ordered = dict.fromkeys([*(value for value in option.values if value in used), *used])
        values = tuple(Choice(key=value, name={locale: value}) for value in ordered if value)
        options.append(Option(key=option.name, name={locale: option.name}, values=values))
    return tuple(options)


def _media(image: ImageRecord, locale: str) -> Media:
    # Storefront JSON leaves the scheme out.
    media = Media(url=f"https:{image.src}" if image.src.startswith("//") else image.src)
    media = media if image.kind == "image" else media.but(kind=image.kind)
    return media.but(alt=_localized(image.alt, locale)) if image.has("alt") else media


def _variant(
    record: VariantRecord, product: ProductRecord, options: tuple[Option, ...], settings: FileSettings
) -> Variant:
    chosen = {}
    for option, value in zip(options, record.option_values, strict=False):
        if value is None:
            raise Refusal(f'a variant has no value for the option "{option.key}"')
        chosen[option.key] = value
    fields = {name: getattr(record, name) for name in ("sku", "barcode") if record.has(name)}
    if product.has("options"):
        for value in record.option_values[len(product.options) :]:
            if value not in (None, _NO_OPTION):
                raise Refusal(f'a variant has the value "{value}" for an option that "options" does not list')
        fields["options"] = chosen
    if record.has("metafields"):
        fields["attributes"] = _attributes(record.metafields, settings.locale)
    if record.requires_shipping is not None:
        fields["requires_shipping"] = record.requires_shipping
    if record.has("image_id", "featured_image"):
        image = _variant_image(record, product)
        fields["media"] = (_media(image, settings.locale),) if image else ()
    fallback_id = (record.sku if not product.has("options") else None) or "default"
    return Variant(
        id=record.id or " / ".join(chosen.values()) or fallback_id,
        extensions={NAMESPACE: record.particulars} if record.particulars else {},
        **fields,
        **_money(record, settings),
        **_stock(record),
        **_weight(record),
    )


def _weight(record: VariantRecord) -> dict[str, Any]:
    if record.grams is None and record.weight is not None:
        if record.weight_unit not in GRAMS:
            raise Refusal(f'a variant has a "weight", and its "weight_unit" is not one of {", ".join(GRAMS)}')
        return {"weight_grams": record.weight * GRAMS[record.weight_unit]}
    return {"weight_grams": record.grams} if record.has("grams") else {}


def _variant_image(record: VariantRecord, product: ProductRecord) -> ImageRecord | None:
    featured = record.featured_image
    for image in product.images:
        if image.src == featured.src if featured else record.image_id and image.id == record.image_id:
            return image
    return featured


def _money(record: VariantRecord, settings: FileSettings) -> dict[str, Any]:
    def amount(value: Decimal) -> Amount:
        return Amount.of(value, includes_tax=settings.prices_include_tax)

    fields: dict[str, Any] = {}
    if record.price is not None:
        price = Price(currency=settings.currency, amount=amount(record.price))
        if record.has("compare_at_price"):
            # Shopify shows no struck-through price for 0.
            price = price.but(compare_at=amount(record.compare_at_price) if record.compare_at_price else None)
        fields["prices"] = (price,)
    elif record.has("price"):
        raise Refusal("a variant has no price")
    if record.has("cost"):
        # Shopify asks for the cost before tax, whatever the shop's prices include.
        costs = [] if record.cost is None else [record.cost]
        fields["costs"] = tuple(Cost(currency=settings.currency, amount=Amount(net=cost)) for cost in costs)
    if record.taxable is False:
        fields["tax"] = TaxClass(rate=Decimal(0))
    return fields


def _stock(record: VariantRecord) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    if record.stock:
        fields["stock"] = record.stock
    elif record.inventory_quantity is not None:
        fields["stock"] = (StockLevel(quantity=record.inventory_quantity),)
    if record.has("inventory_management") and record.inventory_management is None:
        fields["stock_policy"] = "untracked"
    elif record.inventory_policy:
        fields["stock_policy"] = record.inventory_policy
    return fields
