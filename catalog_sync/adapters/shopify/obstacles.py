"""Name what keeps buyers from a product in a live shop, and is not ours to change. Pure."""

from catalog_sync.adapters.shopify.publishing import has_note
from catalog_sync.adapters.shopify.shop import EXCLUDED_COUNTRIES, SUBSCRIPTION_ONLY, Shop, own
from catalog_sync.canonical import LossKind, Product
from catalog_sync.canonical.loss import Losses


def report_obstacles(product: Product, current: Product | None, shop: Shop, losses: Losses) -> None:
    """`product` is the source's, fitted and not yet admitted. One that is off sale has no obstacles."""
    is_hidden = product.states("visibility") and all(each.level == "hidden" for each in product.visibility)
    if product.status != "active" or is_hidden:
        return
    _report_channels(product, current, shop, losses)
    _report_markets(product, current, shop, losses)
    _report_stock(product, shop, losses)
    if current and own(current.extensions).get(SUBSCRIPTION_ONLY):
        reason = "the shop sells it only by subscription"
        losses.add(LossKind.OBSTRUCTED, "status", product.label, reason, "Allow one-time purchases there.")
    for locale in (each for each in shop.unpublished_locales if each in product.name):
        reason = "the shop has not published this language, so no buyer sees its texts"
        losses.add(LossKind.OBSTRUCTED, "name", locale, reason, "Publish it in the shop's language settings.")


def _report_channels(product: Product, current: Product | None, shop: Shop, losses: Losses) -> None:
    """Where the source states channels or variants' status, we write them, and nothing is left to report."""
    remedy = "Publish it in the shop, or hide it in the source."
    if shop.is_live and not shop.channels:
        reason = "the shop has no sales channel"
        losses.add(LossKind.OBSTRUCTED, "visibility", product.label, reason, "Add one to the shop.")
    if current is None or has_note(current):
        return
    if not product.states("visibility"):
        for entry in (each for each in current.visibility if each.main and each.level != "everywhere"):
            reason = (
                "the shop keeps it out of the main storefront or its listings, though the source offers it"
            )
            losses.add(LossKind.OBSTRUCTED, "visibility", f"{entry.channel}: {entry.level}", reason, remedy)
    unpublished = {variant.id for variant in current.variants if not variant.active}
    for variant in (
        each for each in product.variants if each.id in unpublished and not each.states("active")
    ):
        reason = "the shop has unpublished this variant, though the source offers it"
        losses.add(LossKind.OBSTRUCTED, "active", variant.label, reason, remedy)


def _report_markets(product: Product, current: Product | None, shop: Shop, losses: Losses) -> None:
    meant = _excluded(product)
    if current:
        excluded = _excluded(current)
    else:
        excluded = {
            country for each in shop.markets if not each.takes_new_products for country in each.countries
        }
    served = {country for market in shop.markets for country in market.countries}
    if missing := sorted(excluded - meant):
        reason = "the market of these countries has a selection of products that lacks it"
        remedy = "Include it in that market's catalog."
        losses.add(LossKind.OBSTRUCTED, "visibility", ", ".join(missing), reason, remedy)
    if shown := sorted((meant & served) - excluded):
        reason = "the source does not offer it in these countries, and the shop does"
        remedy = "Exclude it from those markets' catalogs."
        losses.add(LossKind.OBSTRUCTED, "visibility", ", ".join(shown), reason, remedy)


def _excluded(product: Product) -> set[str]:
    countries = own(product.extensions).get(EXCLUDED_COUNTRIES)
    return set(map(str, countries)) if isinstance(countries, list) else set()


def _report_stock(product: Product, shop: Shop, losses: Losses) -> None:
    for variant in product.variants if shop.offline_locations else ():
        stocked = {level.location for level in variant.stock if level.quantity > 0}
        is_limited = variant.active and variant.stock_policy in (None, "deny")
        if is_limited and stocked and stocked <= shop.offline_locations:
            reason = (
                "all its stock is at locations that do not fulfill online orders, so it shows as sold out"
            )
            remedy = 'Let the location fulfill online orders, or set "location" in the connection.'
            losses.add(LossKind.OBSTRUCTED, "stock", variant.label, reason, remedy)
