"""Finds, orders and pages rows, from indexes where the criteria allow it."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from catalog_sync.sandbox.shopware.criteria import Criteria, Sorting
from catalog_sync.sandbox.shopware.filters import Between, Filter, Group, OneOf, comparable
from catalog_sync.sandbox.shopware.schema import Entity, Key, Row
from catalog_sync.sandbox.shopware.store import Table
from catalog_sync.sandbox.shopware.view import View

_PAGES_AHEAD = 6


@dataclass(frozen=True)
class Found:
    rows: list[Row]
    total: int


def search(view: View, entity: Entity, criteria: Criteria) -> Found:
    rows = _matching(view, criteria, _in_order(view, entity, criteria))
    start, limit = criteria.offset, criteria.limit
    if criteria.count_mode == 1 or limit is None:
        everything = list(rows)
        return Found(everything[start : start + limit if limit else None], len(everything))
    window = list(islice(rows, start, start + (limit * _PAGES_AHEAD + 1 if criteria.count_mode else limit)))
    return Found(window[:limit], len(window))


def narrow(view: View, entity: Entity, criteria: Criteria, rows: list[Row]) -> list[Row]:
    """Apply an association's own criteria to its rows."""
    ordered = _sorted(view, entity, criteria.sortings, rows)
    end = criteria.offset + criteria.limit if criteria.limit else None
    return list(islice(_matching(view, criteria, ordered), criteria.offset, end))


def _matching(view: View, criteria: Criteria, rows: Iterable[Row]) -> Iterator[Row]:
    filters = criteria.filters + criteria.post_filters
    if not filters:
        return iter(rows)
    return (row for row in rows if all(each.test(view, row) for each in filters))


def _in_order(view: View, entity: Entity, criteria: Criteria) -> Iterable[Row]:
    table = view.shop.store[entity.name]
    if criteria.ids:
        rows = [table.rows[key] for key in criteria.ids if key in table.rows]
        return _sorted(view, entity, criteria.sortings, rows) if criteria.sortings else rows
    keys = _candidates(view, table, Group(criteria.filters, needs_all=True, negated=False))
    if keys is not None:
        return _sorted(view, entity, criteria.sortings, [table.rows[key] for key in keys])
    if not criteria.sortings:
        return (table.rows[key] for key in table.keys_by(entity.primary))
    first = criteria.sortings[0]
    if not first.path.hops and first.path.name in ("id", "autoIncrement"):
        return _walk(table, first, criteria.filters)
    return _sorted(view, entity, criteria.sortings, table.rows.values())


def _walk(table: Table, sorting: Sorting, filters: tuple[Filter, ...]) -> Iterator[Row]:
    """Rows by a unique column, so that a keyset page costs the same wherever it starts."""
    name = sorting.path.name
    keys = table.keys_by((name,))
    start = 0
    for each in filters:
        if name == "autoIncrement" and isinstance(each, Between) and each.path == sorting.path:
            lowest = each.bounds.get("gt") or each.bounds.get("gte") or 0
            start = bisect_left(keys, lowest, key=lambda key: table.rows[key][name])
    positions = range(start, len(keys))
    return (table.rows[keys[at]] for at in (reversed(positions) if sorting.descending else positions))


def _candidates(view: View, table: Table, condition: Filter) -> set[Key] | None:
    """A superset of the matching keys, or None if the indexes cannot tell."""
    if isinstance(condition, OneOf):
        return _looked_up(view, table, condition)
    if not isinstance(condition, Group) or condition.negated or not condition.members:
        return None
    found = [_candidates(view, table, member) for member in condition.members]
    known = [keys for keys in found if keys is not None]
    if condition.needs_all:
        return min(known, key=len, default=None)
    return set().union(*known) if len(known) == len(found) else None


def _looked_up(view: View, table: Table, condition: OneOf) -> set[Key] | None:
    path, column = condition.path, condition.path.column
    is_inherited = column.inherited and view.context.inheritance
    if path.hops or column.kind not in ("id", "string", "text") or None in condition.wanted or is_inherited:
        return None
    if path.name == "id":
        return {key for key in condition.wanted if key in table.rows}
    if column.translated:
        texts = view.shop.store[f"{table.entity.name}_translation"]
        rows = (row for value in condition.wanted for row in texts.where(path.name, value))
        return {row[texts.entity.primary[0]] for row in rows}
    return {table.entity.key_of(row) for value in condition.wanted for row in table.where(path.name, value)}


def _sorted(view: View, entity: Entity, sortings: tuple[Sorting, ...], rows: Iterable[Row]) -> list[Row]:
    # Ties come in the order of their keys, which tells nothing about the order of writing.
    ordered = sorted(rows, key=entity.key_of)
    for sorting in reversed(sortings):

        def rank(row: Row, sorting: Sorting = sorting) -> tuple[str, Any]:
            value = comparable(sorting.path, sorting.path.values(view, row)[0])
            return ("", 0) if value is None else (type(value).__name__, value)

        ordered.sort(key=rank, reverse=sorting.descending)
    return ordered
