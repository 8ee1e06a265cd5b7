"""The three-way merge of what the source wants, what the target has, and what we sent last time.

A value that the source states wins, unless someone edited it in the target: that is a conflict, which the
job's policy decides. A member of a collection is removed only if we put it there.
"""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from enum import Enum
from hashlib import blake2b
from typing import Any

from pydantic_core import to_json

from catalog_sync.canonical import Amount, ChoiceAttribute, LocalizedAttribute, Product, TaxClass, Variant
from catalog_sync.canonical.base import Model, Named
from catalog_sync.canonical.markup import is_respelling, same_text
from catalog_sync.canonical.memory import Baseline, Rewrite
from catalog_sync.canonical.presentation import Presentation
from catalog_sync.canonical.tax import same_value


class Nothing(Enum):
    MISSING = "missing"
    """The collection has no such member."""
    UNKNOWN = "unknown"
    """We have sent no such value."""


MISSING, UNKNOWN = Nothing.MISSING, Nothing.UNKNOWN

_ORDERED = frozenset({"media", "options", "values"})
COLLECTIONS = _ORDERED | {
    "visibility",
    "tags",
    "categories",
    "attributes",
    "variants",
    "prices",
    "costs",
    "stock",
}
_IDENTITY = frozenset({"id", "url", "origin", "kind"})
"""Of products, variants and files: each shop has its own."""
_OWN_TEXT = re.compile(r"(variants\[[^\]]*\]\.)?(name|description|slug|search_keywords|seo\.\w+)")


@dataclass(frozen=True)
class Place:
    path: str = ""
    """Such as `variants[a1].prices[EUR].amount`."""
    field: str = ""
    """Such as `prices.amount`."""
    is_html: bool = False

    def attribute(self, name: str, *, is_html: bool = False) -> "Place":
        field = f"{self.field}.{name}" if self.field not in ("", "variants") else name
        return Place(f"{self.path}.{name}" if self.path else name, field, is_html)

    def member(self, key: str) -> "Place":
        return Place(f"{self.path}[{key}]", self.field, self.is_html)


@dataclass(frozen=True)
class Difference:
    place: Place
    wanted: Any
    found: Any


@dataclass
class Merged:
    product: Product
    changes: list[Difference] = field(default_factory=list)
    conflicts: list[Difference] = field(default_factory=list)
    """Edits made in the target. They are among `changes` too if the source wins."""
    rewrites: dict[str, Rewrite] = field(default_factory=dict)
    """Those of the baseline that still hold."""


def merge(
    wanted: Product,
    current: Product,
    baseline: Baseline | None,
    *,
    source_wins: bool,
    locales: Collection[str],
    gone: Collection[str] = (),
    retries: bool = False,
    has_master: bool = False,
) -> Merged:
    """`locales` are those that the source speaks for, and `gone` the ids of the variants to remove."""
    merged = Merged(current)
    walk = _Walk(merged, baseline.rewrites if baseline else {}, source_wins, locales, gone, retries)
    product = walk.value(Place(), wanted, current, baseline.sent if baseline else UNKNOWN)
    if has_master:
        product = walk.master(product, wanted, current, baseline.sent if baseline else None)
    merged.product = with_options_in_use(product)
    return merged


def with_options_in_use(product: Product) -> Product:
    in_use = {pair for variant in product.variants for pair in variant.options.items()}
    options = (
        option.but(values=tuple(value for value in option.values if (option.key, value.key) in in_use))
        for option in product.options
    )
    return product.revised(options=tuple(option for option in options if option.values))


def digest(value: Any) -> str:
    return blake2b(to_json(value), digest_size=8).hexdigest()


