"""Comparing a product with its counterpart, for `verify`."""

from catalog_sync.canonical import LossKind, Product
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.markup import same_text
from catalog_sync.canonical.memory import Baseline, Link
from catalog_sync.reconcile.availability import found_sold_out
from catalog_sync.reconcile.comparison import compare
from catalog_sync.reconcile.describe import show, where
from catalog_sync.reconcile.fallback_tax import fallback_tax
from catalog_sync.reconcile.merge import Difference
from catalog_sync.reconcile.parity import Parity
from catalog_sync.reconcile.plan import plan
from catalog_sync.reconcile.rules import owned_losses
from catalog_sync.reconcile.step import Situation, Step
from catalog_sync.reconcile.verdict import rewriting_loss


def audit(
    source: Product,
    current: Product | None,
    link: Link,
    baseline: Baseline | None,
    situation: Situation,
    parity: Parity,
) -> Step:
    """Return a step whose `changes` are the differences.

    A value that the target cannot store is a loss and not a difference, unless it keeps a buyer from finding,
    seeing or buying the product as in the source.
    """
    if current is None:
        step = plan(source, None, link, None, situation).without("wanted", "baseline")
        return step.but(changes=("the target does not have it",)) if step.action == "created" else step
    comparison = compare(source, current, link, baseline, situation, source_wins=True)
    losses, differences = comparison.losses, []
    for change in comparison.merged.changes:
        if baseline is None and _is_sanitized(change):
            losses.extend(filter(None, [rewriting_loss(change, current, (), situation.capabilities.title)]))
        else:
            differences.append(change)
    notes = [
        f"{where(each, comparison.sent, current)}: the target has {show(each.found)}, not {show(each.wanted)}"
        for each in differences
    ]
    stored = {variant.id: variant for variant in current.variants}
    for variant in source.variants if situation.job.owns("prices") else ():
        shown = stored.get(comparison.link.variant_ids.get(variant.id, ""))
        is_named = shown and any(
            each.place.path.startswith(f"variants[{shown.id}].prices") for each in differences
        )
        if shown and variant.active and not is_named:
            tax = variant.tax or shown.tax or fallback_tax(situation.job)
            notes += parity.disparities(variant.but(tax=tax), shown, losses)
    losses += found_sold_out(source, current, comparison.link, situation)
    losses = Losses(dict.fromkeys(owned_losses(losses, situation.job)))
    # An image that the target could not fetch is remembered so as not to be sent again, but it is missing.
    missing = [
        each.loss for each in comparison.merged.rewrites.values() if each.loss and each.loss.field == "media"
    ]
    notes += [
        f"{loss.field} ({loss.value}): {loss.reason}"
        for loss in losses
        if loss.kind is LossKind.OBSTRUCTED or loss in missing
    ]
    return Step(
        action="updated" if notes else "unchanged",
        link=comparison.link,
        changes=tuple(notes),
        losses=tuple(losses),
    )


def _is_sanitized(change: Difference) -> bool:
    """With nothing remembered of the write, markup that is missing is put down to the platform."""
    texts = change.wanted, change.found
    return change.place.is_html and all(isinstance(text, str) for text in texts) and same_text(*texts)
