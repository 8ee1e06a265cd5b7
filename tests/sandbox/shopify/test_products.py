import pytest

from tests.sandbox.shopify.admin import VARIANTS, error_codes, linked, sized, text_field

MISSING = "gid://shopify/ProductVariant/1"
EVERYTHING = (
    f"title tags options {{ id name values }} {VARIANTS} metafields(first: 9) {{ nodes {{ value }} }}"
)


def titles(admin, product):
    return [variant["title"] for variant in admin.product(product, VARIANTS)["variants"]["nodes"]]


def size(name):
    return [{"optionName": "Size", "name": name}]


def test_plain_product_has_the_default_variant(admin):
    assert admin.product(admin.set_product(), "hasOnlyDefaultVariant vendor options { name values }") == {
        "hasOnlyDefaultVariant": True,
        "vendor": "Sandbox",
        "options": [{"name": "Title", "values": ["Default Title"]}],
    }


def test_only_a_variant_sent_with_its_id_keeps_it(admin):
    product = admin.set_product(**sized({"size": "S", "sku": "S-1"}, {"size": "M", "sku": "M-1"}, "L"))
    small, medium, large = product["variants"]
    after = admin.set_product(product["id"], **sized("M", {"size": "Small", "id": small["id"]}))["variants"]
    assert [(v["title"], v["sku"]) for v in after] == [("M", None), ("Small", "S-1")]
    assert after[1]["inventoryItem"] == small["inventoryItem"]
    gone = [medium["id"], medium["inventoryItem"]["id"], large["id"]]
    assert admin.get("nodes", "id", ids=gone) == [None, None, None]
    assert admin.ids("productVariants", query="sku:M-1") == []


def test_list_that_is_sent_replaces_and_one_left_out_stays(admin):
    product = admin.set_product(
        tags=["a"], metafields=[text_field("one", "1")], seo={"title": "Buy"}, **sized("S")
    )
    before = admin.product(product, EVERYTHING)
    admin.set_product(product["id"], vendor="Acme")
    assert admin.product(product, EVERYTHING) == before
    admin.set_product(product["id"], tags=["c, b"], metafields=[text_field("two", "2")])
    assert admin.product(product, "tags seo { title } metafields(first: 9) { nodes { key } }") == {
        "tags": ["b", "c"],
        "seo": {"title": None},
        "metafields": {"nodes": [{"key": "two"}]},
    }


@pytest.mark.parametrize(
    ("values", "code"),
    [
        (sized("S", "S"), "INVALID_VARIANT"),
        (sized({"size": "S", "price": "-1"}), "INVALID_VARIANT"),
        (sized({"size": "S", "id": MISSING}), "PRODUCT_VARIANT_DOES_NOT_EXIST"),
        (sized({"size": "S", "optionValues": []}), "INVALID_VARIANT"),
        (sized({"size": "S", "optionValues": size("XL")}), "OPTION_VALUE_DOES_NOT_EXIST"),
        (sized({"size": "S", "file": {"originalSource": "https://img.example/a.png"}}), "INVALID_VARIANT"),
        ({"variants": sized("S")["variants"]}, "PRODUCT_OPTIONS_INPUT_MISSING"),
        ({**sized("S"), "productOptions": sized("S")["productOptions"] * 2}, "DUPLICATED_OPTION_NAME"),
        ({**sized("S"), "productOptions": sized("S")["productOptions"] * 4}, "OPTIONS_OVER_LIMIT"),
        ({"metafields": [text_field("care", "two\nlines")]}, "INVALID_METAFIELD"),
        ({"files": [{"originalSource": "mug.png"}]}, "INVALID_INPUT"),
        ({"collections": ["gid://shopify/Collection/1"]}, "INVALID_INPUT"),
        ({"giftCard": True}, "GIFT_CARD_ATTRIBUTE_CANNOT_BE_CHANGED"),
    ],
)
def test_refused_input_changes_nothing(admin, values, code):
    product = admin.set_product(**sized("S", "M"))
    before = admin.product(product, EVERYTHING)
    values = {"title": "Changed", **values}
    assert admin.refusals("productSet", identifier={"id": product["id"]}, input=values) == [code]
    assert admin.product(product, EVERYTHING) == before


def test_handle_identifier_upserts_and_must_be_repeated(admin):
    for title in ("First", "Second"):
        admin.do("productSet", identifier={"handle": "mug"}, input={"title": title, "handle": "mug"})
    assert admin.nodes("products", "title") == [{"title": "Second"}]
    assert admin.refusals("productSet", identifier={"handle": "mug"}, input={}) == ["MISSING_FIELD_REQUIRED"]
    assert admin.refusals("productSet", identifier={"handle": "mug"}, input={"handle": "cup"}) == [
        "INPUT_MISMATCH"
    ]


