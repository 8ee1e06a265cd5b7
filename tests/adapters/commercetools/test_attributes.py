"""Attribute values, from a project that has every type of them into an empty one."""

import pytest

from catalog_sync.canonical import Choice, Reference
from catalog_sync.sandbox import Settings, serve
from tests.adapters.commercetools.support import attribute, both_models
from tests.builders import DE, EN, own, simple
from tests.commercetools_admin import Merchant, values_of
from tests.project import counts, losses
from tests.sandbox.commercetools.client import act, attributes, definition, en, enum, eur, link

LENUM = {"name": "lenum", "values": [{"key": "red", "label": {EN: "Red", DE: "Rot"}}]}
SCALARS = {
    "boolean": ("boolean", False),
    "text": ("text", 'a "quoted" <text>'),
    "ltext": ("ltext", {EN: "Oak", DE: "Eiche"}),
    "enum": (enum("s", "m"), "m"),
    "lenum": (LENUM, "red"),
    "zero": ("number", 0),
    "fraction": ("number", 0.1),
    "money": ("money", eur(1999)),
    "date": ("date", "2031-02-03"),
    "time": ("time", "04:05:06.007"),
    "datetime": ("datetime", "2031-02-03T04:05:06.007Z"),
}
TO_A_PRODUCT = {"name": "reference", "referenceTypeId": "product"}


def set_of(kind):
    return {"name": "set", "elementType": {"name": kind} if isinstance(kind, str) else kind}


def nested(kind):
    return {"name": "nested", "typeReference": link("product-type", kind)}


def scalar_definitions():
    return [definition(name, kind) for name, (kind, _) in SCALARS.items()]


def scalar_values():
    return attributes(**{name: value for name, (_, value) in SCALARS.items()})


@pytest.fixture
def origin(shop):
    """The merchant of a second project, which is the job's source."""
    with serve("commercetools", Settings()) as sandbox, Merchant(sandbox.connection) as origin:
        shop.read_from(**sandbox.connection)
        yield origin


def assert_copied(shop, merchant, origin):
    summary = shop.sync()

    assert summary.loss_report == []
    assert values_of(merchant.variants("mug")["MUG"]) == values_of(origin.variants("mug")["MUG"])
    shop.assert_settled()


@both_models
def test_every_plain_type_and_a_set_of_each_arrives_with_its_definition(shop, merchant, origin):
    sets = [definition(f"{name}-set", set_of(kind)) for name, (kind, _) in SCALARS.items()]
    in_sets = attributes(**{f"{name}-set": [value] for name, (_, value) in SCALARS.items()})
    kind = origin.create_type("all", *scalar_definitions(), *sets)
    origin.create_product("mug", kind, {"sku": "MUG", "attributes": scalar_values() + in_sets})

    assert_copied(shop, merchant, origin)

    assert merchant.definitions("mug") == origin.definitions("mug")


def test_nested_attributes_arrive_with_their_types(shop, merchant, origin):
    inner = origin.create_type("inner", *scalar_definitions())
    middle = origin.create_type("middle", definition("detail", nested(inner), isSearchable=False))
    kind = origin.create_type(
        "outer",
        definition("part", nested(middle), isSearchable=False),
        definition("parts", set_of(nested(inner)), isSearchable=False),
    )
    values = attributes(
        part=attributes(detail=scalar_values()), parts=[attributes(text="a"), attributes(zero=1)]
    )
    origin.create_product("mug", kind, {"sku": "MUG", "attributes": values})

    summary = shop.sync()

    held = values_of(merchant.variants("mug")["MUG"])
    given = values_of(origin.variants("mug")["MUG"])
    assert values_of({"attributes": held["part"][0]["value"]}) == values_of(
        {"attributes": given["part"][0]["value"]}
    )
    assert (held["parts"], summary.loss_report) == (given["parts"], [])
    assert {each["key"] for each in merchant.all("product-types")} == {"inner", "middle", "outer"}
    shop.assert_settled()


def test_a_nested_value_and_its_type_change_together(shop, merchant, origin):
    inner = origin.create_type("inner", definition("grade", enum("a1")))
    kind = origin.create_type("outer", definition("part", nested(inner), isSearchable=False))
    origin.create_product("mug", kind, {"sku": "MUG", "attributes": attributes(part=attributes(grade="a1"))})
    shop.sync()
    origin.update(
        "product-types",
        inner,
        act("addPlainEnumValue", attributeName="grade", value={"key": "b2", "label": "B"}),
    )
    origin.edit(
        "mug", act("setAttribute", variantId=1, name="part", value=attributes(grade="b2"), staged=False)
    )

    assert_copied(shop, merchant, origin)


