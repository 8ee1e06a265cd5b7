"""Pairing a product's variants and images with the target's."""

import itertools
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import TypeVar

from catalog_sync.canonical import Attribute, Choice, Product, Variant
from catalog_sync.canonical.identity import derive_id, fold_name, fold_sku
from catalog_sync.canonical.presentation import Presentation
from catalog_sync.reconcile.claims import Claims

P = TypeVar("P", bound=Presentation)
Marks = Callable[[Variant], Iterable[Hashable]]


def pair_variants(
    source: Product, current: Product | None, target_id: str, linked: Mapping[str, str]
) -> dict[str, str]:
    """The target's id for each source variant: that of its counterpart, or a new one."""
    existing = {variant.id for variant in current.variants} if current else set()
    pairs = {
        variant.id: linked[variant.id] for variant in source.variants if linked.get(variant.id) in existing
    }
    if current is not None:
        rounds: list[tuple[Marks, Marks]] = [
            (_sku, _sku),
            (_values(source, with_axes=True), _values(current, with_axes=True)),
            (_values(source, with_axes=False), _values(current, with_axes=False)),
            (_values(source, with_axes=False), _attribute_values(source)),
            (lambda variant: [derive_id(target_id, variant.id)], lambda variant: [variant.id]),
        ]
        for ours, theirs in rounds:
            if len(pairs) < len(source.variants):
                pairs |= _pair(source, current, pairs, ours, theirs)
        # A simple product that gains variants lives on as the first of them.
        if current.is_simple and not pairs:
            pairs[source.variants[0].id] = current.variants[0].id
    for variant in source.variants:
        if variant.id not in pairs:
            id_ = derive_id(target_id, variant.id)
            while id_ in existing:
                id_ = derive_id(id_)
            pairs[variant.id] = id_
    return pairs


def pair_by_sku_first(
    source: Product, current: Product, linked: Mapping[str, str], claims: Claims
) -> dict[str, str]:
    """Pair the variants for a job that cannot change SKUs, so that no SKU gets another's price or stock."""
    pairs = _pair(source, current, {}, _sku, _sku)
    taken = set(pairs.values())
    taken |= {each.id for each in current.variants if each.sku and claims.owner_of(each.sku)}
    rest = source.but(variants=tuple(each for each in source.variants if each.id not in pairs))
    if not rest.variants:
        return pairs
    free = tuple(each for each in current.variants if each.id not in taken)
    is_whole = len(free) == len(current.variants)
    # With only some of its variants, it must not be taken for a product that has no options.
    left = current if is_whole else current.but(variants=free, options=current.options or source.options)
    others = pair_variants(rest, left if free else None, current.id, linked)
    return pairs | {old: derive_id(id_) if id_ in taken else id_ for old, id_ in others.items()}


def adopt_media(wanted: Product, current: Product) -> Product:
    """An image that the merchant uploaded under the same file name is not uploaded again."""
    files = {file.key: file for shown in (current, *current.variants) for file in shown.media}
    theirs = _unique((file.file_name.casefold(), key) for key, file in files.items() if file.origin is None)
    if not theirs:
        return wanted
    mine = {file.key: file for shown in (wanted, *wanted.variants) for file in shown.media}
    ours = _unique((file.file_name.casefold(), key) for key, file in mine.items())
    renamed = {
        key: theirs[name]
        for name, key in ours.items()
        if name in theirs and key not in files and theirs[name] not in mine
    }

    def adopt(shown: P) -> P:
        media = tuple(
            file.but(origin=renamed[file.key]) if file.key in renamed else file for file in shown.media
        )
        return shown.revised(media=media, cover=renamed.get(shown.cover or "", shown.cover))

    return adopt(wanted).map_variants(adopt)


def with_origins(current: Product, sent: Product) -> Product:
    """Give the files that the job linked an origin, so that they are not taken for the merchant's."""
    ours = {file.url for shown in (sent, *sent.variants) for file in shown.media if file.origin is None}
    return current.map_variants(
        lambda variant: variant.revised(
            media=tuple(file.but(origin=file.key) if file.url in ours else file for file in variant.media)
        )
    )


def _pair(
    source: Product, current: Product, pairs: Mapping[str, str], ours: Marks, theirs: Marks
) -> dict[str, str]:
    taken = set(pairs.values())
    left = _unique((mark, variant.id) for variant in source.variants for mark in ours(variant))
    right = _unique((mark, variant.id) for variant in current.variants for mark in theirs(variant))
    found: dict[str, str] = {}
    for mark, id_ in left.items():
        if mark in right and id_ not in pairs and id_ not in found and right[mark] not in taken:
            found[id_] = right[mark]
            taken.add(right[mark])
    return found


def _unique(marked: Iterable[tuple[Hashable, str]]) -> dict[Hashable, str]:
    ids: dict[Hashable, set[str]] = defaultdict(set)
    for mark, id_ in marked:
        ids[mark].add(id_)
    return {mark: found.pop() for mark, found in ids.items() if len(found) == 1}


def _sku(variant: Variant) -> list[Hashable]:
    return [fold_sku(variant.sku)] if variant.sku else []


def _values(product: Product, *, with_axes: bool) -> Marks:
    """A variant's option values by name, in each language, since two shops' keys never agree."""
    names = {
        (option.key, value.key): (option, value) for option in product.options for value in option.values
    }
    locales = sorted({locale for option in product.options for locale in option.name}) or [""]

    def marks(variant: Variant) -> Iterable[Hashable]:
        for locale in locales if variant.options else ():
            chosen = [names[pair] for pair in variant.options.items()]
            yield tuple(
                sorted(
                    (
                        fold_name(option.name.get(locale, option.key)) if with_axes else "",
                        fold_name(value.name.get(locale, value.key)),
                    )
                    for option, value in chosen
                )
            )

    return marks


def _attribute_values(source: Product) -> Marks:
    """Like `_values`, for a target that holds the source's axes as plain attributes."""
    axes = {fold_name(name) for option in source.options for name in (option.key, *option.name.values())}

    def marks(variant: Variant) -> Iterable[Hashable]:
        held = [
            _spellings(attribute)
            for attribute in variant.attributes
            if not axes.isdisjoint(map(fold_name, (attribute.key, *attribute.name.values())))
        ]
        for names in itertools.product(*held) if held else ():
            yield tuple(sorted(("", name) for name in names))

    return marks


def _spellings(attribute: Attribute) -> set[str]:
    value: object = attribute.value
    value = value[0] if isinstance(value, tuple) and value else value
    value = value.name if isinstance(value, Choice) else value
    return {fold_name(str(text)) for text in (value.values() if isinstance(value, dict) else [value])}
