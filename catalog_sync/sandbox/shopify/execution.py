"""Runs an operation against a shop."""

from collections.abc import Iterator
from typing import Any

from graphql import GraphQLError, execute_sync

from catalog_sync.sandbox.shopify.calls import Context, type_name
from catalog_sync.sandbox.shopify.records import Json
from catalog_sync.sandbox.shopify.selection import InvalidDocument, Operation

_LIST_LIMIT = 250
_LONGER_LISTS = {
    ("productSet", "input", "variants"): 2048,
    ("productSet", "input", "productOptions", "values"): 2048,
}


def prepare(operation: Operation, variables: Json) -> None:
    """Gives the operation its variables, and refuses an input list that is too long."""
    operation.bind(variables)
    try:
        errors = [error for field in operation.fields for error in _oversized((field.name,), field.args)]
    except GraphQLError as error:
        errors = [error]
    if errors:
        raise InvalidDocument(errors[:1])


def _oversized(path: tuple[str, ...], value: Any) -> Iterator[GraphQLError]:
    if isinstance(value, dict):
        for name, inner in value.items():
            if isinstance(inner, dict | list):
                yield from _oversized((*path, name), inner)
    elif isinstance(value, list):
        limit = _LONGER_LISTS.get(path, _LIST_LIMIT)
        if len(value) > limit:
            message = f"The list has {len(value)} entries, but may have {limit} at most."
            yield GraphQLError(message, path=list(path), extensions={"code": "MAX_INPUT_SIZE_EXCEEDED"})
        for item in value:
            yield from _oversized(path, item)


def run(operation: Operation, variables: Json, context: Context) -> Json:
    result = execute_sync(
        operation.schema,
        operation.document,
        context_value=context,
        variable_values=variables,
        operation_name=operation.name,
        type_resolver=lambda value, *_: type_name(value),
    )
    return dict(result.formatted)


def refusal(invalid: InvalidDocument) -> Json:
    return {"errors": [error.formatted for error in invalid.errors]}
