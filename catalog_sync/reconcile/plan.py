"""What to do about one product."""

from catalog_sync.canonical import LossKind, Product
from catalog_sync.canonical.groups import FieldGroup
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.memory import Baseline, Link
from catalog_sync.config.job import Job
from catalog_sync.errors import Refusal
from catalog_sync.reconcile.availability import starting_sold_out
from catalog_sync.reconcile.baseline import carried_over
from catalog_sync.reconcile.claims import sku_claim
from catalog_sync.reconcile.comparison import compare
from catalog_sync.reconcile.describe import describe, where
from catalog_sync.reconcile.fit import with_defaults
from catalog_sync.reconcile.fit_prices import next_switch
from catalog_sync.reconcile.guards import price_moves
from catalog_sync.reconcile.holders import in_the_way, require_free_skus
from catalog_sync.reconcile.imported import shown_after_import
from catalog_sync.reconcile.merge import Difference
from catalog_sync.reconcile.on_sale import on_sale
from catalog_sync.reconcile.rules import owned_losses
from catalog_sync.reconcile.sellable import (
    NOTHING_TO_SELL,
    has_nothing_to_sell,
    require_distinct_options,
    require_sellable,
)
from catalog_sync.reconcile.step import Situation, Step

TO_CREATE: tuple[FieldGroup, ...] = ("content", "variants", "prices")


class Conflict(Refusal):
    """The job asks that nothing be written to a product which someone has edited in the target."""


def plan(
    source: Product, current: Product | None, link: Link, baseline: Baseline | None, situation: Situation
) -> Step:
    """Raises `Refusal` for a product that cannot be written as it is."""
    job = situation.job
    if current is None and not job.owns(*TO_CREATE):
        note = f"new, and the job would need to own {', '.join(TO_CREATE)}"
        if not source.states("name"):
            note = "the target does not have it, and the source says too little to create it"
        return Step(action="skipped", link=link, changes=(note,))
    opposite = situation.opposites.get(source.id)
    if current is None and opposite and {*TO_CREATE} <= {*opposite.fields} and not on_sale(source):
        note = "it is the withdrawn copy of a product that was deleted in the target"
        return Step(action="skipped", link=link, changes=(note,))
    if current is None and has_nothing_to_sell(source, situation):
        return Step(action="skipped", link=link, changes=(NOTHING_TO_SELL,))
    source = shown_after_import(source, current, baseline, situation.capabilities)
    comparison = compare(source, current, link, baseline, situation, source_wins=job.on_conflict == "source")
    merged, losses = comparison.merged, comparison.losses
    kept = [] if job.on_conflict == "source" else merged.conflicts
    if kept and current and job.on_conflict == "fail":
        places = ", ".join(where(conflict, current) for conflict in kept[:3])
        raise Conflict(f'It was edited in the target ({places}), and "on_conflict" is "fail".')
    for conflict in kept:
        _report_kept(conflict, merged.product, losses)
    losses += starting_sold_out(source, merged.product, current, comparison.link, situation)
    step = Step(
        action="unchanged",
        link=comparison.link,
        baseline=carried_over(Baseline(sent=comparison.sent, rewrites=merged.rewrites), baseline, job),
        due_at=next_switch(source, situation.capabilities, situation.now) if job.owns("prices") else None,
        kept=tuple(conflict.place.path for conflict in kept),
        losses=tuple(owned_losses(losses, job)),
    )
    if merged.product == current:
        return step
    require_sellable(merged.product, current, situation)
    require_distinct_options(merged.product, comparison.sent, situation)
    require_free_skus(merged.product, current, situation.holders, situation.claims, situation.capabilities)
    starts = [(variant, comparison.starts.get(variant.id)) for variant in merged.product.variants]
    step = step.but(
        pending_stock={sku_claim(variant.sku): start for variant, start in starts if start and variant.sku},
        starting_stock=frozenset(variant.id for variant, start in starts if start and not start.holder),
        needs=in_the_way(merged.product, current, situation.holders, situation.claims),
    )
    if current is None:
        return step.but(action="created", wanted=with_defaults(merged.product, situation.capabilities))
    changes = tuple(describe(change, merged.product, current) for change in merged.changes)
    moves = tuple(price_moves(current, merged.product))
    return step.but(action="updated", wanted=merged.product, current=current, changes=changes, moves=moves)


def may_remove(job: Job) -> bool:
    """Tell whether the job takes the products that have left its source off sale."""
    return {"keep": False, "archive": job.owns("status"), "delete": job.owns(*TO_CREATE)}[job.on_missing]


def _report_kept(conflict: Difference, product: Product, losses: Losses) -> None:
    reason = 'it was edited in the target, and "on_conflict" is "target"'
    remedy = "Make the same edit in the source, or undo it in the target."
    losses.add(LossKind.KEPT, conflict.place.field, describe(conflict, product), reason, remedy)
