"""Turning a target's limits into adjustments and losses. Texts and money have modules of their own."""

from collections.abc import Sequence
from typing import TypeVar

from catalog_sync.canonical import Choice, ChoiceAttribute, LossKind, Product, StockLevel, Variant, Visibility
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.identity import fold_name
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.presentation import Presentation
from catalog_sync.canonical.product import Status
from catalog_sync.reconcile.describe import in_words
from catalog_sync.reconcile.extensions import without_foreign_extensions

P = TypeVar("P", bound=Presentation)


def fit_structure(product: Product, capabilities: Capabilities, losses: Losses) -> Product:
    if "product_type" in capabilities.unsupported_fields:
        product = _type_as_attribute(product, capabilities)
    product = without_foreign_extensions(product, capabilities, losses)
    if product.status not in capabilities.statuses:
        reason = f"{capabilities.title} has no such status, so the product is a draft"
        losses.add(LossKind.ADJUSTED, "status", product.status, reason, "Nothing: it is not on sale.")
        product = product.but(status=withdrawn_status(capabilities))
    product = (_in_channels if capabilities.channels else _without_channels)(product, capabilities, losses)
    return product.map_variants(
        lambda variant: _channels(_variant(variant, capabilities, losses), capabilities, losses)
    )


def withdrawn_status(capabilities: Capabilities) -> Status:
    return "archived" if "archived" in capabilities.statuses else "draft"


def with_defaults(product: Product, capabilities: Capabilities) -> Product:
    """What a new product is, where its source does not say: on sale in the main storefront."""
    if capabilities.holds_everything:
        return product
    if not product.states("visibility") and capabilities.channels:
        product = product.but(
            visibility=(Visibility(channel=capabilities.channels[0], level="everywhere", main=True),)
        )
    return product.but(status=product.status)


def _type_as_attribute(product: Product, capabilities: Capabilities) -> Product:
    kind, rest = product.product_type, product.without("product_type")
    if not product.states("product_type"):
        return product
    if kind is None or any(attribute.key == "product_type" for attribute in product.attributes):
        return rest.but(attributes=product.attributes)
    name = {capabilities.locales[0]: "Product type"}
    attribute = ChoiceAttribute(
        key="product_type", name=name, type="choice", value=Choice(key=kind.key, name=kind.name)
    )
    return rest.but(attributes=(*product.attributes, attribute))


def _in_channels(product: Product, capabilities: Capabilities, losses: Losses) -> Product:
    fitted = _channels(product, capabilities, losses)
    if product.status == "active" and (offered := _offered_in(product)) and not _offered_in(fitted):
        reason = "the target has none of the sales channels in which it is on sale, so no buyer finds it"
        remedy = 'Name a channel of the target in map.channels of the job, or "" to do without it.'
        losses.add(LossKind.OBSTRUCTED, "visibility", ", ".join(offered), reason, remedy)
    return fitted


def _offered_in(product: Product) -> list[str]:
    return [entry.channel for entry in product.visibility if entry.level != "hidden"]


def _channels(shown: P, capabilities: Capabilities, losses: Losses) -> P:
    """A channel goes to its namesake. The main storefront has one in every shop."""
    by_name = {fold_name(channel): channel for channel in capabilities.channels}
    main = next(iter(capabilities.channels), None)
    fitted: dict[str, Visibility] = {}
    for entry in sorted(shown.visibility, key=lambda entry: not entry.main):
        channel = main if entry.main else by_name.get(fold_name(entry.channel))
        if channel is not None and channel not in fitted:
            fitted[channel] = Visibility(channel=channel, level=entry.level, main=channel == main)
        elif entry.level != "hidden":
            reason = "the target has no sales channel of this name"
            losses.add(
                LossKind.UNSUPPORTED, "visibility", entry.channel, reason, "Add the channel, and sync again."
            )
    return shown.revised(visibility=tuple(fitted.values()))


def _without_channels(product: Product, capabilities: Capabilities, losses: Losses) -> Product:
    """What is hidden everywhere must not go on show for want of a place to say so."""
    shown = [entry for entry in product.visibility if entry.level != "hidden"]
    reason = f"{capabilities.title} has no visibility by channel"
    for entry in (entry for entry in shown if not (entry.main and entry.level == "everywhere")):
        value = f"{entry.channel}: {entry.level}"
        losses.add(LossKind.UNSUPPORTED, "visibility", value, reason, "Arrange for it in the target.")
    if product.visibility and not shown and product.status == "active":
        reason = f"it is hidden in every channel, and {reason}, so it is a draft"
        losses.add(LossKind.ADJUSTED, "status", product.status, reason, "Nothing: it is not on sale.")
        product = product.but(status="draft")
    elif product.status == "active":
        for entry in (entry for entry in product.visibility if entry.main and entry.level != "everywhere"):
            reason = f"the source keeps it out of the storefront's listings, and {capabilities.title} cannot"
            remedy = "Leave it out of the job with `exclude`, or make it a draft with a hook."
            losses.add(LossKind.OBSTRUCTED, "visibility", f"{entry.channel}: {entry.level}", reason, remedy)
    return product.without("visibility")


def _variant(variant: Variant, capabilities: Capabilities, losses: Losses) -> Variant:
    unsupported = capabilities.unsupported_fields & variant.model_fields_set
    for field in sorted(unsupported):
        if (value := getattr(variant, field)) != Variant.model_fields[field].default:
            reason = f"{capabilities.title} has no such setting on a variant"
            losses.add(LossKind.UNSUPPORTED, field, in_words(value), reason, "Arrange for it in the target.")
    variant = variant.without(*unsupported)
    if variant.stock_policy is None:
        variant = variant.without("stock_policy")
    elif variant.stock_policy not in capabilities.stock_policies:
        # Keeping no count and selling past zero are the same to a buyer.
        variant = variant.but(stock_policy="continue")
    return variant.revised(stock=_stock(variant.stock, capabilities, losses))


def _stock(
    levels: Sequence[StockLevel], capabilities: Capabilities, losses: Losses
) -> tuple[StockLevel, ...]:
    if capabilities.stock_locations is None:
        return tuple(levels)
    levels = _in_known_locations(levels, capabilities.stock_locations)
    named = [level for level in levels if level.location in capabilities.stock_locations]
    rest = [level for level in levels if level.location not in capabilities.stock_locations]
    if len(rest) > 1:
        value = ", ".join(f"{level.location or 'default'}: {level.quantity}" for level in rest)
        reason = "the target does not have these locations, so their stock was added up"
        losses.add(LossKind.ADJUSTED, "stock", value, reason, "Nothing, if one warehouse serves all orders.")
    return (*named, StockLevel(quantity=sum(level.quantity for level in rest))) if rest else tuple(named)


def _in_known_locations(levels: Sequence[StockLevel], known: Sequence[str]) -> Sequence[StockLevel]:
    """Spell each location as the target does, whatever its letter case and spacing in the source."""
    if not known or all(level.location is None or level.location in known for level in levels):
        return levels
    spellings = {fold_name(name): name for name in known}
    totals: dict[str | None, int] = {}
    for level in levels:
        name = level.location
        name = name if name is None or name in known else spellings.get(fold_name(name), name)
        totals[name] = totals.get(name, 0) + level.quantity
    return [StockLevel(quantity=quantity, location=name) for name, quantity in totals.items()]
