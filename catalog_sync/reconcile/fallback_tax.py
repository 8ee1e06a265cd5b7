"""The job's `tax_rate`. It fills a gap, and never replaces a tax that the target has."""

from catalog_sync.canonical import Product, TaxClass, Variant
from catalog_sync.config.job import Job
from catalog_sync.reconcile.maps import map_tax
from catalog_sync.reconcile.merge import keyed
from catalog_sync.reconcile.step import Situation


def fallback_tax(job: Job) -> TaxClass | None:
    return None if job.tax_rate is None else map_tax(TaxClass(rate=job.tax_rate), job.map.tax_classes)


def without_fallback_tax(product: Product, as_read: Product, job: Job) -> Product:
    """Take the fallback out again, once the job's rules and its hook have worked with it."""
    if (fallback := fallback_tax(job)) is None:
        return product
    untaxed = {variant.id: variant for variant in as_read.variants if not variant.tax}

    def restored(variant: Variant) -> Variant:
        if variant.id not in untaxed or variant.tax != fallback:
            return variant
        return variant.but(tax=None) if untaxed[variant.id].states("tax") else variant.without("tax")

    return product.map_variants(restored) if untaxed else product


def with_fallback_tax(
    wanted: Product, current: Product | None, sent: Product | None, situation: Situation
) -> Product:
    """Give the fallback to the variants for which neither the source nor the target has a tax."""
    if (fallback := fallback_tax(situation.job)) is None or all(variant.tax for variant in wanted.variants):
        return wanted
    stored, before = (keyed(each.variants if each else ()) for each in (current, sent))

    def held(variant: Variant) -> TaxClass | None:
        if variant.tax or variant.id not in stored:
            return None
        last: TaxClass | None = before[variant.id].tax if variant.id in before else None
        # The source has stopped calling it exempt, or says that it is taxed where the target asks no more.
        is_taxed_now = (last is not None and last.is_exempt and not fallback.is_exempt) or (
            variant.states("tax") and not situation.capabilities.prices.holds_tax_rates
        )
        return None if is_taxed_now else stored[variant.id].tax

    of_siblings = next(filter(None, map(held, wanted.variants)), fallback)

    def filled(variant: Variant) -> Variant:
        if variant.tax:
            return variant
        if held(variant):
            return variant.without("tax")
        return variant.but(tax=fallback if variant.id in stored else of_siblings)

    return wanted.map_variants(filled)
