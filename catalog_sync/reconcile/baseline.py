"""Keeping what is remembered of a product true, through crashes and narrower runs."""

from catalog_sync.canonical import Product, Variant
from catalog_sync.canonical.groups import ALL_GROUPS, FIELDS_OF
from catalog_sync.canonical.memory import Baseline, Rewrite
from catalog_sync.config.job import Job
from catalog_sync.reconcile.merge import digest, keyed, merge


def announcing(planned: Baseline, baseline: Baseline | None, current: Product | None) -> Baseline:
    """What to remember while a write is under way, which a crash may cut off before or after its effect."""
    if baseline and current:
        return settled(baseline, current).but(pending=planned.sent)
    return planned.but(is_tentative=True) if current else planned.but(is_unconfirmed=True)


def settled(baseline: Baseline, current: Product) -> Baseline:
    """The values that an unfinished write did set are ours, and no one's edit."""
    if baseline.is_tentative:
        nothing = Product(id=current.id, variants=(Variant(id=current.variants[0].id),))
        baseline = Baseline(sent=nothing, rewrites=baseline.rewrites, pending=baseline.sent)
    if baseline.pending is None:
        return baseline
    earlier = baseline.without("pending")
    unwritten = merge(baseline.pending, current, earlier, source_wins=True, locales=()).changes
    if not unwritten:
        return earlier.but(sent=baseline.pending)
    # Whether a description was rewritten or never written, the merge finds out by itself.
    if all(change.place.path.startswith("description[") for change in unwritten):
        return earlier.but(sent=baseline.pending.but(description=earlier.sent.description))
    return earlier.but(sent=_amid_renaming(earlier.sent, baseline.pending, current))


def _amid_renaming(sent: Product, pending: Product, current: Product) -> Product:
    """A rename that was cut off may leave a name in between, and with a SKU the stock and prices on it."""
    coming, stored = keyed(pending.variants), keyed(current.variants)

    def as_found(variant: Variant) -> Variant:
        if variant.id not in stored or coming.get(variant.id, variant).sku == variant.sku:
            return variant
        found = {field: getattr(stored[variant.id], field) for field in ("prices", "stock")}
        return variant.revised(
            sku=stored[variant.id].sku,
            **{
                field: tuple(each for each in members if each.key in keyed(getattr(variant, field)))
                for field, members in found.items()
            },
        )

    renamed = [name for name in ("key", "slug") if getattr(sent, name) != getattr(pending, name)]
    return sent.revised(**{name: getattr(current, name) for name in renamed}).map_variants(as_found)


def with_parked_values(baseline: Baseline, current: Product, parked: Product) -> Baseline:
    """Note the SKUs and names that we set aside for another product, which are no one's edit either."""
    values = [
        ("key", current.key, parked.key),
        *((f"slug[{locale}]", old, parked.slug[locale]) for locale, old in current.slug.items()),
        *(
            (f"variants[{new.id}].sku", old.sku, new.sku)
            for old, new in zip(current.variants, parked.variants, strict=True)
        ),
    ]
    marks = {path: Rewrite(digest=digest(new), may_pass=True) for path, old, new in values if old != new}
    return baseline.without("pending").but(rewrites=baseline.rewrites | marks)


def carried_over(new: Baseline, old: Baseline | None, job: Job) -> Baseline:
    """A run that sends only some field groups forgets nothing about the others."""
    fields = [field for group in ALL_GROUPS if not job.owns(group) for field in FIELDS_OF[group]]
    if old is None or not fields:
        return new
    before = {variant.id: variant for variant in old.sent.variants}
    sent = new.sent.but(**old.sent.stated(fields)).map_variants(
        lambda variant: variant.but(**before[variant.id].stated(fields)) if variant.id in before else variant
    )
    others = {path: rewrite for path, rewrite in old.rewrites.items() if _field(path) in fields}
    return Baseline(sent=sent, rewrites=others | new.rewrites)


def _field(path: str) -> str:
    own = path.partition("].")[2] if path.startswith("variants[") else path
    return own.partition("[")[0].partition(".")[0]
