"""Every attribute that is not a choice, as a custom field."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

from slugify import slugify

from catalog_sync.adapters.shopware.rows import CustomFieldRow, Json, ProductRow, plain
from catalog_sync.adapters.shopware.shared import settings
from catalog_sync.adapters.shopware.shop import Shop, extension
from catalog_sync.adapters.shopware.writes import Writes, nonempty
from catalog_sync.canonical import (
    Attribute,
    BooleanAttribute,
    ChoiceAttribute,
    DateTimeAttribute,
    JsonAttribute,
    LocalizedAttribute,
    LossKind,
    NumberAttribute,
    ReferenceAttribute,
)
from catalog_sync.canonical.identity import derive_id
from catalog_sync.canonical.loss import Losses

_PREFIX = "custom."
"""Keeps the fields' keys apart from the property groups'."""
_SET_ID = derive_id("shopware", "custom_field_set")
_EDITORS: Mapping[str, Json] = {
    "text": {"componentName": "sw-field", "customFieldType": "text", "type": "text"},
    "html": {"componentName": "sw-text-editor", "customFieldType": "textEditor"},
    "bool": {"componentName": "sw-field", "customFieldType": "switch", "type": "switch"},
    "int": {"componentName": "sw-field", "customFieldType": "number", "type": "number", "numberType": "int"},
    "float": {
        "componentName": "sw-field",
        "customFieldType": "number",
        "type": "number",
        "numberType": "float",
    },
    "datetime": {
        "componentName": "sw-field",
        "customFieldType": "date",
        "type": "date",
        "dateType": "datetime",
    },
}
"""The field types that have a canonical type, with how the administration edits them."""
_TYPE_OF = {"boolean": "bool", "integer": "int", "number": "float", "datetime": "datetime", "html": "html"}

Values = dict[str, Any]
"""A field's stored value in each locale."""


def others_among(attributes: Iterable[Attribute]) -> list[Attribute]:
    return [attribute for attribute in attributes if not isinstance(attribute, ChoiceAttribute)]


def decode_fields(row: ProductRow, shop: Shop) -> list[Attribute]:
    values: dict[str, Values] = defaultdict(dict)
    for texts in row.translations:
        for name, value in texts.custom_fields.items():
            if value not in (None, "") and texts.language_id in shop.locales:
                values[name][shop.locales[texts.language_id]] = value
    return [_attribute(name, shop.custom_fields.get(name), values[name], shop) for name in sorted(values)]


def admit_fields(attributes: Sequence[Attribute], shop: Shop, losses: Losses) -> list[Attribute]:
    admitted: dict[str, Attribute] = {}
    for attribute in attributes:
        name, (kind, values) = _name(attribute, shop), _stored_form(attribute, shop)
        field = shop.custom_fields.get(name)
        if reason := _obstacle(attribute, kind, field, taken=name in admitted):
            remedy = (
                "Give the attribute or the shop's custom field another name, or set the value in the shop."
            )
            losses.add(
                LossKind.UNSUPPORTED, "attributes", f"{attribute.key}: {attribute.value}", reason, remedy
            )
        elif values:
            config = {**settings(attribute).get("config", {}), "label": attribute.name}
            admitted[name] = _attribute(
                name, field or CustomFieldRow(id=name, name=name, type=kind, config=config), values, shop
            )
    return [admitted[name] for name in sorted(admitted)]


def field_values(
    wanted: Sequence[Attribute], current: Sequence[Attribute], shop: Shop, writes: Writes
) -> dict[str, Json]:
    """The `customFields` to write, by locale. Shopware merges them key by key, so only changes are sent."""
    before = {attribute.key: attribute for attribute in current}
    after = {attribute.key: attribute for attribute in wanted}
    changes: dict[str, Json] = defaultdict(dict)
    for key in sorted(before.keys() | after.keys()):
        if before.get(key) == after.get(key):
            continue
        name = key.removeprefix(_PREFIX)
        old, new = (_stored_form(side[key], shop)[1] if key in side else {} for side in (before, after))
        for locale in old.keys() | new.keys():
            if old.get(locale) != new.get(locale):
                changes[locale][name] = new.get(locale)
        if key in after and name not in shop.custom_fields:
            _declare(name, after[key], shop, writes)
    return changes


def _name(attribute: Attribute, shop: Shop) -> str:
    name = attribute.key.removeprefix(_PREFIX)
    if name in shop.custom_fields or re.fullmatch(r"[A-Za-z_]\w{0,254}", name, re.ASCII):
        return name
    # Shopware 6.6 takes only names that Twig can use as a variable.
    safe = slugify(name, separator="_", max_length=240) or derive_id(name)[:8]
    return f"_{safe}" if safe[0].isdigit() else safe


