"""Attribute definitions and their types."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import PlainValidator, TypeAdapter

from catalog_sync.sandbox.commercetools import errors
from catalog_sync.sandbox.commercetools.documents import Json, present, repeated
from catalog_sync.sandbox.commercetools.forms import built_by, tagged
from catalog_sync.sandbox.commercetools.shop import Shop
from catalog_sync.sandbox.commercetools.values import Filled, Key, Localized, Name

InputHint = Literal["SingleLine", "MultiLine"]

_MAX_SETS_AROUND_NESTED = 5
_Referable = Literal[
    "associate-role",
    "business-unit",
    "cart",
    "cart-discount",
    "category",
    "channel",
    "customer",
    "customer-group",
    "key-value-document",
    "order",
    "product",
    "product-type",
    "review",
    "shipping-method",
    "state",
    "variant",
    "zone",
]


def _plain_value(shop: Shop, *, key: Filled, label: str) -> Json:
    return {"key": key, "label": label}


def _localized_value(shop: Shop, *, key: Filled, label: Localized) -> Json:
    return {"key": key, "label": label}


PlainValue = Annotated[Json, built_by(_plain_value)]
LocalizedValue = Annotated[Json, built_by(_localized_value)]


def _simple(shop: Shop) -> Json:
    return {}


def _enum(shop: Shop, *, values: list[PlainValue]) -> Json:
    if duplicates := repeated(value["key"] for value in values):
        message = f"These enum keys are repeated: {', '.join(duplicates)}."
        raise errors.refusal("DuplicateEnumValues", message, duplicates=duplicates)
    return {"values": values}


def _lenum(shop: Shop, *, values: list[LocalizedValue]) -> Json:
    return _enum(shop, values=values)


def _reference(shop: Shop, *, reference_type_id: _Referable) -> Json:
    if reference_type_id == "variant" and shop.catalog_model == "Classic":
        raise errors.invalid_operation("Only a Modular catalog can refer to variants.")
    return {"referenceTypeId": reference_type_id}


def _type_reference(shop: Shop, *, type_id: Literal["product-type"], id_: str) -> Json:
    return {"typeId": type_id, "id": shop.resolve(type_id, "id", id_)}


def _nested(shop: Shop, *, type_reference: Annotated[Json, built_by(_type_reference)]) -> Json:
    return {"typeReference": type_reference}


def _read_type(value: object, info: Any) -> Json:
    return _TYPE.validate_python(value, context=info.context)


_Type = Annotated[Json, PlainValidator(_read_type)]


def _set(shop: Shop, *, element_type: _Type) -> Json:
    return {"elementType": element_type}


_TYPE: TypeAdapter[Json] = TypeAdapter(
    Annotated[
        Json,
        tagged(
            "name",
            dict.fromkeys(
                ("boolean", "text", "ltext", "number", "money", "date", "time", "datetime"), _simple
            )
            | {"enum": _enum, "lenum": _lenum, "reference": _reference, "nested": _nested, "set": _set},
        ),
    ]
)


def _layers(attribute_type: Json) -> Iterator[Json]:
    yield attribute_type
    if attribute_type["name"] == "set":
        yield from _layers(attribute_type["elementType"])


def element_of(attribute_type: Json) -> Json:
    """The type itself, or what its sets finally hold."""
    return [*_layers(attribute_type)][-1]


def type_signature(attribute_type: Json) -> str:
    """Equal for types that count as the same: their enum values may differ."""
    element = element_of(attribute_type)
    detail = element.get("referenceTypeId") or element.get("typeReference", {}).get("id", "")
    return " ".join([*(layer["name"] for layer in _layers(attribute_type)), detail])


def _definition(
    shop: Shop,
    *,
    type_: _Type,
    name: Key,
    label: Name,
    is_required: bool,
    level: Literal["Product", "Variant"] = "Variant",
    attribute_constraint: Literal["None", "Unique", "CombinationUnique", "SameForAll"] = "None",
    input_tip: Localized | None = None,
    input_hint: InputHint = "SingleLine",
    is_searchable: bool = True,
) -> Json:
    definition = present(
        name=name,
        label=label,
        type=type_,
        isRequired=is_required,
        level=level,
        attributeConstraint=attribute_constraint,
        inputTip=input_tip,
        inputHint=input_hint,
        isSearchable=is_searchable,
    )
    check_definition(definition)
    return definition


Definition = Annotated[Json, built_by(_definition)]


def check_definition(definition: Json) -> None:
    *sets, element = _layers(definition["type"])
    nested, constrained = element["name"] == "nested", definition["attributeConstraint"] != "None"
    rules = {
        "is a set, so it cannot be required": sets and definition["isRequired"],
        "is at product level, so it cannot have a constraint": constrained
        and definition["level"] == "Product",
        "is nested, so it cannot have a constraint": nested and constrained,
        "is nested, so isSearchable must be false": nested and definition["isSearchable"],
        "is nested in too many sets": nested and len(sets) > _MAX_SETS_AROUND_NESTED,
    }
    for reason, broken in rules.items():
        if broken:
            raise errors.invalid_operation(f'The attribute "{definition["name"]}" {reason}.')
