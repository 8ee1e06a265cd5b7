"""Product types between the canonical model and the API. What is usual stays out of the extension."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

from catalog_sync.adapters.commercetools import carriers
from catalog_sync.adapters.commercetools.project import Project, extension, label_of, particulars
from catalog_sync.adapters.commercetools.resources import (
    AttributeType,
    Definition,
    EnumValue,
    Json,
    Link,
    TypeResource,
)
from catalog_sync.adapters.commercetools.values import CANONICAL_TYPES, canonical_type, choice_of
from catalog_sync.canonical import AttributeDefinition, Choice, ProductType

_API_TYPES = {canonical: name for name, canonical in CANONICAL_TYPES.items()} | {
    "html": "text",
    "localized_html": "ltext",
    "integer": "number",
    "json": "text",
}


def is_carrier(definition: Definition) -> bool:
    return carriers.TYPES.get(definition.name) == str(definition.type)


def brief_type(kind: TypeResource, project: Project) -> ProductType:
    return ProductType(key=label_of(kind), name={project.locale: kind.name})


def decode_type(
    kind: TypeResource, project: Project, types: Mapping[str, TypeResource], outer: Collection[str] = ()
) -> ProductType:
    """`outer` holds the ids of the types that this one is nested in."""
    if kind.id in outer:
        return brief_type(kind, project)
    return brief_type(kind, project).but(
        attributes=tuple(
            decode_definition(each, project, types, {*outer, kind.id})
            for each in kind.attributes
            if not is_carrier(each)
        ),
        extensions=extension(description=kind.description or None),
    )


def decode_definition(
    definition: Definition, project: Project, types: Mapping[str, TypeResource], outer: Collection[str] = ()
) -> AttributeDefinition:
    kind, element = canonical_type(definition.type), definition.type.element
    nested = types.get(element.type_reference.id) if element.type_reference else None
    usual = "SameForAll" if definition.is_product_wide else "None"
    return AttributeDefinition(
        key=definition.name,
        name=definition.label,
        type=kind,
        many=definition.type.element_type is not None,
        level="product" if definition.is_product_wide else "variant",
        required=definition.is_required,
        searchable=definition.is_searchable,
        choices=tuple(choice_of(value, project) for value in element.values or ()),
        extensions=extension(
            type=str(definition.type) if kind in ("json", "reference") or element.name == "enum" else None,
            nested=nested
            and decode_type(nested, project, types, outer).model_dump(mode="json", exclude_unset=True),
            constraint=None if definition.attribute_constraint == usual else definition.attribute_constraint,
            inputHint=None if definition.input_hint == "SingleLine" else definition.input_hint,
            inputTip=definition.input_tip,
        ),
    )


def encode_definition(
    declared: AttributeDefinition, project: Project, nest: Callable[[ProductType], str]
) -> Definition:
    """Without its enum values. `nest` gives the id of a type that is nested in it."""
    given = particulars(declared)
    usual = "SameForAll" if declared.level == "product" else "None"
    constraint = given.get("constraint", usual)
    # Variants that are resources of their own cannot all change at once, as SameForAll would need.
    is_of_product = declared.level == "product" and (constraint == "None" or project.is_modular)
    tip = {locale: text for locale, text in given.get("inputTip", {}).items() if locale in project.languages}
    return Definition(
        name=declared.key,
        label=declared.name,
        type=parse_type(given.get("type") or type_name(declared.type, many=declared.many), given, nest),
        level="Product" if is_of_product else "Variant",
        attribute_constraint="None" if is_of_product else constraint,
        is_required=declared.required,
        is_searchable=declared.searchable,
        input_hint=given.get("inputHint", "SingleLine"),
        input_tip=tip or None,
    )


def type_name(canonical: str, *, many: bool) -> str:
    name = "product reference" if canonical == "reference" else _API_TYPES[canonical]
    return f"set of {name}" if many and canonical != "json" else name


def parse_type(name: str, given: Mapping[str, Any], nest: Callable[[ProductType], str]) -> AttributeType:
    """The inverse of `str`."""
    if name.startswith("set of "):
        return AttributeType(name="set", element_type=parse_type(name.removeprefix("set of "), given, nest))
    if name.endswith(" reference"):
        return AttributeType(name="reference", reference_type_id=name.removesuffix(" reference"))
    if name == "nested":
        id_ = nest(ProductType.model_validate(given.get("nested")))
        return AttributeType(name=name, type_reference=Link(type_id="product-type", id=id_))
    return AttributeType(name=name, values=() if name in ("enum", "lenum") else None)


def enum_value(choice: Choice, kind: AttributeType, project: Project) -> EnumValue:
    names = choice.name or {project.locale: choice.key}
    return EnumValue(key=choice.key, label=names if kind.name == "lenum" else str(project.text(names)))


def type_actions(wanted: TypeResource, stored: TypeResource) -> list[Json]:
    """Only additions: taking a definition or a value away would delete products' data."""
    actions: list[Json] = []
    held = stored.definitions
    for definition in wanted.attributes:
        if definition.name not in held:
            actions.append({"action": "addAttributeDefinition", "attribute": definition.draft()})
        elif definition != held[definition.name]:
            actions += _definition_actions(definition, held[definition.name])
    return actions


def _definition_actions(wanted: Definition, stored: Definition) -> list[Json]:
    actions: list[Json] = []
    if wanted.label != stored.label:
        actions.append({"action": "changeLabel", "label": wanted.label})
    held = {value.key: value for value in stored.type.element.values or ()}
    for value in wanted.type.element.values or ():
        if value.key not in held:
            name = "addPlainEnumValue" if isinstance(value.label, str) else "addLocalizedEnumValue"
            actions.append({"action": name, "value": value.draft()})
        elif value != held[value.key]:
            actions.append({"action": "changeLocalizedEnumValueLabel", "newValue": value.draft()})
    return [action | {"attributeName": wanted.name} for action in actions]
