"""What must hold around every run, whatever the job."""

from collections import Counter

from tests.histories.catalog import by_sku, on_sale
from tests.histories.model import Fault

REMOVED_PERCENT = 40


def require_sound_skus(products, known):
    """No SKU is on sale twice, and none is made up."""
    selling = Counter(variant.sku for product in products if product.on_sale for variant in product.variants)
    for sku, times in selling.items():
        if times > 1:
            raise Fault("SKU on sale twice", sku)
        if sku not in known:
            raise Fault("made-up SKU on sale", sku)


def require_untouched(theirs, after):
    now = {product.id: product for product in after}
    for product in theirs:
        found = now.get(product.id)
        if found != product or found.revision != product.revision:
            raise Fault("someone else's product changed", f"{product} → {found}")


def require_predicted(plan, summary):
    if _actions(plan) != _actions(summary):
        failures = "".join(f" {each.reason}" for each in (*plan.failures, *summary.failures))
        raise Fault(
            "the plan was wrong", f"it said {_actions(plan)}, and the run {_actions(summary)}.{failures}"
        )


def require_silent(summary, writes):
    changes = [
        f"{each.product} {each.action} {each.details}" for each in summary.changes if each.action != "skipped"
    ]
    if writes or changes:
        raise Fault("the next run is not silent", f"{writes} writes, {changes}")


def require_no_alarm(ours, after):
    """A run that the guards let through took little off sale, and gave nothing away."""
    selling, was_selling = on_sale(after), on_sale(ours)
    ids = {variant.id for _, variant in selling.values()}
    gone = [sku for sku, (_, variant) in was_selling.items() if sku not in selling and variant.id not in ids]
    # What arrives in the same run may be the same goods under new SKUs.
    arrived = [sku for sku, (_, variant) in selling.items() if sku not in by_sku(ours)]
    if len(gone) * 100 > len(by_sku(ours)) * REMOVED_PERCENT and not arrived:
        raise Fault("the removal guard let it pass", f"{len(gone)} of {len(by_sku(ours))} SKUs went off sale")
    free = [variant for _, variant in by_sku(ours).values() if variant.price == 0]
    for sku, (product, variant) in selling.items():
        is_new = not any(each.sku == sku or each.id == variant.id for each in free)
        has_priced_siblings = any(each.price for each in product.variants)
        if variant.price == 0 and is_new and has_priced_siblings and product.id in {each.id for each in ours}:
            raise Fault("the zero-price guard let it pass", f"{sku} of {product.handle}")


def require_alarm(ours, wanted, error):
    """A guard stops a run only if something is to be withdrawn, or to cost nothing."""
    offered, selling = by_sku(wanted), on_sale(wanted)
    withdraws = by_sku(ours).keys() - offered.keys() or on_sale(ours).keys() - selling.keys()
    regroups = any(
        len({offered[sku][0].id for sku in each.skus & offered.keys()}) > 1 for each in ours
    ) or any(len([each for each in ours if each.skus & product.skus]) > 1 for product in wanted)
    if not (withdraws or regroups or any(variant.price == 0 for _, variant in offered.values())):
        raise Fault("a guard stopped a harmless run", error)


def require_same_offers(kind, expected, found, fields=("colour", "price", "stock")):
    """The same SKUs are on sale, with the same values."""
    expected, found = on_sale(expected), on_sale(found)
    for sku in sorted(expected.keys() ^ found.keys()):
        raise Fault(
            f"{kind}: wrong SKUs on sale", f"{sku} should be {'on' if sku in expected else 'off'} sale"
        )
    for sku, (_, variant) in expected.items():
        for field in fields:
            old, new = getattr(variant, field), getattr(found[sku][1], field)
            # Whether a colour's letter case arrives is for the run that changed it to answer.
            if str(old or 0).lower() != str(new or 0).lower():
                raise Fault(f"{kind}: wrong {field}", f"{sku} has {new}, and should have {old}")


def _actions(summary):
    failures = [(each.product, "failed") for each in summary.failures]
    return sorted([*failures, *((each.product, each.action) for each in summary.changes)])