def _obstacle(attribute: Attribute, kind: str, field: CustomFieldRow | None, *, taken: bool) -> str | None:
    config = settings(attribute).get("config", {})
    if (
        isinstance(attribute, ReferenceAttribute)
        or "entity" in config
        or config.get("customFieldType") == "media"
    ):
        return "it refers to something in the source shop by id"
    if taken:
        return "another attribute has the same name as a custom field"
    if field and field.type in _EDITORS and field.type != kind and (kind, field.type) != ("int", "float"):
        return "the shop's custom field of this name has another type"
    return None


def _attribute(name: str, field: CustomFieldRow | None, values: Values, shop: Shop) -> Attribute:
    label = field.config.get("label") if field else None
    labels = label.items() if isinstance(label, dict) else ()
    named: Json = {
        "key": _PREFIX + name,
        "name": {
            locale: text
            for locale, text in labels
            if locale in shop.locales.values() and isinstance(text, str) and text
        },
    }
    first = next(iter(values.values()))
    kind = (
        field.type
        if field
        else {str: "text", bool: "bool", int: "int", Decimal: "float"}.get(type(first), "json")
    )
    if kind in ("text", "html") and all(isinstance(value, str) for value in values.values()):
        return LocalizedAttribute(
            **named, type="localized_text" if kind == "text" else "localized_html", value=values
        )
    is_uniform = shop.default_locale in values and all(value == first for value in values.values())
    if is_uniform and (scalar := _scalar(named, kind, first)):
        return scalar
    config = {key: value for key, value in field.config.items() if key != "label"} if field else {}
    particulars = nonempty(
        type=kind != "json" and kind,
        config=kind not in _EDITORS and plain(config),
        perLanguage=not is_uniform,
    )
    return JsonAttribute(
        **named, type="json", value=plain(first if is_uniform else values), extensions=extension(particulars)
    )


def _scalar(named: Json, kind: str, value: Any) -> Attribute | None:
    if kind == "bool" and isinstance(value, bool):
        return BooleanAttribute(**named, type="boolean", value=value)
    if kind in ("int", "float") and type(value) in (int, Decimal):
        return NumberAttribute(**named, type="integer" if kind == "int" else "number", value=Decimal(value))
    if kind == "datetime" and isinstance(value, str):
        with suppress(ValueError):
            moment = datetime.fromisoformat(value)
            return DateTimeAttribute(
                **named, type="datetime", value=moment.replace(tzinfo=moment.tzinfo or UTC)
            )
    return None


def _stored_form(attribute: Attribute, shop: Shop) -> tuple[str, Values]:
    """The type of field that an attribute needs, and its values there."""
    value: Any = attribute.value
    if isinstance(attribute, LocalizedAttribute):
        if isinstance(value, dict):
            return attribute.type.removeprefix("localized_"), {
                locale: text for locale, text in value.items() if text
            }
        locales = dict.fromkeys(locale for entry in value for locale in entry)
        return "json", {locale: [entry[locale] for entry in value if locale in entry] for locale in locales}
    if isinstance(attribute, JsonAttribute):
        is_localized = settings(attribute).get("perLanguage") and isinstance(value, dict)
        values = value if is_localized else {shop.default_locale: value}
        kept = {
            locale: item
            for locale, item in values.items()
            if locale in shop.locales.values() and item is not None
        }
        return settings(attribute).get("type", "json"), kept
    if isinstance(value, Decimal):
        stored: Any = int(value) if attribute.type == "integer" else value
    elif isinstance(value, datetime):
        stored = value.astimezone(UTC).isoformat(timespec="seconds")
    else:
        stored = json.loads(attribute.to_json())["value"]
    kind = "json" if isinstance(stored, list | dict) else _TYPE_OF.get(attribute.type, "text")
    return kind, {} if stored in ("", []) else {shop.default_locale: stored}


def _declare(name: str, attribute: Attribute, shop: Shop, writes: Writes) -> None:
    kind = _stored_form(attribute, shop)[0]
    config = {
        **_EDITORS.get(kind, {}),
        **settings(attribute).get("config", {}),
        **nonempty(label=attribute.name),
    }
    relation = {"id": derive_id("custom_field_set_relation", _SET_ID), "entityName": "product"}
    label = {"label": {shop.default_locale: "Synced attributes"}}
    writes.upsert(
        "custom_field_set", _SET_ID, {"name": "catalog_sync", "config": label, "relations": [relation]}
    )
    columns = {"name": name, "type": kind, "config": config or None, "customFieldSetId": _SET_ID}
    writes.upsert("custom_field", derive_id("shopware", "custom_field", name), columns)
