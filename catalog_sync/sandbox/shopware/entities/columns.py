"""Shorthand for the definitions."""

from dataclasses import replace
from typing import TypeVar

from catalog_sync.sandbox.shopware.schema import Field, Member, Reference

ID = Field("id")
STRING = Field("string")
TEXT = Field("text")
HTML = Field("html")
INT = Field("int")
FLOAT = Field("float")
BOOL = Field("bool")
DATE = Field("date")
JSON = Field("json")
LIST = Field("list")
PRICE = Field("price")
CUSTOM = Field("custom")
TRUE = Field("bool", default=True)
FALSE = Field("bool", default=False)

_Requirable = TypeVar("_Requirable", Field, Reference)


def required(member: _Requirable) -> _Requirable:
    return replace(member, required=True)


def protected(column: Field) -> Field:
    return replace(column, protected=True)


def computed(column: Field) -> Field:
    return replace(column, computed=True)


def part_of(target: str) -> Reference:
    return Reference(target, "cascade", required=True)


def translated(**columns: Field) -> dict[str, Member]:
    return {name: replace(column, translated=True) for name, column in columns.items()}


def inherited(members: dict[str, Member]) -> dict[str, Member]:
    return {name: replace(member, inherited=True) for name, member in members.items()}
