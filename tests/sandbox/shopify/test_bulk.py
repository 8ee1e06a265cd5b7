import pytest

from catalog_sync.sandbox.shopify import bulk
from catalog_sync.sandbox.shopify.access import STATIC_TOKEN
from tests.sandbox.shopify.admin import OPERATION, sized, text_field

EXPORT = "{ products { edges { node { id title variants(first: 1) { edges { node { title } } } } } } }"
SET = """mutation($input: ProductSetInput!) {
    productSet(input: $input, synchronous: false) { product { title } userErrors { field } }
}"""
SELECTIONS = """sources {
    ... on CollectionConditionsSource { inclusion { selections { edges { node { variantIds } } } } }
}"""


@pytest.fixture
def shelf(admin):
    for title in "ABC":
        admin.set_product(title=title, **sized(f"{title}1", f"{title}2"))
    return admin


def titles(admin, operation, url="url"):
    return " ".join(line["title"] for line in admin.download(operation[url]))


def test_children_follow_their_parent_only_when_grouped(shelf):
    operation = shelf.export(EXPORT)
    assert (operation["objectCount"], operation["rootObjectCount"]) == ("9", "3")
    assert titles(shelf, operation) == "A B C A1 A2 B1 B2 C1 C2"
    assert titles(shelf, shelf.export(EXPORT, groupObjects=True)) == "A A1 A2 B B1 B2 C C1 C2"


def test_shuffled_export_puts_children_before_parents_and_loses_nothing(shelf):
    plain = shelf.download(shelf.export(EXPORT)["url"])
    shelf.switch(shuffle_bulk=True)
    lines = shelf.download(shelf.export(EXPORT)["url"])
    places = {line["id"]: index for index, line in enumerate(lines) if "id" in line}
    assert any(places[line["__parentId"]] > index for index, line in enumerate(lines) if "__parentId" in line)
    assert sorted(lines, key=str) == sorted(plain, key=str)


def test_export_agrees_with_a_paged_query(admin):
    variant = {"size": "S", "price": "2", "metafields": [text_field("care", "Rinse")]}
    product = admin.set_product(
        tags=["a"], files=[{"originalSource": "https://img.example/a.png"}], **sized(variant)
    )
    admin.time += 1
    own = """__typename id name: title tags status updatedAt options { name values } seo { title }
        featuredMedia { __typename ... on MediaImage { image { url } } }"""
    part = "id price selectedOptions { value } inventoryItem { measurement { weight { unit value } } }"
    fields = "metafields { edges { node { jsonValue } } }"
    text = connection("products", f"...P {connection('variants', f'{part} {fields}')}")
    lines = admin.download(admin.export(f"{{ {text} }} fragment P on Product {{ {own} }}")["url"])
    assert lines == [
        admin.product(product, own),
        {**admin.nodes("productVariants", part)[0], "__parentId": product["id"]},
        {"jsonValue": "Rinse", "__parentId": product["variants"][0]["id"]},
    ]


def test_export_goes_on_over_polls_and_passes_over_a_product_deleted_meanwhile(shelf, monkeypatch):
    monkeypatch.setattr(bulk, "_POLL_SECONDS", -1)
    operation = shelf.do("bulkOperationRunQuery", "bulkOperation { id }", query=EXPORT)["bulkOperation"]
    assert shelf.get("bulkOperation", "status url", **operation) == {"status": "RUNNING", "url": None}
    shelf.do("productDelete", input={"id": shelf.ids("products")[1]})
    assert titles(shelf, shelf.finished(operation)) == "A C A1 A2 C1 C2"


def test_empty_export_has_no_url(admin):
    operation = admin.export(EXPORT)
    assert (operation["status"], operation["url"]) == ("COMPLETED", None)


