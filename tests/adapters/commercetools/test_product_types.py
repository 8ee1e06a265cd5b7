"""Product types: derived, evolved, and read for their axes."""

import pytest

from catalog_sync.canonical import AttributeDefinition, Choice, ProductType
from tests.adapters.commercetools.support import attribute, connect
from tests.builders import EN, family, own, shirt, simple, variant
from tests.commercetools_admin import values_of
from tests.project import counts, losses
from tests.sandbox.commercetools.client import attributes, definition, enum


def typed(key, *declared):
    return ProductType(key=key, name={EN: key}, attributes=declared)


def declared(key, kind="text", **fields):
    return AttributeDefinition(key=key, name={EN: key}, type=kind, **fields)


def enum_keys(merchant, key, name):
    return [each["key"] for each in merchant.definitions(key)[name]["type"]["values"]]


def test_a_derived_type_declares_options_as_axes_and_only_gains(shop, merchant):
    shop.sync(shirt("S", "M", attributes=(attribute("fabric", "text", "Wool"),)))

    shop.sync(shirt("M", "L", attributes=(attribute("washable", "boolean", True),)))

    held = merchant.definitions("shirt")
    assert (held["test-size"]["type"]["name"], held["test-size"]["attributeConstraint"]) == (
        "lenum",
        "CombinationUnique",
    )
    assert (list(held), enum_keys(merchant, "shirt", "test-size")) == (
        ["test-size", "fabric", "washable"],
        ["S", "M", "L"],
    )
    assert len(merchant.all("product-types")) == 1


def test_an_order_of_values_that_the_type_contradicts_is_reported(shop):
    shop.sync(shirt("S", "M"))

    summary = shop.sync(
        shirt("S", "M"), family("CAP", variant("CAP-M", size="M"), variant("CAP-S", size="S"))
    )

    assert losses(summary) >= {("adjusted", "options.values")}
    shop.assert_settled()


def test_the_merchants_type_gains_what_the_source_declares_and_keeps_the_rest(shop, merchant):
    merchant.create_type("mugs", definition("theirs"), definition("glaze", enum("matt")))
    glossy = Choice(key="glossy", name={EN: "Glossy"})
    glaze = declared("glaze", "choice", choices=(glossy,), extensions={"commercetools": {"type": "enum"}})
    kind = typed("mugs", glaze, declared("volume", "number", required=True))
    values = attribute("glaze", "choice", glossy), attribute("volume", "number", 3)

    summary = shop.sync(simple("MUG", product_type=kind, attributes=values))

    assert list(merchant.definitions("mug")) == ["theirs", "glaze", "volume"]
    assert enum_keys(merchant, "mug", "glaze") == ["matt", "glossy"]
    assert losses(summary) == {("adjusted", "product_type")}
    shop.assert_settled()


@pytest.mark.parametrize("holder", ["mugs", "another"])
def test_a_declared_attribute_of_another_type_than_the_projects_is_refused_at_planning(
    shop, merchant, holder
):
    merchant.create_type(holder, definition("volume", "text"))

    summary = shop.sync(
        simple("MUG", product_type=typed("mugs", declared("volume", "number"))), may_fail=True
    )

    assert '"volume" is number in the source and text in the target' in summary.failures[0].reason
    assert summary.requests.write == 0


def test_an_undeclared_attribute_whose_name_is_taken_gets_another(shop, merchant):
    merchant.create_type("another", definition("volume", "number"))

    summary = shop.sync(simple("MUG", attributes=(attribute("volume", "text", "large"),)))

    assert values_of(merchant.variants("mug")["MUG"]) == {"volume-text": "large"}
    assert losses(summary) == {("adjusted", "attributes")}
    shop.assert_settled()


def test_two_products_of_one_run_use_one_name_for_two_types(shop, merchant):
    shop.sync(
        simple("MUG", attributes=(attribute("volume", "number", 3),)),
        simple("CUP", attributes=(attribute("volume", "text", "small"),)),
    )

    assert values_of(merchant.variants("mug")["MUG"]) == {"volume": 3}
    assert values_of(merchant.variants("cup")["CUP"]) == {"volume-text": "small"}
    shop.assert_settled()


def test_one_name_is_an_option_of_one_product_and_an_attribute_of_another(shop, merchant):
    products = simple("MUG", attributes=(attribute("Test size", "text", "large"),)), shirt("S", "M")

    assert counts(shop.sync(*products)) == {"created": 2}

    assert list(values_of(merchant.variants("mug")["MUG"]).values()) == ["large"]
    assert [len(each.options) for each in shop.shown("SHIRT-S").variants] == [1, 1]
    shop.assert_settled()


