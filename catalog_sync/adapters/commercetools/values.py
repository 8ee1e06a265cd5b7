"""Attribute values between their canonical types and the API's JSON, by the attribute's definition."""

import datetime as dt
import json
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from typing import Any

from pydantic import TypeAdapter
from pydantic_core import to_jsonable_python

from catalog_sync.adapters.commercetools.money import money_draft, read_money
from catalog_sync.adapters.commercetools.project import Project, label_of
from catalog_sync.adapters.commercetools.resources import (
    AttributeType,
    Definition,
    EnumValue,
    MoneyValue,
    TypeResource,
    instant,
    link,
)
from catalog_sync.canonical import Attribute, Choice, Money, Product, Reference

CANONICAL_TYPES: Mapping[str, Any] = {
    **{
        name: name for name in ("text", "boolean", "number", "money", "date", "time", "datetime", "reference")
    },
    "ltext": "localized_text",
    "enum": "choice",
    "lenum": "choice",
}
_ID, _PENDING = "id:", "?"
"""Marks a reference's key that is the target's own id, and an id that is still the source's key."""
_ATTRIBUTE: TypeAdapter[Attribute] = TypeAdapter(Attribute)


class Misfit(ValueError):
    """The value is not of this type, and cannot be made so without loss."""


def canonical_type(kind: AttributeType) -> Any:
    return CANONICAL_TYPES.get((kind.element_type or kind).name, "json")


def choice_of(value: EnumValue, project: Project) -> Choice:
    names = {project.locale: value.label} if isinstance(value.label, str) else value.label
    return Choice(key=value.key, name=names)


@dataclass(frozen=True)
class Values:
    project: Project
    types: Mapping[str, TypeResource]
    is_target: bool
    """A target's references go by id. A source's go by key, which means something elsewhere too."""
    dangling: list[str] = field(default_factory=list)
    """The references that were left out of a source's values so far, since nothing names their target."""

    def attribute(self, raw: Any, definition: Definition) -> Attribute | None:
        """`None` for a value that is empty. Raises `ValueError` for one that cannot be read."""
        if raw in (None, [], {}):
            return None
        kind = canonical_type(definition.type)
        try:
            value = self._read(raw, definition.type)
        except (AttributeError, KeyError, TypeError, InvalidOperation):
            raise Misfit from None
        if value is None:
            return None
        value = _portable(value) if kind == "json" else value
        return _ATTRIBUTE.validate_python(
            {"key": definition.name, "name": definition.label, "type": kind, "value": value}
        )

    def raw(self, attribute: Attribute, kind: AttributeType, enum_key: Callable[[Choice], str]) -> Any:
        """Raises `Misfit`."""
        if attribute.type != "json":
            return self._write(attribute.value, kind, enum_key)
        if kind.name == "text":
            return json.dumps(attribute.value, ensure_ascii=False, sort_keys=True)
        try:
            return self._restore(attribute.value, kind)
        except (AttributeError, KeyError, TypeError, ValueError):
            raise Misfit from None

    def _read(self, raw: Any, kind: AttributeType) -> Any:
        """Return `None` for a reference that dangles, and for a set or nested value that has only such."""
        if kind.element_type:
            items = (self._read(item, kind.element_type) for item in _expect(raw, list))
            return tuple(item for item in items if item is not None) or (None if raw else ())
        if kind.type_reference:
            nested = self.types[kind.type_reference.id].definitions
            read = {
                item["name"]: self._read(item["value"], nested[item["name"]].type)
                for item in raw
                if item.get("value") is not None
            }
            return {name: each for name, each in read.items() if each is not None} or (None if read else {})
        match kind.name:
            case "enum" | "lenum":
                key = raw["key"] if isinstance(raw, dict) else raw
                declared = next((value for value in kind.values or () if value.key == key), None)
                return choice_of(declared or EnumValue.model_validate(raw), self.project)
            case "money":
                money = MoneyValue.model_validate(raw)
                return Money(currency=money.currency_code, amount=read_money(money))
            case "reference":
                if name := self._name(raw["typeId"], raw["id"]):
                    return Reference(kind=raw["typeId"], key=name)
                self.dangling.append(f"{raw['typeId']} {raw['id']}")
                return None
            case "number":
                return Decimal(str(raw))
        if raw is None:
            raise Misfit
        return raw

    def _name(self, type_id: str, id_: str) -> str | None:
        if self.is_target:
            return id_.removeprefix(_PENDING) if id_.startswith(_PENDING) else _ID + id_
        if type_id == "product":
            return self.project.product_names.get(id_)
        found = self.project.tables[type_id].by_id.get(id_) if type_id in self.project.tables else None
        return found and label_of(found)

    def _write(self, value: Any, kind: AttributeType, enum_key: Callable[[Choice], str]) -> Any:
        items = value if isinstance(value, tuple) else (value,)
        if kind.element_type:
            written = (self._write(item, kind.element_type, enum_key) for item in items)
            return list({repr(item): item for item in written}.values())
        if len(items) != 1:
            raise Misfit
        (value,) = items
        match kind.name:
            case "enum" | "lenum":
                return enum_key(value if isinstance(value, Choice) else self._choice(value))
            case "ltext":
                value = value.name if isinstance(value, Choice) else value
                return value if isinstance(value, dict) else {self.project.locale: _text(value)}
            case "reference" if isinstance(value, Reference) and value.kind == kind.reference_type_id:
                return self._link(value)
        return _scalar(value, kind.name)

    def _choice(self, value: Any) -> Choice:
        if not _text(value):
            raise Misfit
        return Choice(key=_text(value), name={self.project.locale: _text(value)})

    def _link(self, reference: Reference) -> Any:
        kind, key = reference.kind, reference.key
        if key.startswith(_ID):
            return link(kind, key.removeprefix(_ID))
        found = self.project.tables[kind].get(key) if kind in self.project.tables else None
        id_ = self.project.product_ids.get(key) if kind == "product" else found and found.id
        return link(kind, id_ or _PENDING + key)

    def _restore(self, value: Any, kind: AttributeType) -> Any:
        """The inverse of `_portable`."""
        if kind.element_type:
            return [self._restore(item, kind.element_type) for item in _expect(value, list)]
        if kind.type_reference:
            nested = self.types[kind.type_reference.id].definitions
            return [
                {"name": name, "value": self._restore(item, nested[name].type)}
                for name, item in value.items()
            ]
        if kind.name == "reference":
            return self._link(Reference.model_validate(value))
        if kind.name in ("enum", "lenum") and all(each.key != value for each in kind.values or ()):
            raise Misfit
        return _scalar(Money.model_validate(value), "money") if kind.name == "money" else value


