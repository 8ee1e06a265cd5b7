"""A decoded product as a source offers it: what must not go on sale, and what is left behind. Pure."""

from collections.abc import Iterator

from catalog_sync.adapters.shopify.decode_nodes import NO_OPTIONS, is_scheduled
from catalog_sync.adapters.shopify.markets import unfixed_adjustments
from catalog_sync.adapters.shopify.metafields import is_attribute
from catalog_sync.adapters.shopify.nodes import Family, ProductNode
from catalog_sync.adapters.shopify.shop import PRIVATE, SUBSCRIPTION_ONLY, Owner, Shop, extension, own
from catalog_sync.adapters.unread import report_unread
from catalog_sync.canonical import Attribute, LocalizedAttribute, LossKind, Product, Variant
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.reading import Extracted

SUBSCRIPTION = "it is sold only by subscription"
BUNDLE = "it is a bundle of other products"
_COMBINED_LISTING = "it only combines other products in one listing"
_REMEDY = 'Set it up in the target and put it on sale there, in a job whose "on_conflict" is "target".'


def as_source(product: Product, family: Family, shop: Shop) -> Extracted:
    losses = unfixed_adjustments(product, shop)
    product = _without_special_offers(product, family.product, losses)
    _report_schedules(family, shop, losses)
    _report_files(family.product, losses)
    _report_translations(product, family, losses)
    _report_offline_stock(product, shop, losses)
    for name, value in _unread(family):
        report_unread(losses, name, value)
    return Extracted(_with_private_attributes(product, shop) if shop.is_live else product, tuple(losses))


def withhold(product: Product, why: str, losses: Losses) -> Product:
    """Make a draft of a product that a target would sell as an ordinary one. `why` is such as `BUNDLE`."""
    reason = f"{why}, which is not carried over, so it is kept off sale"
    losses.add(LossKind.ADJUSTED, "status", product.status, reason, _REMEDY)
    return product.but(status="draft") if product.status == "active" else product


def _without_special_offers(product: Product, node: ProductNode, losses: Losses) -> Product:
    if node.requires_selling_plan:
        rest = {key: value for key, value in own(product.extensions).items() if key != SUBSCRIPTION_ONLY}
        return withhold(product.but(extensions=extension(rest)), SUBSCRIPTION, losses)
    if node.combined_listing_role == "PARENT":
        return withhold(product, _COMBINED_LISTING, losses)
    bundles = {variant.id for variant in node.variants if variant.requires_components}
    # A file may say only that some variant is a bundle.
    if len(bundles) == len(node.variants) or (node.has_variants_that_requires_components and not bundles):
        return withhold(product, BUNDLE, losses)

    def withheld(variant: Variant) -> Variant:
        if variant.id not in bundles:
            return variant
        reason = (
            "the variant is a bundle of other products, which is not carried over, so it is kept off sale"
        )
        losses.add(LossKind.ADJUSTED, "active", variant.label, reason, _REMEDY)
        return variant.but(active=False)

    return product.map_variants(withheld) if bundles else product


def _report_schedules(family: Family, shop: Shop, losses: Losses) -> None:
    for listing in (
        each for each in family.product.listings if each.publish_date and is_scheduled(each, family)
    ):
        channel = shop.channels.get(listing.publication_id or "", "A sales channel")
        losses.add(
            LossKind.ADJUSTED,
            "visibility",
            f"{channel}: {listing.publish_date:%Y-%m-%d %H:%M %Z}",
            "it is scheduled to be published later, so it is read as hidden until then",
            "Sync with --full once that time has passed.",
        )


def _report_files(node: ProductNode, losses: Losses) -> None:
    for file in node.media:
        if file.status == "FAILED":
            reason, remedy = "Shopify failed to process the file", "Upload it again in the source."
        elif file.status != "READY" and not file.url:
            reason, remedy = "Shopify is still processing the file", "Sync with --full in a few minutes."
        else:
            continue
        losses.add(LossKind.UNREADABLE, "media", file.alt or file.id, reason, remedy)


def _report_translations(product: Product, family: Family, losses: Losses) -> None:
    """Name the translations of metafields that did not become part of an attribute."""
    if not family.translations:
        return
    variants = {variant.id: variant for variant in product.variants}
    owners = [(family.product.metafields, product.attributes)]
    owners += [(node.metafields, variants[node.id].attributes) for node in family.product.variants]
    for metafields, attributes in owners:
        read = {each.key: _languages(each) for each in attributes}
        for node in (each for each in metafields if is_attribute(each.name)):
            for locale in family.translations.get((node.id, "value"), {}).keys() - read.get(node.name, set()):
                reason = "the translation is not a text, or a list of texts as long as the original"
                value = f"{node.name} ({locale})"
                losses.add(LossKind.UNREADABLE, "attributes", value, reason, "Translate it in the target.")


def _languages(attribute: Attribute) -> set[str]:
    if not isinstance(attribute, LocalizedAttribute):
        return set()
    entries = attribute.value if isinstance(attribute.value, tuple) else (attribute.value,)
    return {locale for entry in entries for locale in entry}


def _report_offline_stock(product: Product, shop: Shop, losses: Losses) -> None:
    for variant in product.variants if shop.offline_locations else ():
        for level in (each for each in variant.stock if each.quantity > 0):
            if level.location in shop.offline_locations:
                losses.add(
                    LossKind.UNREAD,
                    "stock",
                    f"{variant.label}: {level.quantity} at {level.location or 'the default location'}",
                    "the location does not fulfill online orders, and the target may offer its stock online",
                    "Give the target such a location too, or drop its stock with a hook.",
                )


def _unread(family: Family) -> Iterator[tuple[str, object]]:
    """Yield the values that no canonical field holds, under the names that the API has for them."""
    node = family.product
    plans = [node.selling_plan_count, *(each.selling_plan_count for each in node.variants)]
    yield "sellingPlanGroups", max(filter(None, plans), default=None)
    yield "combinedListingRole", "CHILD" if node.combined_listing_role == "CHILD" else None
    yield "giftCardSettings", node.gift_card_settings
    yield "translations for one market", list(family.market_translations)
    yield "variants.taxCode", next((each.tax_code for each in node.variants if each.tax_code), None)
    counts = {each.publication_count for each in node.variants if each.published_on_publication is not False}
    if len(counts) > 1:
        yield "variants.resourcePublications", "some variants are in fewer sales channels than others"
    if all(each.has("selected_options") for each in node.variants):
        used = {(each.name, each.value) for variant in node.variants for each in variant.selected_options}
        declared = [(option.name, value.name) for option in node.options for value in option.option_values]
        unused = [": ".join(each) for each in declared if each not in used and each not in NO_OPTIONS.items()]
        yield "option values without a variant", ", ".join(unused)


def _with_private_attributes(product: Product, shop: Shop) -> Product:
    """Mark the metafields that the Storefront API withholds, so that no target gives them out unawares."""

    def marked(attributes: tuple[Attribute, ...], owner: Owner) -> tuple[Attribute, ...]:
        return tuple(
            each
            if (definition := shop.definitions.get((owner, each.key))) and definition.is_public
            else each.but(extensions=extension(own(each.extensions) | PRIVATE))
            for each in attributes
        )

    return product.revised(attributes=marked(product.attributes, "PRODUCT")).map_variants(
        lambda variant: variant.revised(attributes=marked(variant.attributes, "PRODUCTVARIANT"))
    )
