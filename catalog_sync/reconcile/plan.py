"""What to do about one product."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from catalog_sync.canonical import Loss, LossKind, Product
from catalog_sync.canonical.base import Model
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.change import Admit, Change, Create, Delete, Update
from catalog_sync.canonical.groups import FieldGroup
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.memory import Baseline, Link
from catalog_sync.config.job import Job
from catalog_sync.errors import Refusal
from catalog_sync.reconcile.claims import Claims
from catalog_sync.reconcile.describe import describe, where
from catalog_sync.reconcile.fit import fit_structure, with_defaults, withdrawn_status
from catalog_sync.reconcile.fit_prices import NO_TAX, Market, fit_money
from catalog_sync.reconcile.fit_text import add_stand_ins, fit_texts
from catalog_sync.reconcile.languages import Languages
from catalog_sync.reconcile.merge import Difference, Merged, merge, with_options_in_use
from catalog_sync.reconcile.numbering import number, release_skus
from catalog_sync.reconcile.pairing import adopt_media, pair_variants
from catalog_sync.reconcile.rules import owned_losses, restrict

Action = Literal["created", "updated", "unchanged", "archived", "deleted", "skipped"]
TO_CREATE: tuple[FieldGroup, ...] = ("content", "variants", "prices")


@dataclass(frozen=True)
class Situation:
    """All that is the same for every product of a batch."""

    job: Job
    capabilities: Capabilities
    admit: Admit
    claims: Claims
    now: datetime
    is_complete: bool
    """The whole source was read, so what it lacks is really gone."""
    retries: bool = False
    """Send again what the target did not take before."""


class Step(Model):
    """The plan for one product, in a form that can be stored."""

    action: Action
    link: Link
    wanted: Product | None = None
    current: Product | None = None
    baseline: Baseline | None = None
    """What to remember, if the target turns out as planned."""
    changes: tuple[str, ...] = ()
    kept: tuple[str, ...] = ()
    """The paths of the target's edits that stand."""
    losses: tuple[Loss, ...] = ()

    @property
    def change(self) -> Change | None:
        if self.wanted:
            return Update(self.wanted, self.current) if self.current else Create(self.wanted)
        return Delete(self.current) if self.current else None


@dataclass(frozen=True)
class Comparison:
    link: Link
    sent: Product
    merged: Merged
    losses: Losses


def plan(
    source: Product, current: Product | None, link: Link, baseline: Baseline | None, situation: Situation
) -> Step:
    """Raises `Refusal` for a product that cannot be written as it is."""
    job = situation.job
    if current is None and not job.owns(*TO_CREATE):
        return Step(
            action="skipped",
            link=link,
            changes=(f"new, and the job would need to own {', '.join(TO_CREATE)}",),
        )
    comparison = compare(source, current, link, baseline, situation, source_wins=job.on_conflict == "source")
    merged, losses = comparison.merged, comparison.losses
    kept = [] if job.on_conflict == "source" else merged.conflicts
    if kept and current and job.on_conflict == "fail":
        places = ", ".join(where(conflict, current) for conflict in kept[:3])
        raise Refusal(f'It was edited in the target ({places}), and "on_conflict" is "fail".')
    for conflict in kept:
        _report_kept(conflict, merged.product, losses)
    step = Step(
        action="unchanged",
        link=comparison.link,
        baseline=Baseline(sent=comparison.sent, rewrites=merged.rewrites),
        kept=tuple(conflict.place.path for conflict in kept),
        losses=tuple(owned_losses(losses, job)),
    )
    if merged.product == current:
        return step
    _require_sellable(merged.product, current, situation.capabilities)
    if current is None:
        return step.but(action="created", wanted=with_defaults(merged.product, situation.capabilities))
    changes = tuple(describe(change, merged.product, current) for change in merged.changes)
    return step.but(action="updated", wanted=merged.product, current=current, changes=changes)


def plan_removal(
    current: Product | None, link: Link, baseline: Baseline | None, situation: Situation
) -> Step:
    """For a linked product that the source no longer has."""
    if situation.job.on_missing == "delete" or current is None:
        return Step(action="deleted", link=link, current=current)
    status = withdrawn_status(situation.capabilities)
    remembered = baseline and baseline.but(sent=baseline.sent.but(status=status))
    step = Step(action="archived", link=link.but(archived=True), baseline=remembered)
    wanted = release_skus(current, situation.claims, situation.capabilities).but(status=status)
    return step if wanted == current else step.but(wanted=wanted, current=current)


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
    baseline = baseline if current else None
    pairs = pair_variants(source, current, link.target_id, link.variant_ids)
    wanted = _relabelled(source, current, link, pairs)
    may_restructure = wanted.states("options") and job.owns("variants", "prices")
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
    return adopt_media(wanted, current) if current else wanted


def _without_new_variants(wanted: Product, current: Product | None, losses: Losses) -> Product:
    stored = {variant.id for variant in current.variants} if current else set()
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
        return restrict(situation.admit(wanted, current, losses), groups)
    # The target needs to see how the product is built, even if the job leaves that alone.
    wanted = fit_structure(restrict(wanted, {*groups, "variants"}), capabilities, losses)
    wanted = add_stand_ins(
        fit_texts(wanted, languages, capabilities, losses), current, sent, languages, losses
    )
    stored = {variant.id: variant for variant in current.variants} if current else {}
    market = Market(job.country, situation.now)
    wanted = wanted.map_variants(
        lambda variant: fit_money(variant, stored.get(variant.id), capabilities.prices, market, losses)
    )
    wanted = number(wanted, current, sent, situation.claims, capabilities, losses)
    return restrict(situation.admit(wanted, current, losses), groups)


def _report_kept(conflict: Difference, product: Product, losses: Losses) -> None:
    reason = 'it was edited in the target, and "on_conflict" is "target"'
    remedy = "Make the same edit in the source, or undo it in the target."
    losses.add(LossKind.KEPT, conflict.place.field, describe(conflict, product), reason, remedy)


def _require_sellable(product: Product, current: Product | None, capabilities: Capabilities) -> None:
    if capabilities.holds_everything:
        return
    if not Languages(product, capabilities).suffice(product.name):
        raise Refusal("It has no name. Give it one in the source.")
    most = capabilities.variants.most
    if most is not None and len(product.variants) > max(most, len(current.variants) if current else 0):
        raise Refusal(
            f"It has {len(product.variants)} variants, and {capabilities.title} holds {most} in a product. "
            "Split it in the source."
        )
    currency = capabilities.prices.required_currency
    taxed = any(variant.tax for variant in current.variants) if current else False
    for variant in product.variants:
        if currency and not any(price.currency == currency and not price.scope for price in variant.prices):
            raise Refusal(
                f"The target sells in {currency}, and the source has no {currency} price for every buyer. "
                f'Add {currency} prices, or check the "currency" of the source and the "country" of the job.'
            )
        if capabilities.prices.needs_gross_and_net and variant.tax is None and not taxed:
            raise Refusal(NO_TAX)
