"""Products."""

from collections.abc import Iterator, Sequence

from catalog_sync.sandbox.commercetools import errors, fields
from catalog_sync.sandbox.commercetools.attributes import Attribute, definitions_of, read_attributes
from catalog_sync.sandbox.commercetools.constraints import check_constraints
from catalog_sync.sandbox.commercetools.documents import Json, fingerprint, present, repeated
from catalog_sync.sandbox.commercetools.embedded_actions import EMBEDDED_ACTIONS
from catalog_sync.sandbox.commercetools.forms import Form
from catalog_sync.sandbox.commercetools.inventory import availability
from catalog_sync.sandbox.commercetools.kinds import Kind
from catalog_sync.sandbox.commercetools.product_actions import (
    PRODUCT_ACTIONS,
    PriceMode,
    price_mode_for,
    require_category,
)
from catalog_sync.sandbox.commercetools.product_data import (
    OrderHint,
    SearchKeywords,
    VariantDraft,
    embed,
    variant_draft,
    variants_of,
    versions_of,
)
from catalog_sync.sandbox.commercetools.shop import Shop
from catalog_sync.sandbox.commercetools.store import Term, links, terms_of
from catalog_sync.sandbox.commercetools.values import (
    CategoryLink,
    Filled,
    Localized,
    Name,
    ProductTypeLink,
    Slug,
    StateLink,
    TaxCategoryLink,
)


def _create(
    shop: Shop,
    *,
    product_type: ProductTypeLink,
    name: Name,
    slug: Slug,
    key: Filled | None = None,
    description: Localized | None = None,
    categories: Sequence[CategoryLink] = (),
    category_order_hints: dict[str, OrderHint] | None = None,
    meta_title: Localized | None = None,
    meta_description: Localized | None = None,
    meta_keywords: Localized | None = None,
    search_keywords: SearchKeywords | None = None,
    attributes: Sequence[Attribute] = (),
    master_variant: VariantDraft | None = None,
    variants: list[VariantDraft] | None = None,
    tax_category: TaxCategoryLink | None = None,
    state: StateLink | None = None,
    price_mode: PriceMode | None = None,
    publish: bool = False,
) -> Json:
    product = present(
        key=key,
        productType=product_type,
        taxCategory=tax_category,
        priceMode=price_mode_for(shop, price_mode),
        lastVariantId=0,
    )
    data = present(
        name=name,
        slug=slug,
        description=description,
        categories=[*categories],
        categoryOrderHints=category_order_hints or {},
        metaTitle=meta_title,
        metaDescription=meta_description,
        metaKeywords=meta_keywords,
        searchKeywords=search_keywords or {},
        attributes=read_attributes(shop, definitions_of(shop, product_type), "Product", attributes),
        **_first_variants(shop, product, master_variant, variants),
    )
    for category_id in repeated(category["id"] for category in categories):
        raise errors.invalid_operation(f"The category {category_id} is given twice.")
    for category_id in data["categoryOrderHints"]:
        require_category(data, category_id)
    master_data = {"current": data, "staged": data, "published": publish, "hasStagedChanges": False}
    return {**product, "masterData": master_data}


def _first_variants(shop: Shop, product: Json, master: Json | None, others: list[Json] | None) -> Json:
    if shop.is_modular:
        if master is not None or others is not None:
            raise errors.invalid_operation("In a Modular catalog, variants are created through /variants.")
        return {"variants": []}
    if master is None and others:
        raise errors.required_field("masterVariant")
    first, *rest = (embed(shop, product, draft) for draft in (master or variant_draft(shop), *(others or ())))
    return {"masterVariant": first, "variants": rest}


def _distinct_versions(product: Json) -> list[Json]:
    staged, current = versions_of(product)
    return [staged] if staged == current else [staged, current]


def _terms(product: Json) -> Iterator[Term]:
    yield from links(product["productType"], product.get("taxCategory"))
    if product["masterData"]["published"]:
        yield "published", "true"
    for data in _distinct_versions(product):
        yield from ((f"slug.{locale}", text) for locale, text in data["slug"].items())
        yield from links(*data["categories"])
        for variant in variants_of(data):
            yield from terms_of("sku", variant.get("sku"))
            for price in variant["prices"]:
                yield from links(price.get("channel"), price.get("customerGroup"))


def _check(shop: Shop, product: Json) -> None:
    for data in _distinct_versions(product):
        shop.claim_slug("product", product, data["slug"])
        variants = variants_of(data)
        if len(variants) > (limit := shop.limits.embedded_variants):
            raise errors.limit_exceeded("product", limit, "variants in a product")
        for field in ("sku", "key"):
            for value in repeated(variant.get(field) for variant in variants):
                raise errors.duplicate_field(field, value)
        for variant in variants:
            shop.claim("product", product, "sku", variant.get("sku"))
        check_constraints(definitions_of(shop, product["productType"]), variants)
        _check_distinct([variant for variant in variants if "sku" not in variant and "key" not in variant])


def _check_distinct(anonymous: list[Json]) -> None:
    seen = set()
    for variant in anonymous:
        values = {
            "prices": [{k: v for k, v in price.items() if k != "id"} for price in variant["prices"]],
            "attributes": sorted(variant["attributes"], key=lambda attribute: attribute["name"]),
        }
        if (identity := fingerprint([values, variant["images"]])) in seen:
            message = "Two variants differ in none of SKU, key, images, prices and attributes."
            raise errors.refusal("DuplicateVariantValues", message, variantValues=values)
        seen.add(identity)


def _settle(shop: Shop, old: Json, product: Json) -> None:
    product["masterData"]["hasStagedChanges"] = len(_distinct_versions(product)) > 1


def _release(shop: Shop, product: Json) -> None:
    if product["masterData"]["published"]:
        raise errors.invalid_operation("A published product cannot be deleted. Unpublish it first.")


def _decorate(shop: Shop, product: Json) -> None:
    for data in versions_of(product):
        for variant in variants_of(data):
            if "sku" in variant and (stock := availability(shop, variant["sku"])):
                variant["availability"] = stock


PRODUCT = Kind(
    type_id="product",
    path="products",
    scopes=("products",),
    fields={
        **fields.PRODUCT,
        "masterData": {**fields.PUBLICATION, "current": fields.PRODUCT_DATA, "staged": fields.PRODUCT_DATA},
    },
    draft=Form(_create),
    actions=PRODUCT_ACTIONS | EMBEDDED_ACTIONS,
    terms=_terms,
    check=_check,
    settle=_settle,
    release=_release,
    decorate=_decorate,
)
