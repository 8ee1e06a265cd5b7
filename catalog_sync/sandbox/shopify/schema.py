"""Builds the catalog schema from the files in types/."""

import re
from functools import cache
from importlib.resources import files

from graphql import (
    GraphQLArgument,
    GraphQLBoolean,
    GraphQLField,
    GraphQLInt,
    GraphQLInterfaceType,
    GraphQLNamedType,
    GraphQLObjectType,
    GraphQLSchema,
    GraphQLString,
    build_schema,
    get_named_type,
)

from catalog_sync.sandbox.shopify.scalars import attach_scalars

VERSIONS = ("2026-07", "2026-10")

_CONNECTION = """
type {0}Connection {{ edges: [{0}Edge!]!, nodes: [{0}!]!, pageInfo: PageInfo! }}
type {0}Edge {{ cursor: String!, node: {0}! }}
"""
_PAGING = {
    "first": GraphQLArgument(GraphQLInt),
    "last": GraphQLArgument(GraphQLInt),
    "after": GraphQLArgument(GraphQLString),
    "before": GraphQLArgument(GraphQLString),
    "reverse": GraphQLArgument(GraphQLBoolean, default_value=False),
}
_IRREVERSIBLE = (("InventoryItem", "variants"), ("Taxonomy", "categories"))


def is_connection(kind: GraphQLNamedType) -> bool:
    return kind.name.endswith("Connection")


@cache
def catalog_schema(version: str) -> GraphQLSchema:
    others = {f"{other}.graphql" for other in VERSIONS if other != version}
    sources = sorted(files(__package__).joinpath("types").iterdir(), key=lambda source: source.name)
    text = "\n".join(source.read_text("utf-8") for source in sources if source.name not in others)
    nodes = sorted(set(re.findall(r": (\w+)Connection\b", text)))
    schema = build_schema(text + "".join(map(_CONNECTION.format, nodes)), assume_valid_sdl=True)
    for kind in schema.type_map.values():
        if isinstance(kind, GraphQLObjectType | GraphQLInterfaceType):
            _complete(kind)
    attach_scalars(schema)
    return schema


def _complete(kind: GraphQLObjectType | GraphQLInterfaceType) -> None:
    for interface in kind.interfaces:
        for name, field in interface.fields.items():
            kind.fields.setdefault(name, GraphQLField(field.type, dict(field.args)))
    for name, field in kind.fields.items():
        if is_connection(get_named_type(field.type)):
            field.args.update(_PAGING)
            if (kind.name, name) in _IRREVERSIBLE:
                del field.args["reverse"]
