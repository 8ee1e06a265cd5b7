"""Stock belongs to the SKU. These rules give a variant its count where the source does not dictate one."""

from collections.abc import Collection, Mapping

from catalog_sync.canonical import Product, StockLevel, Variant
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.identity import fold_sku
from catalog_sync.canonical.memory import HeldStock
from catalog_sync.reconcile.claims import sku_claim
from catalog_sync.reconcile.merge import keyed
from catalog_sync.reconcile.on_sale import on_sale
from catalog_sync.reconcile.step import Situation


def starting_stock(wanted: Product, current: Product | None, situation: Situation) -> dict[str, HeldStock]:
    """Return the stock of each variant that is new or has taken over a SKU, by variant id.

    It is the count that the target has for the SKU, or else the source's. From then on, a job that does not
    own stock leaves it alone.
    """
    job, stored = situation.job, keyed(current.variants if current else ())
    if not job.owns("variants"):
        return {}
    found = {}
    for variant in wanted.variants:
        if variant.stock and job.owns("stock"):
            continue
        if start := _start(variant, stored.get(variant.id), wanted.id, current, situation):
            is_dictated = job.owns("stock") and variant.stock_policy
            found[variant.id] = start.but(stock_policy=variant.stock_policy) if is_dictated else start
    return found


def with_stock(product: Product, starts: Mapping[str, HeldStock]) -> Product:
    return product.map_variants(
        lambda variant: variant.but(**_stated(starts[variant.id])) if variant.id in starts else variant
    )


def with_stock_of(product: Product, fitted: Product, ids: Collection[str]) -> Product:
    """Copy the stock of these variants from `fitted`. What they had at other locations is not theirs now."""
    given = keyed(fitted.variants)

    def stocked(variant: Variant) -> Variant:
        if variant.id not in ids or variant.id not in given:
            return variant
        levels = {each.key: each.but(quantity=0) for each in variant.stock} | keyed(given[variant.id].stock)
        variant = variant.but(**given[variant.id].stated(["stock_policy"]))
        return variant.but(stock=tuple(levels.values())) if levels else variant

    return product.map_variants(stocked)


def stock_passed_on(
    current: Product | None, wanted: Product | None, situation: Situation
) -> dict[str, HeldStock]:
    """Return the stock of the SKUs that a write takes from a variant and that the source still has."""
    if current is None:
        return {}
    after, claims = keyed(wanted.variants if wanted else ()), situation.claims
    passed_on = {
        sku_claim(variant.sku): _held_by(current, variant)
        for variant in current.variants
        if variant.sku and claims.owner_of(variant.sku) and not _has_sku(after.get(variant.id), variant.sku)
    }
    return {
        claim: held
        for claim, held in passed_on.items()
        if not _is_in_transit(held, situation.pending_stock.get(claim))
    }


def with_vanished_stock_at_zero(wanted: Product, sent: Product | None, capabilities: Capabilities) -> Product:
    """Set a count that we sent and that the source has dropped to zero, where every variant has a count."""
    if sent is None or "deny" not in capabilities.stock_policies:
        return wanted
    before = keyed(sent.variants)

    def completed(variant: Variant) -> Variant:
        is_dropped = variant.states("stock") and not variant.stock and variant.id in before
        if not is_dropped or variant.stock_policy == "untracked":
            return variant
        return variant.but(stock=tuple(level.but(quantity=0) for level in before[variant.id].stock))

    return wanted.map_variants(completed)


def with_skus_for_stock(sent: Product, admitted: Product, current: Product) -> Product:
    """Give a SKU to each variant that gets a count and has none, for a target that keeps stock by SKU."""
    blank = {variant.id for variant in current.variants if not variant.sku}
    skus = {each.id: each.sku for each in admitted.variants if each.id in blank and each.stock and each.sku}
    return sent.map_variants(lambda each: each.but(sku=skus[each.id]) if each.id in skus else each)


def _start(
    variant: Variant, stored: Variant | None, product_id: str, current: Product | None, situation: Situation
) -> HeldStock | None:
    sku = variant.sku if variant.sku and situation.claims.owner_of(variant.sku) else None
    pending = situation.pending_stock.get(sku_claim(sku)) if sku else None
    if stored and (not variant.states("sku") or _has_sku(stored, variant.sku)):
        return pending if pending and _is_unwritten(pending, stored, product_id) else None
    live = _held_now(sku, product_id, current, situation) if sku else None
    carried = live if live and not _is_in_transit(live, pending) else pending
    if carried and carried.holder:
        return carried
    if stored and not (stored.sku and situation.claims.owner_of(stored.sku)):
        # Its SKU was renamed, and it keeps its count.
        return None
    if stored is None and (situation.job.owns("stock") or not (variant.stock or variant.stock_policy)):
        return None
    # If it is stored, its count has left with its old SKU, and it starts again as a new variant would.
    return HeldStock(stock=variant.stock, stock_policy=variant.stock_policy)


def _is_in_transit(live: HeldStock, pending: HeldStock | None) -> bool:
    """Tell whether a write that was cut off has taken the count from its variant already."""
    return bool(pending and pending.holder and pending.stock and not live.stock)


def _is_unwritten(pending: HeldStock, stored: Variant, product_id: str) -> bool:
    """Tell whether a run was cut off after it gave the variant its SKU, and maybe before its stock."""
    if pending.holder is None:
        return not any(level.quantity for level in stored.stock)
    return pending.holder != (product_id, stored.id)


def _held_now(sku: str, product_id: str, current: Product | None, situation: Situation) -> HeldStock | None:
    found = [(current, variant) for variant in current.variants if _has_sku(variant, sku)] if current else []
    others = situation.holders.of_sku(sku, besides=product_id)
    found += [(holder.product, variant) for holder, variant in others if holder.standing != "foreign"]
    # Where SKUs need not be unique, a product that was withdrawn long ago may have this one too.
    found = [(product, variant) for product, variant in found if variant in on_sale(product)] or found
    return _held_by(*found[0]) if len(found) == 1 else None


def _held_by(product: Product, variant: Variant) -> HeldStock:
    return HeldStock(stock=variant.stock, stock_policy=variant.stock_policy, holder=(product.id, variant.id))


def _has_sku(variant: Variant | None, sku: str | None) -> bool:
    return variant is not None and fold_sku(variant.sku or "") == fold_sku(sku or "")


def _stated(start: HeldStock) -> dict[str, tuple[StockLevel, ...] | str]:
    return {"stock": start.stock} | ({"stock_policy": start.stock_policy} if start.stock_policy else {})
