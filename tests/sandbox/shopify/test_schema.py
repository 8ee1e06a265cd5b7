import pytest
from graphql import (
    get_named_type,
    is_enum_type,
    is_input_object_type,
    is_leaf_type,
    is_required_argument,
    is_union_type,
    print_ast,
    validate_schema,
)

from catalog_sync.sandbox.shopify.schema import VERSIONS, catalog_schema
from catalog_sync.sandbox.shopify.wiring import RESOLVERS
from tests.sandbox.shopify.admin import SCHEMA
from tests.sandbox.shopify.contract import official_schema, violations


def default(value):
    if value.ast_node is None:
        return "false" if value.default_value is False else None
    return value.ast_node.default_value and print_ast(value.ast_node.default_value)


def input_differences(where, ours, theirs):
    for name, value in ours.items():
        if name not in theirs or str(value.type) != str(theirs[name].type):
            yield f"{where}.{name} is not {value.type}"
        elif default(value) != default(theirs[name]):
            yield f"{where}.{name} has the default {default(theirs[name])}"
    for name in theirs.keys() - ours.keys():
        if is_required_argument(theirs[name]):
            yield f"{where}.{name} is required"


def differences(ours, theirs):
    if type(ours) is not type(theirs):
        yield f"{ours.name} is {theirs!r}"
    elif is_enum_type(ours):
        yield from (f"{ours.name}.{value} is unknown" for value in ours.values.keys() - theirs.values.keys())
    elif is_union_type(ours):
        yield from (
            f"{ours.name} lacks {name}" for name in set(map(str, ours.types)) - set(map(str, theirs.types))
        )
    elif is_input_object_type(ours):
        yield from input_differences(ours.name, ours.fields, theirs.fields)
        if theirs.is_one_of and not ours.is_one_of:
            yield f"{ours.name} takes one field only"
    elif not is_leaf_type(ours):
        for name in set(map(str, ours.interfaces)) - set(map(str, theirs.interfaces)):
            yield f"{ours.name} is no {name}"
        for name, field in ours.fields.items():
            if name not in theirs.fields or str(field.type) != str(theirs.fields[name].type):
                yield f"{ours.name}.{name} is not {field.type}"
            else:
                yield from input_differences(f"{ours.name}.{name}", field.args, theirs.fields[name].args)


@pytest.mark.parametrize("version", VERSIONS)
def test_schema_is_a_subset_of_the_official_one(version):
    ours, theirs = catalog_schema(version), official_schema(version)
    kinds = [kind for name, kind in ours.type_map.items() if not name.startswith("__")]
    found = [text for kind in kinds for text in differences(kind, theirs.type_map.get(kind.name))]
    directives = (schema.get_directive("idempotent").args for schema in (ours, theirs))
    assert [*found, *input_differences("@idempotent", *directives)] == []
    assert validate_schema(ours) == []


def test_resolvers_and_top_level_fields_match():
    roots = {(root.name, name) for root in (SCHEMA.query_type, SCHEMA.mutation_type) for name in root.fields}
    assert roots - RESOLVERS.keys() == set()
    assert [(kind, name) for kind, name in RESOLVERS if name not in SCHEMA.type_map[kind].fields] == []


def test_every_field_of_every_object_can_be_read(stocked):
    admin, arguments = stocked
    pending = [(SCHEMA.query_type, "{ %s }", [])]
    read = set()
    while pending:
        kind, frame, path = pending.pop(0)
        for name, field in kind.fields.items():
            inner = get_named_type(field.type)
            given = arguments(field)
            if (kind.name, name) in read or given is None:
                continue
            read.add((kind.name, name))
            step = frame % f"... on {kind.name} {{ {name}{given} %s }}"
            values = [admin.data(step % ("" if is_leaf_type(inner) else "{ __typename }"))]
            for key in [*path, name]:
                values = [value.get(key) for value in values if value]
                values = [
                    item for value in values for item in (value if isinstance(value, list) else [value])
                ]
            if not is_leaf_type(inner):
                names = {value["__typename"] for value in values if value}
                pending += [
                    (SCHEMA.type_map[found], step % "{ %s }", [*path, name]) for found in sorted(names)
                ]
    reached = {kind for kind, _ in read}
    assert {"PriceListPrice", "InventoryLevel", "MediaImage", "Translation", "MetafieldDefinition"} <= reached
    assert len(read) > 500


