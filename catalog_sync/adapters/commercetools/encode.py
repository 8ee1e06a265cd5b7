"""A canonical product in the API's terms, as drafts. Pure. All that it refers to must be in the project."""

from dataclasses import dataclass
from typing import Any

from catalog_sync.adapters.commercetools.categories import POSITION
from catalog_sync.adapters.commercetools.descriptions import as_stored
from catalog_sync.adapters.commercetools.evolution import Evolution
from catalog_sync.adapters.commercetools.gallery import gallery_drafts
from catalog_sync.adapters.commercetools.keys import distinct_key, stand_in_key, unfinished_key
from catalog_sync.adapters.commercetools.keywords import keyword_drafts
from catalog_sync.adapters.commercetools.layout import lay_out
from catalog_sync.adapters.commercetools.offers import is_standalone
from catalog_sync.adapters.commercetools.prices import Scope, price_draft, scope_of
from catalog_sync.adapters.commercetools.project import Project, particulars
from catalog_sync.adapters.commercetools.resources import Definition, Json, PriceResource, link, present
from catalog_sync.adapters.commercetools.values import pending, without_pending
from catalog_sync.canonical import Product, TaxClass, Variant
from catalog_sync.canonical.loss import Losses


@dataclass(frozen=True)
class VariantForm:
    sku: str | None
    key: str | None
    is_active: bool
    attributes: dict[str, Any]
    images: dict[str, Json]
    assets: list[Json]
    prices: dict[Scope, Json]
    stock: dict[str | None, int]
    """By the id of the supply channel."""


@dataclass(frozen=True)
class ProductForm:
    key: str | None
    type_id: str
    definitions: dict[str, Definition]
    tax_id: str | None
    is_active: bool
    is_standalone: bool
    texts: dict[str, Json]
    """By the API's name for the field."""
    categories: dict[str, str | None]
    """The product's order hint in each, by id."""
    attributes: dict[str, Any]
    """Those at product level."""
    same_for_all: dict[str, Any]
    variants: dict[str, VariantForm]
    """By canonical id, the master first."""
    is_incomplete: bool
    """References were left out, because the project lacks what they point to."""

    def variant_draft(self, id_: str) -> Json:
        variant = self.variants[id_]
        return present(
            sku=variant.sku,
            key=variant.key,
            attributes=_listed(self.same_for_all | variant.attributes),
            images=list(variant.images.values()),
            assets=variant.assets,
            prices=None if self.is_standalone else list(variant.prices.values()),
        )


def encode(product: Product, current: Product | None, project: Project) -> ProductForm:
    layout = lay_out(product, current, Evolution(project, Losses()))
    definitions = project.types.by_id[layout.type_id].definitions
    common, tax = _resolved(layout.common), tax_of(product, current)
    return ProductForm(
        key=product.key,
        type_id=layout.type_id,
        definitions=definitions,
        tax_id=project.taxes.id_for(tax_label(tax)) if tax else None,
        is_active=product.status == "active",
        is_standalone=is_standalone(product),
        texts=_texts(product),
        categories={
            project.categories.id_for(each.key): particulars(each).get(POSITION)
            for each in product.categories
        },
        attributes={name: value for name, value in common.items() if definitions[name].level == "Product"},
        same_for_all={name: value for name, value in common.items() if definitions[name].level == "Variant"},
        variants={each.id: _variant(each, layout.by_variant[each.id], project) for each in product.variants},
        is_incomplete=bool(pending([layout.common, layout.by_variant])),
    )


def tax_of(product: Product, current: Product | None) -> TaxClass | None:
    """Variants that are not the job's still show the old tax."""
    held = current.variants[0].tax if current else None
    return next((each.tax for each in product.variants if each.tax and each.tax != held), held)


def tax_label(tax: TaxClass) -> str:
    return tax.key or tax.name or ""


def product_draft(form: ProductForm, proposed_id: str, *, is_modular: bool) -> Json:
    """A product whose prices follow in other requests is published after them."""
    # The key counts too, or an earlier product with this id, which nothing leads to now, blocks the slug.
    identity = proposed_id + (form.key or "")
    slug = {locale: distinct_key(name, identity) for locale, name in form.texts["name"].items()}
    key = form.key or stand_in_key(proposed_id)
    master, *others = map(form.variant_draft, form.variants)
    return present(
        **form.texts | {"slug": form.texts["slug"] or slug},
        key=unfinished_key(key) if form.is_active and form.is_standalone else key,
        productType=link("product-type", form.type_id),
        taxCategory=form.tax_id and link("tax-category", form.tax_id),
        categories=[link("category", id_) for id_ in form.categories],
        categoryOrderHints=present(**form.categories),
        attributes=_listed(form.attributes),
        priceMode="Standalone" if form.is_standalone and not is_modular else None,
        publish=form.is_active and not form.is_standalone,
    ) | ({} if is_modular else {"masterVariant": master, "variants": others})


def _variant(variant: Variant, attributes: dict[str, Any], project: Project) -> VariantForm:
    images, assets = gallery_drafts(variant.media, project)
    drafts = (price_draft(price, project) for price in variant.prices)
    return VariantForm(
        sku=variant.sku,
        key=particulars(variant).get("key"),
        is_active=variant.active,
        attributes=_resolved(attributes),
        images=images,
        assets=assets,
        prices={scope_of(PriceResource.model_validate(draft)): draft for draft in drafts},
        stock={
            level.location and project.channels.id_for(level.location): level.quantity
            for level in variant.stock
        },
    )


def _texts(product: Product) -> dict[str, Json]:
    return {
        "name": product.name,
        "slug": product.slug,
        "description": as_stored(product.description),
        "metaTitle": product.seo.title,
        "metaDescription": product.seo.description,
        "metaKeywords": product.seo.keywords,
        "searchKeywords": keyword_drafts(product),
    }


def _resolved(values: dict[str, Any]) -> dict[str, Any]:
    return {name: kept for name, value in values.items() if (kept := without_pending(value)) is not None}


def _listed(values: dict[str, Any]) -> list[Json]:
    return [{"name": name, "value": value} for name, value in values.items()]