def test_a_change_of_the_declared_type_is_refused_at_planning(shop):
    shop.sync(simple("MUG", product_type=typed("mugs", declared("glaze"))))

    summary = shop.sync(simple("MUG", product_type=typed("cups", declared("glaze"))), may_fail=True)

    assert ("cannot change that" in summary.failures[0].reason, summary.requests.write) == (True, 0)


def test_a_type_that_is_only_a_name_is_kept_and_the_rest_is_updated(shop, merchant):
    shop.sync(simple("MUG", product_type=typed("mugs")))

    summary = shop.sync(simple("MUG", "8.00", product_type=typed("cups")))

    assert [each["key"] for each in merchant.all("product-types")] == ["mugs"]
    assert (shop.prices("MUG"), losses(summary)) == ({"EUR": "8.00"}, {("kept", "product_type")})


def test_a_required_attribute_without_a_value_is_refused_at_planning(shop, merchant):
    merchant.create_type("mugs", definition("glaze", isRequired=True))

    summary = shop.sync(simple("MUG", product_type=typed("mugs")), may_fail=True)

    assert ('requires the attribute "glaze"' in summary.failures[0].reason, summary.requests.write) == (
        True,
        0,
    )


@pytest.mark.parametrize("model", ["modular"])
def test_a_same_for_all_change_among_modular_variants_is_refused_at_planning(shop, merchant):
    def made_of(fabric, *sizes):
        return shirt(*sizes, product_type=typed("shirts"), attributes=(attribute("fabric", "text", fabric),))

    merchant.create_type("shirts", definition("fabric", attributeConstraint="SameForAll"))
    shop.sync(made_of("Wool", "S", "M", "L"))

    summary = shop.sync(made_of("Silk", "S", "M", "L"), may_fail=True)

    assert ("SameForAll" in summary.failures[0].reason, summary.requests.write) == (True, 0)
    shop.sync(made_of("Silk", "S", "XL"))
    assert [values_of(each)["fabric"] for each in merchant.variants("shirt").values()] == ["Silk"] * 2


def test_options_go_into_a_merchants_type_without_a_new_constraint(shop, merchant):
    merchant.create_type("shirts")
    shop.sync(shirt("S", product_type=typed("shirts")))

    shop.sync(shirt("S", "M", product_type=typed("shirts")))

    assert merchant.definitions("shirt")["test-size"]["attributeConstraint"] == "None"
    assert [values_of(each)["test-size"]["key"] for each in merchant.variants("shirt").values()] == ["S", "M"]
    shop.assert_settled()
    shop.lose_state()
    shop.assert_settled()


ROWS = [
    {"ean": "1", "colour": "red", "size": "S", "fit": "slim", "season": "spring"},
    {"ean": "2", "colour": "red", "size": "M", "fit": "wide", "season": "spring"},
    {"ean": "3", "colour": "blue", "size": "S", "fit": "easy", "season": "spring"},
]


@pytest.mark.parametrize(
    ("names", "axis", "setting", "options"),
    [
        ("ean colour size fit season", None, [], ["colour", "size"]),
        ("ean fit season", None, [], ["fit"]),
        ("ean season", None, [], ["ean"]),
        ("season", None, [], []),
        ("ean colour size fit", "fit", ["ean"], ["fit"]),
        ("ean colour size fit", None, ["fit", "unknown"], ["fit"]),
    ],
)
def test_axes_are_declared_configured_or_inferred_from_the_values(
    shop, merchant, names, axis, setting, options
):
    definitions = (
        definition(name, attributeConstraint="CombinationUnique" if name == axis else "None")
        for name in names.split()
    )
    variants = (
        {"sku": row["ean"], "attributes": attributes(**{name: row[name] for name in names.split()})}
        for row in ROWS
    )
    merchant.create_product("shirt", merchant.create_type("shirts", *definitions), *variants)
    connect(shop, options=setting)

    (product,) = shop.products()

    assert [each.key for each in product.options] == options
    assert [(each.sku, each.options) for each in product.variants] == [
        (own(row["ean"]), {name: row[name] for name in options}) for row in ROWS
    ]
    assert {each.key for each in product.variants[0].attributes} == set(names.split()) - set(options)
