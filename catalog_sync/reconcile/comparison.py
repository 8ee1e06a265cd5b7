"""Fitting a product to the target, and merging it with its counterpart."""

from dataclasses import dataclass

from catalog_sync.canonical import LossKind, Product, Variant
from catalog_sync.canonical.groups import FieldGroup
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.memory import Baseline, Link
from catalog_sync.errors import Refusal
from catalog_sync.reconcile.baseline import settled
from catalog_sync.reconcile.fit import fit_structure
from catalog_sync.reconcile.fit_prices import Market, fit_money
from catalog_sync.reconcile.fit_text import add_stand_ins, fit_texts
from catalog_sync.reconcile.languages import Languages
from catalog_sync.reconcile.merge import Merged, merge, with_options_in_use
from catalog_sync.reconcile.numbering import number
from catalog_sync.reconcile.pairing import adopt_media, pair_variants
from catalog_sync.reconcile.rules import restrict
from catalog_sync.reconcile.sellable import require_public_price, without_unpriced
from catalog_sync.reconcile.step import Situation
from catalog_sync.reconcile.tax_sides import stating_tax_sides


@dataclass(frozen=True)
class Comparison:
    link: Link
    sent: Product
    merged: Merged
    losses: Losses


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
    pairs = pair_variants(source, current, link.target_id, link.variant_ids)
    wanted = without_unpriced(_relabelled(source, current, link, pairs), current, situation, losses)
    may_restructure = wanted.states("options") and job.owns("variants", "prices")
    if current and not situation.capabilities.holds_everything:
        wanted = adopt_media(wanted, current)
    if not may_restructure:
        wanted = _without_new_variants(wanted, current, losses)
    languages = Languages(source, situation.capabilities)
    sent = _fitted(wanted, current, baseline.sent if baseline else None, languages, situation, losses)
    stored = {variant.id for variant in current.variants} if current else set()
    ids = {variant.id for variant in sent.variants}
    # A link outlives its source variant for as long as the target has it, so a later run can remove it.
    left = {old: id_ for old, id_ in link.variant_ids.items() if id_ in stored - ids and old not in pairs}
    new_link = Link(
        target_id=link.target_id,
        variant_ids=left | {old: id_ for old, id_ in pairs.items() if id_ in ids},
        archived=link.archived and not job.owns("status"),
    )
    if current is None:
        return Comparison(new_link, sent, Merged(sent), losses)
    may_remove = may_restructure and situation.is_complete and job.on_missing != "keep"
    gone = set(left.values()) if may_remove else set()
    merged = merge(
        sent,
        current,
        baseline,
        source_wins=source_wins,
        locales=languages.spoken,
        gone=gone,
        retries=situation.retries,
        has_master=may_restructure and situation.capabilities.variants.has_master,
    )
    losses.extend(rewrite.loss for rewrite in merged.rewrites.values() if rewrite.loss)
    return Comparison(new_link, sent, merged, losses)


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
    languages: Languages,
    situation: Situation,
    losses: Losses,
) -> Product:
    job, capabilities = situation.job, situation.capabilities
    # A draft must not go on sale just because the job leaves the status of existing products alone.
    groups: set[FieldGroup] = {*job.fields} if current else {*job.fields, "status"}
    if capabilities.holds_everything:
        return restrict(situation.admit(stating_tax_sides(wanted, current), current, losses), groups)
    # The target needs to see how the product is built, even if the job leaves that alone.
    wanted = fit_structure(restrict(wanted, {*groups, "variants"}), capabilities, losses)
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
    return restrict(situation.admit(wanted, current, losses), groups)