def test_product_level_attributes_are_set_changed_and_removed(shop, merchant, origin):
    kind = origin.create_type(
        "mug", definition("origin", level="Product"), definition("age", "number", level="Product")
    )
    origin.create_product("mug", kind, {"sku": "MUG"}, attributes=attributes(origin="Delft", age=3))
    shop.sync()
    assert merchant.definitions("mug")["origin"]["level"] == "Product"

    changes = (
        act("setProductAttribute", name="origin", value="Meissen"),
        act("setProductAttribute", name="age"),
    )
    origin.edit("mug", *changes, act("publish"))
    shop.sync()

    assert values_of(merchant.product("mug")["masterData"]["current"]) == {"origin": "Meissen"}
    shop.assert_settled()


@both_models
def test_products_that_refer_to_each_other_arrive_in_one_run(shop, merchant, origin):
    kind = origin.create_type(
        "pair", definition("mate", TO_A_PRODUCT), definition("all", set_of(TO_A_PRODUCT))
    )
    mug, cup = (
        origin.create_product("mug", kind, {"sku": "MUG"}),
        origin.create_product("cup", kind, {"sku": "CUP"}),
    )
    for one, other in ((mug, cup), (cup, mug)):
        values = {"mate": link("product", other), "all": [link("product", mug), link("product", cup)]}
        changes = (act("setAttribute", variantId=1, name=name, value=value) for name, value in values.items())
        origin.update("products", one, *changes, act("publish"))
    # Without a key, a product goes by its SKU.
    origin.edit("cup", act("setKey"))

    assert counts(shop.sync()) == {"created": 2}

    mug, cup = (link("product", {"id": shop.shown(sku).id}) for sku in ("MUG", "CUP"))
    assert values_of(merchant.variants("mug")["MUG"]) == {"mate": cup, "all": [mug, cup]}
    assert {each.key: each.value for each in shop.variant("CUP").attributes}["mate"].key.endswith(mug["id"])
    shop.assert_settled()
    shop.lose_state()
    shop.assert_settled()


def test_a_reference_to_a_category_points_to_the_targets_own(shop, merchant, origin):
    kitchen = link(
        "category", origin.create("categories", key="kitchen", name=en("Kitchen"), slug=en("kitchen"))
    )
    kind = origin.create_type("mug", definition("room", {"name": "reference", "referenceTypeId": "category"}))
    origin.create_product(
        "mug", kind, {"sku": "MUG", "attributes": attributes(room=kitchen)}, categories=[kitchen]
    )

    summary = shop.sync()

    assert values_of(merchant.variants("mug")["MUG"]) == {
        "room": link("category", merchant.one("categories", "kitchen"))
    }
    assert summary.loss_report == []
    shop.assert_settled()


def test_a_reference_to_a_product_that_the_target_lacks_is_reported_and_set_once_it_is_there(shop, merchant):
    mug = simple(
        "MUG", attributes=(attribute("mate", "reference", Reference(kind="product", key=own("cup"))),)
    )

    summary = shop.sync(mug)

    assert values_of(merchant.variants("mug")["MUG"]) == {}
    assert [own("cup") in each.values[0].value for each in summary.loss_report] == [True]
    shop.assert_settled()
    shop.sync(mug, simple("CUP"))
    shop.sync(full=True)
    assert values_of(merchant.variants("mug")["MUG"]) == {"mate": link("product", merchant.product("cup"))}


@pytest.mark.parametrize(
    ("kind", "value", "stored"),
    [
        ("html", "<b>Oak</b>", "<b>Oak</b>"),
        ("integer", "3", 3),
        ("number", "2.50", 2.5),
        ("number", "12345678901234567.891", "12345678901234567.891"),
        ("datetime", "2031-02-03T06:05:06+02:00", "2031-02-03T04:05:06.000Z"),
        ("json", {"b": [1], "a": None}, '{"a": null, "b": [1]}'),
        ("text", ("a", "b", "a"), ["a", "b"]),
        ("choice", Choice(key="1 l", name={EN: "A litre"}), [{"key": "1 l", "label": {EN: "A litre"}}]),
    ],
)
def test_another_platforms_value_gets_the_nearest_type_and_settles(shop, merchant, kind, value, stored):
    shop.sync(simple("MUG", attributes=(attribute("Some value", kind, value),)))

    assert values_of(merchant.variants("mug")["MUG"]) == {"some-value": stored}
    assert shop.assert_settled().losses == 0


def test_a_value_in_a_language_that_the_project_lacks_is_reported(shop, merchant):
    summary = shop.sync(
        simple("MUG", attributes=(attribute("wood", "localized_text", {EN: "Oak", "fr-FR": "Chêne"}),))
    )

    assert values_of(merchant.variants("mug")["MUG"]) == {"wood": {EN: "Oak"}}
    assert {kind for kind, _ in losses(summary)} == {"unsupported"}
    shop.assert_settled()
