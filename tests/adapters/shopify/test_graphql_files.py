import json
from decimal import Decimal

import pytest

from catalog_sync.errors import InputError
from catalog_sync.pipeline.files.inspect import inspect_file
from catalog_sync.pipeline.files.options import FileOptions
from tests.cases import case
from tests.files import Read

EN = "en-GB"


def nodes(*members, **info):
    return {"nodes": list(members)} | ({"pageInfo": info} if info else {})


def edges(*members):
    return {"edges": [{"cursor": "c", "node": each} for each in members]}


def variant(size="S", **fields):
    chosen = [{"name": "Size", "value": size}]
    return {"id": f"gid://shopify/ProductVariant/{size}", "price": "9.90", "selectedOptions": chosen} | fields


def product(handle="mug", **fields):
    base = {"id": f"gid://shopify/Product/{handle}", "handle": handle, "title": "Mug"}
    return base | {"variants": nodes(variant())} | fields


def response(*products, **info):
    return {"data": {"products": nodes(*products, **info)}}


def named(read):
    return {(loss.kind, loss.field) for loss in read.losses}


@pytest.mark.parametrize(
    "document",
    [
        response(product()) | {"extensions": {"cost": {"actualQueryCost": 4}}},
        {"data": {"products": edges(product(variants=edges(variant())))}},
        {"data": {"product": product()}},
        {"data": {"productByHandle": product()}},
        {"data": {"node": product()}},
        {"data": {"nodes": [product(), None]}},
        {"data": {"shop": {"products": edges(product())}}},
        {"data": {"mine": nodes(product())}},
        {"products": nodes(product())},
        edges(product()),
        edges(product())["edges"],
        [product()],
        [response(product())],
        product(variants=[variant()]),
    ],
)
def test_response_is_read_in_any_form_that_people_save(export, document):
    read = export.text(json.dumps(document, indent=1), "a.json")
    assert (read.product.key, read.variant.prices[0].amount.gross) == ("mug", Decimal("9.90"))
    assert (read.losses, read.gaps) == ([], [])


def test_storefront_api_is_read_without_ids_and_under_its_own_names(export):
    only = {
        "title": "S / Red",
        "priceV2": {"amount": "9.9", "currencyCode": "EUR"},
        "compareAtPrice": {"amount": "12.0", "currencyCode": "EUR"},
        "quantityAvailable": 3,
        "weight": 0.2,
        "weightUnit": "KILOGRAMS",
        "requiresShipping": False,
        "availableForSale": True,
    }
    mug = {
        "handle": "mug",
        "description": "Tea < coffee",
        "options": [{"name": "Size", "values": ["S"]}, {"name": "Colour", "values": ["Red"]}],
        "featuredImage": {"url": "a.jpg", "altText": "Front", "width": 5},
        "metafields": [None, {"namespace": "custom", "key": "care", "value": "dry"}],
        "priceRange": {"minVariantPrice": {"amount": "9.9"}},
        "variants": edges(only),
    }
    read = export.json(response(mug))
    mug, only = read.product, read.variant
    assert (mug.id, mug.description, mug.attributes[0].value) == ("mug", {EN: "Tea &lt; coffee"}, "dry")
    assert [(each.url, each.alt) for each in mug.media] == [("a.jpg", {EN: "Front"})]
    assert (only.options, only.stock[0].quantity) == ({"Size": "S", "Colour": "Red"}, 3)
    assert (only.prices[0].compare_at.gross, only.weight_grams, only.requires_shipping) == (12, 200, False)
    assert read.losses == []


def test_price_in_another_currency_than_the_connections_fails_its_product():
    path = case("graphql-response/products.json")
    assert "its prices are in EUR, and the file is said to have USD" in Read(path, currency="USD").faults[0]
    found = inspect_file(path, FileOptions())
    assert (found.format, found.currencies, found.problems) == ("GraphQL response", ["EUR"], [])


