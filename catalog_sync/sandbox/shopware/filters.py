"""Criteria filters, compared as the database would."""

import operator
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from catalog_sync.sandbox.shopware import errors
from catalog_sync.sandbox.shopware.paths import Path, parse_path
from catalog_sync.sandbox.shopware.schema import Entity, Row
from catalog_sync.sandbox.shopware.shop import Shop, is_id
from catalog_sync.sandbox.shopware.store import collate
from catalog_sync.sandbox.shopware.view import View

_BOUNDS = {"gt": operator.gt, "gte": operator.ge, "lt": operator.lt, "lte": operator.le}
_TEXT_TESTS: dict[str, Callable[[str, str], bool]] = {
    "contains": operator.contains,
    "prefix": str.startswith,
    "suffix": str.endswith,
}
_MOMENT = re.compile(r"(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d)?(?:\.(\d+))?)?")


@dataclass(frozen=True)
class OneOf:
    path: Path
    wanted: frozenset[Any]
    # `equals` is false for NULL, and so its negation is true. `equalsAny` is neither.
    is_null_safe: bool

    def test(self, view: View, row: Row) -> bool | None:
        values = self.path.values(view, row)
        if self.path.column.kind == "list":
            values = [item for value in values for item in value or [None]]
        if not self.is_null_safe and values == [None]:
            return None
        return any(comparable(self.path, value) in self.wanted for value in values)


@dataclass(frozen=True)
class Between:
    path: Path
    bounds: dict[str, Any]

    def test(self, view: View, row: Row) -> bool | None:
        values = [value for value in self.path.values(view, row) if value is not None]
        return any(self._holds(value) for value in values) if values else None

    def _holds(self, value: Any) -> bool:
        # An id's 16 bytes are compared with the bound's 32 hex digits, so the answer is nonsense.
        value = bytes.fromhex(value) if self.path.column.kind == "id" else comparable(self.path, value)
        return all(
            _BOUNDS[name](value, bound)
            if type(value) is type(bound)
            else _BOUNDS[name](_float(value), _float(bound))
            for name, bound in self.bounds.items()
        )


@dataclass(frozen=True)
class Like:
    path: Path
    kind: str
    text: str

    def test(self, view: View, row: Row) -> bool | None:
        values = [value for value in self.path.values(view, row) if value is not None]
        found = (_TEXT_TESTS[self.kind](collate(f"{value}.")[:-1], self.text) for value in values)
        return any(found) if values else None


@dataclass(frozen=True)
class Group:
    """SQL's logic has a third value: a comparison with NULL is not true, and neither is its negation."""

    members: tuple["Filter", ...]
    needs_all: bool
    negated: bool

    def test(self, view: View, row: Row) -> bool | None:
        results = {member.test(view, row) for member in self.members}
        if not results:
            return True
        if (not self.needs_all) in results:
            return (not self.needs_all) != self.negated
        return None if None in results else self.needs_all != self.negated


Filter = OneOf | Between | Like | Group


def paths_in(filters: Iterable[Filter]) -> Iterator[Path]:
    for each in filters:
        yield from paths_in(each.members) if isinstance(each, Group) else [each.path]


def comparable(path: Path, value: Any) -> Any:
    if value is None:
        return None
    kind = path.column.kind
    if kind in ("int", "float", "bool", "price") or isinstance(value, int | float):
        return _float(value) if kind not in ("string", "text") else str(value)
    if kind == "date" and (parts := _MOMENT.match(str(value))):
        # The database reads no further than the fraction, and so ignores any offset.
        day, minute, second, fraction = parts.groups()
        return f"{day} {minute or '00:00'}{second or ':00'}.{fraction or '':0<6}"
    return collate(str(value))


def _float(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return 0.0


def parse_filters(shop: Shop, entity: Entity, given: object, pointer: str) -> tuple[Filter, ...]:
    if isinstance(given, dict):
        given = [{"type": "equals", "field": name, "value": value} for name, value in given.items()]
    if not isinstance(given, list):
        raise _invalid("The filters must be a list.", pointer)
    return tuple(_parse(shop, entity, query, f"{pointer}/{at}") for at, query in enumerate(given))


def _parse(shop: Shop, entity: Entity, query: object, pointer: str) -> Filter:
    if not isinstance(query, dict) or not isinstance(kind := query.get("type"), str):
        raise _invalid("The filter has no type.", pointer)
    if kind in ("multi", "not", "and", "or", "nand", "nor"):
        members = parse_filters(shop, entity, query.get("queries", []), f"{pointer}/queries")
        connective = str(query.get("operator", "and")).lower() if kind in ("multi", "not") else kind
        return Group(members, needs_all=not connective.endswith("or"), negated=kind.startswith("n"))
    if kind not in ("equals", "equalsAny", "range", *_TEXT_TESTS):
        raise _invalid(f'The filter type "{kind}" is not supported.', f"{pointer}/type")
    if not query.get("field") or not isinstance(query["field"], str):
        raise _invalid(f"The {kind} filter has no field.", f"{pointer}/field")
    path = parse_path(shop, entity, query["field"])
    if kind == "range":
        return _between(path, query.get("parameters"), f"{pointer}/parameters")
    value = query.get("value", "")
    if value == "" or (kind != "equals" and value in (None, [])):
        raise _invalid(f"The {kind} filter has no value.", f"{pointer}/value")
    if kind in _TEXT_TESTS:
        return Like(path, kind, collate(f"{value}.")[:-1])
    return _one_of(path, kind, value, f"{pointer}/value")


def _one_of(path: Path, kind: str, value: Any, pointer: str) -> OneOf:
    if kind == "equalsAny" and isinstance(value, str):
        value = value.split("|")
    wanted = value if kind == "equalsAny" and isinstance(value, list) else [value]
    for each in wanted:
        if isinstance(each, dict | list):
            raise _invalid(f"The {kind} filter takes only plain values.", pointer)
        if path.column.kind == "id" and each is None and kind == "equalsAny":
            raise errors.crash("The equalsAny filter takes no null among ids.")
        if path.column.kind == "id" and each is not None and not is_id(each):
            raise errors.invalid_id(each)
    return OneOf(path, frozenset(comparable(path, each) for each in wanted), is_null_safe=kind == "equals")


def _between(path: Path, bounds: object, pointer: str) -> Between:
    if not isinstance(bounds, dict) or not bounds or not bounds.keys() <= _BOUNDS.keys():
        raise errors.crash(f"The range filter needs some of gt, gte, lt and lte at {pointer}.")
    if path.column.kind == "id":
        return Between(path, {name: str(bound).encode() for name, bound in bounds.items()})
    return Between(path, {name: comparable(path, bound) for name, bound in bounds.items()})


def _invalid(detail: str, pointer: str) -> errors.ApiError:
    return errors.refusal(400, "FRAMEWORK__INVALID_FILTER_QUERY", detail, pointer, path=pointer)
