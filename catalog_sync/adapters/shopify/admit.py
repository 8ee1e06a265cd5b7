"""A fitted product in the form in which Shopify would read it back. Pure."""

import json
from collections.abc import Collection
from decimal import Decimal

from pydantic import JsonValue

from catalog_sync.adapters.shopify.attributes import admit_attributes
from catalog_sync.adapters.shopify.decode_nodes import WEIGHT_UNITS
from catalog_sync.adapters.shopify.gallery import admit_gallery
from catalog_sync.adapters.shopify.handles import as_handle
from catalog_sync.adapters.shopify.options import admit_options
from catalog_sync.adapters.shopify.pages import admit_categories, admit_page, admit_slugs
from catalog_sync.adapters.shopify.prices import admit_money
from catalog_sync.adapters.shopify.publishing import admit_publishing
from catalog_sync.adapters.shopify.shop import Shop, extension, own
from catalog_sync.canonical import Brand, LossKind, Product, ProductType, StockLevel, Variant
from catalog_sync.canonical.base import Extensions
from catalog_sync.canonical.loss import Losses

_MOST_TAGS = 250
_PRODUCT_PARTICULARS = ("category", "gift_card", "template_suffix")
_VARIANT_PARTICULARS = ("harmonized_system_code", "country_of_origin", "unit_price", "weight_unit")


def admit(product: Product, current: Product | None, shop: Shop, losses: Losses) -> Product:
    product = admit_options(product, current, shop.locale, losses)
    product = admit_gallery(product, current, shop.locale, losses)
    product = _address(admit_page(product, current, shop.locale, losses), current, shop.locale, losses)
    for words in product.search_keywords.values():
        reason = "Shopify's search has no keywords by product"
        losses.add(LossKind.UNSUPPORTED, "search_keywords", ", ".join(words), reason, "Use tags or synonyms.")
    stored_attributes = current.attributes if current else ()
    product = _vendor(product.without("search_keywords"), current, shop, losses).revised(
        product_type=product.product_type and _product_type(product.product_type, shop.locale),
        tags=_tags(product, current, losses),
        categories=admit_categories(product, current, shop, losses),
        attributes=admit_attributes(product.attributes, stored_attributes, "PRODUCT", shop, losses),
        extensions=_product_particulars(product, current, losses),
    )
    stored = {variant.id: variant for variant in current.variants} if current else {}
    return admit_publishing(product, current, losses).map_variants(
        lambda variant: _variant(variant, stored.get(variant.id), shop, losses)
    )


def _address(product: Product, current: Product | None, locale: str, losses: Losses) -> Product:
    """The handle is both slug and key. Without either, Shopify makes one from the title."""
    kept = current.key if current else product.key
    handle = as_handle(product.slug.get(locale, "")) or as_handle(kept or "")
    if product.key and as_handle(product.key) != handle:
        reason = "a Shopify product has no key beside its handle"
        losses.add(
            LossKind.UNSUPPORTED, "key", product.key, reason, "Nothing, unless other systems use the key."
        )
    product = product.revised(slug=admit_slugs(product.slug, handle, "slug", locale, losses))
    return product.but(key=handle) if handle and current is None else product.without("key")


def _vendor(product: Product, current: Product | None, shop: Shop, losses: Losses) -> Product:
    if (brand := product.brand) is None:
        # Shopify names the shop as the vendor of a product that has none.
        is_default = current is None or current.brand is None or current.brand.key == shop.name
        return product.without("brand") if is_default else product
    name = brand.name[shop.locale].strip()
    others = (text for text in brand.name.values() if text.strip() != name)
    for value in (*others, *brand.description.values(), *filter(None, [brand.url])):
        reason = "a Shopify vendor is just a name, in one language"
        losses.add(LossKind.UNSUPPORTED, "brand", value, reason, "Keep it in a page or a metaobject.")
    return product.but(brand=Brand(key=name, name={shop.locale: name}))


def _product_type(kind: ProductType, locale: str) -> ProductType:
    names = {language: text.strip() for language, text in kind.name.items()}
    return ProductType(key=names[locale], name=names)


def _tags(product: Product, current: Product | None, losses: Losses) -> tuple[str, ...]:
    spellings = {tag.casefold(): tag for tag in current.tags} if current else {}
    tags: dict[str, str] = {}
    for given in product.tags:
        tag = " ".join(given.replace(",", " ").split()) if "," in given else given.strip()
        if "," in given:
            reason = "Shopify splits a tag at a comma, so that was left out"
            losses.add(LossKind.ADJUSTED, "tags", given, reason, "Reword it in the source.")
        if len(tags) >= _MOST_TAGS:
            reason = f"a Shopify product has {_MOST_TAGS} tags at most"
            losses.add(LossKind.UNSUPPORTED, "tags", given, reason, "Use fewer in the source.")
        elif tag:
            tags.setdefault(tag.casefold(), spellings.get(tag.casefold(), tag))
    return tuple(tags.values())


def _product_particulars(product: Product, current: Product | None, losses: Losses) -> Extensions:
    # Whether a product is a gift card is fixed when it is created.
    is_fixed = current is not None and not own(current.extensions).get("gift_card")
    known = [name for name in _PRODUCT_PARTICULARS if not (name == "gift_card" and is_fixed)]
    return _particulars(own(product.extensions), known, losses)


def _particulars(values: dict[str, JsonValue], known: Collection[str], losses: Losses) -> Extensions:
    kept = {name: value for name, value in values.items() if name in known and _is_sound(name, value)}
    if rest := {name: value for name, value in values.items() if name not in kept and value}:
        text = json.dumps(rest, ensure_ascii=False, sort_keys=True)
        reason = "these settings cannot be written to a live shop"
        losses.add(LossKind.UNSUPPORTED, "extensions.shopify", text, reason, "Set what matters in the shop.")
    return extension(kept)


def _is_sound(name: str, value: JsonValue) -> bool:
    if name == "weight_unit":
        return str(value) in WEIGHT_UNITS.keys() - {"kg"}
    if name == "category":
        return str(value).startswith("gid://shopify/TaxonomyCategory/")
    return bool(value) and isinstance(value, {"gift_card": bool, "unit_price": dict}.get(name, str))


def _variant(variant: Variant, stored: Variant | None, shop: Shop, losses: Losses) -> Variant:
    before = stored.attributes if stored else ()
    variant = admit_money(variant, stored, shop, losses).revised(
        sku=(variant.sku or "").strip() or None,
        barcode=(variant.barcode or "").strip() or None,
        weight_grams=round(variant.weight_grams or Decimal(0), 3) or None,
        attributes=admit_attributes(variant.attributes, before, "PRODUCTVARIANT", shop, losses),
        extensions=_particulars(own(variant.extensions), _VARIANT_PARTICULARS, losses),
    )
    if not variant.active:
        reason = "Shopify cannot withdraw one variant, so a job that owns the stock shows it as sold out"
        losses.add(LossKind.ADJUSTED, "active", variant.label, reason, "Remove it in the source to hide it.")
        places = dict.fromkeys(
            level.location for level in (*variant.stock, *(stored.stock if stored else ()))
        )
        empty = tuple(StockLevel(location=place, quantity=0) for place in places)
        variant = variant.but(stock=empty, stock_policy="deny")
    return variant.without("active")
