"""Find the variants that can be bought in only one of the source and the target, though nothing differs."""

from collections.abc import Iterator

from catalog_sync.canonical import Loss, LossKind, Product, Variant
from catalog_sync.canonical.memory import Link
from catalog_sync.reconcile.step import Situation

COUNTS_ADVICE = (
    "Give the source its counts: Shopify's inventory export supplies them, in one folder with the product "
    "CSV. Or enter them in the target."
)


def uncounted(product: Product) -> list[Variant]:
    """Return the variants on sale that stop selling at zero, and for which the source gives no count."""
    if product.status != "active":
        return []
    return [
        each for each in product.variants if each.active and each.stock_policy == "deny" and not each.stock
    ]


def starting_sold_out(
    source: Product, wanted: Product, current: Product | None, link: Link, situation: Situation
) -> list[Loss]:
    """Name the uncounted variants that a write adds to the target. Those that it has keep their count."""
    held = {variant.id for variant in current.variants} if current else set()
    reason = "the variant is tracked and has no count in the source, so it will start sold out"
    return [
        _loss(each, wanted, reason)
        for each in _sold_out(source, wanted, link, situation)
        if each.id not in held
    ]


def found_sold_out(source: Product, current: Product, link: Link, situation: Situation) -> list[Loss]:
    """Name the uncounted variants that nobody can buy in the target."""
    reason = "the variant is tracked and has no count in the source, and the target shows it sold out"
    return [_loss(each, current, reason) for each in _sold_out(source, current, link, situation)]


def still_on_sale(wanted: Product, sent: Product, merged: Product) -> Iterator[Loss]:
    """Name the inactive variants that the target cannot switch off, and that keep someone else's price."""
    inactive = {variant.id for variant in wanted.variants if not variant.active}
    unswitched = {
        each.id for each in sent.variants if each.id in inactive and each.active and not each.prices
    }
    for variant in merged.variants if merged.status == "active" else ():
        if variant.id in unswitched and variant.active and variant.prices:
            yield Loss(
                kind=LossKind.OBSTRUCTED,
                field="active",
                value=variant.label,
                reason="it is inactive in the source, but keeps a price in the target and can be bought",
                remedy="Remove its prices in the target.",
            )


def _sold_out(source: Product, target: Product, link: Link, situation: Situation) -> Iterator[Variant]:
    if situation.capabilities.holds_everything or not situation.job.owns("stock"):
        return
    ids = {link.variant_ids.get(variant.id) for variant in uncounted(source)}
    for variant in (each for each in target.variants if each.id in ids and each.stock_policy == "deny"):
        if not any(level.quantity > 0 for level in variant.stock):
            yield variant


def _loss(variant: Variant, product: Product, reason: str) -> Loss:
    value = variant.label
    if variant.sku and sum(each.sku == variant.sku for each in product.variants) > 1:
        # Equal losses count once.
        value += f" ({' / '.join(variant.options.values())})"
    return Loss(kind=LossKind.OBSTRUCTED, field="stock", value=value, reason=reason, remedy=COUNTS_ADVICE)
