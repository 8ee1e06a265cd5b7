"""Evaluates predicates, and narrows them to index look-ups where it can."""

import operator
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Set
from typing import Any

from catalog_sync.sandbox.commercetools.predicates import Comparison, Junction, Not, Predicate, Within
from catalog_sync.sandbox.commercetools.store import Table

_ORDERINGS: dict[str, Callable[[Any, Any], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
# The references that the tables keep in their "link" index.
_LINKS = frozenset(
    {
        "ancestors",
        "categories",
        "channel",
        "customerGroup",
        "parent",
        "product",
        "productType",
        "supplyChannel",
        "taxCategory",
    }
)


def matches(predicate: Predicate, document: object) -> bool:
    match predicate:
        case Junction(word, parts):
            return (all if word == "and" else any)(matches(part, document) for part in parts)
        case Not(inner):
            return not matches(inner, document)
    value = document.get(predicate.field) if isinstance(document, dict) else None
    elements = [] if value is None else value if isinstance(value, list) else [value]
    if isinstance(predicate, Within):
        return any(matches(predicate.inner, element) for element in elements)
    if predicate.operator == "defined":
        return value is not None
    return _compare(predicate, elements)


def _compare(comparison: Comparison, elements: list[object]) -> bool:
    wanted = comparison.values
    match comparison.operator:
        case "empty":
            return not elements
        case "in":
            return any(each in wanted and _alike(each, wanted[wanted.index(each)]) for each in elements)
        case "all":
            return all(any(each == value and _alike(each, value) for each in elements) for value in wanted)
    ordering = _ORDERINGS[comparison.operator]
    return any(_alike(each, wanted[0]) and ordering(each, wanted[0]) for each in elements)


def _alike(stored: object, wanted: object) -> bool:
    return type(stored) is type(wanted) or (type(stored), type(wanted)) == (int, float)


def candidates(table: Table, predicate: Predicate) -> list[str]:
    """Sorted ids, among which are all that match."""
    found = _look_up(table, predicate, ())
    ids = table.ids if found is None else sorted(found)
    start, end = 0, len(ids)
    for part in _conjuncts(predicate):
        match part:
            case Comparison("id", ">" | ">=", (str(bound),)):
                start = max(start, bisect_left(ids, bound))
            case Comparison("id", "<" | "<=", (str(bound),)):
                end = min(end, bisect_right(ids, bound))
    return ids[start:end]


def _conjuncts(predicate: Predicate) -> list[Predicate]:
    if isinstance(predicate, Junction) and predicate.word == "and":
        return [each for part in predicate.parts for each in _conjuncts(part)]
    return [predicate]


def _look_up(table: Table, predicate: Predicate, path: tuple[str, ...]) -> Set[str] | None:
    match predicate:
        case Within(field, inner):
            return _look_up(table, inner, (*path, field))
        case Junction(word, parts):
            found = [ids for part in parts if (ids := _look_up(table, part, path)) is not None]
            if word == "and":
                return min(found, key=len, default=None)
            return set().union(*found) if len(found) == len(parts) else None
        case Comparison(field, "in", values) if index := _index_for((*path, field)):
            return set().union(*(table.ids_with(index, str(value)) for value in values))
    return None


def _index_for(path: tuple[str, ...]) -> str | None:
    match path:
        case _ if "attributes" in path or "address" in path:
            return None
        case ("id" | "key" as name,):
            return name
        case (*_, "slug", locale):
            return f"slug.{locale}"
        case ("sku",) | (*_, "masterVariant" | "variants" | "current" | "staged", "sku"):
            return "sku"
        case (*_, link, "id") if link in _LINKS:
            return "link"
    return None
