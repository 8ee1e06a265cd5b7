"""A fitted product in the form in which Shopify would read it back. Pure."""

from decimal import Decimal

from catalog_sync.adapters.shopify.attributes import admit_attributes
from catalog_sync.adapters.shopify.extensions import admit_extensions
from catalog_sync.adapters.shopify.gallery import admit_gallery
from catalog_sync.adapters.shopify.handles import as_handle
from catalog_sync.adapters.shopify.obstacles import report_obstacles
from catalog_sync.adapters.shopify.options import admit_options
from catalog_sync.adapters.shopify.pages import admit_categories, admit_page, admit_slugs
from catalog_sync.adapters.shopify.prices import admit_money
from catalog_sync.adapters.shopify.publishing import admit_publishing, is_bound_for_storefront
from catalog_sync.adapters.shopify.shop import Shop
from catalog_sync.canonical import Brand, LossKind, Product, ProductType, StockLevel, Variant
from catalog_sync.canonical.loss import Losses

_MOST_TAGS = 250


def admit(product: Product, current: Product | None, shop: Shop, losses: Losses) -> Product:
    stored = {variant.id: variant for variant in current.variants} if current else {}
    report_obstacles(product, current, shop, losses)
    product = admit_extensions(product, current, losses)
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
    )
    product = admit_publishing(product, current, losses).map_variants(
        lambda variant: _variant(variant, stored.get(variant.id), shop, losses)
    )
    if shop.storefront and is_bound_for_storefront(product, current):
        return product
    # Shopify reports no variant as published unless its product is.
    return product.map_variants(lambda variant: variant.without("active"))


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


def _variant(variant: Variant, stored: Variant | None, shop: Shop, losses: Losses) -> Variant:
    before = stored.attributes if stored else ()
    variant = admit_money(variant, stored, shop, losses).revised(
        sku=(variant.sku or "").strip() or None,
        barcode=(variant.barcode or "").strip() or None,
        weight_grams=round(variant.weight_grams or Decimal(0), 3) or None,
        attributes=admit_attributes(variant.attributes, before, "PRODUCTVARIANT", shop, losses),
    )
    if variant.active:
        return variant
    reason = "a variant can be unpublished only once its product is on sale, so its stock is also set to 0"
    losses.add(
        LossKind.ADJUSTED, "active", variant.label, reason, "Nothing: the stock returns with the variant."
    )
    places = dict.fromkeys(level.location for level in (*variant.stock, *(stored.stock if stored else ())))
    empty = tuple(StockLevel(location=place, quantity=0) for place in places)
    return variant.but(stock=empty, stock_policy="deny")
