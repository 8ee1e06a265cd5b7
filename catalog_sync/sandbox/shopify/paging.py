"""Connections and counts."""

import base64
import json
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence, Sized
from dataclasses import dataclass
from typing import Any

from graphql import GraphQLError

from catalog_sync.sandbox.shopify.calls import Call
from catalog_sync.sandbox.shopify.errors import failure
from catalog_sync.sandbox.shopify.records import Json

PAGE_LIMIT = 250
PAGING_LIMIT = 25_000

# Orders a connection. A cursor holds it, and so survives the deletion of the node that it names.
Key = Callable[[Any], list[Any]]


def order(call: Call) -> Key:
    name = call.args.get("sortKey") or "ID"
    if name in ("ID", "RELEVANCE", "COLLECTION_DEFAULT"):
        return lambda node: [node.number]
    attribute = name.lower()

    def key(node: Any) -> list[Any]:
        value = getattr(node, attribute) or ""
        return [value.casefold() if isinstance(value, str) else value, node.number]

    return key


@dataclass(frozen=True)
class _Edge:
    node: object
    key: list[Any]
    depth: int  # How many nodes the client has paged through to get here.

    @property
    def cursor(self) -> str:
        return base64.urlsafe_b64encode(json.dumps([self.key, self.depth]).encode()).decode()


@dataclass(frozen=True)
class Connection:
    items: Sequence[Any]
    window: range
    key: Key | None = None
    depth: int = 0
    has_previous_page: bool = False
    has_next_page: bool = False

    @property
    def nodes(self) -> list[Any]:
        return [self.items[index] for index in self.window]

    @property
    def edges(self) -> list[_Edge]:
        return [self._edge(offset) for offset in range(len(self.window))]

    @property
    def page_info(self) -> "Connection":
        return self

    @property
    def start_cursor(self) -> str | None:
        return self._edge(0).cursor if self.window else None

    @property
    def end_cursor(self) -> str | None:
        return self._edge(len(self.window) - 1).cursor if self.window else None

    def _edge(self, offset: int) -> _Edge:
        index = self.window[offset]
        node = self.items[index]
        return _Edge(node, self.key(node) if self.key else [index], self.depth + offset + 1)


def sorted_page(items: Iterable[Any], call: Call) -> Connection:
    key = order(call)
    return page(sorted(items, key=key), call, key)


def page(items: Sequence[Any], call: Call, key: Key | None = None, limit: int = PAGE_LIMIT) -> Connection:
    """`items` are sorted by `key`. Without one, a cursor is a position."""
    args = call.args
    reverse = bool(args.get("reverse"))
    whole = range(len(items))[:: -1 if reverse else 1]
    if call.context.exporting:
        return Connection(items, whole)
    size = _size(args, limit)
    start, stop, depth = 0, len(items), 0
    if args.get("after") is not None:
        _, start, depth = _locate(args["after"], items, key, reverse)
    if args.get("before") is not None:
        stop, _, _ = _locate(args["before"], items, key, reverse)
    if args.get("first") is not None:
        stop = min(stop, start + size)
    else:
        start = max(start, stop - size)
    if depth + stop - start > PAGING_LIMIT:
        raise GraphQLError(f"Paging ends after {PAGING_LIMIT} objects. Narrow the query, or export in bulk.")
    return Connection(items, whole[start:stop], key, depth, start > 0, stop < len(items))


def _size(args: Json, limit: int) -> int:
    sizes: list[int] = [args[name] for name in ("first", "last") if args.get(name) is not None]
    if len(sizes) != 1:
        raise failure("A connection needs exactly one of first and last.", "BAD_REQUEST")
    if not 0 <= sizes[0] <= limit:
        raise failure(f"A page holds 0 to {limit} nodes, not {sizes[0]}.", "BAD_REQUEST")
    return sizes[0]


def _locate(cursor: str, items: Sequence[Any], key: Key | None, reverse: bool) -> tuple[int, int, int]:
    """Where the cursor's node starts and ends in reading order, and its depth."""
    try:
        value, depth = json.loads(base64.urlsafe_b64decode(cursor))
        at: Key = (lambda index: key(items[index])) if key else (lambda index: [index])
        if items and len(value) != len(at(0)):
            raise ValueError(cursor)
        indexes = range(len(items))
        low, high = bisect_left(indexes, value, key=at), bisect_right(indexes, value, key=at)
        return (len(items) - high, len(items) - low, int(depth)) if reverse else (low, high, int(depth))
    except (ValueError, TypeError):
        raise failure("The cursor does not belong to this connection and order.", "BAD_REQUEST") from None


def counted(items: Sized, limit: int | None = None) -> Json:
    if limit is not None and len(items) > limit:
        return {"count": limit, "precision": "AT_LEAST"}
    return {"count": len(items), "precision": "EXACT"}
