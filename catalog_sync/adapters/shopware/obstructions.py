"""Report settings of the shop that keep buyers from what the source offers, and are not ours to change."""

from collections.abc import Iterable

from catalog_sync.adapters.shopware.shared import settings
from catalog_sync.adapters.shopware.shop import Shop
from catalog_sync.adapters.shopware.visibility import is_switched_off
from catalog_sync.canonical import LossKind, Product, Variant, Visibility
from catalog_sync.canonical.loss import Losses


def report_obstructions(product: Product, current: Product | None, shop: Shop, losses: Losses) -> None:
    if shop.main_channel is None or not _is_offered(product, current):
        return
    if product.states("visibility"):
        channels = _channels(product.visibility)
    else:
        channels = _channels(current.visibility) if current else {shop.channels.by_id[shop.main_channel]}
    for channel in sorted(channel for channel in channels if is_switched_off(channel, shop)):
        reason = "the sales channel is inactive, so buyers do not see the product in it"
        losses.add(LossKind.OBSTRUCTED, "visibility", channel, reason, "Activate the sales channel.")
    if current is None:
        return
    stored = {variant.id: variant for variant in current.variants}
    for variant in (variant for variant in product.variants if variant.active and variant.id in stored):
        held = stored[variant.id]
        if not (held.active or variant.states("active")):
            reason = "the variant is switched off in the shop, and the source does not say that it should be"
            losses.add(LossKind.OBSTRUCTED, "active", held.label, reason, "Switch it on in the shop.")
        if held.visibility and not variant.states("visibility"):
            if channels - _channels(held.visibility):
                reason = "the variant has sales channels of its own in the shop, which hide the product's"
                losses.add(LossKind.OBSTRUCTED, "visibility", held.label, reason, "Let it inherit them.")
        elif not (channels or product.states("visibility") or variant.visibility):
            reason = "the shop shows it in no sales channel, and the source does not say in which it belongs"
            remedy = "Give it a sales channel in the shop."
            losses.add(LossKind.OBSTRUCTED, "visibility", product.label, reason, remedy)
        if _is_below_minimum(variant, held, product, current):
            reason = "the shop's minimum order quantity is above the stock, so it cannot be bought"
            losses.add(LossKind.OBSTRUCTED, "stock", held.label, reason, "Lower the minimum in the shop.")


def _is_offered(product: Product, current: Product | None) -> bool:
    """Tell whether the source has the product on sale. One without a status does if it gives it a page."""
    if product.states("status") or current is None:
        return product.status == "active"
    return bool(product.slug) and current.status == "active"


def _channels(visibility: Iterable[Visibility]) -> set[str]:
    return {entry.channel for entry in visibility if entry.level != "hidden"}


def _is_below_minimum(variant: Variant, held: Variant, product: Product, current: Product) -> bool:
    """Tell whether a minimum that the source does not have makes the units in stock unsellable."""
    if "minPurchase" in {**settings(product), **settings(variant)}:
        return False
    minimum: int = {**settings(current), **settings(held)}.get("minPurchase", 1)
    units = sum(level.quantity for level in variant.stock or held.stock)
    return (variant.stock_policy or held.stock_policy) == "deny" and 0 < units < minimum
