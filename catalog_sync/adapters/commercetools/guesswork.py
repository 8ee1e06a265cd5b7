"""A product type made up from attribute values, for a file that comes without the real one."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from catalog_sync.adapters.commercetools.family import Family
from catalog_sync.adapters.commercetools.resources import AttributeType, Definition, TypeResource


def guess_type(type_id: str, families: Iterable[Family], locale: str) -> TypeResource:
    """Dates look like any text, so they are taken for that. A nested value stays unread."""
    definitions: dict[str, Definition] = {}
    for family in families:
        for each in family.values:
            if each.name not in definitions and (kind := _type_of(each.value)):
                definitions[each.name] = Definition(name=each.name, label={locale: each.name}, type=kind)
    return TypeResource(id=type_id, name=type_id, attributes=tuple(definitions.values()))


def _type_of(value: Any) -> AttributeType | None:
    match value:
        case bool():
            return AttributeType(name="boolean")
        case int() | Decimal():
            return AttributeType(name="number")
        case str():
            return AttributeType(name="text")
        case [first, *_] if element := _type_of(first):
            return AttributeType(name="set", element_type=element)
        case {"key": _, "label": label}:
            return AttributeType(name="enum" if isinstance(label, str) else "lenum")
        case {"currencyCode": _}:
            return AttributeType(name="money")
        case {"typeId": str(kind), "id": _}:
            return AttributeType(name="reference", reference_type_id=kind)
        case dict() if value and "value" not in value:
            return AttributeType(name="ltext")
    return None
