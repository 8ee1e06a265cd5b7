"""Reads a search request."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from catalog_sync.sandbox.shopware import errors
from catalog_sync.sandbox.shopware.filters import Filter, parse_filters, paths_in
from catalog_sync.sandbox.shopware.paths import Path, parse_path
from catalog_sync.sandbox.shopware.schema import Entity, Row
from catalog_sync.sandbox.shopware.shop import Shop, is_id

_COUNT_MODES = {"1": 1, "exact": 1, "2": 2, "next-pages": 2}


@dataclass(frozen=True)
class Sorting:
    path: Path
    descending: bool


@dataclass(frozen=True)
class Criteria:
    ids: tuple[str, ...] = ()
    filters: tuple[Filter, ...] = ()
    # These narrow the rows, but not the aggregations.
    post_filters: tuple[Filter, ...] = ()
    sortings: tuple[Sorting, ...] = ()
    limit: int | None = None
    offset: int = 0
    count_mode: int = 0
    associations: Mapping[str, "Criteria"] = field(default_factory=dict)


def parse_criteria(shop: Shop, entity: Entity, body: Row, max_limit: int | None) -> Criteria:
    for name in ("term", "query", "grouping", "fields"):
        if body.get(name):
            raise errors.unsupported(f'"{name}" in criteria')
    ids = _ids(shop, body["ids"]) if body.get("ids") is not None else ()
    # With ids, paging is ignored.
    paging = {} if body.get("ids") is not None else body
    limit = _limit(body.get("limit"), max_limit) if paging is body else None
    page = _positive(paging.get("page", 1), "page")
    return Criteria(
        ids=ids,
        filters=parse_filters(shop, entity, body.get("filter") or [], "/filter"),
        post_filters=parse_filters(shop, entity, body.get("post-filter") or [], "/post-filter"),
        sortings=tuple(_sortings(shop, entity, body.get("sort") or [])),
        limit=limit,
        offset=(page - 1) * (limit or 0),
        count_mode=_COUNT_MODES.get(str(body.get("total-count-mode")), 0),
        associations=_associations(shop, entity, body.get("associations") or {}),
    )


def entities_reached(shop: Shop, entity: Entity, criteria: Criteria) -> Iterator[str]:
    """Those that are loaded as associations, and those that filters and sortings pass through."""
    for name, nested in criteria.associations.items():
        target = shop.schema[entity.associations[name].target]
        yield target.name
        yield from entities_reached(shop, target, nested)
    sorted_by = (sorting.path for sorting in criteria.sortings)
    for path in (*paths_in((*criteria.filters, *criteria.post_filters)), *sorted_by):
        yield from path.entities


def _ids(shop: Shop, given: object) -> tuple[str, ...]:
    ids = [each for each in given.split("|") if each] if isinstance(given, str) else given
    if not isinstance(ids, list) or (not ids and shop.release.refuses_empty_ids):
        raise errors.refusal(
            400, "FRAMEWORK__INVALID_API_CRITERIA_IDS", "The ids must be a list, and not empty."
        )
    for each in ids:
        if not is_id(each):
            raise errors.invalid_id(each)
    return tuple(dict.fromkeys(ids))


def _limit(given: object, maximum: int | None) -> int | None:
    if given is None:
        return maximum
    limit = _positive(given, "limit")
    if maximum is not None and limit > maximum:
        detail = f"The limit may be MAX_LIMIT(={maximum}) at most. Given: {limit}"
        raise errors.refusal(
            400, "FRAMEWORK__QUERY_LIMIT_EXCEEDED", detail, "/limit", maxLimit=maximum, limit=limit
        )
    return limit


def _positive(given: object, name: str) -> int:
    text = str(given)
    if not (text.isascii() and text.isdigit() and 0 < int(text) < 2**31):
        detail = f"The {name} must be a whole number from 1. Given: {given}"
        raise errors.refusal(
            400, f"FRAMEWORK__INVALID_{name.upper()}_QUERY", detail, f"/{name}", **{name: given}
        )
    return int(text)


def _sortings(shop: Shop, entity: Entity, given: Any) -> Iterator[Sorting]:
    if isinstance(given, str):
        given = [
            {"field": name.removeprefix("-"), "order": "DESC" if name.startswith("-") else "ASC"}
            for name in given.split(",")
        ]
    for sorting in given if isinstance(given, list) else [None]:
        if not isinstance(sorting, dict) or not isinstance(sorting.get("field"), str):
            raise errors.refusal(400, "FRAMEWORK__INVALID_SORT_QUERY", "Each sorting needs a field.", "/sort")
        yield Sorting(parse_path(shop, entity, sorting["field"]), str(sorting.get("order")).lower() == "desc")


def _associations(shop: Shop, entity: Entity, given: object) -> dict[str, Criteria]:
    found = {}
    for name, nested in given.items() if isinstance(given, dict) else ():
        # A list of names, or `true` in place of criteria, loads nothing and is not an error.
        if not isinstance(nested, dict | list):
            continue
        link = entity.associations.get(name)
        if link is None:
            detail = f'The entity "{entity.name}" has no association "{name}".'
            raise errors.refusal(500, "FRAMEWORK__ASSOCIATION_NOT_FOUND", detail, association=name)
        if name == "parent" and entity.name == "product":
            detail = "A product's parent cannot be read as an association; search for it by id."
            raise errors.refusal(400, "FRAMEWORK__PARENT_ASSOCIATION_CAN_NOT_BE_FETCHED", detail)
        # Any other entity's parent just stays null.
        if name != "parent":
            body = nested if isinstance(nested, dict) else {}
            found[name] = parse_criteria(shop, shop.schema[link.target], body, None)
    return found