@pytest.mark.parametrize(
    ("pages", "gap"),
    [
        ([{"hasNextPage": True}, {"hasNextPage": False}], None),
        ([{"hasNextPage": True}, {"hasNextPage": True}], "more products follow"),
        ([{"hasNextPage": False, "hasPreviousPage": True}], "lacks the first page"),
        ([{}, {}], "a full page of 2 products"),
    ],
)
def test_pages_are_the_whole_catalog_only_if_one_of_them_ends_it(tmp_path, pages, gap):
    for number, info in enumerate(pages, 1):
        page = response(product(f"a{number}"), product(f"b{number}"), **info)
        (tmp_path / f"page{number}.json").write_text(json.dumps(page))
    read = Read(tmp_path)
    assert len(read.products) == 2 * len(pages)
    assert [gap in each for each in read.gaps] == ([True] if gap else [])


def test_variants_that_go_on_make_the_read_incomplete_until_their_last_page_is_there(export):
    first = response(product(variants=nodes(variant("S"), hasNextPage=True)))
    rest = {"data": {"product": {"id": product()["id"], "variants": nodes(variant("M"), hasNextPage=False)}}}

    cut, whole = export.json(first), export.json([first, rest])

    assert (named(cut), cut.is_complete) == ({("unreadable", "variants")}, False)
    assert ([each.label for each in whole.product.variants], whole.losses, whole.gaps) == (["S", "M"], [], [])


def test_variants_that_end_at_a_usual_limit_without_page_info_are_doubted(export):
    read = export.json(response(product(variants=nodes(*(variant(str(size)) for size in range(10))))))
    assert "more than 10 variants, which may be the query's limit" in read.gaps[0]


def test_some_of_the_locations_are_not_taken_for_the_stock(export):
    level = {"location": {"name": "Shed"}, "quantities": [{"name": "available", "quantity": 2}]}
    item = {"inventoryLevels": nodes(level, hasNextPage=True)}
    read = export.json(response(product(variants=nodes(variant(inventoryItem=item)))))
    assert not read.variant.states("stock")
    assert named(read) == {("unreadable", "variants.inventoryItem.inventoryLevels")}


def test_products_of_a_collection_may_not_be_all(export):
    read = export.json({"data": {"collection": {"title": "Cups", "products": nodes(product())}}})
    assert (read.labels, read.is_complete) == (["mug"], False)


def test_field_that_failed_clears_nothing_and_the_error_is_quoted(export):
    errors = [{"message": "Access denied for vendor field.", "path": ["products", "nodes", 0, "vendor"]}]
    read = export.json(response(product(vendor=None), None) | {"errors": errors})
    assert not read.product.states("brand")
    assert "Access denied for vendor field." in read.gaps[0]


@pytest.mark.parametrize(
    ("document", "fault"),
    [
        ({"errors": [{"message": "Throttled"}]}, "an error response in place of products.*Throttled"),
        ({"data": {"product": None}}, "a response without a product"),
        (
            {"data": {"productVariants": nodes(variant(product={"id": product()["id"]}))}},
            "for productVariants",
        ),
        ({"data": {"orders": nodes({"id": "gid://shopify/Order/1", "product": product()})}}, "for orders"),
        ({"data": {"customers": nodes({"id": "gid://shopify/Customer/1"})}}, "of the type Customer"),
    ],
)
def test_response_without_products_is_refused_for_what_it_is(export, document, fault):
    with pytest.raises(InputError, match=fault):
        export.json(document)


def listing(channel, **fields):
    return {"publication": {"name": channel}} | fields


@pytest.mark.parametrize(
    ("fields", "level"),
    [
        ({"publishedAt": "2020-01-01T00:00:00Z"}, "everywhere"),
        ({"publishedAt": "2020-01-01T00:00:00Z", "status": "UNLISTED"}, "link"),
        ({"publishedAt": "2999-01-01T00:00:00Z"}, "hidden"),
        ({"publishedAt": None, "status": "UNLISTED"}, "hidden"),
        ({"resourcePublicationsV2": nodes(listing("Online Store", isPublished=True))}, "everywhere"),
        ({"resourcePublicationsV2": nodes(listing("Online Store", isPublished=False))}, "hidden"),
        ({"resourcePublications": nodes(listing("Online Store", publishDate="2999-01-01"))}, "hidden"),
        ({"resourcePublications": nodes(listing("Point of Sale"))}, "hidden"),
    ],
)
def test_what_the_online_store_hides_stays_hidden(export, fields, level):
    assert [each.level for each in export.json(response(product(**fields))).product.visibility] == [level]


