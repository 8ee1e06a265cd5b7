"""Know the attributes, categories and images again that an opposite job copied under other keys."""

import re
from collections.abc import Collection, Iterable
from typing import Any, TypeVar

from catalog_sync.canonical import (
    Attribute,
    Category,
    Choice,
    ChoiceAttribute,
    LocalizedAttribute,
    Media,
    Product,
    ProductType,
    TextAttribute,
    Variant,
)
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.identity import fold_name
from catalog_sync.canonical.presentation import Presentation
from catalog_sync.reconcile.merge import keyed

P = TypeVar("P", bound=Presentation)
M = TypeVar("M", bound=Attribute | Category)
_NOT_A_LETTER = re.compile(r"[\W_]+")


def with_members_recognized(
    wanted: Product,
    theirs: Product,
    current: Product,
    ours: Product | None,
    removable: Collection[str],
    capabilities: Capabilities,
) -> tuple[Product, Product | None]:
    """Return the product without unchanged copies, and with the others under the keys of their originals.

    `theirs` is what the opposite job sent, and `ours` what this job did. The second result is `ours` with the
    originals of the copies that have been taken off the product, in the fields that are `removable`.
    """
    copies, stored, sent = _Members(theirs), _Members(current), _Members(ours)
    owners = {variant.id: variant for variant in theirs.variants}

    def attributes(shown: Presentation) -> Iterable[Attribute]:
        owner = owners.get(shown.id, theirs) if isinstance(shown, Variant) else theirs
        as_sent = copies.attributes | keyed(theirs.attributes) | keyed(owner.attributes)
        for each in shown.attributes:
            if each.key not in as_sent:
                yield each
                continue
            original = _original(each, stored.attributes.values())
            is_ours = original is not None and original.key in sent.attributes
            if is_ours or _texts(each) != _texts(as_sent[each.key]):
                yield _in_place_of(original, each) if original else each

    def is_copy(category: Category) -> bool:
        if category.key not in copies.categories:
            return False
        original = _original(category, stored.categories.values())
        return original is None or original.key not in sent.categories

    def recognized(shown: P) -> P:
        files = dict(_media(shown, copies, stored))
        return shown.revised(
            attributes=_distinct(attributes(shown)),
            categories=tuple(each for each in shown.categories if not is_copy(each)),
            media=_distinct(files.values()),
            cover=files[shown.cover].key if shown.cover in files else None,
        )

    result = recognized(wanted).map_variants(recognized)
    if "product_type" not in capabilities.unsupported_fields and current.product_type:
        result = _with_type_restored(result, stored)
    return result, _with_removed(ours, wanted, copies, current, removable)


def is_type_attribute(attribute: Attribute) -> bool:
    """Tell whether it stands for the product type, on a platform that has none."""
    return _folded(attribute.key) == "producttype"


class _Members:
    """Those of a product and its variants by key, since platforms keep them at different levels."""

    def __init__(self, product: Product | None) -> None:
        holders = (*product.variants, product) if product else ()
        self.attributes = {each.key: each for shown in holders for each in shown.attributes}
        self.categories = {each.key: each for shown in holders for each in shown.categories}
        self.media = {each.key: each for shown in holders for each in shown.media}


def _media(shown: Presentation, copies: _Members, stored: _Members) -> Iterable[tuple[str, Media]]:
    """Yield each file by its key in the source. A copy whose original is gone is left out."""
    for file in shown.media:
        original = stored.media.get(file.key) or next(
            (each for each in stored.media.values() if _is_same_file(file, each)), None
        )
        if original:
            yield file.key, file if file.key == original.key else file.but(origin=original.key)
        elif file.key not in copies.media:
            yield file.key, file


def _with_removed(
    ours: Product | None, wanted: Product, copies: _Members, current: Product, removable: Collection[str]
) -> Product | None:
    found, stored = _Members(wanted), _Members(current)
    for name in (name for name in removable if wanted.states(name)):
        present, candidates = getattr(found, name), getattr(stored, name).values()
        kept = {original.key for each in present.values() if (original := _original(each, candidates))}
        missing = (each for key, each in getattr(copies, name).items() if key not in present)
        if gone := {original.key for each in missing if (original := _original(each, candidates))} - kept:
            ours = _with_members(ours, current, name, gone)
    return ours