def test_custom_id_needs_a_definition_and_then_upserts(admin):
    name = {"namespace": "erp", "key": "number"}
    identifier = {"customId": {**name, "value": "7"}}
    assert admin.refusals("productSet", identifier=identifier, input={"title": "Mug"}) == ["NOT_FOUND"]
    admin.do(
        "metafieldDefinitionCreate", definition={**name, "name": "No.", "type": "id", "ownerType": "PRODUCT"}
    )
    for title in ("First", "Second"):
        admin.do("productSet", identifier=identifier, input={"title": title})
    assert admin.refusals("productSet", identifier=identifier, input={"metafields": []}) == [
        "METAFIELD_MISMATCH"
    ]
    (global_id,) = admin.ids("products")
    assert admin.get("productByIdentifier", "title", identifier=identifier) == {"title": "Second"}
    admin.do("productDelete", input={"id": global_id})
    assert admin.get("productByIdentifier", "title", identifier=identifier) is None


def test_asynchronous_errors_appear_only_on_the_operation(admin):
    started = admin.do("productSet", "productSetOperation { id }", input={"title": " "}, synchronous=False)
    selection = "status ... on ProductSetOperation { userErrors { field } }"
    operation = admin.get("productOperation", selection, **started["productSetOperation"])
    assert operation == {"status": "COMPLETE", "userErrors": [{"field": ["input", "title"]}]}


def test_asynchronous_write_happens_even_if_nobody_asks(admin):
    admin.do("productSet", input={"title": "Mug"}, synchronous=False)
    assert admin.ids("products") == []
    admin.time += 1
    assert len(admin.ids("products")) == 1


def test_product_has_2048_variants_and_no_more(admin):
    sizes = [str(number) for number in range(2048)]
    product = admin.set_product(**sized(*sizes))
    whole = "variants(first: 2048) { nodes { title } }"
    assert [variant["title"] for variant in admin.product(product, whole)["variants"]["nodes"]] == sizes
    assert error_codes(admin.reply(f"{{ products(first: 1) {{ nodes {{ {whole} }} }} }}")) == ["BAD_REQUEST"]
    one_more = {"productId": product["id"], "variants": [{"optionValues": size("more")}]}
    assert admin.refusals("productVariantsBulkCreate", **one_more) == ["SUBSCRIPTION_VIOLATION"]
    text = "mutation($input: ProductSetInput!) { productSet(input: $input) { __typename } }"
    assert error_codes(admin.reply(text, input=sized(*sizes, "more"))) == ["MAX_INPUT_SIZE_EXCEEDED"]


def test_stored_values_are_rewritten(admin):
    product = admin.set_product(
        title=" Mug ",
        descriptionHtml="<p>A<br />B</p>\n",
        seo={"title": "Mug", "description": "Good"},
        **sized({"size": "S", "price": "1.005", "sku": " A "}),
    )
    assert admin.product(product, "title descriptionHtml description seo { title description }") == {
        "title": "Mug",
        "descriptionHtml": "<p>A<br>B</p>",
        "description": "A B",
        "seo": {"title": None, "description": "Good"},
    }
    assert (product["variants"][0]["price"], product["variants"][0]["sku"]) == ("1.01", "A")


def test_amount_can_be_written_in_the_document(admin):
    product = admin.set_product()
    variants = f'[{{id: "{product["variants"][0]["id"]}", price: "2.5", compareAtPrice: 3}}]'
    field = f'productVariantsBulkUpdate(productId: "{product["id"]}", variants: {variants})'
    data = admin.data(f"mutation {{ {field} {{ productVariants {{ price compareAtPrice }} }} }}")
    assert data["productVariantsBulkUpdate"]["productVariants"] == [
        {"price": "2.50", "compareAtPrice": "3.00"}
    ]


def test_variant_update_is_all_or_nothing(admin):
    product = admin.set_product(**sized("S", "M"))
    small, medium = (variant["id"] for variant in product["variants"])
    variants = [{"id": small, "price": "5"}, {"id": medium, "optionValues": size("S")}]
    refusals = admin.refusals("productVariantsBulkUpdate", productId=product["id"], variants=variants)
    assert refusals == ["VARIANT_ALREADY_EXISTS"]
    assert admin.product(product, VARIANTS)["variants"]["nodes"] == product["variants"]


def test_variants_can_swap_values_and_be_added_and_deleted(admin):
    product = admin.set_product(**sized("S", "M"))
    small, medium = (variant["id"] for variant in product["variants"])
    swapped = [{"id": small, "optionValues": size("M")}, {"id": medium, "optionValues": size("S")}]
    admin.do("productVariantsBulkUpdate", productId=product["id"], variants=swapped)
    admin.do("productVariantsBulkCreate", productId=product["id"], variants=[{"optionValues": size("L")}])
    admin.do("productVariantsBulkDelete", productId=product["id"], variantsIds=[medium])
    assert titles(admin, product) == ["M", "L"]
    (option,) = admin.product(product, "options { optionValues { name } }")["options"]
    assert option["optionValues"] == [{"name": "M"}, {"name": "L"}]
    everything = {"productId": product["id"], "variantsIds": admin.ids("productVariants")}
    assert admin.refusals("productVariantsBulkDelete", **everything) == ["CANNOT_DELETE_LAST_VARIANT"]


