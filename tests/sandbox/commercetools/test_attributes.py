import pytest

from tests.sandbox.commercetools.client import (
    NO_SUCH_ID,
    act,
    attributes,
    code,
    current,
    definition,
    en,
    enum,
    eur,
    link,
    master,
    refused,
    staged,
    values,
    variant,
)

LENUM = {"name": "lenum", "values": [{"key": "red", "label": en("Red")}]}
TO_PRODUCT = {"name": "reference", "referenceTypeId": "product"}


def set_of(element):
    return {"name": "set", "elementType": element}


@pytest.mark.parametrize(
    ("kind", "written", "read"),
    [
        ("boolean", False, False),
        ("text", "", ""),
        ("ltext", en("Tall"), en("Tall")),
        ("number", 2.0, 2),
        ("number", 0.1, 0.1),
        ("money", eur(5), {"type": "centPrecision", **eur(5), "fractionDigits": 2}),
        ("date", "2030-01-31", "2030-01-31"),
        ("time", "09:30:00", "09:30:00.000"),
        ("datetime", "2030-01-31T01:00:00+02:00", "2030-01-30T23:00:00.000Z"),
        (enum("red"), "red", {"key": "red", "label": "RED"}),
        (enum("red"), {"key": "red", "label": "Other"}, {"key": "red", "label": "RED"}),
        (LENUM, "red", {"key": "red", "label": en("Red")}),
        (set_of(set_of(enum("red"))), [["red"], []], [[{"key": "red", "label": "RED"}], []]),
    ],
)
def test_a_value_is_read_in_its_normal_form(shop, kind, written, read):
    shop.product_type(definition("it", kind))
    assert repr(values(master(shop.product("mug", variant("A", it=written))))["it"]) == repr(read)


@pytest.mark.parametrize(
    ("kind", "value"),
    [
        ("boolean", "true"),
        ("text", 1),
        ("text", None),
        ("ltext", "Tall"),
        ("number", "1"),
        ("number", True),
        ("money", 990),
        ("date", "2030-02-30"),
        ("date", "20300131"),
        ("time", "9:30"),
        ("datetime", "2030-01-31T01:00:00"),
        (enum("red"), "RED"),
        (set_of({"name": "text"}), "one"),
        (set_of({"name": "number"}), [1, 1.0]),
        (TO_PRODUCT, {"typeId": "product", "key": "jug"}),
        (TO_PRODUCT, {"typeId": "category", "id": NO_SUCH_ID}),
    ],
)
def test_a_value_of_the_wrong_type_is_refused(shop, kind, value):
    shop.product_type(definition("it", kind))
    error = refused(shop.product, "mug", variant("A", it=value))
    assert (error["code"], error["field"], error["invalidValue"]) == ("InvalidField", "it", value)


def test_a_reference_needs_its_target_but_does_not_keep_it_alive(shop):
    shop.product_type(definition("with", TO_PRODUCT))
    jug = shop.product("jug")
    pointing = {"attributes": [{"name": "with", "value": link("product", jug)}]}
    mug = shop.product("mug", pointing)
    shop.delete("products", jug)
    assert values(master(shop.reread("products", mug))) == {"with": link("product", jug)}
    assert code(shop.product, "pot", pointing) == "ReferencedResourceNotFound"


def test_a_nested_value_follows_the_inner_type(shop):
    inner = shop.product_type(definition("unit", enum("g"), isRequired=True), key="nutrient")
    nested = {"name": "nested", "typeReference": link("product-type", inner)}
    shop.product_type(definition("facts", set_of(nested), isSearchable=False))
    product = shop.product("mug", variant("A", facts=[attributes(unit="g")]))
    assert values(master(product)) == {"facts": [attributes(unit={"key": "g", "label": "G"})]}
    assert code(shop.product, "jug", variant("B", facts=[[]])) == "RequiredField"
    relabel = act("changePlainEnumValueLabel", attributeName="unit", newValue={"key": "g", "label": "Gram"})
    inner = shop.update("product-types", inner, relabel)
    assert values(master(shop.reread("products", product)))["facts"][0][0]["value"]["label"] == "Gram"
    assert refused(shop.delete, "product-types", inner)["referencedBy"] == "product-type"


