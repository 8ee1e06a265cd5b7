"""Joins the schema and the resolvers."""

from collections.abc import Callable
from functools import cache
from typing import Any

from graphql import GraphQLObjectType, GraphQLResolveInfo, GraphQLSchema

from catalog_sync.sandbox.shopify import (
    bulk,
    collection_writes,
    collections,
    definitions,
    file_writes,
    files,
    inventory,
    markets,
    metafields,
    overview,
    pages,
    prices,
    product_set,
    product_writes,
    products,
    publications,
    quantity_pricing,
    redirects,
    stock,
    taxonomy,
    translations,
    uploads,
    variant_writes,
    variants,
)
from catalog_sync.sandbox.shopify.calls import Call, Context, Resolver, snake_case
from catalog_sync.sandbox.shopify.schema import catalog_schema

_PARTS = (
    *(overview, pages, products, product_set, product_writes, variants, variant_writes, taxonomy),
    *(inventory, stock, files, file_writes, metafields, definitions, translations),
    *(collections, collection_writes, publications, redirects),
    *(markets, prices, quantity_pricing, bulk, uploads),
)
RESOLVERS: dict[tuple[str, str], Resolver] = {
    k: r for part in _PARTS for k, r in part.resolvers.table.items()
}


@cache
def executable_schema(version: str) -> GraphQLSchema:
    schema = catalog_schema(version)
    for kind in schema.type_map.values():
        if isinstance(kind, GraphQLObjectType) and not kind.name.startswith("__"):
            for name, field in kind.fields.items():
                keys = [(owner.name, name) for owner in (kind, *kind.interfaces)]
                resolver = next((RESOLVERS[key] for key in keys if key in RESOLVERS), None)
                field.resolve = _adapted(resolver) if resolver else _reader(name)
    return schema


def _adapted(resolver: Resolver) -> Callable[..., object]:
    def resolve(source: object, info: GraphQLResolveInfo[Context] | Context, /, **args: Any) -> object:
        # An export calls resolvers itself, and so has no `info`.
        call = Call(info, args) if isinstance(info, Context) else Call(info.context, args, info)
        return resolver(source, call)

    return resolve


def _reader(name: str) -> Callable[..., object]:
    attribute = "number" if name == "legacyResourceId" else snake_case(name)

    def read(source: object, _info: object, /, **_args: Any) -> object:
        return source.get(name) if isinstance(source, dict) else getattr(source, attribute)

    return read
