"""Bulk mutations: which are allowed, and the lines that they give."""

import json
from collections.abc import Iterable, Iterator

from graphql import GraphQLSchema

from catalog_sync.sandbox.shopify.calls import Context
from catalog_sync.sandbox.shopify.errors import reject
from catalog_sync.sandbox.shopify.execution import prepare, refusal, run
from catalog_sync.sandbox.shopify.exports import line
from catalog_sync.sandbox.shopify.records import Json
from catalog_sync.sandbox.shopify.selection import InvalidDocument, Operation
from catalog_sync.sandbox.shopify.shop import Shop


def check(schema: GraphQLSchema, text: str) -> None:
    try:
        operation = Operation(schema, text)
    except InvalidDocument as invalid:
        reject([], str(invalid), "INVALID_MUTATION")
    if not operation.is_mutation or len(operation.fields) != 1:
        reject([], "The document must be a mutation with one top-level field.", "INVALID_MUTATION")
    field = operation.fields[0]
    if field.name.startswith(("bulkOperation", "__")):
        reject(["mutation"], f"{field.name} cannot run in bulk.")
    connections = field.connections()
    if len(connections) > 1 or any(child.connections() for c in connections for child in c.children):
        reject(["mutation"], "A bulk mutation selects one connection at most.")


def numbered_lines(shop: Shop, path: str) -> list[tuple[int, bytes]]:
    upload = shop.uploads.get(path)
    if upload is None or upload.content is None:
        reject([], "Nothing was uploaded under this path.", "NO_SUCH_FILE")
    texts = upload.content.splitlines()
    if not texts or not all(_is_object(text) for text in texts):
        reject([], "Each line of the file must be a JSON object.", "INVALID_STAGED_UPLOAD_FILE")
    return list(enumerate(texts))


def _is_object(text: bytes) -> bool:
    try:
        return isinstance(json.loads(text), dict)
    except (ValueError, RecursionError):
        return False


def lines(
    shop: Shop, schema: GraphQLSchema, text: str, numbered: Iterable[tuple[int, bytes]]
) -> Iterator[tuple[bytes, bool]]:
    for number, variables in numbered:
        yield line({**_reply(shop, schema, text, json.loads(variables)), "__lineNumber": number}), True


def _reply(shop: Shop, schema: GraphQLSchema, text: str, variables: Json) -> Json:
    operation = Operation(schema, text)
    try:
        prepare(operation, variables)
    except InvalidDocument as invalid:
        return refusal(invalid)
    return run(operation, variables, Context(shop, importing=True))
