"""A fitted product in the form in which Shopware would read it back. Pure."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any, TypeVar

from catalog_sync.adapters.shopware.categories import admit_category
from catalog_sync.adapters.shopware.custom_fields import admit_fields, others_among
from catalog_sync.adapters.shopware.gallery import admit_galleries
from catalog_sync.adapters.shopware.obstructions import report_obstructions
from catalog_sync.adapters.shopware.options import admit_options
from catalog_sync.adapters.shopware.particulars import admit_particulars
from catalog_sync.adapters.shopware.product_page import admit_page
from catalog_sync.adapters.shopware.properties import admit_properties, choices_among
from catalog_sync.adapters.shopware.public_price import admit_public_prices, report_hidden_price
from catalog_sync.adapters.shopware.seo_urls import admit_paths
from catalog_sync.adapters.shopware.shared import admit_brand, admit_tag, settings
from catalog_sync.adapters.shopware.shop import Shop, extension
from catalog_sync.adapters.shopware.taxes import admit_tax
from catalog_sync.canonical import ChoiceAttribute, LossKind, Product, Variant
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.presentation import Presentation

P = TypeVar("P", bound=Presentation)


def admit(product: Product, shop: Shop, losses: Losses, current: Product | None = None) -> Product:
    if product.is_simple and product.states("options"):
        product = _as_one_row(product, losses)
    report_obstructions(product, current, shop, losses)
    given = admit_galleries(admit_options(product, shop, losses), current, losses)
    product = _presentation(given, None, (), shop, losses)
    properties = choices_among(product.attributes)
    stored = {variant.id: variant for variant in current.variants} if current else {}

    def admitted(variant: Variant) -> Variant:
        fitted = _terms(_presentation(variant, given, properties, shop, losses), shop, losses)
        if variant.id in stored:
            report_hidden_price(variant, fitted, stored[variant.id], product.id, shop, losses)
        return fitted

    product = product.map_variants(admitted)
    return admit_page(product, current) if shop.main_channel else product


def _as_one_row(product: Product, losses: Losses) -> Product:
    """A product without options is a single row, so what its variant shows becomes the product's."""
    (variant,) = product.variants
    own: dict[str, Any] = {
        name: getattr(variant, name) for name in Presentation.model_fields if getattr(variant, name)
    }
    for name in ("attributes", "media"):
        if name in own:
            own[name] = tuple({item.key: item for item in (*getattr(product, name), *own[name])}.values())
    for name in ("name", "description", "slug", "search_keywords"):
        if name in own:
            own[name] = getattr(product, name) | own[name]
    own["seo"] = product.seo.but(**{name: texts for name, texts in variant.seo if texts})
    if "extensions" in own:
        own["extensions"] = extension({**settings(product), **settings(variant)})
    if not variant.active:
        own["status"] = "draft"
    if product.key and product.key not in (variant.sku, *product.slug.values()):
        reason = "a Shopware product without variants has one number, which is its SKU"
        losses.add(
            LossKind.UNSUPPORTED, "key", product.key, reason, "Nothing, unless other systems use the key."
        )
    bare = variant.without(*Presentation.model_fields, "active")
    return product.without("key").but(**own, variants=(bare,))


def _presentation(
    shown: P, parent: Product | None, inherited: Sequence[ChoiceAttribute], shop: Shop, losses: Losses
) -> P:
    """Admit what a product shows, or with its `parent` what a variant does."""
    # A variant's main category may be one that it inherits.
    assigned = shown.categories or (
        parent.categories if parent and "mainCategories" in settings(shown) else ()
    )
    categories = {
        category.key: admitted
        for category in assigned
        if (admitted := admit_category(category, shop, losses))
    }
    category_keys = {key: category.key for key, category in categories.items()}
    return shown.revised(
        brand=shown.brand and admit_brand(shown.brand, shop, losses),
        tags=tuple({tag.casefold(): tag for tag in (admit_tag(tag, shop) for tag in shown.tags)}.values()),
        categories=shown.categories and tuple({each.key: each for each in categories.values()}.values()),
        attributes=(
            *admit_properties(choices_among(shown.attributes), inherited, shop, losses),
            *admit_fields(others_among(shown.attributes), shop, losses),
        ),
        slug=admit_paths(shown.slug, losses),
        extensions=extension(
            settings(shown)
            and admit_particulars(settings(shown), category_keys, shop, losses, is_variant=bool(parent))
        ),
    )


def _terms(variant: Variant, shop: Shop, losses: Losses) -> Variant:
    def rounded(field: str, value: Decimal | None, digits: int) -> Decimal | None:
        if value is None or value == round(value, digits):
            return value
        reason = "Shopware keeps kilograms and millimetres to three decimals, so it was rounded"
        losses.add(LossKind.ADJUSTED, field, f"{value:f}", reason, "Nothing, if that is close enough.")
        return round(value, digits)

    return variant.revised(
        prices=admit_public_prices(variant.prices, shop, losses),
        tax=variant.tax and admit_tax(variant.tax, shop, losses),
        weight_grams=rounded("weight_grams", variant.weight_grams, 0),
        dimensions=variant.dimensions.revised(
            **{name: rounded("dimensions", value, 3) for name, value in variant.dimensions}
        ),
    )
