"""Fitting a product to the target, and merging it with its counterpart."""

from collections.abc import Mapping
from dataclasses import dataclass

from catalog_sync.canonical import LossKind, Product, Variant
from catalog_sync.canonical.groups import FieldGroup
from catalog_sync.canonical.identity import derive_id
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.memory import Baseline, HeldStock, Link
from catalog_sync.errors import Refusal
from catalog_sync.reconcile.availability import still_on_sale
from catalog_sync.reconcile.baseline import settled
from catalog_sync.reconcile.echo import find_echo
from catalog_sync.reconcile.fallback_tax import with_fallback_tax
from catalog_sync.reconcile.fit import fit_structure
from catalog_sync.reconcile.fit_prices import Market, fit_money
from catalog_sync.reconcile.fit_text import add_stand_ins, fit_texts
from catalog_sync.reconcile.holders import with_free_names
from catalog_sync.reconcile.languages import Languages
from catalog_sync.reconcile.match import is_known_by_handle, skus_disagree
from catalog_sync.reconcile.merge import Difference, Merged, Place, keyed, merge, with_options_in_use
from catalog_sync.reconcile.numbering import number
from catalog_sync.reconcile.pairing import adopt_media, pair_by_sku_first, pair_variants, with_origins
from catalog_sync.reconcile.rules import restrict
from catalog_sync.reconcile.sellable import require_public_price, without_unpriced
from catalog_sync.reconcile.step import Situation
from catalog_sync.reconcile.stock import (
    starting_stock,
    with_skus_for_stock,
    with_stock,
    with_stock_of,
    with_vanished_stock_at_zero,
)
from catalog_sync.reconcile.tax_sides import stating_tax_sides


@dataclass(frozen=True)
class Comparison:
    link: Link
    sent: Product
    merged: Merged
    losses: Losses
    starts: Mapping[str, HeldStock]
    """The stock that variants get although the source does not dictate it, by variant id."""


def compare(
    source: Product,
    current: Product | None,
    link: Link,
    baseline: Baseline | None,
    situation: Situation,
    *,
    source_wins: bool,
) -> Comparison:
    job, losses = situation.job, Losses()
    baseline = settled(baseline, current) if baseline and current else None
    before = baseline.sent if baseline else None
    pairs = _pairs(source, current, link, situation)
    wanted = without_unpriced(_relabelled(source, current, link, pairs), current, situation, losses)
    echo = None
    if current and (opposite := situation.opposites.get(source.id)):
        echo = find_echo(wanted, current, baseline, opposite, pairs, situation.capabilities)
        wanted, baseline = echo.wanted, echo.baseline
    may_restructure = wanted.states("options") and job.owns("variants", "prices")
    known = (
        with_origins(current, before)
        if current and before and situation.capabilities.links_media
        else current
    )
    if known and not situation.capabilities.holds_everything:
        wanted = adopt_media(wanted, known)
    if not may_restructure:
        wanted = _without_new_variants(wanted, current, losses)
    wanted = with_free_names(wanted, current, situation.holders, losses)
    wanted = with_fallback_tax(wanted, current, before, situation)
    starts = starting_stock(wanted, current, situation)
    languages = Languages(source, situation.capabilities)
    # A draft must not go on sale just because the job leaves the status of existing products alone.
    groups: set[FieldGroup] = {*job.fields} if current else {*job.fields, "status"}
    stocked = with_stock(restrict(wanted, {*groups, "variants"}), starts) if starts else wanted
    fitted = _fitted(
        stocked, known, before, {*groups, "stock"} if starts else groups, languages, situation, losses
    )
    if given := _ids_given(wanted, fitted):
        pairs = {old: given.get(id_, id_) for old, id_ in pairs.items()}
        starts = {given.get(id_, id_): start for id_, start in starts.items()}
        wanted = wanted.map_variants(lambda variant: variant.but(id=given.get(variant.id, variant.id)))
    sent = _without_starts(restrict(fitted, groups), wanted, starts) if starts else fitted
    stored = {variant.id for variant in current.variants} if current else set()
    ids, paired = {variant.id for variant in sent.variants}, set(pairs.values())
    # A link outlives its source variant for as long as the target has it, so a later run can remove it.
    left = {
        old if old not in pairs else f"{old} ({id_})": id_
        for old, id_ in link.variant_ids.items()
        if id_ in stored - ids and id_ not in paired
    }
    new_link = Link(
        target_id=link.target_id,
        variant_ids=left | {old: id_ for old, id_ in pairs.items() if id_ in ids},
        archived=link.archived and not job.owns("status"),
    )
    if current is None:
        return Comparison(new_link, sent, Merged(fitted), losses, starts)
    may_remove = may_restructure and situation.is_complete and job.on_missing != "keep"
    # A variant whose SKU is now elsewhere in the source has moved, and must not stay on sale here as well.
    moved = {each.id for each in current.variants if each.sku and situation.claims.owner_of(each.sku)}
    gone = {*(left.values() if may_remove else ()), *(moved - paired - ids if may_restructure else ())}
    merged = merge(
        echo.silenced(sent, current) if echo else sent,
        current,
        baseline,
        source_wins=source_wins,
        locales=languages.spoken,
        gone=gone,
        retries=situation.retries,
        has_master=may_restructure and situation.capabilities.variants.has_master,
    )
    losses.extend(rewrite.loss for rewrite in merged.rewrites.values() if rewrite.loss)
    if job.owns("status"):
        losses += still_on_sale(wanted, sent, merged.product)
    if starts:
        _restock(merged, fitted, current, starts)
    return Comparison(new_link, sent, merged, losses, starts)


