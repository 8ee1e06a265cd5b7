"""What to do about one product when a run is rolled back."""

from catalog_sync.canonical import LossKind, Product
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.memory import Baseline, Link, Undo
from catalog_sync.errors import Refusal
from catalog_sync.reconcile.claims import Claims
from catalog_sync.reconcile.describe import describe, where
from catalog_sync.reconcile.guards import price_moves
from catalog_sync.reconcile.holders import is_set_aside
from catalog_sync.reconcile.match import skus_of
from catalog_sync.reconcile.merge import keyed, with_options_in_use
from catalog_sync.reconcile.numbering import is_parked
from catalog_sync.reconcile.pairing import pair_variants
from catalog_sync.reconcile.step import Situation, Step
from catalog_sync.reconcile.undo import undo
from catalog_sync.reconcile.verdict import is_vital, judge_removal
from catalog_sync.reconcile.withdrawal import plan_removal

_EDITED = "someone has changed it since the run, so it was left as it is"
_REMEDY = "Put it back in the target, if that is meant."
_OWN_FIELDS = ("name", "description", "slug", "seo", "status", "tags")


def plan_rollback(image: Undo, current: Product | None, link: Link, situation: Situation) -> Step:
    if image.before is None:
        return _withdrawal(image, current, link, situation)
    if current is None:
        if image.after is None:
            return Step(action="created", link=image.link, wanted=image.before, baseline=image.baseline)
        return _left(link, "status", "deleted")
    before, ids = _relabelled(image.before, current, is_remade=image.after is None)
    variant_ids = {old: ids.get(id_, id_) for old, id_ in image.link.variant_ids.items()}
    baseline = image.baseline and image.baseline.but(
        sent=image.baseline.sent.but(id=current.id).map_variants(
            lambda each: each.but(id=ids.get(each.id, each.id))
        )
    )
    step = Step(
        action="unchanged",
        link=image.link.but(target_id=current.id, variant_ids=variant_ids),
        baseline=baseline,
    )
    if image.after is None:
        return step
    undone, losses = undo(before, _as_left(image.after, current), current), Losses()
    for edit in undone.left:
        losses.add(LossKind.KEPT, edit.place.field, describe(edit, current, before), _EDITED, _REMEDY)
    step = step.but(losses=tuple(losses))
    undone.product = _without_returning_skus(undone.product, before, situation.claims)
    if undone.product == current:
        return step
    return step.but(
        action="updated",
        wanted=undone.product,
        current=current,
        changes=tuple(describe(change, current, before) for change in undone.changes),
        moves=tuple(price_moves(current, undone.product)),
    )


def judge_rollback(image: Undo, shown: Product | None, step: Step, situation: Situation) -> Step:
    if image.before is None:
        return judge_removal(shown, step)
    if shown is None:
        raise Refusal("It was restored, but the target does not show it.")
    before = _relabelled(image.before, shown, is_remade=image.after is None)[0]
    losses = Losses(step.losses)
    for rest in undo(before, _relabelled(image.after, shown)[0] if image.after else shown, shown).changes:
        if is_vital(rest.place):
            raise Refusal(f"It was restored, but the target did not take {where(rest, shown, before)}.")
        reason = "the target did not take the earlier value"
        losses.add(LossKind.REWRITTEN, rest.place.field, describe(rest, shown, before), reason, _REMEDY)
    now = plan_rollback(image, shown, step.link, situation)
    return step.but(link=now.link, baseline=now.baseline, losses=tuple(losses))


def _withdrawal(image: Undo, current: Product | None, link: Link, situation: Situation) -> Step:
    is_withdrawn = current is None or (link.archived and situation.job.on_missing != "delete")
    if is_withdrawn and not (current and current.id in situation.needed):
        return Step(action="skipped", link=link, changes=("it is not on sale",))
    is_edited = current and image.after and image.is_read_back and _own(image.after) != _own(current)
    # Even if it was edited, it must not stay on sale with a SKU that goes back to another product.
    if current and is_edited and not any(map(situation.claims.owner_of, skus_of(current))):
        return _left(link, "status", "created by the run, and edited since")
    # The baseline says that the product is this job's, also while it is off sale.
    baseline = image.baseline or (Baseline(sent=image.after) if image.after else None)
    return plan_removal(current, link, baseline, situation)


def _without_returning_skus(product: Product, before: Product, claims: Claims) -> Product:
    """Remove the variants that go back to another product, though someone has edited them here."""
    earlier = keyed(before.variants)
    staying = tuple(
        variant
        for variant in product.variants
        if variant.id in earlier or variant.sku in skus_of(before) or not claims.owner_of(variant.sku or "")
    )
    is_whole = len(staying) in (0, len(product.variants))
    return product if is_whole else with_options_in_use(product.but(variants=staying))


def _left(link: Link, field: str, value: str) -> Step:
    losses = Losses()
    losses.add(LossKind.KEPT, field, value, _EDITED, _REMEDY)
    return Step(action="skipped", link=link, changes=(value,), losses=tuple(losses))


def _own(product: Product) -> object:
    """What only an edit of this very product changes."""
    variants = [(variant.id, variant.sku, variant.prices) for variant in product.variants]
    return [getattr(product, field) for field in _OWN_FIELDS], variants


def _as_left(after: Product, current: Product) -> Product:
    """Return what the run wrote, with the SKUs and names that we set aside since, as no one's edit."""
    after, stored = _relabelled(after, current)[0], keyed(current.variants)
    parked = {id_: each.sku for id_, each in stored.items() if is_parked(each, current.id)}
    slugs = {locale: slug for locale, slug in current.slug.items() if is_set_aside(slug, current.id)}
    after = after.but(key=current.key) if current.key and is_set_aside(current.key, current.id) else after
    after = after.but(slug=after.slug | slugs) if slugs else after
    return after.map_variants(lambda each: each.but(sku=parked[each.id]) if each.id in parked else each)


def _relabelled(
    product: Product, current: Product, *, is_remade: bool = False
) -> tuple[Product, dict[str, str]]:
    """With the ids that the target has given to its variants since, where it assigns its own."""
    stored = {variant.id for variant in current.variants}
    # A product that was made again may have the same variant ids, on other variants.
    is_renumbered = is_remade and product.id != current.id
    pairs = pair_variants(product, current, current.id, {} if is_renumbered else {id_: id_ for id_ in stored})
    ids = {old: new for old, new in pairs.items() if new in stored}
    return product.but(id=current.id).map_variants(lambda each: each.but(id=ids.get(each.id, each.id))), ids