def references(value: Any) -> Iterator[tuple[str, str]]:
    """The type id and the id of every reference within a raw value."""
    if isinstance(value, dict) and value.keys() >= {"typeId", "id"}:
        yield str(value["typeId"]), str(value["id"])
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from references(item)


def products_named(product: Product) -> Iterator[str]:
    """The keys by which its attributes refer to products."""

    def within(value: Any) -> Iterator[str]:
        if isinstance(value, dict) and value.get("kind") == "product" and isinstance(value.get("key"), str):
            yield value["key"]
        elif isinstance(value, dict | list):
            for item in value.values() if isinstance(value, dict) else value:
                yield from within(item)

    held = (each for shown in (product, *product.variants) for each in shown.attributes)
    values = [to_jsonable_python(each.value) for each in held if each.type in ("reference", "json")]
    return (key for key in within(values) if not key.startswith(_ID))


def pending(value: Any) -> list[tuple[str, str]]:
    """The kind and key of each reference whose counterpart the target lacks so far."""
    return [(kind, id_[1:]) for kind, id_ in references(value) if id_.startswith(_PENDING)]


def without_pending(value: Any) -> Any:
    if not pending(value):
        return value
    if isinstance(value, list):
        return [kept for item in value if (kept := without_pending(item)) is not None] or None
    inner = without_pending(value["value"]) if "value" in value else None
    return inner and value | {"value": inner}


def _scalar(value: Any, name: str) -> Any:
    match name, value:
        case "text", _:
            return _text(value)
        case "boolean", bool():
            return value
        case "boolean", Choice() if _text(value) in ("true", "false"):
            return _text(value) == "true"
        case "number", Decimal() | Choice():
            return _number(_text(value))
        case "money", Money() if "type" not in (draft := money_draft(value.amount, value.currency)):
            return draft
        case ("datetime", dt.datetime()) | ("time", dt.time()):
            return _text(value)
        case "date", dt.date() if not isinstance(value, dt.datetime):
            return _text(value)
    raise Misfit


def _text(value: Any) -> str:
    match value:
        case Choice() | dict():
            texts = set((value.name if isinstance(value, Choice) else value).values())
            if len(texts) != 1:
                raise Misfit
            return str(texts.pop())
        case bool():
            return str(value).lower()
        case Decimal():
            return f"{value:f}"
        case Money():
            return f"{value.amount:f} {value.currency}"
        case Reference():
            return value.key
        case dt.datetime():
            return instant(value)
        case dt.time():
            return value.replace(tzinfo=None).isoformat(timespec="milliseconds")
    return str(value)


def _number(text: str) -> int | float:
    """The API keeps numbers as JSON does, so one that a float would alter is no number to it."""
    try:
        number = Decimal(text)
    except InvalidOperation:
        raise Misfit from None
    if not number.is_finite() or Decimal(repr(float(number))) != number:
        raise Misfit
    return int(number) if number == number.to_integral_value() else float(number)


def _portable(value: Any) -> Any:
    match value:
        case Choice():
            return value.key
        case Decimal():
            return int(value) if value == value.to_integral_value() else float(value)
        case tuple():
            return [_portable(item) for item in value]
        case dict():
            return {name: _portable(item) for name, item in value.items()}
    return to_jsonable_python(value)


def _expect(value: Any, kind: type) -> Any:
    if not isinstance(value, kind):
        raise Misfit
    return value
