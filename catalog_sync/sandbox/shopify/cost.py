"""What a query costs, and the leaky bucket that pays for it."""

import math
from collections.abc import Callable
from typing import Any

from catalog_sync.sandbox.shopify.records import Json
from catalog_sync.sandbox.shopify.selection import Selected

MAXIMUM_COST = 1000

_BUCKET_SECONDS = 20  # A Standard shop: 100 points a second, 2,000 in the bucket.
_UNLIMITED_RATE = 1_000_000.0
_FREE_TYPES = ("MoneyV2", "PageInfo")
# Stands for the data before there is any: every object exists and every page is full.
_EXPECTED: Any = object()


def requested_cost(fields: list[Selected]) -> int:
    return _total(fields, _EXPECTED)


def actual_cost(fields: list[Selected], data: Json | None) -> int:
    return _total(fields, data or {})


def _total(fields: list[Selected], data: Any) -> int:
    return sum(_root_cost(field, _below(data, field)) for field in fields)


def _below(value: Any, field: Selected) -> Any:
    return value if value is _EXPECTED else value.get(field.key)


def _root_cost(field: Selected, value: Any) -> int:
    if field.parent.name != "Mutation" or not field.branches:
        return 10 if field.type.name == "Count" else max(1, _cost(field, value))
    # The objects of the payload itself are included in the ten points.
    parts = (_cost(child, _below(value, child)) for child in field.children) if value else ()
    surcharge = _surcharge(field.args["input"]) if field.name == "productSet" else 0
    return 10 + surcharge + sum(max(0, part - 1) for part in parts)


def _surcharge(product: Json) -> int:
    variants = product.get("variants") or []
    metafields = sum(len(owner.get("metafields") or []) for owner in [product, *variants])
    variant_files = sum(1 for variant in variants if variant.get("file"))
    tenths = 2 * len(variants) + 4 * metafields + 19 * len(product.get("files") or []) + 6 * variant_files
    return tenths // 10


def _cost(field: Selected, value: Any) -> int:
    if not value or not field.branches or field.type.name in _FREE_TYPES:
        return 0
    if isinstance(value, list):
        return max(_cost(field, item) for item in value)
    if field.is_connection:
        return _connection_cost(field, value)
    branches = field.branches.values()
    return 1 + max(sum(_cost(c, _below(value, c)) for c in branch if c.branches) for branch in branches)


def _connection_cost(field: Selected, value: Any) -> int:
    lists = [(child, _below(value, child)) for child in field.children if child.name in ("nodes", "edges")]
    # An edge is not an object of its own.
    each = max((_cost(child, items) - (child.name == "edges") for child, items in lists), default=0)
    if value is _EXPECTED:
        size = field.args.get("first") or field.args.get("last") or 0
    else:
        size = max((len(items or ()) for _, items in lists), default=0)
    return 2 + max(0, each) * int(2 * math.log(max(2, size)))


class Bucket:
    """Without a rate it never runs dry."""

    def __init__(self, rate: float | None, clock: Callable[[], float]) -> None:
        self._limited = rate is not None
        self._rate = rate or _UNLIMITED_RATE
        self._size = max(MAXIMUM_COST, self._rate * _BUCKET_SECONDS)
        self._clock = clock
        self._level, self._measured_at = self._size, clock()

    def available(self) -> float:
        now = self._clock()
        self._level = min(self._size, self._level + max(0, now - self._measured_at) * self._rate)
        self._measured_at = now
        return self._level

    def spend(self, points: int) -> None:
        if self._limited:
            self._level -= points

    def report(self, requested: int, actual: int | None) -> Json:
        status = {
            "maximumAvailable": float(self._size),
            "currentlyAvailable": int(self._level),
            "restoreRate": float(self._rate),
        }
        return {"requestedQueryCost": requested, "actualQueryCost": actual, "throttleStatus": status}
