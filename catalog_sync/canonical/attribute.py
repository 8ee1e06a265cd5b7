"""Typed attributes, and the product types that declare them."""

import datetime as dt
from decimal import Decimal
from typing import Annotated, Literal

from pydantic import AwareDatetime, Field, JsonValue

from catalog_sync.canonical.base import Key, Localized, Model, Named
from catalog_sync.canonical.price import Currency


class Choice(Named):
    """One entry of a closed list: a value of an option, or of a choice attribute."""


class Money(Model):
    """A sum that no buyer pays, and so has no tax."""

    currency: Currency
    amount: Decimal


class Reference(Model):
    """Points to something else in the source shop, such as another product."""

    kind: Key
    key: Key


class TextAttribute(Named):
    type: Literal["text", "html"]
    value: str | tuple[str, ...]


class LocalizedAttribute(Named):
    type: Literal["localized_text", "localized_html"]
    value: Localized | tuple[Localized, ...]


class BooleanAttribute(Named):
    type: Literal["boolean"]
    value: bool | tuple[bool, ...]


class NumberAttribute(Named):
    type: Literal["integer", "number"]
    value: Decimal | tuple[Decimal, ...]


class MoneyAttribute(Named):
    type: Literal["money"]
    value: Money | tuple[Money, ...]


class DateAttribute(Named):
    type: Literal["date"]
    value: dt.date | tuple[dt.date, ...]


class TimeAttribute(Named):
    type: Literal["time"]
    value: dt.time | tuple[dt.time, ...]


class DateTimeAttribute(Named):
    type: Literal["datetime"]
    value: AwareDatetime | tuple[AwareDatetime, ...]


class ChoiceAttribute(Named):
    type: Literal["choice"]
    value: Choice | tuple[Choice, ...]

    @property
    def choices(self) -> tuple[Choice, ...]:
        return self.value if isinstance(self.value, tuple) else (self.value,)


class ReferenceAttribute(Named):
    type: Literal["reference"]
    value: Reference | tuple[Reference, ...]


class JsonAttribute(Named):
    """A structure that has no type of its own here, such as nested attributes."""

    type: Literal["json"]
    value: JsonValue


Attribute = Annotated[
    TextAttribute
    | LocalizedAttribute
    | BooleanAttribute
    | NumberAttribute
    | MoneyAttribute
    | DateAttribute
    | TimeAttribute
    | DateTimeAttribute
    | ChoiceAttribute
    | ReferenceAttribute
    | JsonAttribute,
    Field(discriminator="type"),
]
"""A value that names its own type, so that a target without product types can still store it."""

AttributeType = Literal[
    "text", "html", "localized_text", "localized_html", "boolean", "integer", "number",
    "money", "date", "time", "datetime", "choice", "reference", "json",
]  # fmt: skip


class AttributeDefinition(Named):
    type: AttributeType
    many: bool = False
    level: Literal["product", "variant"] = "product"
    required: bool = False
    searchable: bool = False
    choices: tuple[Choice, ...] = ()


class ProductType(Named):
    attributes: tuple[AttributeDefinition, ...] = ()