def test_unpublished_variant_is_withdrawn(export):
    both = nodes(variant("S", publishedOnPublication=True), variant("M", publishedOnPublication=False))
    assert [each.active for each in export.json(response(product(variants=both))).product.variants] == [
        True,
        False,
    ]


def test_fields_that_are_not_read_are_named_once_a_product_at_any_depth(export):
    both = nodes(*(variant(size, taxCode="P0", inventoryItem={"duplicateSkuCount": 1}) for size in "SM"))
    mug = product(
        variants=both, createdAt="2020", feedback=None, images=nodes({"url": "a", "thumbhash": "x"})
    )
    read = export.json(response(mug | {"care": {"value": "dry"}}))
    assert sorted(loss.field for loss in read.losses if loss.kind == "unread") == [
        "care",
        "images.thumbhash",
        "variants.inventoryItem.duplicateSkuCount",
        "variants.taxCode",
    ]


def test_unpublished_collection_stays_hidden_and_a_rule_is_named(export):
    staff = {"handle": "staff", "resourcePublicationsV2": nodes()}
    sale = {"handle": "sale", "ruleSet": {"rules": [{"column": "TAG"}]}}
    read = export.json(response(product(collections=nodes(staff, sale))))
    assert {each.key: each.active for each in read.product.categories} == {"staff": False, "sale": True}
    assert named(read) == {("unread", "collections.ruleSet")}


@pytest.mark.parametrize(
    ("fields", "fault"),
    [
        ({"images": {"edges": "a.jpg"}}, 'the "edges" of "images" should be a list'),
        (
            {"variants": nodes(variant(unitPriceMeasurement={"quantityUnit": "L", "quantityValue": "x"}))},
            "a number",
        ),
        ({"variants": nodes(variant(weight=10**40, weightUnit="GRAMS"))}, "too large"),
    ],
)
def test_damaged_product_stops_only_itself(export, fields, fault):
    read = export.json(response(product(**fields), product("cup")))
    assert (read.labels, [fault in each for each in read.faults]) == (["cup"], [True])


def bulk(export, *lines):
    return export.text("\n".join(map(json.dumps, lines)), "bulk.jsonl")


def test_bulk_output_names_its_unread_fields_and_lines_and_keeps_hidden_products_hidden(export):
    mug = {"id": "gid://shopify/Product/1", "handle": "mug", "publishedAt": None, "shelf": "A1"}
    child = {"__parentId": mug["id"]}
    read = bulk(export, mug, variant(taxCode="P0") | child, {"id": "gid://shopify/Event/3"} | child)
    assert {field for _, field in named(read)} == {"shelf", "variants.taxCode", "lines of the type Event"}
    assert read.product.visibility[0].level == "hidden"


@pytest.mark.parametrize("is_grouped", [True, False])
def test_gallery_starts_with_the_featured_file_and_an_unsure_order_is_reported(export, is_grouped):
    def image(name):
        return {"id": f"gid://shopify/MediaImage/{name}", "image": {"url": name}} | child

    mug = {"id": "gid://shopify/Product/1", "featuredMedia": {"id": "gid://shopify/MediaImage/a"}}
    child = {"__parentId": mug["id"]}
    lines = [mug, variant() | child, image("b"), image("a"), image("c")]
    read = bulk(export, *(lines if is_grouped else lines[1:] + lines[:1]))
    assert [each.url for each in read.product.media] == ["a", "b", "c"]
    assert named(read) == (set() if is_grouped else {("unreadable", "media")})


def test_bulk_output_of_orders_is_refused(export):
    order = {"id": "gid://shopify/Order/1"}
    item = {"id": "gid://shopify/LineItem/2", "product": {"id": product()["id"]}, "__parentId": order["id"]}
    with pytest.raises(InputError, match="lines of the type Order, and no product"):
        bulk(export, order, item)
