import hashlib

import pytest

from tests.sandbox.shopify.admin import text_field


@pytest.fixture
def owner(admin):
    return admin.set_product()


def entry(owner, value, **changes):
    return {**text_field("care", value), "ownerId": owner["id"], **changes}


def define(admin, **changes):
    definition = {"ownerType": "PRODUCT", "namespace": "custom", "key": "care", "name": "Care"}
    return admin.refusals(
        "metafieldDefinitionCreate", definition={**definition, "type": "single_line_text_field", **changes}
    )


def values(admin, owner):
    nodes = admin.product(owner, "metafields(first: 9) { nodes { value } }")["metafields"]["nodes"]
    return [node["value"] for node in nodes]


@pytest.mark.parametrize(
    ("kind", "sent", "stored"),
    [
        ("number_decimal", "2.50", "2.5"),
        ("date_time", "2030-01-31T12:00:00", "2030-01-31T12:00:00+00:00"),
        ("json", '{"a": [1, "ä"]}', '{"a":[1,"ä"]}'),
        ("list.number_integer", '["1", 2.0]', "[1,2]"),
        ("weight", '{"unit": "kg", "value": 2}', '{"value":2.0,"unit":"KILOGRAMS"}'),
        ("money", '{"amount": 2, "currency_code": "EUR"}', '{"amount":"2.00","currency_code":"EUR"}'),
    ],
)
def test_value_is_normalised(admin, owner, kind, sent, stored):
    admin.do("metafieldsSet", metafields=[entry(owner, sent, type=kind)])
    assert values(admin, owner) == [stored]


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"type": "date", "value": "2030-02-30"}, "INVALID_VALUE"),
        ({"type": "json", "value": "NaN"}, "INVALID_VALUE"),
        ({"type": "list.single_line_text_field", "value": '["a", 1]'}, "INVALID_VALUE"),
        ({"type": "money", "value": '{"amount": 2, "currency_code": "USD"}'}, "INVALID_VALUE"),
        ({"type": "product_reference", "value": "gid://shopify/Product/1"}, "INVALID_VALUE"),
        ({"type": "list.boolean"}, "INVALID_TYPE"),
        ({"type": None}, "BLANK"),
        ({"key": "x"}, "TOO_SHORT"),
        ({"key": "größe"}, "INVALID"),
        ({"namespace": "app--7"}, "APP_NOT_AUTHORIZED"),
        ({"compareDigest": "old"}, "STALE_OBJECT"),
    ],
)
def test_one_bad_entry_stops_the_whole_call(admin, owner, changes, code):
    entries = [entry(owner, "Fine", key="other"), entry(owner, "Rinse") | changes]
    assert admin.refusals("metafieldsSet", metafields=entries) == [code]
    assert values(admin, owner) == []


def test_definition_fixes_the_type_and_the_choices(admin, owner):
    assert define(admin, validations=[{"name": "choices", "value": '["Rinse"]'}]) == []
    assert define(admin) == ["TAKEN"]
    assert admin.refusals("metafieldsSet", metafields=[entry(owner, "1", type="boolean")]) == ["INVALID_TYPE"]
    assert admin.refusals("metafieldsSet", metafields=[entry(owner, "Boil")]) == ["INVALID_VALUE"]
    assert admin.refusals("metafieldsSet", metafields=[entry(owner, "Rinse", type=None)]) == []


def test_unique_value_has_one_owner_at_a_time(admin, owner):
    define(admin, capabilities={"uniqueValues": {"enabled": True}})
    other = admin.set_product()
    assert admin.refusals("metafieldsSet", metafields=[entry(owner, "A"), entry(other, "A")]) == ["TAKEN"]
    admin.do("metafieldsSet", metafields=[entry(owner, "A")])
    assert admin.refusals("metafieldsSet", metafields=[entry(other, "A")]) == ["TAKEN"]
    admin.do("metafieldsDelete", metafields=[{"ownerId": owner["id"], "namespace": "custom", "key": "care"}])
    admin.do("metafieldsSet", metafields=[entry(other, "A")])
    assert (values(admin, owner), values(admin, other)) == ([], ["A"])


def test_definition_can_be_deleted_with_its_values(admin, owner):
    define(admin)
    admin.do("metafieldsSet", metafields=[entry(owner, "Rinse")])
    (definition,) = admin.ids("metafieldDefinitions", ownerType="PRODUCT", namespace="custom")
    admin.do("metafieldDefinitionDelete", id=definition, deleteAllAssociatedMetafields=True)
    assert values(admin, owner) == []


def test_missing_namespace_is_that_of_the_app(admin, owner):
    admin.do("metafieldsSet", metafields=[entry(owner, "Rinse", namespace=None)])
    found = admin.product(owner, 'metafield(namespace: "$app", key: "care") { namespace }')
    assert found == {"metafield": {"namespace": "app--1001"}}


def test_variant_metafield_does_not_show_in_the_product_time(admin, owner):
    before = admin.product(owner, "updatedAt")
    admin.time += 60
    admin.do("metafieldsSet", metafields=[entry(owner["variants"][0], "Rinse")])
    assert admin.product(owner, "updatedAt") == before


def translation(source, **changes):
    digest = hashlib.sha256(source.encode()).hexdigest()
    return {"locale": "de", "key": "title", "value": "Becher", "translatableContentDigest": digest, **changes}


def test_translation_is_outdated_by_a_new_source_text(admin, owner):
    admin.do("translationsRegister", resourceId=owner["id"], translations=[translation("Mug")])
    admin.set_product(owner["id"], title="Cup")
    found = admin.product(owner, 'translations(locale: "de") { value outdated }')
    assert found == {"translations": [{"value": "Becher", "outdated": True}]}


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"locale": "en"}, "INVALID_LOCALE_FOR_SHOP"),
        ({"locale": "de-DE"}, "INVALID_LOCALE_FOR_SHOP"),
        ({"key": "body_html"}, "INVALID_KEY_FOR_MODEL"),
    ],
)
def test_translation_needs_a_further_language_and_a_source_text(admin, owner, changes, code):
    translations = [translation("Mug", **changes)]
    assert admin.refusals("translationsRegister", resourceId=owner["id"], translations=translations) == [code]


def test_options_values_and_metafields_are_resources_of_their_own(admin, owner):
    admin.do(
        "metafieldsSet", metafields=[entry(owner, "Rinse"), entry(owner, "1", key="count", type="boolean")]
    )
    selection = "nestedTranslatableResources(first: 9) { nodes { translatableContent { key value } } }"
    nested = admin.get("translatableResource", selection, resourceId=owner["id"])[
        "nestedTranslatableResources"
    ]
    assert [tuple(node["translatableContent"][0].values()) for node in nested["nodes"]] == [
        ("name", "Title"),
        ("name", "Default Title"),
        ("value", "Rinse"),
    ]
