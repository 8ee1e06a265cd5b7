"""Product types."""

from collections.abc import Sequence
from typing import Literal

from catalog_sync.sandbox.commercetools import errors, fields
from catalog_sync.sandbox.commercetools.definitions import (
    Definition,
    InputHint,
    LocalizedValue,
    PlainValue,
    check_definition,
    element_of,
    type_signature,
)
from catalog_sync.sandbox.commercetools.documents import Json, find, present, repeated
from catalog_sync.sandbox.commercetools.forms import Form
from catalog_sync.sandbox.commercetools.kinds import Edit, Kind, actions, sets
from catalog_sync.sandbox.commercetools.propagation import is_enum_key_used, propagate
from catalog_sync.sandbox.commercetools.shop import Shop
from catalog_sync.sandbox.commercetools.store import Term, links, terms_of
from catalog_sync.sandbox.commercetools.values import Filled, Key, Localized, Name


def _create(
    shop: Shop,
    *,
    name: Filled,
    description: str,
    key: Key | None = None,
    attributes: Sequence[Definition] = (),
) -> Json:
    if len(shop["product-type"]) >= shop.limits.product_types:
        raise errors.limit_exceeded("product-type", shop.limits.product_types, "product types")
    return present(key=key, name=name, description=description, attributes=[*attributes])


def _terms(product_type: Json) -> list[Term]:
    definitions = product_type["attributes"]
    return [
        *terms_of("attribute", *(each["name"] for each in definitions)),
        *terms_of("typed", *map(_typed_name, definitions)),
        *links(*(element_of(each["type"]).get("typeReference") for each in definitions)),
    ]


def _typed_name(definition: Json) -> str:
    return f"{definition['name']} {type_signature(definition['type'])}"


def _conflict(code: str, message: str, product_type: Json, name: str) -> errors.ApiError:
    return errors.refusal(
        code,
        message,
        conflictingProductTypeId=product_type["id"],
        conflictingProductTypeName=product_type["name"],
        conflictingAttributeName=name,
    )


def _check(shop: Shop, product_type: Json) -> None:
    table = shop["product-type"]
    for name in repeated(each["name"] for each in product_type["attributes"]):
        message = f'The product type has an attribute "{name}" already.'
        raise _conflict("AttributeDefinitionAlreadyExists", message, product_type, name)
    for definition in product_type["attributes"]:
        name = definition["name"]
        differing = table.ids_with("attribute", name) - table.ids_with("typed", _typed_name(definition))
        for other in (table[other_id] for other_id in differing if other_id != product_type["id"]):
            message = f'The attribute "{name}" has another type in the product type "{other["name"]}".'
            raise _conflict("AttributeDefinitionTypeConflict", message, other, name)


def _named(product_type: Json, name: str) -> Json:
    if definition := find(product_type["attributes"], "name", name):
        return definition
    message = f'The product type has no attribute "{name}".'
    raise errors.refusal("AttributeNameDoesNotExist", message, invalidAttributeName=name)


def _definition(product_type: Json, *, attribute_name: str) -> list[Json]:
    return [_named(product_type, attribute_name)]


def _add_definition(edit: Edit, *, attribute: Definition) -> None:
    name = attribute["name"]
    if attribute["isRequired"]:
        raise errors.invalid_operation(f'The attribute "{name}" is added later, so it cannot be required.')
    stored = edit.shop["product-type"].ids_with("attribute", name)
    if edit.resource["id"] in stored and not find(edit.target["attributes"], "name", name):
        raise errors.invalid_operation(f'The attribute "{name}" cannot be removed and added in one request.')
    edit.target["attributes"].append(attribute)


def _remove_definition(edit: Edit, *, name: str) -> None:
    edit.target["attributes"].remove(_named(edit.target, name))


def _order_definitions(edit: Edit, *, attribute_names: list[str]) -> None:
    names = [each["name"] for each in edit.target["attributes"]]
    if sorted(attribute_names) != sorted(names) or attribute_names == names:
        raise errors.invalid_operation("The names must be those of all attributes, in another order.")
    edit.target["attributes"] = [_named(edit.target, name) for name in attribute_names]


def _rename(edit: Edit, *, new_attribute_name: Key) -> None:
    edit.target.setdefault("formerName", edit.target["name"])
    edit.target["name"] = new_attribute_name


def _relax(edit: Edit, *, new_value: Literal["None"]) -> None:
    if edit.target["attributeConstraint"] == "CombinationUnique":
        raise errors.invalid_operation("Only the constraints SameForAll and Unique can be changed to None.")
    edit.target["attributeConstraint"] = new_value


