"""The aggregations that count and measure."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from statistics import fmean
from typing import Any

from catalog_sync.sandbox.shopware import errors
from catalog_sync.sandbox.shopware.access import require_to_read
from catalog_sync.sandbox.shopware.criteria import Criteria
from catalog_sync.sandbox.shopware.paths import parse_path
from catalog_sync.sandbox.shopware.schema import Entity, Row
from catalog_sync.sandbox.shopware.search import search
from catalog_sync.sandbox.shopware.view import View

_MEASURES: dict[str, Callable[[list[Any]], object]] = {
    "count": lambda values: len(set(values)),
    # The database driver hands these over as text.
    "min": lambda values: str(min(values)) if values else None,
    "max": lambda values: str(max(values)) if values else None,
    "sum": lambda values: sum(_numbers(values)),
    "avg": lambda values: fmean(_numbers(values) or [0]),
}


def aggregate(view: View, entity: Entity, criteria: Criteria, requested: object) -> object:
    if not requested:
        return []
    rows = search(view, entity, replace(criteria, limit=None, offset=0, post_filters=())).rows
    results = [
        _aggregate(view, entity, rows, each)
        for each in (requested if isinstance(requested, list) else [None])
    ]
    return {result["name"]: result for result in results}


def _aggregate(view: View, entity: Entity, rows: list[Row], wanted: object) -> Row:
    if not isinstance(wanted, dict) or not isinstance(wanted.get("name"), str) or not wanted.get("type"):
        detail = "Aggregations must be a list, and each needs a name and a type."
        raise errors.refusal(400, "FRAMEWORK__INVALID_AGGREGATION_QUERY", detail, "/aggregations")
    name, kind = wanted["name"], str(wanted["type"])
    if kind not in (*_MEASURES, "terms") or wanted.keys() - {"name", "type", "field"}:
        raise errors.unsupported(f'this use of the aggregation "{kind}"')
    path = parse_path(view.shop, entity, str(wanted.get("field")))
    require_to_read(view.context, entity.name, path.entities)
    values = [
        value for row in rows for value in path.values(view, row) if isinstance(value, str | int | float)
    ]
    result: Row = {"extensions": [], "name": name, "apiAlias": f"{name}_aggregation"}
    if kind == "terms":
        counts = sorted(Counter(map(str, values)).items())
        return result | {
            "buckets": [
                {"key": key, "count": count, "apiAlias": "aggregation_bucket"} for key, count in counts
            ]
        }
    return result | {kind: _MEASURES[kind](values)}


def _numbers(values: list[Any]) -> list[float]:
    return [value for value in values if not isinstance(value, str)]
