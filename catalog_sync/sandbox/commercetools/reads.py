"""Queries: filters, sorts and pages a table, or the projections of its products."""

import re
from collections.abc import Callable, Iterator, Set
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

from catalog_sync.sandbox.commercetools import errors, fields
from catalog_sync.sandbox.commercetools.documents import Json, present
from catalog_sync.sandbox.commercetools.fields import Fields, Scalar
from catalog_sync.sandbox.commercetools.kinds import Kind
from catalog_sync.sandbox.commercetools.matching import candidates, matches
from catalog_sync.sandbox.commercetools.parameters import Parameters
from catalog_sync.sandbox.commercetools.predicates import Junction, field_in, fields_named, parse
from catalog_sync.sandbox.commercetools.products import PRODUCT
from catalog_sync.sandbox.commercetools.shop import Shop
from catalog_sync.sandbox.commercetools.store import HEAD_FIELDS, Table

QUERY_PARAMETERS = ("where", "sort", "limit", "offset", "withTotal", "expand")

_MAX_LIMIT = 500
_MAX_OFFSET = 10_000
_SORT = re.compile(r"([\w.-]+) +(asc|desc)")


@dataclass(frozen=True)
class View:
    """A table as one endpoint shows it."""

    shop: Shop
    kind: Kind
    fields: Fields
    reshape: Callable[[Json], Json] = dict
    # None is all of them.
    visible: Set[str] | None = None

    @property
    def table(self) -> Table:
        return self.shop[self.kind.type_id]

    def shows(self, resource_id: str) -> bool:
        return self.visible is None or resource_id in self.visible

    def render(self, resource: Json) -> Json:
        self.kind.decorate(self.shop, resource)
        return self.reshape(resource)

    def open_for(self, names: Set[str], resource_id: str) -> Json:
        """Enough of a resource to see those fields."""
        return (
            self.table.heads[resource_id] if names <= HEAD_FIELDS else self.reshape(self.table[resource_id])
        )


def projections(shop: Shop, staged: bool) -> View:
    def project(product: Json) -> Json:
        master_data = product.pop("masterData")
        del product["lastVariantId"]
        flags = {name: master_data[name] for name in fields.PUBLICATION}
        return {**product, **master_data["staged" if staged else "current"], **flags}

    visible = None if staged else shop["product"].ids_with("published", "true")
    return View(
        shop, PRODUCT, {**fields.PRODUCT, **fields.PRODUCT_DATA, **fields.PUBLICATION}, project, visible
    )


def get(view: View, index: str, value: str) -> Json:
    resource = view.table.first(index, value)
    if resource is None or not view.shows(resource["id"]):
        raise errors.not_found(f'{view.kind.type_id} with the {index} "{value}"')
    return view.render(resource)


def exists(view: View, parameters: Parameters) -> bool:
    return any(_matching(view, parameters, descending=False))


def query(view: View, parameters: Parameters) -> Json:
    limit = parameters.number("limit", 20, _MAX_LIMIT)
    offset = parameters.number("offset", 0, _MAX_OFFSET)
    with_total = parameters.choice("withTotal", "true", "false") == "true"
    ordered = _ordered(view, parameters)
    ids = [*islice(ordered, offset + limit)]
    total = None
    if with_total and parameters.every("where"):
        total = min(len(ids) + sum(1 for _ in islice(ordered, _MAX_OFFSET)), _MAX_OFFSET)
    elif with_total:
        total = len(view.table if view.visible is None else view.visible)
    results = [view.render(view.table[resource_id]) for resource_id in ids[offset:]]
    return present(limit=limit, offset=offset, count=len(results), total=total, results=results)


def _matching(view: View, parameters: Parameters, descending: bool) -> Iterator[str]:
    parts = (parse(text, view.fields, parameters.variables) for text in parameters.every("where"))
    predicate = Junction("and", tuple(parts))
    names, ids = fields_named(predicate), candidates(view.table, predicate)
    return (
        resource_id
        for resource_id in (reversed(ids) if descending else ids)
        if view.shows(resource_id) and matches(predicate, view.open_for(names, resource_id))
    )


def _ordered(view: View, parameters: Parameters) -> Iterator[str]:
    # No order is promised without a sort. This one defeats a client that pages by id and forgets to ask.
    sorts = [_parse_sort(view.fields, text) for text in parameters.every("sort")] or [(["id"], True)]
    if sorts[0][0] == ["id"]:
        return _matching(view, parameters, descending=sorts[0][1])
    ids = [*_matching(view, parameters, descending=True)]
    for path, descending in reversed(sorts):
        ids.sort(key=partial(_sort_key, view, path), reverse=descending)
    return iter(ids)


def _parse_sort(known: Fields, text: str) -> tuple[list[str], bool]:
    if not (match := _SORT.fullmatch(text.strip())):
        raise errors.invalid_input(f'The sort "{text}" is not a field followed by asc or desc.')
    path = match[1].split(".")
    field: Fields | Scalar | None = known
    for name in path:
        field = field and field_in(field, name)
    if not isinstance(field, str) or field == "any":
        raise errors.invalid_input(f'Results cannot be sorted by "{match[1]}".')
    return path, match[2] == "desc"


def _sort_key(view: View, path: list[str], resource_id: str) -> list[Any]:
    values: list[Any] = [view.open_for({path[0]}, resource_id)]
    for name in path:
        found = [value[name] for value in values if name in value]
        values = [each for value in found for each in (value if isinstance(value, list) else [value])]
    return values