def test_failed_export_has_at_most_a_part(shelf):
    shelf.switch(fail_export="failed")
    failed = shelf.export(EXPORT)
    assert (failed["status"], failed["url"], failed["partialDataUrl"]) == ("FAILED", None, None)
    shelf.switch(fail_export="partial")
    partial = shelf.export(EXPORT)
    assert (partial["status"], partial["url"]) == ("FAILED", None)
    assert titles(shelf, partial, "partialDataUrl") == "A B C A1"


def test_truncated_export_shows_only_in_its_count(shelf):
    shelf.switch(fail_export="truncated")
    operation = shelf.export(EXPORT)
    assert (operation["status"], operation["objectCount"]) == ("COMPLETED", "9")
    assert len(shelf.download(operation["url"])) == 4


def test_cancelled_operation_has_no_result(shelf):
    operation = shelf.do("bulkOperationRunQuery", "bulkOperation { id }", query=EXPORT)["bulkOperation"]
    shelf.do("bulkOperationCancel", **operation)
    assert shelf.get("bulkOperation", "status url", **operation) == {"status": "CANCELED", "url": None}


def test_download_needs_its_signature_no_token_and_a_fresh_result(shelf):
    url = shelf.export(EXPORT)["url"]
    assert shelf.send("GET", url.partition("?")[0]).status == 403
    assert shelf.send("GET", url, headers={"X-Shopify-Access-Token": STATIC_TOKEN}).status == 400
    shelf.time += 8 * 24 * 60 * 60
    assert shelf.send("GET", url).status == 400


def connection(name, inner=""):
    return f"{name} {{ edges {{ node {{ id {inner} }} }} }}"


@pytest.mark.parametrize(
    ("query", "word"),
    [
        (connection("products", " ".join(connection(f"a{n}: variants") for n in range(5))), "not 6"),
        (
            connection("collections", connection("products", connection("variants", connection("media")))),
            "deep",
        ),
        (connection("collections", SELECTIONS), "inside a list"),
        (f"{connection('products')} {connection('collections')}", "one top-level"),
    ],
)
def test_bulk_query_rules(admin, query, word):
    (error,) = admin.attempt("bulkOperationRunQuery", query=f"{{ {query} }}")["userErrors"]
    assert word in error["message"]


def test_bulk_mutation_completes_whatever_its_lines_do(admin):
    path = admin.upload([{"input": {"title": "Mug"}}, {"input": {"title": ""}}, {"input": {"colour": "red"}}])
    started = admin.do(
        "bulkOperationRunMutation", f"bulkOperation {{ {OPERATION} }}", mutation=SET, stagedUploadPath=path
    )
    operation = admin.finished(started["bulkOperation"])
    invalid, refused, done = admin.download(operation["url"])
    assert (operation["status"], operation["objectCount"]) == ("COMPLETED", "3")
    assert done == {
        "data": {"productSet": {"product": {"title": "Mug"}, "userErrors": []}},
        "__lineNumber": 0,
    }
    assert refused["data"]["productSet"]["userErrors"] == [{"field": ["input", "title"]}]
    assert (invalid["__lineNumber"], invalid["errors"][0]["extensions"]["code"]) == (2, "INVALID_VARIABLE")
    assert admin.nodes("products", "title") == [{"title": "Mug"}]


def test_upload_needs_every_parameter_and_the_file_last(admin):
    url, form = admin.stage()
    file_first = [("file", b"{}"), *((name, (None, value)) for name, value in form.items())]
    assert admin.send("POST", url, files=file_first).status == 400
    assert admin.send("POST", url, data={"key": form["key"]}, files={"file": b"{}"}).status == 403
    assert admin.refusals("bulkOperationRunMutation", mutation=SET, stagedUploadPath=form["key"]) == [
        "NO_SUCH_FILE"
    ]


def test_each_line_of_an_upload_must_be_an_object(admin):
    arguments = {"mutation": SET, "stagedUploadPath": admin.upload([{}, []])}
    assert admin.refusals("bulkOperationRunMutation", **arguments) == ["INVALID_STAGED_UPLOAD_FILE"]
