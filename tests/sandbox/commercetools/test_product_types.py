import pytest

from tests.sandbox.commercetools.client import (
    act,
    code,
    current,
    definition,
    en,
    enum,
    link,
    master,
    refused,
    values,
    variant,
)

TEXTS = {"name": "set", "elementType": {"name": "text"}}


def change(shop, *actions):
    return shop.update("product-types", shop.get("product-types/key=goods"), *actions)


def test_a_definition_gets_its_defaults(shop):
    defaults = {
        "level": "Variant",
        "attributeConstraint": "None",
        "inputHint": "SingleLine",
        "isSearchable": True,
    }
    assert shop.product_type(definition("size"))["attributes"] == [definition("size", **defaults)]


@pytest.mark.parametrize(
    ("definitions", "expected"),
    [
        ([definition("a b")], "InvalidInput"),
        ([definition("it", "string")], "InvalidJsonInput"),
        ([definition("it", "enum")], "InvalidJsonInput"),
        ([definition("it"), definition("it")], "AttributeDefinitionAlreadyExists"),
        ([definition("it", enum("a", "a"))], "DuplicateEnumValues"),
        ([definition("it", TEXTS, isRequired=True)], "InvalidOperation"),
        ([definition("it", level="Product", attributeConstraint="SameForAll")], "InvalidOperation"),
        ([definition("it", {"name": "reference", "referenceTypeId": "variant"})], "InvalidOperation"),
    ],
)
def test_a_bad_definition_is_refused(shop, definitions, expected):
    assert code(shop.product_type, *definitions) == expected


@pytest.mark.parametrize("more", [{}, {"isSearchable": False, "attributeConstraint": "Unique"}])
def test_a_nested_attribute_is_neither_searchable_nor_constrained(shop, more):
    nested = {"name": "nested", "typeReference": link("product-type", shop.product_type(key="inner"))}
    assert code(shop.product_type, definition("it", nested, **more)) == "InvalidOperation"


def test_one_name_has_one_type_in_the_project_but_enum_values_may_differ(shop):
    first = shop.product_type(definition("size"), definition("colour", enum("red")), key="first")
    shop.product_type(definition("colour", enum("blue")))
    for error in (
        refused(shop.product_type, definition("size", "number"), key="third"),
        refused(change, shop, act("addAttributeDefinition", attribute=definition("size", TEXTS))),
        refused(change, shop, act("changeAttributeName", attributeName="colour", newAttributeName="size")),
    ):
        assert error["code"] == "AttributeDefinitionTypeConflict"
        assert (error["conflictingProductTypeId"], error["conflictingAttributeName"]) == (first["id"], "size")


def test_added_definitions_and_enum_values_can_be_used_at_once(shop):
    shop.product_type(definition("colours", {"name": "set", "elementType": enum("red")}))
    product = shop.product("mug", variant("A", colours=["red"]))
    change(
        shop,
        act("addPlainEnumValue", attributeName="colours", value={"key": "blue", "label": "Blue"}),
        act("addAttributeDefinition", attribute=definition("fit", {"name": "lenum", "values": []})),
        act("addLocalizedEnumValue", attributeName="fit", value={"key": "slim", "label": en("Slim")}),
    )
    product = shop.edit(
        product,
        act("setAttribute", sku="A", name="colours", value=["blue"]),
        act("setAttribute", sku="A", name="fit", value="slim"),
    )
    assert values(master(product)) == {
        "colours": [{"key": "blue", "label": "Blue"}],
        "fit": {"key": "slim", "label": en("Slim")},
    }


def test_a_definition_is_relabelled_relaxed_and_reordered(shop):
    shop.product_type(
        definition("note"), definition("size", enum("s", "m"), attributeConstraint="SameForAll")
    )
    changes = {
        "changeLabel": {"label": en("Size")},
        "setInputTip": {"inputTip": en("Pick one")},
        "changeInputHint": {"newValue": "MultiLine"},
        "changeIsSearchable": {"isSearchable": False},
        "changeAttributeConstraint": {"newValue": "None"},
        "changePlainEnumValueOrder": {"values": enum("m", "s")["values"]},
    }
    actions = [act(name, attributeName="size", **fields) for name, fields in changes.items()]
    changed = change(shop, *actions, act("changeAttributeOrderByName", attributeNames=["size", "note"]))
    assert changed["attributes"][0] == {
        **definition("size", enum("m", "s"), label=en("Size"), inputTip=en("Pick one"), level="Variant"),
        "inputHint": "MultiLine",
        "isSearchable": False,
        "attributeConstraint": "None",
    }


@pytest.mark.parametrize(
    ("action", "fields", "expected"),
    [
        ("addPlainEnumValue", {"value": {"key": "s", "label": "Again"}}, "EnumKeyAlreadyExists"),
        ("addLocalizedEnumValue", {"value": {"key": "l", "label": en("L")}}, "InvalidOperation"),
        ("changePlainEnumValueLabel", {"newValue": {"key": "l", "label": "L"}}, "EnumKeyDoesNotExist"),
        ("changePlainEnumValueOrder", {"values": enum("m")["values"]}, "EnumValuesMustMatch"),
        ("changeEnumKey", {"key": "s", "newKey": "m"}, "EnumKeyAlreadyExists"),
        ("removeEnumValues", {"keys": ["s"]}, "EnumValueIsUsed"),
        ("changeAttributeConstraint", {"newValue": "Unique"}, "InvalidJsonInput"),
        ("changeAttributeConstraint", {"newValue": "None"}, "InvalidOperation"),
        ("changeLabel", {"attributeName": "other", "label": en("x")}, "AttributeNameDoesNotExist"),
    ],
)
def test_a_bad_change_to_a_definition_is_refused(shop, action, fields, expected):
    shop.product_type(
        definition("size", enum("s", "m"), isRequired=True, attributeConstraint="CombinationUnique")
    )
    shop.product("mug", variant("A", size="s"))
    assert code(change, shop, act(action, **{"attributeName": "size", **fields})) == expected


def test_a_definition_cannot_be_added_as_required_or_be_replaced_in_one_request(shop):
    shop.product_type(definition("size"))
    required = act("addAttributeDefinition", attribute=definition("fit", isRequired=True))
    remove = act("removeAttributeDefinition", name="size")
    add = act("addAttributeDefinition", attribute=definition("size", "number"))
    assert code(change, shop, required) == code(change, shop, remove, add) == "InvalidOperation"
    change(shop, remove)
    assert change(shop, add)["attributes"][0]["type"] == {"name": "number"}


def test_removals_and_renamings_reach_the_products_without_a_new_version(shop):
    colours = definition("colours", {"name": "set", "elementType": enum("red", "blue")})
    shop.product_type(
        definition("note"), definition("size", enum("s")), definition("fit", enum("slim")), colours
    )
    product = shop.product("mug", variant("A", note="x", size="s", fit="slim", colours=["red", "blue"]))
    changed = change(
        shop,
        act("removeAttributeDefinition", name="note"),
        act("removeEnumValues", attributeName="fit", keys=["slim"]),
        act("removeEnumValues", attributeName="colours", keys=["red"]),
        act("changeEnumKey", attributeName="size", key="s", newKey="small"),
        act("changeAttributeName", attributeName="size", newAttributeName="height"),
    )
    after = shop.reread("products", product)
    assert values(master(after)) == values(current(after)["masterVariant"])
    assert values(master(after)) == {
        "height": {"key": "small", "label": "S"},
        "colours": enum("blue")["values"],
    }
    assert after["version"] == product["version"]
    assert "former" not in str(changed)