@pytest.fixture
def stocked(admin):
    """A shop with one of most things, and the arguments that reach them."""
    definition = {"ownerType": "PRODUCT", "namespace": "custom", "key": "care", "name": "Care"}
    admin.do("metafieldDefinitionCreate", definition={**definition, "type": "single_line_text_field"})
    values = {"title": "All", "image": {"src": "https://img.example/all.png"}}
    collection = admin.do("collectionCreate", "collection { id }", input=values)["collection"]["id"]
    product = admin.set_product(
        category="gid://shopify/TaxonomyCategory/hg-1",
        collections=[collection],
        metafields=[{"namespace": "custom", "key": "care", "value": "Rinse"}],
        files=[
            {"originalSource": "https://img.example/mug.png"},
            {"originalSource": "https://vimeo.com/1", "contentType": "EXTERNAL_VIDEO"},
        ],
    )
    variant, price_list = product["variants"][0]["id"], admin.ids("priceLists")[0]
    publication, location = admin.ids("publications")[0], admin.ids("locations")[0]
    admin.do("fileCreate", files=[{"originalSource": "https://img.example/guide.pdf"}])
    admin.do("publishablePublish", id=product["id"], input=[{"publicationId": publication}])
    admin.do("urlRedirectCreate", urlRedirect={"path": "/old", "target": "/new"})
    admin.switch(market_breaks=True)
    price = {"variantId": variant, "price": {"amount": "5", "currencyCode": "USD"}}
    empty = {name: [] for name in SCHEMA.type_map["QuantityPricingByVariantUpdateInput"].fields}
    pricing = {"pricesToAdd": [price], "quantityPriceBreaksToAdd": [{**price, "minimumQuantity": 5}]}
    admin.do("quantityPricingByVariantUpdate", priceListId=price_list, input=empty | pricing)
    content = admin.get("translatableResource", "translatableContent { digest }", resourceId=product["id"])
    digest = content["translatableContent"][0]["digest"]
    translation = {"locale": "de", "key": "title", "value": "Becher", "translatableContentDigest": digest}
    admin.do("translationsRegister", resourceId=product["id"], translations=[translation])
    admin.export("{ products { edges { node { id } } } }")
    admin.time += 5
    literals = {
        "first": 5,
        "locale": '"de"',
        "key": '"custom.care"',
        "names": '["available"]',
        "context": "{country: US}",
        "ownerType": "PRODUCT",
        "resourceType": "PRODUCT",
        "resourceId": f'"{product["id"]}"',
        "publicationId": f'"{publication}"',
        "locationId": f'"{location}"',
    }

    def arguments(field):
        needed = [name for name, arg in field.args.items() if is_required_argument(arg) or name == "first"]
        if set(needed) - literals.keys():
            return None
        return f"({', '.join(f'{name}: {literals[name]}' for name in needed)})" if needed else ""

    return admin, arguments


QUERY = "query($id: ID!) { product(id: $id) { title } }"


def test_contract_accepts_a_sound_request():
    assert violations(QUERY, {"id": "gid://shopify/Product/1"}) == []


@pytest.mark.parametrize(
    ("query", "variables", "word"),
    [
        ("{ shop { motto } }", None, "motto"),
        ("{ shop {", None, "Syntax"),
        (QUERY, {}, "$id"),
        (QUERY, {"id": "1", "extra": 1}, "$extra"),
    ],
)
def test_contract_reports_a_fault_for_each_version(query, variables, word):
    found = violations(query, variables)
    assert [text.split(":")[0] for text in found if word in text] == ["2026-07", "2026-10"]
