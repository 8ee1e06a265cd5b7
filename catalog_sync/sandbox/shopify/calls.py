"""What a resolver is given, and the table in which each part of the API lists its resolvers."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import Any, TypeVar

from graphql import GraphQLResolveInfo

from catalog_sync.sandbox.shopify.errors import Rejected
from catalog_sync.sandbox.shopify.records import Json, Record
from catalog_sync.sandbox.shopify.shop import Shop

T = TypeVar("T")


@dataclass(frozen=True)
class Context:
    """One execution of a document. An export reads connections whole; an import defers nothing."""

    shop: Shop
    roots: tuple[str, ...] = ()  # The names of the top-level fields.
    exporting: bool = False
    importing: bool = False
    search_warnings: list[Json] = field(default_factory=list)


class Call:
    """One field being resolved."""

    __slots__ = ("args", "context", "info", "shop")

    def __init__(self, context: Context, args: Json, info: GraphQLResolveInfo[Context] | None = None) -> None:
        self.context, self.shop, self.args, self.info = context, context.shop, args, info


Resolver = Callable[[Any, Call], object]
Mutation = Callable[[Call], Json]


@cache
def snake_case(name: str) -> str:
    return re.sub(r"(?<!^)(?=[A-Z])", "_", name).lower()


def type_name(value: Record | Json) -> str:
    return value["__typename"] if isinstance(value, dict) else value.kind


def given(values: Json, *names: str) -> Json:
    """Those of the named input fields that are present and not null."""
    return {name: values[name] for name in names if values.get(name) is not None}


def assign(target: Record, values: Json, *, required: tuple[str, ...], nullable: tuple[str, ...]) -> None:
    """Copies input fields. Null, or an empty text, clears a nullable one; null leaves a required one."""
    for name, value in given(values, *required).items():
        setattr(target, snake_case(name), value)
    for name in nullable:
        if name in values:
            setattr(target, snake_case(name), None if values[name] == "" else values[name])


class Resolvers:
    """By type and field. Those of an interface serve every type that implements it."""

    def __init__(self) -> None:
        self.table: dict[tuple[str, str], Resolver] = {}

    def fields(self, name: str, _source: type[T], /, **resolvers: Callable[[T, Call], object]) -> None:
        """`_source` is the class of the parent value; it is there for the type checker."""
        self.table.update({(name, field_name): resolve for field_name, resolve in resolvers.items()})

    def queries(self, **resolvers: Callable[[Call], object]) -> None:
        for name, resolve in resolvers.items():
            self.table["QueryRoot", name] = _at_root(resolve)

    def lookups(self, **classes: type[Record]) -> None:
        for name, cls in classes.items():
            self.queries(**{name: _lookup(cls)})

    def mutation(self, name: str) -> Callable[[Mutation], Mutation]:
        def register(mutate: Mutation) -> Mutation:
            self.table["Mutation", name] = _at_root(lambda call: payload_of(mutate, call))
            return mutate

        return register


def payload_of(mutate: Mutation, call: Call) -> Json:
    try:
        return {"userErrors": [], **mutate(call)}
    except Rejected as rejected:
        return rejected.payload
    finally:
        call.shop.changed()


def _at_root(resolve: Callable[[Call], object]) -> Resolver:
    return lambda _root, call: resolve(call)


def _lookup(cls: type[Record]) -> Callable[[Call], object]:
    return lambda call: call.shop.find(cls, call.args.get("id"))
