"""Name what a source's product has in fields that catalog-sync does not read, known to us or not."""

from collections.abc import Iterable, Iterator

from pydantic.alias_generators import to_camel

from catalog_sync.adapters.commercetools.categories import with_ancestors
from catalog_sync.adapters.commercetools.family import Family, links_of
from catalog_sync.adapters.commercetools.project import Project
from catalog_sync.adapters.commercetools.resources import (
    MasterData,
    Part,
    PriceResource,
    ProductData,
    ProductResource,
    TypeResource,
    VariantData,
)
from catalog_sync.adapters.unread import report_unread
from catalog_sync.canonical import LossKind
from catalog_sync.canonical.loss import Losses

_BOOKKEEPING = frozenset(
    {"id", "createdAt", "createdBy", "lastModifiedAt", "lastModifiedBy", "warnings"}
    | {"lastMessageSequenceNumber", "versionModifiedAt", "lastVariantId"}
)
# Projections and drafts have the fields of a product and of its data side by side.
_OF_A_PRODUCT = frozenset(
    to_camel(name) for model in (ProductResource, MasterData, ProductData) for name in model.model_fields
) | {"publish"}
_SELECTED_PRICES = frozenset({"price", "scopedPrice", "scopedPriceDiscounted", "recurrencePrices"})
_IMPLIED = {
    "": _OF_A_PRODUCT,
    "variants.": frozenset({"isMatchingVariant"}),
    "prices.value.": frozenset({"type"}),
    "categories.": frozenset({"ancestors"}),
    "customerGroup.": frozenset({"groupName"}),
}
"""By the path to a part, its keys that say nothing which others do not."""
_RETIRED_DEFAULT = ("displayGroup", "Other")
"""Older projects have this in every attribute definition."""

Placed = tuple[str, Iterable[Part | None]]
"""What reports put before the name of a field, and the parts that are there."""


def report_unread_fields(family: Family, project: Project, losses: Losses) -> None:
    """Add a loss for each unread field of the product, and of the resources that it refers to."""
    _report_staged(family, losses)
    _report_unused_prices(family, losses)
    for entries in (family.inventory or {}).values():
        for entry in entries:
            report_unread(losses, "inventory.key", entry.key)
    implied = _IMPLIED | {"variants.": _IMPLIED["variants."] | _copies(family)}
    for path, parts in (*_own_parts(family), *_shared_parts(family, project)):
        passed_over = _BOOKKEEPING | implied.get(path, frozenset())
        for part in filter(None, parts):
            for name, value in (part.model_extra or {}).items():
                if name not in passed_over and (name, value) != _RETIRED_DEFAULT:
                    report_unread(losses, path + name, value)


def _copies(family: Family) -> frozenset[str]:
    """Return the keys of a variant that only repeat the prices and the inventory that were read."""
    has_prices = family.prices is not None or not family.has_standalone_prices
    copies = _SELECTED_PRICES if has_prices else frozenset()
    return copies if family.inventory is None else copies | {"availability"}


def _report_staged(family: Family, losses: Losses) -> None:
    """Name the fields with staged edits, unless it is the staged version that is read."""
    if family.prefers_staged:
        return
    versions = family.product.master_data
    pairs: list[tuple[Part, Part]] = [
        (each.current, each.staged) for each in family.modules or () if each.published and each.staged
    ]
    may_differ = versions.has_staged_changes or "has_staged_changes" not in versions.model_fields_set
    if family.is_published and may_differ:
        pairs.insert(0, (versions.current, versions.staged))
    differing = {
        to_camel(name): None
        for current, staged in pairs
        for name in type(current).model_fields
        if getattr(current, name) != getattr(staged, name)
    }
    if differing:
        reason = "the product has staged edits, and only its published data is read"
        remedy = 'Publish them in the source, or set "data" to "staged" in its connection.'
        losses.add(LossKind.UNREAD, "staged", ", ".join(differing), reason, remedy)


def _report_unused_prices(family: Family, losses: Losses) -> None:
    if family.has_standalone_prices:
        kind, skus = "embedded", [each.sku or str(each.id) for each in family.variants if each.prices]
    else:
        kind, skus = "standalone", [sku for sku, found in (family.prices or {}).items() if found]
    if skus:
        reason = f"it has {kind} prices, which its price mode does not use, so no buyer pays them"
        remedy = "Change the product's price mode in the source, if they should apply."
        losses.add(LossKind.UNREAD, "prices", ", ".join(skus), reason, remedy)


def _own_parts(family: Family) -> Iterator[Placed]:
    variants: list[VariantData] = list(family.variants)
    assets = [asset for variant in variants for asset in variant.assets]
    sources = [source for asset in assets for source in asset.sources]
    images = [image for variant in variants for image in variant.images]
    prices: list[PriceResource] = [price for variant in family.variants for price in variant.prices]
    prices += (price for found in (family.prices or {}).values() for price in found)
    tiers = [tier for price in prices for tier in price.tiers]
    yield "", (family.product, family.product.master_data, family.data)
    yield "searchKeywords.", (each for words in family.data.search_keywords.values() for each in words)
    yield "variants.", (*variants, *(family.modules or ()))
    yield "attributes.", family.values
    yield "images.", images
    yield "images.dimensions.", (image.dimensions for image in images)
    yield "assets.", assets
    yield "assets.sources.", sources
    yield "assets.sources.dimensions.", (source.dimensions for source in sources)
    yield "prices.", prices
    yield "prices.tiers.", tiers
    yield "prices.value.", (*(price.value for price in prices), *(tier.value for tier in tiers))
    yield "inventory.", (entry for found in (family.inventory or {}).values() for entry in found)


def _shared_parts(family: Family, project: Project) -> Iterator[Placed]:
    yield "categories.", with_ancestors((link.id for link in family.data.categories), project)
    yield from _type_parts(project.types.by_id[family.product.product_type.id])
    if tax := family.product.tax_category and project.taxes.by_id.get(family.product.tax_category.id):
        yield "taxCategory.", [tax]
        yield "taxCategory.rates.", tax.rates
    links = dict.fromkeys(links_of(family))
    yield "channel.", (project.channels.by_id.get(id_) for kind, id_ in links if kind == "channel")
    yield "customerGroup.", (project.groups.by_id.get(id_) for kind, id_ in links if kind == "customer-group")


def _type_parts(kind: TypeResource) -> Iterator[Placed]:
    elements = [each.type.element for each in kind.attributes]
    yield "productType.", [kind]
    yield "productType.attributes.", kind.attributes
    yield "productType.attributes.type.", (*elements, *(each.type for each in kind.attributes))
    yield "productType.attributes.type.values.", (value for each in elements for value in each.values or ())