def _change_hint(edit: Edit, *, new_value: InputHint) -> None:
    edit.target["inputHint"] = new_value


def _change_searchable(edit: Edit, *, is_searchable: bool) -> None:
    edit.target["isSearchable"] = is_searchable
    check_definition(edit.target)


def _values(edit: Edit, *type_names: str) -> list[Json]:
    element = element_of(edit.target["type"])
    if element["name"] not in type_names:
        raise errors.invalid_operation(f'"{edit.target["name"]}" is not of type {" or ".join(type_names)}.')
    values: list[Json] = element["values"]
    return values


def _enum_error(code: str, verb: str, edit: Edit, key: str) -> errors.ApiError:
    name = edit.target["name"]
    message = f'The attribute "{name}" {verb} the enum key "{key}".'
    return errors.refusal(code, message, conflictingEnumKey=key, conflictingAttributeName=name)


def _existing(edit: Edit, values: list[Json], key: str) -> Json:
    if value := find(values, "key", key):
        return value
    raise _enum_error("EnumKeyDoesNotExist", "lacks", edit, key)


def _require_free(edit: Edit, values: list[Json], key: str) -> None:
    if find(values, "key", key):
        raise _enum_error("EnumKeyAlreadyExists", "already has", edit, key)


def _enum_changes(
    word: str, type_name: str, value_type: object, values_type: object
) -> dict[str, Form[None]]:
    def add(edit: Edit, value: Json) -> None:
        _require_free(edit, _values(edit, type_name), value["key"])
        _values(edit, type_name).append(value)

    def relabel(edit: Edit, new_value: Json) -> None:
        _existing(edit, _values(edit, type_name), new_value["key"])["label"] = new_value["label"]

    def reorder(edit: Edit, values: list[Json]) -> None:
        old = {value["key"]: value for value in _values(edit, type_name)}
        labels = {value["key"]: value["label"] for value in values}
        if len(values) != len(old) or labels != {key: value["label"] for key, value in old.items()}:
            raise errors.refusal("EnumValuesMustMatch", "A new order must have the same keys and labels.")
        _values(edit, type_name)[:] = [old[key] for key in labels]

    return {
        f"add{word}EnumValue": Form(add, value=(value_type, ...)),
        f"change{word}EnumValueLabel": Form(relabel, new_value=(value_type, ...)),
        f"change{word}EnumValueOrder": Form(reorder, values=(values_type, ...)),
    }


def _rekey(edit: Edit, *, key: str, new_key: Filled) -> None:
    values = _values(edit, "enum", "lenum")
    value = _existing(edit, values, key)
    _require_free(edit, values, new_key)
    value.setdefault("formerKey", key)
    value["key"] = new_key


def _remove_values(edit: Edit, *, keys: list[str]) -> None:
    values, name = _values(edit, "enum", "lenum"), edit.target.get("formerName") or edit.target["name"]
    for key in keys:
        value = _existing(edit, values, key)
        stored_key = value.get("formerKey", key)
        if edit.target["isRequired"] and is_enum_key_used(edit.shop, edit.resource, name, stored_key):
            raise errors.refusal("EnumValueIsUsed", f'"{name}" is required, and a product uses "{key}".')
        values.remove(value)


PRODUCT_TYPE = Kind(
    type_id="product-type",
    path="product-types",
    scopes=("product_types", "products"),
    fields={
        **fields.RESOURCE,
        "name": "text",
        "description": "text",
        "attributes": {
            "name": "text",
            "label": fields.LOCALIZED,
            "type": "any",
            "level": "text",
            "isRequired": "boolean",
            "isSearchable": "boolean",
            "attributeConstraint": "text",
        },
    },
    draft=Form(_create),
    actions=actions(
        {
            "setKey": sets("key", Key | None),
            "changeName": sets("name", Filled),
            "changeDescription": sets("description", str),
            "addAttributeDefinition": _add_definition,
            "removeAttributeDefinition": _remove_definition,
            "changeAttributeOrderByName": _order_definitions,
        }
    )
    | actions(
        {
            "changeAttributeName": _rename,
            "changeLabel": sets("label", Name),
            "setInputTip": sets("input_tip", Localized | None),
            "changeInputHint": _change_hint,
            "changeIsSearchable": _change_searchable,
            "changeAttributeConstraint": _relax,
            "changeEnumKey": _rekey,
            "removeEnumValues": _remove_values,
            **_enum_changes("Plain", "enum", PlainValue, list[PlainValue]),
            **_enum_changes("Localized", "lenum", LocalizedValue, list[LocalizedValue]),
        },
        _definition,
    ),
    terms=_terms,
    check=_check,
    settle=propagate,
)
