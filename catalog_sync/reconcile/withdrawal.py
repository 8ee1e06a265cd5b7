"""Plan to take products off sale: those that have left the source, and those that fail for other reasons."""

from contextlib import suppress

from catalog_sync.canonical import Product
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.memory import Baseline, Link
from catalog_sync.errors import Refusal
from catalog_sync.reconcile.baseline import settled
from catalog_sync.reconcile.fit import withdrawn_status
from catalog_sync.reconcile.holders import names_of, with_names_set_aside
from catalog_sync.reconcile.match import skus_of
from catalog_sync.reconcile.merge import with_options_in_use
from catalog_sync.reconcile.numbering import release_skus
from catalog_sync.reconcile.on_sale import on_sale
from catalog_sync.reconcile.pairing import pair_variants
from catalog_sync.reconcile.step import Situation, Step


def plan_removal(
    current: Product | None, link: Link, baseline: Baseline | None, situation: Situation
) -> Step:
    """Plan for a linked product that the source no longer has. It gives up what other products need."""
    if situation.job.on_missing == "delete" or current is None:
        passed_on = frozenset(filter(situation.claims.of_sku, skus_of(current) if current else ()))
        return Step(action="deleted", link=link, current=current, passed_on=passed_on)
    wanted = release_skus(current, situation.claims, situation.capabilities)
    if situation.needed.get(current.id) == "name":
        wanted = with_names_set_aside(wanted, names_of(current))
    wanted = wanted.but(status=withdrawn_status(situation.capabilities))
    step = Step(action="archived", link=link.but(archived=True), baseline=_noting(baseline, current, wanted))
    return step if wanted == current else step.but(wanted=wanted, current=current)


def plan_despite_failure(
    source: Product,
    current: Product,
    link: Link,
    baseline: Baseline | None,
    situation: Situation,
    reason: str,
) -> Step | None:
    """Plan only to take off sale what the source has taken off sale, for a product that fails otherwise."""
    job, pairs = situation.job, pair_variants(source, current, current.id, link.variant_ids)
    may_remove = source.states("options") and job.owns("variants", "prices") and job.on_missing != "keep"
    gone = {*link.variant_ids.values()} - {*pairs.values()} if may_remove and situation.is_complete else set()
    # A variant that has moved on stays until the product is mended, and the product that takes it waits.
    gone -= {each.id for each in current.variants if each.sku and situation.claims.owner_of(each.sku)}
    inactive = {pairs[each.id] for each in source.variants if not each.active and job.owns("status")}
    if job.owns("status") and not (
        on_sale(source) and {each.id for each in on_sale(current)} - gone - inactive
    ):
        wanted, what = current.but(status=withdrawn_status(situation.capabilities)), "It is"
        if baseline and not baseline.sent.states("status"):
            # This source states no status, so it would never put the product back on sale by itself.
            link = link.but(archived=True)
    else:
        wanted, what = _without(current, gone, inactive, situation), "Its withdrawn variants are"
    if not on_sale(current) or wanted == current:
        return None
    return Step(
        action="failed",
        link=link,
        wanted=wanted,
        current=current,
        baseline=_noting(baseline, current, wanted),
        changes=(f"{reason} {what} taken off sale all the same, as in the source.",),
    )


def _without(current: Product, gone: set[str], inactive: set[str], situation: Situation) -> Product:
    staying = tuple(variant for variant in current.variants if variant.id not in gone)
    wanted = with_options_in_use(current.but(variants=staying)) if gone and staying else current
    if any(variant.active and variant.id in inactive for variant in wanted.variants):
        switched_off = wanted.map_variants(
            lambda each: each.but(active=False) if each.id in inactive else each
        )
        with suppress(Refusal):
            # Each platform has its own way of taking one variant off sale.
            return wanted.but(variants=situation.admit(switched_off, current, Losses()).variants)
    return wanted


def _noting(baseline: Baseline | None, current: Product, wanted: Product) -> Baseline | None:
    """Remember what the withdrawal changes as sent by us, so that it is not taken for someone's edit."""
    if baseline is None:
        return None
    baseline, before = settled(baseline, current), {variant.id: variant for variant in current.variants}
    changed = {
        variant.id: {field: value for field, value in variant if value != getattr(before[variant.id], field)}
        for variant in wanted.variants
        if variant.id in before
    }
    names = {field: getattr(wanted, field) for field in ("key", "slug")}
    sent = baseline.sent.revised(
        **{name: new for name, new in names.items() if new != getattr(current, name)}
    )
    sent = sent.map_variants(lambda variant: variant.revised(**changed.get(variant.id, {})))
    return baseline.but(sent=sent.but(status=wanted.status))
