"""What a job does to each product before it is compared with the target's."""

from collections.abc import Iterable

from catalog_sync.canonical import Loss, Product, TaxClass
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.groups import ALL_GROUPS, FIELDS_OF, GROUP_OF, FieldGroup
from catalog_sync.canonical.loss import Losses
from catalog_sync.config.job import Job
from catalog_sync.reconcile.maps import apply_maps
from catalog_sync.reconcile.public_channel import make_public, public_channel_of
from catalog_sync.reconcile.repricing import reprice


def apply_rules(product: Product, job: Job, capabilities: Capabilities, losses: Losses) -> Product:
    if job.tax_rate is not None and not all(variant.tax for variant in product.variants):
        tax = TaxClass(rate=job.tax_rate)
        product = product.map_variants(lambda variant: variant if variant.tax else variant.but(tax=tax))
    if channel := public_channel_of(job, capabilities):
        product = product.map_variants(lambda variant: make_public(variant, channel, losses))
    product = apply_maps(product, job.map)
    if job.exchange_rates or job.adjust_prices or job.map.currencies:
        limits = capabilities.prices
        default = limits.required_currency or (limits.currencies[0] if len(limits.currencies) == 1 else None)
        product = product.map_variants(lambda variant: reprice(variant, job, default, losses))
    return product


def restrict(product: Product, groups: Iterable[FieldGroup]) -> Product:
    """The product, saying nothing about any other group."""
    fields = [field for group in set(ALL_GROUPS).difference(groups) for field in FIELDS_OF[group]]
    return (
        product.without(*fields).map_variants(lambda variant: variant.without(*fields)) if fields else product
    )


def owned_losses(losses: Iterable[Loss], job: Job) -> list[Loss]:
    """What a job does not sync, it cannot lose."""
    groups = ((loss, GROUP_OF.get(loss.field.partition(".")[0])) for loss in losses)
    return [loss for loss, group in groups if group is None or job.owns(group)]