def _with_members(ours: Product | None, current: Product, name: str, keys: set[str]) -> Product:
    """Add these members of the target's product to what we sent, which makes them ours to remove."""

    def extended(sent: P, held: P) -> P:
        added = [each for each in getattr(held, name) if each.key in keys]
        return sent.but(**{name: _distinct([*getattr(sent, name), *added])}) if added else sent

    ours = ours or Product(id=current.id, variants=(Variant(id=current.variants[0].id),))
    variants = keyed(ours.variants)
    for held in current.variants:
        variants[held.id] = extended(variants.get(held.id, Variant(id=held.id)), held)
    return extended(ours, current).but(variants=tuple(variants.values()))


def _with_type_restored(wanted: Product, stored: _Members) -> Product:
    """Turn the attribute that stands for the product type back into one."""
    if wanted.states("product_type") or any(map(is_type_attribute, stored.attributes.values())):
        return wanted
    for each in wanted.attributes:
        if is_type_attribute(each) and isinstance(each, ChoiceAttribute) and each.choices:
            rest = tuple(other for other in wanted.attributes if other is not each)
            kind = ProductType(key=each.choices[0].key, name=each.choices[0].name)
            return wanted.but(attributes=rest, product_type=kind)
    return wanted


def _original(copy: M, candidates: Iterable[M]) -> M | None:
    """Find the one member of which this may be the copy: by key, by key without a prefix, or by name."""
    key, names = _folded(copy.key), set(map(fold_name, copy.name.values()))
    keys = [(each, _folded(each.key)) for each in candidates]
    exact = [each for each, other in keys if other == key]
    prefixed = [each for each, other in keys if other and (key.endswith(other) or other.endswith(key))]
    named = [each for each, _ in keys if not names.isdisjoint(map(fold_name, each.name.values()))]
    bare = [each for each, other in keys if key.removeprefix("custom") == other.removeprefix("custom")]
    both = [each for each in prefixed if each in named]
    return next((found[0] for found in (exact, bare, both, named) if len(found) == 1), None)


def _in_place_of(original: Attribute, edited: Attribute) -> Attribute:
    """Give an edited copy the key of its original, and for a text also the original's type."""
    renamed = edited.but(key=original.key).without("extensions")
    values = _texts(edited)
    is_text = isinstance(edited, TextAttribute | LocalizedAttribute | ChoiceAttribute)
    if not is_text or type(edited) is type(original) or not values:
        return renamed
    texts = [str(next(iter(each.values()), "")) if isinstance(each, dict) else str(each) for each in values]
    is_many = isinstance(original.value, tuple) or len(texts) > 1
    # The locale of the copy's name is one that its source speaks.
    locale = next(iter(edited.name), None)
    fields: dict[str, Any] = {"key": original.key, "name": edited.name, "type": original.type}
    if isinstance(original, TextAttribute):
        return TextAttribute(**fields, value=tuple(texts) if is_many else texts[0])
    if isinstance(original, ChoiceAttribute) and locale:
        known = {fold_name(name): each.key for each in original.choices for name in each.name.values()}
        choices = tuple(Choice(key=known.get(fold_name(text), text), name={locale: text}) for text in texts)
        return ChoiceAttribute(**fields, value=choices if is_many else choices[0])
    if isinstance(original, LocalizedAttribute) and locale:
        localized = tuple({locale: text} for text in texts)
        return LocalizedAttribute(**fields, value=localized if is_many else localized[0])
    return renamed


def _texts(attribute: Attribute) -> list[Any]:
    """Return its values, with each choice as its name."""
    values = attribute.value if isinstance(attribute.value, tuple) else (attribute.value,)
    if isinstance(attribute, ChoiceAttribute):
        return [each.name or each.key for each in sorted(attribute.choices, key=lambda each: each.key)]
    return list(values)


def _is_same_file(one: Media, other: Media) -> bool:
    return not {one.url, one.key}.isdisjoint({other.url, other.key})


def _distinct(members: Iterable[Any]) -> tuple[Any, ...]:
    return tuple({each.key: each for each in members}.values())


def _folded(key: str) -> str:
    return _NOT_A_LETTER.sub("", key.casefold())
