"""SKUs, keys and slugs that pass from one product to another. Only one may hold each at a time. Pure."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Self

from catalog_sync.canonical import Product, Variant
from catalog_sync.canonical.change import Change, Create, Delete, Update

Claim = tuple[str, str]
"""A field, and the value that a product holds in it."""


@dataclass(frozen=True)
class Handover:
    takes: frozenset[Claim]
    frees: frozenset[Claim]

    @classmethod
    def of(cls, change: Change) -> Self:
        before = frozenset() if isinstance(change, Create) else _claims(change.current)
        after = frozenset() if isinstance(change, Delete) else _claims(change.wanted)
        return cls(after - before, before - after)


def unblocked(due: Mapping[int, Handover]) -> list[int]:
    """Those that need nothing which another has yet to give up."""
    held = {claim for each in due.values() for claim in each.frees}
    return [index for index, each in due.items() if held.isdisjoint(each.takes)]


def in_a_ring(due: Mapping[int, Handover]) -> int:
    """If none is unblocked, following who waits for whom leads into a ring."""
    holders = {claim: index for index, each in due.items() for claim in each.frees}
    index, seen = next(iter(due)), set()
    while index not in seen:
        seen.add(index)
        index = holders[min(due[index].takes & holders.keys())]
    return index


def entangled(waiting: Collection[Update], changes: Collection[Change]) -> list[Update]:
    """Those of `waiting` that pass something to these changes or get something, if only through another."""
    rest = [(update, Handover.of(update)) for update in waiting]
    found: list[Update] = []
    news = [Handover.of(change) for change in changes] if rest else []
    while news:
        takes = {claim for each in news for claim in each.takes}
        frees = {claim for each in news for claim in each.frees}
        near = [(update, each) for update, each in rest if each.frees & takes or each.takes & frees]
        ids = {update.current.id for update, _ in near}
        rest = [pair for pair in rest if pair[0].current.id not in ids]
        found += [update for update, _ in near]
        news = [each for _, each in near]
    return found


def stepped_aside(update: Update, needed: Collection[Claim]) -> Product:
    """The product as it is, but for these values."""
    product, staying = update.current, {variant.id for variant in update.wanted.variants}

    def aside(field: str, value: str | None) -> str | None:
        return f"{value[:200]}-was-{product.id[:8]}" if value and (field, value) in needed else value

    def is_leaving(variant: Variant) -> bool:
        return variant.id not in staying and ("sku", variant.sku) in needed

    # A variant that is renamed takes its stock along. One that is removed leaves it to the SKU's next holder.
    variants = [each for each in product.variants if not is_leaving(each)] or product.variants[:1]
    return product.but(
        key=aside("key", product.key),
        slug={locale: aside(f"slug {locale}", slug) for locale, slug in product.slug.items()},
        variants=tuple(each.but(sku=aside("sku", each.sku)) for each in variants),
    )


def _claims(product: Product) -> frozenset[Claim]:
    values = [
        ("key", product.key),
        *((f"slug {locale}", slug) for locale, slug in product.slug.items()),
        *(("sku", variant.sku) for variant in product.variants),
    ]
    return frozenset((field, value) for field, value in values if value)
