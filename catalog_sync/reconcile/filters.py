"""Which products a job takes."""

import re
from collections.abc import Iterable, Iterator
from functools import cache

from catalog_sync.canonical import Category, Product
from catalog_sync.canonical.base import Named
from catalog_sync.canonical.identity import fold_name
from catalog_sync.config.job import Job
from catalog_sync.config.rules import Filter


def is_selected(product: Product, job: Job) -> bool:
    """It meets every criterion of `include`, and none of `exclude`."""
    return all(_verdicts(product, job.include)) and not any(_verdicts(product, job.exclude))


def names_of(thing: Named) -> list[str]:
    return [thing.key, *thing.name.values()]


def paths_of(category: Category) -> list[str]:
    """Such as "Men > Shoes", in each language."""
    return [
        " > ".join(node.name.get(locale, node.key) for node in category.lineage) for locale in category.name
    ]


def _verdicts(product: Product, criteria: Filter) -> Iterator[bool]:
    for criterion in criteria.model_fields_set:
        if patterns := getattr(criteria, criterion):
            pattern = _compiled(patterns)
            yield any(pattern.fullmatch(fold_name(name)) for name in _names(product, criterion) if name)


def _names(product: Product, criterion: str) -> Iterable[str | None]:
    match criterion:
        case "status":
            return [product.status]
        case "skus":
            return [variant.sku for variant in product.variants]
        case "keys":
            return [product.key, *product.slug.values()]
        case "tags":
            return product.tags
        case "brands":
            return names_of(product.brand) if product.brand else ()
        case "product_types":
            return names_of(product.product_type) if product.product_type else ()
    nodes = (node for category in product.categories for node in category.lineage)
    return [name for node in nodes for name in (*names_of(node), *paths_of(node))]


@cache
def _compiled(patterns: tuple[str, ...]) -> re.Pattern[str]:
    return re.compile("|".join(".*".join(map(re.escape, fold_name(text).split("*"))) for text in patterns))