@dataclass(frozen=True)
class _Walk:
    merged: Merged
    rewrites: Mapping[str, Rewrite]
    source_wins: bool
    locales: Collection[str]
    gone: Collection[str]
    retries: bool

    def value(self, place: Place, wanted: Any, current: Any, sent: Any) -> Any:
        if same_value(wanted, current):
            return current
        if is_same_thing(wanted, current):
            return self._model(place, wanted, current, sent if is_same_thing(wanted, sent) else UNKNOWN)
        return self._leaf(place, wanted, current, sent)

    def master(self, merged: Product, wanted: Product, current: Product, sent: Product | None) -> Product:
        """The source's first variant leads, unless the one that does is someone else's."""
        first, leader = wanted.variants[0].id, current.variants[0].id
        if first == leader or (leader not in keyed(wanted.variants) and leader not in self.gone):
            return merged
        if leader not in self.gone:
            before = sent.variants[0].id if sent else UNKNOWN
            first = self._leaf(Place("master variant", "variants.master"), first, leader, before)
        return merged.but(variants=tuple(sorted(merged.variants, key=lambda variant: variant.id != first)))

    def _model(self, place: Place, wanted: Model, current: Model, sent: Any) -> Model:
        changes = {}
        for name in type(wanted).model_fields:
            new, old = getattr(wanted, name), getattr(current, name)
            if not wanted.states(name) or new == old or (name in _IDENTITY and not isinstance(wanted, Named)):
                continue
            before = getattr(sent, name) if isinstance(sent, Model) and sent.states(name) else UNKNOWN
            changes[name] = self._field(place, wanted, name, new, old, before)
        return current.but(**changes)

    def _field(self, place: Place, owner: Model, name: str, wanted: Any, current: Any, sent: Any) -> Any:
        is_html = (name == "description" and isinstance(owner, Presentation | Named)) or (
            name == "value" and str(getattr(owner, "type", "")).endswith("html")
        )
        place = place.attribute(name, is_html=is_html)
        if name == "extensions":
            flat = self._members(place, _flat(wanted), _flat(current), _flat(sent))
            return _nested(flat)
        if isinstance(wanted, dict) and isinstance(current, dict):
            if isinstance(owner, Variant) and name == "options":
                return self._leaf(place, wanted, current, sent)
            if name != "value" or isinstance(owner, LocalizedAttribute):
                return self._members(place, wanted, current, sent if isinstance(sent, dict) else {})
        is_collection = name in COLLECTIONS or (name == "value" and isinstance(owner, ChoiceAttribute))
        if is_collection and isinstance(wanted, tuple) and isinstance(current, tuple):
            members = self._members(place, keyed(wanted), keyed(current), keyed(sent))
            order = self._order(place, members, wanted, current, sent) if name in _ORDERED else members
            return tuple(members[key] for key in order)
        return self.value(place, wanted, current, sent)

    def _members(
        self, place: Place, wanted: dict[str, Any], current: dict[str, Any], sent: dict[str, Any]
    ) -> dict[str, Any]:
        members = {}
        for key in {**current, **wanted}:
            old, before = current.get(key, MISSING), sent.get(key, UNKNOWN)
            if key in wanted:
                members[key] = self.value(place.member(key), wanted[key], old, before)
            elif self._is_ours_to_remove(place, key, old, before):
                self.merged.changes.append(Difference(place.member(key), MISSING, old))
            else:
                members[key] = old
        return {key: member for key, member in members.items() if member is not MISSING}

    def _is_ours_to_remove(self, place: Place, key: str, current: Any, sent: Any) -> bool:
        if place.field == "variants":
            return key in self.gone
        if place.field in ("options", "options.values"):
            return False  # They go with the last variant that has them.
        if _OWN_TEXT.fullmatch(place.path):
            # A text in a language that the source does not speak is the merchant's once they edit it.
            is_ours = sent is not UNKNOWN and not self._is_edited(place.member(key), current, sent)
            return is_ours or (key in self.locales and self.source_wins)
        return sent is not UNKNOWN

    def _order(
        self, place: Place, members: dict[str, Any], wanted: Any, current: Any, sent: Any
    ) -> list[str]:
        """Our members take the source's order, in the places that ours have. Others' stay where they are."""
        ours, stored = [key for key in keyed(wanted) if key in members], keyed(current)
        shared = set(ours) & stored.keys()
        new, old, before = ([key for key in keyed(side) if key in shared] for side in (wanted, current, sent))
        if (
            new != old
            and self._leaf(place.attribute("order"), new, old, before if len(before) == len(old) else UNKNOWN)
            == old
        ):
            return list(members)
        order, rest = [], iter(ours)
        for key in (key for key in stored if key in members):
            order.append(next(rest) if key in shared else key)
            if key in shared and key == old[-1]:
                order.extend(rest)
        return [*rest, *order]

    def _leaf(self, place: Place, wanted: Any, current: Any, sent: Any) -> Any:
        rewrite = self.rewrites.get(place.path)
        is_settled = rewrite is not None and not (self.retries and rewrite.may_pass)
        if rewrite and is_settled and rewrite.digest == digest(current) and same_value(wanted, sent):
            self.merged.rewrites[place.path] = rewrite
            return current
        is_markup = place.is_html and isinstance(wanted, str) and isinstance(current, str)
        if is_markup and (sent is UNKNOWN or sent == wanted) and is_respelling(wanted, current):
            self.merged.rewrites[place.path] = Rewrite(digest=digest(current))
            return current
        difference = Difference(place, wanted, current)
        # A run that was killed after its write leaves the new text in the target, and the old baseline.
        is_our_echo = (
            is_markup and sent != wanted and same_text(wanted, current) and not same_text(wanted, str(sent))
        )
        if sent is not UNKNOWN and self._is_edited(place, current, sent) and not is_our_echo:
            self.merged.conflicts.append(difference)
            if not self.source_wins:
                return current
        self.merged.changes.append(difference)
        return wanted

    def _is_edited(self, place: Place, current: Any, sent: Any) -> bool:
        rewrite = self.rewrites.get(place.path)
        return not same_value(current, sent) and not (rewrite and rewrite.digest == digest(current))


def is_same_thing(one: Any, other: Any) -> bool:
    """Whether the two are worth comparing field by field."""
    if type(one) is not type(other) or not isinstance(one, Model) or isinstance(one, Amount | TaxClass):
        return False
    return not isinstance(one, Named) or (one.key, getattr(one, "type", None)) == (
        other.key,
        getattr(other, "type", None),
    )


def keyed(members: Any) -> dict[str, Any]:
    if not isinstance(members, tuple):
        return {}
    return {
        member
        if isinstance(member, str)
        else member.id
        if isinstance(member, Variant)
        else member.key: member
        for member in members
    }


def _flat(extensions: Any) -> dict[str, Any]:
    namespaces = extensions.items() if isinstance(extensions, dict) else ()
    return {f"{namespace} {key}": value for namespace, values in namespaces for key, value in values.items()}


def _nested(flat: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    extensions: dict[str, dict[str, Any]] = {}
    for name, value in flat.items():
        namespace, _, key = name.partition(" ")
        extensions.setdefault(namespace, {})[key] = value
    return extensions