def test_only_searchable_text_is_limited_in_length(shop):
    shop.product_type(definition("short", "ltext"), definition("long", isSearchable=False))
    product = shop.product("mug", variant("A", short=en("x" * 10_922), long="x" * 10_923))
    too_long = act("setAttribute", sku="A", name="short", value=en("x" * 10_923))
    assert code(shop.edit, product, too_long) == "InvalidField"


def test_attributes_must_be_defined_given_once_and_present_if_required(shop):
    shop.product_type(definition("size", isRequired=True), definition("note"))
    assert code(shop.product, "mug", variant("A", size="S", other="x")) == "AttributeNameDoesNotExist"
    assert code(shop.product, "mug", {"attributes": attributes(size="S") * 2}) == "InvalidOperation"
    assert refused(shop.product)["field"] == "size"
    product = shop.product("mug", variant("A", size="S", note="x"))
    assert code(shop.edit, product, act("setAttribute", sku="A", name="size")) == "RequiredField"
    assert values(master(shop.edit(product, act("setAttribute", sku="A", name="note")))) == {"size": "S"}


def test_an_attribute_is_set_only_at_its_own_level(shop):
    shop.product_type(definition("brand", level="Product", isRequired=True), definition("size"))
    assert code(shop.product) == "RequiredField"
    product = shop.product(attributes=attributes(brand="Old"))
    assert (
        code(shop.edit, product, act("setAttribute", variantId=1, name="brand", value="x"))
        == "InvalidOperation"
    )
    assert code(shop.edit, product, act("setProductAttribute", name="size", value="x")) == "InvalidOperation"
    product = shop.edit(product, act("setProductAttribute", name="brand", value="New"))
    assert (values(staged(product)), values(current(product))) == ({"brand": "New"}, {"brand": "Old"})


def test_same_for_all_changes_in_one_action_before_a_variant_is_added(shop):
    shop.product_type(definition("brand", attributeConstraint="SameForAll"))
    product = shop.product("mug", variant("A", brand="Old"), variant("B", brand="Old"))
    one_by_one = [act("setAttribute", sku=sku, name="brand", value="New") for sku in "AB"]
    for_all, add = (
        act("setAttributeInAllVariants", name="brand", value="New"),
        act("addVariant", **variant("C", brand="New")),
    )
    for actions in (one_by_one, [add, for_all], [act("addVariant", sku="C")]):
        assert code(shop.edit, product, *actions) == "InvalidOperation"
    assert [values(each) for each in staged(shop.edit(product, for_all, add))["variants"]] == [
        {"brand": "New"}
    ] * 2


def test_a_unique_value_may_be_missing_but_not_repeated(shop):
    shop.product_type(definition("ean", attributeConstraint="Unique"))
    product = shop.product("mug", variant("A", ean="1"), variant("B"), variant("C"))
    error = refused(shop.edit, product, act("setAttribute", sku="B", name="ean", value="1"))
    assert (error["code"], error["attribute"]) == ("DuplicateAttributeValue", {"name": "ean", "value": "1"})


def test_each_variant_has_its_own_combination(shop):
    shop.product_type(
        *(definition(name, attributeConstraint="CombinationUnique") for name in ("size", "fit"))
    )
    product = shop.product("mug", variant("A", size="S", fit="slim"), variant("B", size="S"), variant("C"))
    error = refused(shop.edit, product, act("setAttribute", sku="B", name="fit", value="slim"))
    assert (error["code"], error["attributes"]) == (
        "DuplicateAttributeValues",
        attributes(size="S", fit="slim"),
    )
    assert code(shop.edit, product, act("addVariant", sku="D")) == "DuplicateAttributeValues"