def _pairs(source: Product, current: Product | None, link: Link, situation: Situation) -> dict[str, str]:
    """Return the target's id for each source variant.

    Other goods under the handle of a withdrawn product get its page, but none of its variants or their stock.
    """
    is_handle = link.archived and is_known_by_handle(source.id, situation.claims)
    if current and is_handle and skus_disagree(source, current):
        return {each.id: derive_id(link.target_id, each.id, each.sku or "") for each in source.variants}
    if current is None or situation.job.owns("variants"):
        return pair_variants(source, current, link.target_id, link.variant_ids)
    return pair_by_sku_first(source, current, link.variant_ids, situation.claims)


def _ids_given(wanted: Product, fitted: Product) -> dict[str, str]:
    """A target may put a new variant in the place of a stored one that has the same option values."""
    if len(wanted.variants) != len(fitted.variants):
        return {}
    proposed, kept = keyed(wanted.variants), keyed(fitted.variants)
    pairs = zip(wanted.variants, fitted.variants, strict=True)
    return {old.id: new.id for old, new in pairs if new.id not in proposed and old.id not in kept}


def _without_starts(sent: Product, wanted: Product, starts: Mapping[str, HeldStock]) -> Product:
    """A count that a variant merely started with is not ours to keep up."""
    given = keyed(wanted.variants)
    return sent.map_variants(
        lambda variant: (
            variant.without("stock", *([] if given[variant.id].stock_policy else ["stock_policy"]))
            if variant.id in starts
            else variant
        )
    )


def _restock(merged: Merged, fitted: Product, current: Product, starts: Mapping[str, HeldStock]) -> None:
    merged.product, stored = with_stock_of(merged.product, fitted, starts), keyed(current.variants)
    for variant in merged.product.variants:
        if variant.id in starts and variant.id in stored and variant.stock != stored[variant.id].stock:
            place = Place().attribute("variants").member(variant.id).attribute("stock")
            merged.changes.append(Difference(place, variant.stock, stored[variant.id].stock))


def _relabelled(source: Product, current: Product | None, link: Link, pairs: dict[str, str]) -> Product:
    wanted = (
        with_options_in_use(source)
        .but(id=link.target_id)
        .map_variants(lambda variant: variant.but(id=pairs[variant.id]))
    )
    if wanted.is_simple and (current is None or current.is_simple):
        wanted = wanted.but(options=())
    if link.archived:
        wanted = wanted.but(status=wanted.status)
    return wanted


def _without_new_variants(wanted: Product, current: Product | None, losses: Losses) -> Product:
    stored = {variant.id for variant in current.variants} if current else set()
    if current and all(variant.model_fields_set <= {"id", "tax"} for variant in wanted.variants):
        # A file of texts has nothing to say about variants, yet every product has one.
        return wanted.but(variants=(Variant(id=current.variants[0].id),))
    if not any(variant.id in stored for variant in wanted.variants):
        raise Refusal(
            "The target has none of its variants, and the source or the job does not say enough to add them."
        )
    for variant in (variant for variant in wanted.variants if variant.id not in stored):
        reason = "the target lacks this variant, and adding one takes its options and prices"
        remedy = 'Sync from a source that has the options, in a job that owns "variants" and "prices".'
        losses.add(LossKind.UNSUPPORTED, "variants", variant.label, reason, remedy)
    return with_options_in_use(
        wanted.but(variants=tuple(variant for variant in wanted.variants if variant.id in stored))
    )


def _fitted(
    wanted: Product,
    current: Product | None,
    sent: Product | None,
    groups: set[FieldGroup],
    languages: Languages,
    situation: Situation,
    losses: Losses,
) -> Product:
    job, capabilities = situation.job, situation.capabilities
    if capabilities.holds_everything:
        return restrict(situation.admit(stating_tax_sides(wanted, current), current, losses), groups)
    # The target needs to see how the product is built, even if the job leaves that alone.
    wanted = fit_structure(restrict(wanted, {*groups, "variants"}), capabilities, losses)
    wanted = with_vanished_stock_at_zero(wanted, sent, capabilities)
    wanted = add_stand_ins(
        fit_texts(wanted, languages, capabilities, losses), current, sent, languages, losses
    )
    stored = {variant.id: variant for variant in current.variants} if current else {}
    require_public_price(wanted, current, sent, situation)
    market = Market(job.country, situation.now)
    wanted = wanted.map_variants(
        lambda variant: fit_money(variant, stored.get(variant.id), capabilities.prices, market, losses)
    )
    wanted = number(wanted, current, sent, situation.claims, capabilities, losses)
    admitted = situation.admit(wanted, current, losses)
    if capabilities.unique_skus and current and "stock" in groups and "variants" not in groups:
        return with_skus_for_stock(restrict(admitted, groups), admitted, current)
    return restrict(admitted, groups)
