"""The entity definitions against Shopware's own schemas, which are cut to the catalog's entities."""

import json

import pytest

from catalog_sync.sandbox.shopware.entities import schema_of
from catalog_sync.sandbox.shopware.schema import camel_case, snake_case
from tests.corpus import corpus
from tests.sandbox.shopware.admin import outcome, uid, upsert

TYPES = {
    "id": ("uuid", "string"),
    "string": ("string", "string"),
    "text": ("text", "string"),
    "html": ("text", "string"),
    "int": ("int", "integer"),
    "float": ("float", "number"),
    "bool": ("boolean", "boolean"),
    "date": ("date", "string"),
    "json": ("json_object", "object"),
    "custom": ("json_object", "object"),
    "price": ("json_object", "array"),
    "list": ("json_list", "array"),
}
DELETE_FLAGS = {"cascade_delete": "cascade", "set_null_on_delete": "clear", "restrict_delete": "restrict"}
# Serialised PHP objects, which Shopware keeps for itself.
BLOBS = {"media.mediaTypeRaw", "media.thumbnailsRo", "rule.payload"}
LEFT_OUT_OF_6_7 = {"media.mailTemplateMedia", "product_media.thumbnails"}


def spec(name):
    return json.loads(corpus(f"specs/shopware/{name}.json").read_text("utf-8"))


def is_bookkeeping(name):
    return name in ("versionId", "translated") or name.endswith("VersionId")


def members(entity, within):
    """Without associations to entities that were cut from the schema."""
    return entity.fields.keys() | {
        name for name, link in entity.associations.items() if link.target in within
    }


@pytest.fixture(params=["6.5.7.3", "6.6.7.1"])
def schemas(request):
    return schema_of(request.param[:3]), spec(f"entity-schema-{request.param}")["entities"]


@pytest.fixture
def openapi():
    """Each entity of 6.7 that the description has, with its schema there."""
    official = spec("admin-api-6.7.10.1.openapi")["components"]["schemas"]
    pairs = ((entity, official.get(camel_case(f"_{name}"))) for name, entity in schema_of("6.7").items())
    return [(entity, schema) for entity, schema in pairs if schema]


def test_entities_have_the_official_members(schemas):
    ours, official = schemas
    assert {f"{name}.{member}" for name in official for member in members(ours[name], official)} == {
        f"{name}.{member}" for name in official for member in official[name] if not is_bookkeeping(member)
    } - BLOBS


def test_entities_have_the_official_keys(schemas):
    ours, official = schemas
    for name, properties in official.items():
        primary = {key for key, each in properties.items() if each["flags"].get("primary_key")}
        assert set(ours[name].primary) == {key for key in primary if not is_bookkeeping(key)}, name
        assert ours[name].versioned == ("versionId" in properties), name


def test_fields_have_the_official_types_and_flags(schemas):
    ours, official = schemas
    for entity in map(ours.get, official):
        for name, column in entity.fields.items():
            flags = {
                # Shopware fills in `createdAt` itself.
                "required": column.required or name == "createdAt",
                # Shopware flags a text as inherited on its owner only.
                "inherited": column.inherited and entity.role != "translation",
                "translatable": column.translated,
                "write_protected": column.protected,
                "runtime": column.computed,
                "allow_html": column.kind == "html",
            }
            real = official[entity.name][name]
            assert TYPES[column.kind][0] == real["type"], (entity.name, name)
            assert flags == {flag: flag in real["flags"] for flag in flags}, (entity.name, name)


def test_associations_join_and_delete_as_the_official_ones(schemas):
    ours, official = schemas
    for entity in map(ours.get, official):
        for name in entity.associations.keys() & official[entity.name].keys():
            link, real, place = entity.associations[name], official[entity.name][name], (entity.name, name)
            key = real[{"one": "localField", "many": "referenceField", "linked": "local"}[link.kind]]
            assert (link.target, link.key) == (real["entity"], key), place
            assert (link.mapping, link.far_key) == (real.get("mapping", ""), real.get("reference", "")), place
            assert link.to_one == real["relation"].endswith("to_one"), place
            assert link.inherited == ("inherited" in real["flags"]), place
            assert link.protected == ("write_protected" in real["flags"]), place
            for flag in DELETE_FLAGS.keys() & real["flags"].keys() if link.kind != "one" else ():
                assert ours[link.mapping or link.target].fields[key].on_delete == DELETE_FLAGS[flag], place


def test_unique_keys_are_those_of_the_database():
    ours = schema_of("6.6")
    renamed = {"set_id": "custom_field_set_id", "property_group_option_id": "option_id"}
    for name, table in spec("db-constraints-6.6.7.1")["tables"].items():
        assert {key: set(map(snake_case, columns)) for key, columns in ours[name].unique.items()} == {
            key: {renamed.get(column, column) for column in columns if not column.endswith("version_id")}
            for key, columns in table.get("unique", {}).items()
            if key != "auto_increment"
        }, name


def test_no_text_is_stored_that_is_too_long_for_its_column(admin):
    ours, accepted, tried = schema_of("6.6"), [], 0
    rows = {
        "category": {"name": "A"},
        "media": {},
        "product": admin.product("A"),
        "product_manufacturer": {"name": "A"},
        "property_group": {"name": "A"},
        "property_group_option": {"name": "A", "group": {"name": "A"}},
        "tag": {"name": "A"},
        "unit": {"name": "A", "shortCode": "A"},
    }
    for table, limits in spec("db-constraints-6.6.7.1")["tables"].items():
        entity = table.removesuffix("_translation")
        for column, length in limits.get("maxLength", {}).items() if entity in rows else ():
            name, row = camel_case(column), rows[entity] | {"id": uid(entity)}
            if not ours[entity].fields[name].protected:
                tried += 1
                admin.write(entity, row | {name: "x" * min(length, 255)})
                if outcome(admin.sync(upsert(entity, row | {name: "x" * (length + 1)}))) == (200,):
                    accepted.append(f"{entity}.{name}")
    assert tried > 20
    assert accepted == []


def test_entities_of_6_7_have_the_official_members(openapi):
    described = {entity.name for entity, _ in openapi}
    assert len(described) == 38
    ours = {f"{entity.name}.{name}" for entity, _ in openapi for name in members(entity, described)}
    # The description omits all associations that are named for translations.
    assert (
        ours - {"language.seoUrlTranslations"}
        == {
            f"{entity.name}.{name}"
            for entity, schema in openapi
            for name in schema["properties"]
            # The description gives every entity an id, even a mapping.
            if not is_bookkeeping(name) and (name, entity.role) != ("id", "mapping")
        }
        - LEFT_OUT_OF_6_7
    )


def test_fields_of_6_7_have_the_official_types_and_flags(openapi):
    for entity, schema in openapi:
        for name in entity.fields.keys() - {"id", "createdAt", "updatedAt"}:
            column, real, place = entity.fields[name], schema["properties"][name], (entity.name, name)
            assert TYPES[column.kind][1] == real.get("type", "object"), place
            assert column.protected == real.get("readOnly", False), place
            if not column.computed:
                # The description does not call a field required if its own entity gives it a default.
                is_needed = column.required and (column.default is None or column.translated)
                assert is_needed == (name in schema.get("required", ())), place
