"""Bulk queries: which are allowed, and the lines that they give."""

import json
from collections.abc import Iterator
from typing import Any

from graphql import GraphQLEnumType, GraphQLScalarType

from catalog_sync.sandbox.shopify.calls import Context, type_name
from catalog_sync.sandbox.shopify.records import Json, Record
from catalog_sync.sandbox.shopify.selection import Operation, Selected
from catalog_sync.sandbox.shopify.shop import Shop

_CONNECTION_LIMIT = 5
_NESTING_LIMIT = 2  # Below the top-level connection.

# A connection that is still to be written out, and the value that its resolver gave.
_Pending = list[tuple[Selected, Any]]


def faults(operation: Operation) -> Iterator[str]:
    if operation.is_mutation:
        yield "A bulk query cannot be a mutation."
        return
    if len(operation.fields) > 1:
        yield "A bulk query has one top-level field."
    if any(field.name in ("node", "nodes") for field in operation.fields):
        yield "A bulk query cannot start at node or nodes."
    found = [pair for field in operation.fields for pair in _connections(field, 0)]
    if not 1 <= len(found) <= _CONNECTION_LIMIT:
        yield f"A bulk query has 1 to {_CONNECTION_LIMIT} connections, not {len(found)}."
    if any(depth > _NESTING_LIMIT for _, depth in found):
        yield f"Connections nest {_NESTING_LIMIT} deep at most below the first."
    for connection, _ in found:
        if connection.named("nodes") or not connection.edge_nodes:
            yield f'Select "{connection.name}" through edges and node.'
        for node in connection.edge_nodes:
            if any(_lacks_parent_id(branch) for branch in node.branches.values()):
                yield f'The nodes of "{connection.name}" have a connection, and so must select id.'
    if any(_in_list(field) for field in operation.fields):
        yield "A connection cannot be inside a list."


def _connections(field: Selected, depth: int) -> Iterator[tuple[Selected, int]]:
    for connection in field.connections():
        yield connection, depth
        for node in connection.edge_nodes:
            yield from _connections(node, depth + 1)


def _lacks_parent_id(branch: list[Selected]) -> bool:
    has_id = any(field.key == field.name == "id" for field in branch)
    return not has_id and any(field.connections() for field in branch)


def _in_list(field: Selected) -> bool:
    if field.is_connection:
        return any(_in_list(node) for node in field.edge_nodes)
    if field.is_list:
        return bool(field.connections())
    return any(_in_list(child) for child in field.children)


def line(values: Json) -> bytes:
    # Shopify escapes slashes, which trips a client that looks for ids in the raw text.
    return json.dumps(values, separators=(",", ":"), ensure_ascii=False).replace("/", "\\/").encode() + b"\n"


def lines(shop: Shop, operation: Operation) -> Iterator[tuple[bytes, bool]]:
    """Each line, and whether it is a root. graphql-core could not give them one by one, nor as fast."""
    context = Context(shop, exporting=True)
    pending: _Pending = []
    _object(context, None, operation.fields, pending)
    for connection, value in pending:
        for node in value.nodes:
            # Requests are served between the roots, so one may be gone by now; a root is written in one go.
            if not (isinstance(node, Record) and node.created_at and not shop.holds(node)):
                yield from list(_node_lines(context, connection, node, None))


def _node_lines(
    context: Context, connection: Selected, node: Any, parent: str | None
) -> Iterator[tuple[bytes, bool]]:
    pending: _Pending = []
    values: Json = {}
    for field in connection.edge_nodes:
        values |= _object(context, node, _branch(field, node), pending)
    yield line(values | {"__parentId": parent} if parent else values), parent is None
    for nested, value in pending:
        for child in value.nodes:
            yield from _node_lines(context, nested, child, values["id"])


def _branch(field: Selected, value: Any) -> list[Selected]:
    return field.branches[field.type.name if field.type.name in field.branches else type_name(value)]


def _object(context: Context, source: Any, fields: list[Selected], pending: _Pending) -> Json:
    values: Json = {}
    for field in fields:
        resolve: Any = field.definition.resolve
        if field.name.startswith("__"):
            values[field.key] = field.parent.name
        elif field.is_connection:
            pending.append((field, resolve(source, context, **field.args)))
        else:
            values[field.key] = _completed(context, field, resolve(source, context, **field.args), pending)
    return values


def _completed(context: Context, field: Selected, value: Any, pending: _Pending) -> object:
    if value is None:
        return None
    if field.is_list:
        return [_item(context, field, item, pending) for item in value]
    return _item(context, field, value, pending)


def _item(context: Context, field: Selected, value: Any, pending: _Pending) -> object:
    if isinstance(field.type, GraphQLScalarType | GraphQLEnumType):
        return field.type.coerce_output_value(value)
    return _object(context, value, _branch(field, value), pending)
