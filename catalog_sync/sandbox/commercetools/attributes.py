"""Attribute values: checked against their definitions, and stored as they are read."""

import re
from collections.abc import Sequence
from datetime import date, time
from functools import lru_cache
from typing import Annotated, Any

from pydantic import AfterValidator, Field, TypeAdapter, ValidationError

from catalog_sync.sandbox.commercetools import errors
from catalog_sync.sandbox.commercetools.documents import Json, find, fingerprint, repeated
from catalog_sync.sandbox.commercetools.forms import Form, built_by, describe
from catalog_sync.sandbox.commercetools.money import CentMoney
from catalog_sync.sandbox.commercetools.shop import Shop
from catalog_sync.sandbox.commercetools.store import Table
from catalog_sync.sandbox.commercetools.values import UUID, Localized, Moment

# By attribute name.
Definitions = dict[str, Json]

_MAX_SEARCHABLE_LENGTH = 10_922


def _attribute(shop: Shop, *, name: str, value: Any) -> Json:
    return {"name": name, "value": value}


# Only its shape is checked: what the value must be depends on the product type.
Attribute = Annotated[Json, built_by(_attribute)]


def _date(text: str) -> str:
    if not re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        raise ValueError("expected a date such as 2030-01-31")
    return date.fromisoformat(text).isoformat()


def _time(text: str) -> str:
    if not re.fullmatch(r"\d\d:\d\d:\d\d(\.\d{1,9})?", text):
        raise ValueError("expected a time such as 12:00:00.000")
    return time.fromisoformat(text).isoformat(timespec="milliseconds")


def _number(number: float) -> float:
    return int(number) if number.is_integer() and abs(number) < 2**63 else number


_SIMPLE: dict[str, TypeAdapter[Any]] = {
    "boolean": TypeAdapter(bool),
    "text": TypeAdapter(str),
    "ltext": TypeAdapter(Localized),
    "number": TypeAdapter(Annotated[float, Field(allow_inf_nan=False), AfterValidator(_number)]),
    "money": TypeAdapter(CentMoney),
    "date": TypeAdapter(Annotated[str, AfterValidator(_date)]),
    "time": TypeAdapter(Annotated[str, AfterValidator(_time)]),
    "datetime": TypeAdapter(Moment),
}
_ATTRIBUTES: TypeAdapter[list[Json]] = TypeAdapter(list[Attribute])


def _reference(shop: Shop, *, type_id: str, id_: Annotated[str, Field(pattern=f"^{UUID.pattern}$")]) -> Json:
    return {"typeId": type_id, "id": id_}


_REFERENCE = Form(_reference)


def definitions_of(shop: Shop, product_type: Json) -> Definitions:
    """Takes a reference. The result is shared, and must not be changed."""
    table = shop["product-type"]
    return _definitions(table, product_type["id"], table.heads[product_type["id"]]["version"])


@lru_cache(maxsize=32)
def _definitions(table: Table, type_id: str, version: int) -> Definitions:
    return {definition["name"]: definition for definition in table[type_id]["attributes"]}


def read_attributes(
    shop: Shop, definitions: Definitions, level: str | None, given: Sequence[Json]
) -> list[Json]:
    """A complete list of attributes. Nested ones have no level."""
    for name in repeated(attribute["name"] for attribute in given):
        raise errors.invalid_operation(f'The attribute "{name}" is given twice.')
    attributes = [
        {"name": each["name"], "value": _read(shop, _named(definitions, level, each["name"]), each["value"])}
        for each in given
    ]
    for name, definition in definitions.items():
        if (
            definition["isRequired"]
            and level in (None, definition["level"])
            and not find(given, "name", name)
        ):
            raise errors.required_field(name)
    return attributes


def set_attribute(
    shop: Shop, definitions: Definitions, level: str, holder: Json, name: str, value: object
) -> None:
    definition, old = _named(definitions, level, name), find(holder["attributes"], "name", name)
    if value is None:
        if definition["isRequired"]:
            raise errors.required_field(name)
        if old:
            holder["attributes"].remove(old)
    elif old:
        old["value"] = _read(shop, definition, value)
    else:
        holder["attributes"].append({"name": name, "value": _read(shop, definition, value)})


def _named(definitions: Definitions, level: str | None, name: str) -> Json:
    if name not in definitions:
        message = f'The product type has no attribute "{name}".'
        raise errors.refusal("AttributeNameDoesNotExist", message, invalidAttributeName=name)
    if level not in (None, actual := definitions[name]["level"]):
        raise errors.invalid_operation(f'The attribute "{name}" is defined at {actual} level, not {level}.')
    return definitions[name]


def _read(shop: Shop, definition: Json, value: object) -> object:
    try:
        stored = _read_as(shop, definition["name"], definition["type"], value)
    except ValidationError as error:
        reason = f"is not a valid {definition['type']['name']} ({describe(error)})"
        raise errors.invalid_field(definition["name"], value, reason) from None
    if definition["isSearchable"] and _longest_text(stored) > _MAX_SEARCHABLE_LENGTH:
        reason = f"is searchable, so it holds at most {_MAX_SEARCHABLE_LENGTH} characters"
        raise errors.invalid_field(definition["name"], value, reason)
    return stored


def _read_as(shop: Shop, name: str, attribute_type: Json, value: object) -> object:
    match attribute_type["name"]:
        case "enum" | "lenum":
            key = value.get("key") if isinstance(value, dict) else value
            if known := find(attribute_type["values"], "key", key):
                return dict(known)
            keys = [each["key"] for each in attribute_type["values"]]
            raise errors.invalid_field(name, value, "has no such enum key", keys)
        case "set":
            if not isinstance(value, list):
                raise errors.invalid_field(name, value, "is a set, so it takes a list")
            elements = [_read_as(shop, name, attribute_type["elementType"], element) for element in value]
            if repeated(map(fingerprint, elements)):
                raise errors.invalid_field(name, value, "is a set, so its elements must differ")
            return elements
        case "reference":
            reference = _REFERENCE.build(shop, value)
            if reference["typeId"] != (expected := attribute_type["referenceTypeId"]):
                raise errors.invalid_field(name, value, f"must refer to a {expected}")
            if expected in shop.tables:
                shop.resolve(expected, "id", reference["id"])
            return reference
        case "nested":
            given = _ATTRIBUTES.validate_python(value, strict=True, context=shop)
            return read_attributes(shop, definitions_of(shop, attribute_type["typeReference"]), None, given)
        case simple:
            return _SIMPLE[simple].validate_python(value, strict=True, context=shop)


def _longest_text(value: object) -> int:
    if isinstance(value, dict | list):
        return max(map(_longest_text, value.values() if isinstance(value, dict) else value), default=0)
    return len(value) if isinstance(value, str) else 0
