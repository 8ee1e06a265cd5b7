"""The `query:` argument. Like Shopify's, it forgives bad syntax and ignores a field that it does not know."""

import operator
import re
from collections import deque
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from catalog_sync.sandbox.shopify.calls import Call
from catalog_sync.sandbox.shopify.paging import Connection, counted, order, page, sorted_page
from catalog_sync.sandbox.shopify.records import Json, Record
from catalog_sync.sandbox.shopify.scalars import parse_time
from catalog_sync.sandbox.shopify.shop import Shop

R = TypeVar("R", bound=Record)

_TOKEN = re.compile(
    r"""[()]|(?P<minus>-)?(?:(?P<field>[\w.]+):(?P<comparison>[<>]=?)?)?
    (?:"(?P<double>(?:\\.|[^"\\])*)"|'(?P<single>(?:\\.|[^'\\])*)'|(?P<bare>(?:\\.|[^\s)\\])+))""",
    re.VERBOSE,
)
_COMPARISONS = {"": operator.eq, "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_ENUMERATIONS = ("status", "action", "handle")
_PHRASES = ("", "title")


@dataclass(frozen=True)
class _Term:
    field: str
    comparison: str
    value: str
    prefix: bool = False
    malformed: bool = False


@dataclass(frozen=True)
class _Group:
    connective: str
    parts: list["_Term | _Group"]


def _parse(tokens: deque[re.Match[str]], nested: bool = False) -> _Group:
    """OR binds tighter than AND."""
    alternatives: list[_Group] = []
    joining = negating = False
    while tokens:
        token = tokens.popleft()
        if token[0] == ")" and nested:
            break
        if token[0] in ("AND", "OR", "NOT", ")"):
            joining, negating = joining or token[0] == "OR", token[0] == "NOT"
            continue
        part = _parse(tokens, nested=True) if token[0] == "(" else _term(token)
        if negating or token["minus"]:
            part = _Group("NOT", [part])
        if not (joining and alternatives):
            alternatives.append(_Group("OR", []))
        alternatives[-1].parts.append(part)
        joining = negating = False
    return _Group("AND", list(alternatives))


def _term(token: re.Match[str]) -> _Term:
    bare = token["bare"] or ""
    prefix = bare.endswith("*") and not bare.endswith("\\*")
    text = (bare[:-1] if prefix else bare) or token["double"] or token["single"] or ""
    malformed = ":" in re.sub(r"\\.", "", bare)
    return _Term(
        token["field"] or "", token["comparison"] or "", re.sub(r"\\(.)", r"\1", text), prefix, malformed
    )


def _text_test(term: _Term) -> Callable[[Any], bool]:
    wanted = term.value.casefold()
    if term.field in _PHRASES:
        return lambda text: wanted in text.casefold()
    if term.prefix:
        return lambda text: text.casefold().startswith(wanted)
    accepted = wanted.split(",") if term.field in _ENUMERATIONS else [wanted]
    return lambda text: text.casefold() in accepted


def _value_test(term: _Term) -> Callable[[Any], bool]:
    if term.malformed:
        raise ValueError(term.value)
    if not term.field.endswith(("_at", "id")):
        return _text_test(term)
    bound = parse_time(term.value) if term.field.endswith("_at") else int(term.value)
    compare = _COMPARISONS[term.comparison]
    return lambda number: compare(number, bound)


@dataclass(frozen=True)
class Search(Generic[R]):
    """The searchable fields of one type; "" is the one for bare words.

    A field gives its values. An index gives, for one value, at least the records that have it.
    """

    cls: type[R]
    fields: Mapping[str, Callable[[R], Iterable[object]]]
    indexes: Mapping[str, Callable[[Shop, str], Iterable[R | None]]] = field(default_factory=dict)

    def page(self, call: Call) -> Connection:
        return page(self._listing(call), call, order(call))

    def page_among(self, call: Call, among: Iterable[R]) -> Connection:
        return sorted_page(self.filter(call, among), call)

    def count(self, call: Call) -> Json:
        return counted(self._listing(call), call.args.get("limit"))

    def filter(self, call: Call, among: Iterable[R] | None = None) -> list[R]:
        found, warnings = self._run(call, among)
        self._report(call, warnings)
        return found

    def _listing(self, call: Call) -> list[R]:
        def build() -> tuple[list[R], list[Json]]:
            found, warnings = self._run(call, None)
            return sorted(found, key=order(call)), warnings

        moment = call.shop.now() if call.shop.switches.search_lag else None
        key = (self.cls, call.args.get("query"), call.args.get("sortKey"), moment)
        found, warnings = call.shop.listing(key, build)
        self._report(call, warnings)
        return found

    def _report(self, call: Call, warnings: list[Json]) -> None:
        if warnings and call.info:
            entry = {"path": call.info.path.as_list(), "query": call.args["query"], "warnings": warnings}
            call.context.search_warnings.append(entry)

    def _run(self, call: Call, among: Iterable[R] | None) -> tuple[list[R], list[Json]]:
        if not call.args.get("query"):
            return call.shop.all(self.cls) if among is None else list(among), []
        query = _parse(deque(_TOKEN.finditer(call.args["query"])))
        warnings: list[Json] = []
        matches = self._compile(query, warnings)
        if among is None:
            among = self._narrow(call.shop, query)
        found = filter(matches, call.shop.all(self.cls) if among is None else among)
        lag, now = call.shop.switches.search_lag, call.shop.now()
        return [record for record in found if not lag or record.updated_at + lag <= now], warnings

    def _compile(self, query: _Term | _Group, warnings: list[Json]) -> Callable[[R], bool]:
        if isinstance(query, _Group):
            parts = [self._compile(part, warnings) for part in query.parts]
            if query.connective == "NOT":
                return lambda record: not parts[0](record)
            combine = any if query.connective == "OR" else all
            return parts[0] if len(parts) == 1 else lambda record: combine(part(record) for part in parts)
        values = self._values(query.field)
        if values is None:
            warnings.append(
                {"field": query.field, "message": "No such search field.", "code": "invalid_field"}
            )
            return lambda _record: True
        try:
            test = _value_test(query)
        except ValueError:
            warnings.append({"field": query.field, "message": "Unreadable value.", "code": "invalid_value"})
            return lambda _record: False
        return lambda record: any(value is not None and test(value) for value in values(record))

    def _values(self, name: str) -> Callable[[R], Iterable[object]] | None:
        if name in ("id", "created_at", "updated_at") and name not in self.fields:
            return lambda record: [getattr(record, "number" if name == "id" else name)]
        return self.fields.get(name)

    def _narrow(self, shop: Shop, query: _Term | _Group) -> set[R] | None:
        """The only records that can match, or None if the indexes cannot tell."""
        if isinstance(query, _Term):
            if query.comparison or query.prefix or query.field not in ("id", *self.indexes):
                return None
            index = self.indexes.get(query.field)
            hits = index(shop, query.value) if index else [shop.numbered(self.cls, query.value)]
            return {hit for hit in hits if hit}
        narrowed = [self._narrow(shop, part) for part in query.parts]
        known = [records for records in narrowed if records is not None]
        if query.connective == "AND":
            return min(known, key=len) if known else None
        return set().union(*known) if query.connective == "OR" and len(known) == len(narrowed) else None
