"""Turn a stored product family into a canonical product, without sending a request.

`decode` gives what is stored, which a target compares and updates. `read_family` gives what buyers are
offered, which a source passes on.
"""

from collections.abc import Sequence
from typing import Any, TypeVar

from pydantic import ValidationError

from catalog_sync.adapters.shopware.categories import as_offered
from catalog_sync.adapters.shopware.custom_fields import decode_fields
from catalog_sync.adapters.shopware.gallery import decode_gallery, galleries_as_offered
from catalog_sync.adapters.shopware.inheritance import stored_terms, variant_fields
from catalog_sync.adapters.shopware.options import decode_choices, decode_options
from catalog_sync.adapters.shopware.particulars import decode_particulars
from catalog_sync.adapters.shopware.product_page import without_page
from catalog_sync.adapters.shopware.properties import choices_among, decode_properties
from catalog_sync.adapters.shopware.public_price import as_paid
from catalog_sync.adapters.shopware.rows import ProductRow
from catalog_sync.adapters.shopware.seo_urls import decode_paths
from catalog_sync.adapters.shopware.shop import Shop, extension, seo_of
from catalog_sync.adapters.shopware.unread_fields import report_unread_fields
from catalog_sync.adapters.shopware.visibility import decode_visibility, visibility_as_offered
from catalog_sync.canonical import ChoiceAttribute, LossKind, Product, StockLevel, Variant
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.presentation import Presentation
from catalog_sync.canonical.reading import Extracted, Reading, Rejected
from catalog_sync.errors import Refusal
from catalog_sync.validation import explain

P = TypeVar("P", bound=Presentation)


def read_family(row: ProductRow, shop: Shop, place: str) -> Reading:
    losses = Losses()
    try:
        product = _as_offered(decode(row, shop, losses), shop, losses)
        report_unread_fields(row, shop, losses)
        return Extracted(product, losses)
    except (Refusal, ValidationError) as error:
        fault = explain(error) if isinstance(error, ValidationError) else error
        reason = f'{place}, product "{row.product_number or row.id}": {fault}.'
        is_off_sale = row.active is False and not any(child.active for child in row.children)
        return Rejected(row.id, reason, row.product_number, is_off_sale=is_off_sale)


def decode_stored(row: ProductRow, shop: Shop) -> Product:
    """Decode a target's product, or raise `Refusal` so that it fails alone."""
    try:
        return decode(row, shop, Losses())
    except (Refusal, ValidationError) as error:
        fault = explain(error) if isinstance(error, ValidationError) else error
        name = row.product_number or row.id
        raise Refusal(f'The target\'s product "{name}" cannot be read: {fault}. Correct it there.') from None


def decode(row: ProductRow, shop: Shop, losses: Losses) -> Product:
    """A row without children is itself the one variant, which then has the product's id."""
    fields = _presentation(row, (), shop, losses)
    terms = stored_terms(row, shop, losses)
    # A variant that is switched on sells even while its parent is off.
    is_on_sale = bool(row.active) or any(child.active for child in row.children)
    if row.has("active"):
        fields["status"] = "active" if is_on_sale else "draft"
    if not row.children:
        only = Variant(id=row.id, **_own(row), **variant_fields(terms, {}))
        return Product(id=row.id, options=(), variants=(only.but(options={}),), **fields)
    properties = choices_among(fields.get("attributes", ()))
    has_options = all(child.options is not None for child in row.children)
    variants = []
    for child in row.children:
        own = _own(child) | variant_fields(stored_terms(child, shop, losses), terms)
        if has_options:
            own["options"] = decode_choices(child, shop, losses)
        if child.has("active"):
            own["active"] = (bool(row.active) or not is_on_sale) if child.active is None else child.active
        variants.append(Variant(id=child.id, **own, **_presentation(child, properties, shop, losses)))
    if has_options:
        fields["options"] = decode_options(row, shop)
    return Product(id=row.id, key=row.product_number or None, variants=tuple(variants), **fields)


def _as_offered(product: Product, shop: Shop, losses: Losses) -> Product:
    def shown(each: P) -> P:
        each = visibility_as_offered(each, shop, losses)
        return each.revised(categories=tuple(map(as_offered, each.categories)))

    product = shown(galleries_as_offered(without_page(product), losses))
    return product.map_variants(lambda each: shown(each).revised(prices=as_paid(each.prices, shop, losses)))


def _own(row: ProductRow) -> dict[str, Any]:
    fields: dict[str, Any] = {"sku": row.product_number or None} if row.has("product_number") else {}
    if row.stock is not None:
        fields["stock"] = (StockLevel(quantity=row.stock - row.reserved_stock),)
    return fields


def _presentation(
    row: ProductRow, inherited: Sequence[ChoiceAttribute], shop: Shop, losses: Losses
) -> dict[str, Any]:
    fields = (
        _texts(row, shop, losses) | _classification(row, shop, losses) | decode_gallery(row, shop, losses)
    )
    if row.seo_urls is not None:
        fields["slug"] = decode_paths(row, shop)[0]
    if row.visibilities is not None:
        fields["visibility"] = decode_visibility(row, shop)
    if row.properties is not None or row.has_text("custom_fields"):
        fields["attributes"] = (*decode_properties(row, inherited, shop, losses), *decode_fields(row, shop))
    # References that all lead nowhere say nothing. Stated as empty, they would empty the target's set too.
    sets = {"tags": row.tags, "categories": row.categories, "media": row.media, "attributes": row.properties}
    for name in (name for name, references in sets.items() if references and not fields[name]):
        del fields[name]
    return fields | {"extensions": extension(decode_particulars(row, shop, losses))}


def _texts(row: ProductRow, shop: Shop, losses: Losses) -> dict[str, Any]:
    for texts in row.translations:
        if texts.language_id not in shop.locales:
            reason, remedy = "its language is known by id only", "Export the languages beside the products."
            losses.add(LossKind.UNREADABLE, "translations", texts.name or texts.language_id, reason, remedy)
    fields: dict[str, Any] = {
        name: shop.localized(row, name) for name in ("name", "description") if row.has_text(name)
    }
    if row.has_text("custom_search_keywords"):
        fields["search_keywords"] = shop.localized(row, "custom_search_keywords")
    return fields | {"seo": seo_of(row, shop)}


def _classification(row: ProductRow, shop: Shop, losses: Losses) -> dict[str, Any]:
    def known(field: str, ids: Sequence[str], table: dict[str, Any]) -> list[Any]:
        for id_ in (id_ for id_ in ids if id_ not in table):
            losses.add(
                LossKind.UNREADABLE, field, id_, "it is known by id only", "Export it beside the products."
            )
        return [table[id_] for id_ in dict.fromkeys(ids) if id_ in table]

    fields: dict[str, Any] = {}
    if row.manufacturer_id:
        for brand in known("brand", [row.manufacturer_id], shop.brands.by_id):
            fields["brand"] = brand
    elif row.has("manufacturer_id"):
        fields["brand"] = None
    if row.tags is not None:
        fields["tags"] = tuple(sorted(set(known("tags", [tag.id for tag in row.tags], shop.tags.by_id))))
    if row.categories is not None:
        found = known("categories", [category.id for category in row.categories], shop.categories.by_id)
        fields["categories"] = tuple(sorted(found, key=lambda category: category.key))
    return fields
