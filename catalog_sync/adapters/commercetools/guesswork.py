"""A product type made up from attribute values, for a file that comes without the real one."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from decimal import Decimal
from typing import Any

from pydantic import ValidationError

from catalog_sync.adapters.commercetools.family import Family
from catalog_sync.adapters.commercetools.resources import AttributeType, Definition, EnumValue, TypeResource

_LIKE_TEXT = ("date", "time", "datetime")


def guess_type(
    type_id: str, families: Iterable[Family], locale: str, declared: Mapping[str, str]
) -> TypeResource:
    """Infer a product type from its products' values. A nested value stays unread.

    Dates look like any text, so they are taken for that unless `declared` has their type, by attribute name.
    """
    kinds: dict[str, AttributeType] = {}
    choices: dict[str, dict[str, EnumValue]] = defaultdict(dict)
    for family in families:
        for each in family.values:
            if each.name not in kinds and (kind := _type_of(each.value)):
                kinds[each.name] = kind
            for choice in each.value if isinstance(each.value, list) else [each.value]:
                if isinstance(choice, dict) and choice.keys() == {"key", "label"}:
                    with suppress(ValidationError):
                        choices[each.name].setdefault(str(choice["key"]), EnumValue.model_validate(choice))
    for name, kind in kinds.items():
        if kind.element.name == "text" and declared.get(name) in _LIKE_TEXT:
            kinds[name] = kind.with_element(AttributeType(name=declared[name]))
        elif kind.element.name in ("enum", "lenum"):
            kinds[name] = kind.with_element(kind.element.but(values=tuple(choices[name].values())))
    definitions = (Definition(name=name, label={locale: name}, type=kind) for name, kind in kinds.items())
    return TypeResource(id=type_id, name=type_id, attributes=tuple(definitions))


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