def test_tags_are_added_and_removed_ignoring_case(admin):
    product = admin.set_product(tags=["Red", "sale"])
    admin.do("tagsAdd", id=product["id"], tags=["RED", "new"])
    admin.do("tagsRemove", id=product["id"], tags=["SALE"])
    assert admin.product(product, "tags") == {"tags": ["new", "Red"]}
    assert admin.refusals("tagsAdd", id=product["id"], tags=[str(n) for n in range(250)]) == ["tags"]


def test_deletion_frees_the_handle_and_leaves_an_event(admin):
    product = admin.set_product()
    admin.do("productDelete", input={"id": product["id"]})
    query = "action:destroy AND subject_type:Product"
    assert admin.nodes("events", "... on BasicEvent { subjectId }", query=query) == [
        {"subjectId": product["id"]}
    ]
    assert admin.ids("inventoryItems") == []
    assert admin.set_product()["handle"] == "mug"


def test_new_handle_redirects_only_on_request(admin):
    product = admin.set_product()
    admin.do("productUpdate", product={"id": product["id"], "handle": "cup"})
    admin.do("productUpdate", product={"id": product["id"], "handle": "jug", "redirectNewHandle": True})
    assert admin.nodes("urlRedirects", "path target") == [
        {"path": "/products/cup", "target": "/products/jug"}
    ]


@pytest.mark.parametrize(
    ("path", "target"), [("/OLD/", "/x"), ("/a", "/a"), ("/a", "/old"), ("/a", ""), ("", "/x")]
)
def test_redirect_may_not_repeat_loop_or_chain(admin, path, target):
    admin.do("urlRedirectCreate", urlRedirect={"path": "old", "target": "/new"})
    assert admin.refusals("urlRedirectCreate", urlRedirect={"path": path, "target": target}) == [
        "CREATE_FAILED"
    ]


def test_redirect_is_updated_and_deleted(admin):
    admin.do("urlRedirectCreate", urlRedirect={"path": "/old", "target": "/new"})
    (redirect,) = admin.ids("urlRedirects", query="path:/old")
    admin.do("urlRedirectUpdate", id=redirect, urlRedirect={"path": "/older"})
    assert admin.nodes("urlRedirects", "target", query="path:/older") == [{"target": "/new"}]
    admin.do("urlRedirectDelete", id=redirect)
    assert admin.ids("urlRedirects") == []


def test_product_is_on_a_channel_only_while_published_and_active(admin):
    product = admin.set_product()
    channel = {"id": product["id"], "input": [{"publicationId": admin.ids("publications")[0]}]}

    def channels():
        return admin.product(product, "resourcePublicationsCount { count }")["resourcePublicationsCount"][
            "count"
        ]

    assert channels() == 0
    admin.do("publishablePublish", **channel)
    assert channels() == 1
    admin.set_product(product["id"], status="DRAFT")
    assert channels() == 0
    admin.set_product(product["id"], status="ACTIVE")
    assert channels() == 1
    admin.do("publishableUnpublish", **channel)
    assert channels() == 0


def test_custom_id_is_refused_with_its_type(admin):
    name = {"namespace": "erp", "key": "number"}
    definition = {**name, "name": "No.", "type": "id", "ownerType": "PRODUCT"}
    admin.do("metafieldDefinitionCreate", definition=definition)

    def refusals(**more):
        values = {"title": "Mug", "metafields": [{**name, "value": "7", **more}]}
        return admin.refusals("productSet", identifier={"customId": {**name, "value": "7"}}, input=values)

    assert (refusals(type="id"), refusals()) == (["METAFIELD_MISMATCH"], [])


def test_a_linked_options_values_are_refused_by_name(admin):
    product = admin.set_product(**linked("S"))

    by_name = {"identifier": {"id": product["id"]}, "input": sized("S")}
    assert admin.refusals("productSet", **by_name) == ["CANNOT_COMBINE_LINKED_AND_NONLINKED_OPTION_VALUES"]


def test_a_file_is_refused_whose_url_is_not_percent_encoded(admin):
    def refusals(name):
        return admin.refusals("fileCreate", files=[{"originalSource": f"https://img.example/{name}.jpg"}])

    assert [refusals(name) for name in ("a b", "grün", "100%", "gr%C3%BCn")] == [*[["INVALID"]] * 3, []]
