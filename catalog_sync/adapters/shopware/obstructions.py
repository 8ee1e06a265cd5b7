"""Report settings of the shop that keep buyers from what the source offers, and are not ours to change."""

from collections.abc import Iterable
from decimal import Decimal

from catalog_sync.adapters.shopware.shared import settings
from catalog_sync.adapters.shopware.shop import Shop
from catalog_sync.adapters.shopware.visibility import is_switched_off
from catalog_sync.canonical import LossKind, Product, Variant, Visibility
from catalog_sync.canonical.currencies import round_to_minor_unit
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
    _report_currencies(product, shop, losses)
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


def _report_currencies(product: Product, shop: Shop, losses: Losses) -> None:
    """Report prices in a currency that no buyer can choose, and those that the cart rounds to another."""
    channels = shop.rows["sales_channel"].values()
    for price in (price for variant in product.variants if variant.active for price in variant.prices):
        id_ = shop.currency_id(price.currency)
        if not any(each.id == id_ for channel in channels for each in channel.currencies or ()):
            reason = "no sales channel offers this currency, so buyers cannot choose it"
            remedy = "Add the currency to the sales channel."
            losses.add(LossKind.UNSUPPORTED, "prices", price.currency, reason, remedy)
        rounding = shop.rows["currency"][id_].item_rounding
        if rounding is None or rounding.decimals is None:
            continue
        # Shopware heeds the interval only with two decimals or fewer.
        step = max(Decimal(10) ** -rounding.decimals, (rounding.decimals <= 2 and rounding.interval) or 0)
        for amount in (price.amount, *(tier.amount for tier in price.tiers)):
            if amount.gross and round_to_minor_unit(amount.gross, price.currency) % step:
                reason = "the shop rounds prices in this currency more coarsely, so buyers pay another amount"
                remedy = "Change the currency's price rounding in the shop, or round the price in the source."
                losses.add(
                    LossKind.OBSTRUCTED, "prices", f"{amount.gross:f} {price.currency}", reason, remedy
                )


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
