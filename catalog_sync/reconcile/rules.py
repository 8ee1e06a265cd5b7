"""What a job does to each product, whatever the target."""

from collections.abc import Iterable

from catalog_sync.canonical import Loss, Product, TaxClass
from catalog_sync.canonical.groups import ALL_GROUPS, FIELDS_OF, GROUP_OF, FieldGroup
from catalog_sync.config.job import Job


def apply_rules(product: Product, job: Job) -> Product:
    if job.tax_rate is None:
        return product
    tax = TaxClass(rate=job.tax_rate)
    return product.map_variants(lambda variant: variant if variant.tax else variant.but(tax=tax))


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
