"""Judging what the target shows after a write."""

from collections.abc import Sequence

from catalog_sync.canonical import Loss, LossKind, Product
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.markup import missing_markup
from catalog_sync.canonical.memory import Baseline, Rewrite
from catalog_sync.errors import Refusal
from catalog_sync.reconcile.baseline import carried_over
from catalog_sync.reconcile.comparison import compare
from catalog_sync.reconcile.describe import show, where
from catalog_sync.reconcile.merge import Difference, Place, digest
from catalog_sync.reconcile.rules import owned_losses
from catalog_sync.reconcile.step import Situation, Step

_VITAL = frozenset(
    {
        "variants",
        "sku",
        "options",
        "status",
        "active",
        "prices",
        "prices.amount",
        "prices.compare_at",
        "prices.tiers",
    }
)
"""A buyer would notice, so these fail the product. Other differences are losses."""


def is_vital(place: Place) -> bool:
    return place.field in _VITAL and place.path.split("[")[0] != "options"


def judge(
    source: Product, shown: Product | None, step: Step, baseline: Baseline | None, situation: Situation
) -> Step:
    """The step with the baseline and losses that the read-back bears out. May raise `Refusal`."""
    if shown is None:
        raise Refusal("It was written, but the target does not show it.")
    comparison = compare(source, shown, step.link, baseline, situation, source_wins=True)
    rewrites, losses = dict(comparison.merged.rewrites), Losses()
    for difference in comparison.merged.changes:
        place = difference.place
        # Orders move the stock all the time.
        if place.path in step.kept or place.field.startswith("stock."):
            continue
        if is_vital(place):
            raise Refusal(f"It was written, but {_as_shown(difference, shown)}.")
        loss = rewriting_loss(difference, shown, step.losses, situation.capabilities.title)
        rewrites[place.path] = Rewrite(digest=digest(difference.found), loss=loss, may_pass=not place.is_html)
        losses.extend([loss] if loss else [])
    found = owned_losses([*comparison.losses, *losses], situation.job)
    return step.but(
        link=comparison.link,
        baseline=carried_over(Baseline(sent=comparison.sent, rewrites=rewrites), baseline, situation.job),
        losses=tuple(dict.fromkeys([*step.losses, *found])),
    )


def judge_removal(shown: Product | None, step: Step) -> Step:
    if shown is not None and (step.action == "deleted" or shown.status == "active"):
        raise Refusal(f"It was {step.action}, but the target still offers it.")
    return step


def _as_shown(difference: Difference, shown: Product) -> str:
    found, wanted = show(difference.found), show(difference.wanted)
    return f"the target shows {found} for {where(difference, shown)}, not {wanted}"


def rewriting_loss(difference: Difference, shown: Product, known: Sequence[Loss], title: str) -> Loss | None:
    place, wanted, found = difference.place, difference.wanted, difference.found
    losses = Losses()
    if place.is_html and isinstance(wanted, str):
        if missing := missing_markup(wanted, found if isinstance(found, str) else ""):
            reason = f"{title} removes some markup from the HTML that it stores"
            value = f"{where(difference, shown)}: {', '.join(missing)}"
            losses.add(
                LossKind.REWRITTEN,
                place.field,
                value,
                reason,
                "Allow it in the shop's settings, or do without it.",
            )
        return next(iter(losses), None)
    # The adapter may have said why already.
    for loss in known:
        if loss.field == place.field and loss.value == str(getattr(wanted, "url", wanted)):
            return loss
    reason = "the target holds another value than was sent"
    losses.add(
        LossKind.REWRITTEN,
        place.field,
        _as_shown(difference, shown),
        reason,
        "Set it in the target, or sync with --full.",
    )
    return losses[0]
