"""What a shop hides stays hidden, and what keeps buyers from a product is a difference."""

from datetime import UTC, datetime, timedelta

import pytest

from catalog_sync.adapters.shopify import shared
from catalog_sync.canonical import StockLevel, TextAttribute
from tests.builders import EN, PREFIX, category, own, shirt, simple, variant
from tests.project import losses
from tests.sandbox.shopify.admin import text_field
from tests.shopify_admin import is_operation
from tests.wire import Crash, crash_afterwards, lose_the_reply


@pytest.fixture(params=[250, 1], ids=["paged", "bulk"])
def copied(request, project, another):
    """A further shop's project and merchant. Its source is the first shop."""
    copy, merchant = another()
    copy.read_from(**project.connections["new"], bulk_read_from=request.param)
    return copy, merchant


def store(merchant, **more):
    return [{"publicationId": merchant.named("publications", "Online Store"), **more}]


def on_sale(merchant):
    """The SKUs that a buyer finds in the online store."""
    field = f'shown: publishedOnPublication(publicationId: "{store(merchant)[0]["publicationId"]}")'
    return [
        each["sku"].removeprefix(PREFIX)
        for each in merchant.all("productVariants", f"sku {field}")
        if each["shown"]
    ]


def collections(merchant):
    found = merchant.all("collections", "handle productsCount { count } resourcePublicationsCount { count }")
    return {
        each["handle"]: (each["productsCount"]["count"], bool(each["resourcePublicationsCount"]["count"]))
        for each in found
    }


def differences(project):
    return " ".join(detail for each in project.verify().changes for detail in each.details)


def test_a_product_that_is_scheduled_for_later_does_not_go_on_sale(project, merchant, copied):
    copy, copys_merchant = copied
    project.sync(simple("MUG"), simple("CUP"))
    later = (datetime.now(UTC) + timedelta(days=9)).isoformat()
    merchant.do(
        "publishablePublish", id=merchant.owner("MUG")["id"], input=store(merchant, publishDate=later)
    )

    assert losses(copy.sync()) == {("adjusted", "visibility")}
    assert on_sale(copys_merchant) == ["CUP"]

    merchant.do("publishablePublish", id=merchant.owner("MUG")["id"], input=store(merchant))
    copy.sync(full=True)
    assert sorted(on_sale(copys_merchant)) == ["CUP", "MUG"]


def test_subscriptions_and_bundles_do_not_go_on_sale_as_ordinary_products(project, merchant, copied):
    copy, copys_merchant = copied
    project.sync(simple("PLAN"), simple("SET"), shirt("S", "PACK"))
    merchant.set_product(merchant.owner("PLAN")["id"], requiresSellingPlan=True)
    for sku in ("SET", "SHIRT-PACK"):
        bundle = merchant.variant(sku, "id product { id }")
        entry = {"id": bundle["id"], "requiresComponents": True}
        merchant.do("productVariantsBulkUpdate", productId=bundle["product"]["id"], variants=[entry])

    summary = copy.sync()

    assert on_sale(copys_merchant) == ["SHIRT-S"]
    assert losses(summary) == {("adjusted", "status"), ("adjusted", "active")}
    copy.assert_settled(full=True)


def test_an_unpublished_variant_stays_unpublished(project, merchant, copied):
    copy, copys_merchant = copied
    project.sync(shirt("S", "M"))
    merchant.do("publishableUnpublish", id=merchant.variant("SHIRT-M")["id"], input=store(merchant))

    copy.sync()
    assert on_sale(copys_merchant) == ["SHIRT-S"]
    copy.assert_settled(full=True)

    merchant.do("publishablePublish", id=merchant.variant("SHIRT-M")["id"], input=store(merchant))
    copy.sync(full=True)
    assert on_sale(copys_merchant) == ["SHIRT-S", "SHIRT-M"]


def test_a_withdrawn_variant_stays_hidden_when_its_draft_goes_on_sale(project, merchant):
    def sync(status):
        project.sync(shirt("S", variant("SHIRT-M", size="M", active=False), status=status))
        project.assert_settled()
        return on_sale(merchant)

    assert [sync(each) for each in ("draft", "active", "draft", "active")] == [[], ["SHIRT-S"]] * 2


def test_a_withdrawn_variant_without_a_price_does_not_fail_its_product(project, merchant):
    project.sync(shirt("S", variant("SHIRT-M", size="M", active=False, prices=())))
    assert merchant.all("productVariants", "sku") == [{"sku": own("SHIRT-S")}]
    project.assert_settled()


def test_an_unpublished_collection_stays_unpublished(project, merchant, copied):
    copy, copys_merchant = copied
    project.sync(simple("MUG", categories=(category("Secret"), category("Tops"))))
    merchant.do("publishableUnpublish", id=merchant.all("collections")[0]["id"], input=store(merchant))

    copy.sync()

    assert collections(copys_merchant) == {"secret": (1, False), "tops": (1, True)}
    copy.assert_settled(full=True)


def test_a_collection_is_shown_and_hidden_with_its_category(project, merchant):
    def sync(**fields):
        project.sync(simple("MUG", categories=(category("Sale", **fields),)))
        project.assert_settled()
        return collections(merchant)["sale"][1]

    assert [sync(active=False), sync(), sync(active=True), sync(), sync(active=False)] == [
        *(False, False, True, True, False)
    ]


def test_a_new_collection_gets_more_members_than_its_input_holds(project, merchant, monkeypatch):
    monkeypatch.setattr(shared, "PAGE", 2)
    project.sync(*(simple(sku, categories=(category("Tops"),)) for sku in "ABC"))
    assert collections(merchant) == {"tops": (3, True)}


@pytest.mark.usefixtures("no_backoff")
def test_a_collection_whose_answer_is_lost_is_made_once(project, merchant, wire):
    wire.once(is_operation("CreateCollection"), lose_the_reply)
    project.sync(simple("MUG", categories=(category("Tops"),)))
    assert (wire.is_spent, collections(merchant)) == (True, {"tops": (1, True)})


@pytest.mark.parametrize("step", ["CreateCollection", "Publish"])
def test_a_collection_that_a_killed_run_left_is_finished(project, merchant, wire, step):
    project.sync(simple("MUG"))
    wire.once(is_operation(step), crash_afterwards)
    with pytest.raises(Crash):
        project.sync(simple("MUG", categories=(category("Tops"),)))

    project.sync()

    assert collections(merchant) == {"tops": (1, True)}
    assert merchant.all("collections", 'metafield(key: "catalog_sync.pending") { id }') == [
        {"metafield": None}
    ]
    project.assert_settled()


def test_a_collection_with_conditions_is_not_joined(project, merchant):
    condition = {"productTag": {"relation": "TAGGED_WITH", "matchType": "ANY", "values": ["sale"]}}
    source = {"source": {"title": "Tagged", "inclusion": {"conditions": [condition]}}}
    merchant.do("collectionCreate", collection={"title": "Sale", "sources": [source]})

    assert losses(project.sync(simple("MUG", categories=(category("Sale"),)))) == {
        ("unsupported", "categories")
    }
    assert collections(merchant) == {"sale": (0, False)}


def test_automated_and_empty_collections_and_their_images_are_reported(project, merchant, copied):
    copy, copys_merchant = copied
    project.sync(simple("MUG", tags=("sale",)))
    condition = {"productTag": {"relation": "TAGGED_WITH", "matchType": "ANY", "values": ["sale"]}}
    source = {"source": {"title": "Tagged", "inclusion": {"conditions": [condition]}}}
    merchant.do("collectionCreate", collection={"title": "Sale", "sources": [source]})
    merchant.do("collectionCreate", input={"title": "Soon", "image": {"src": "https://images.example/a.jpg"}})

    summary = copy.sync()

    assert losses(summary) == {
        ("unread", name) for name in ("categories.rules", "categories", "categories.image")
    }
    assert collections(copys_merchant) == {"sale": (1, False)}


@pytest.mark.parametrize(
    ("obstacle", "words"),
    [
        (
            lambda m: m.do("publishableUnpublish", id=m.owner("SHIRT-S")["id"], input=store(m)),
            "main storefront",
        ),
        (
            lambda m: m.do("publishableUnpublish", id=m.variant("SHIRT-M")["id"], input=store(m)),
            "this variant",
        ),
        (lambda m: m.set_product(m.owner("SHIRT-S")["id"], requiresSellingPlan=True), "by subscription"),
        (lambda m: m.switch(online_warehouse=False), "do not fulfill online orders"),
        (lambda m: m.switch(market_selection=True), "selection of products"),
        (lambda m: m.do("shopLocaleEnable", locale="fr"), "not published this language"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_verify_names_what_keeps_buyers_from_a_product(project, merchant, obstacle, words):
    small = variant("SHIRT-S", size="S", stock=(StockLevel(location="Warehouse", quantity=3),))
    project.sync(shirt(small, "M", name={EN: "Shirt", "fr-FR": "Chemise"}))
    assert differences(project) == ""

    obstacle(merchant)

    assert words in differences(project)
    assert "obstructed" in {kind for kind, _ in losses(project.sync(full=True))}


def test_countries_that_a_product_is_kept_from_must_agree(project, merchant, copied):
    copy, copys_merchant = copied
    project.sync(simple("MUG"))
    merchant.switch(market_selection=True)
    copy.sync()
    assert "(CH, GB, US): the source does not offer it" in differences(copy)

    copys_merchant.switch(market_selection=True)
    assert differences(copy) == ""


def access(merchant):
    found = merchant.nodes("metafieldDefinitions", "key access { storefront }", ownerType="PRODUCT")
    return {each["key"]: each["access"]["storefront"] for each in found}


def test_our_definitions_are_open_to_the_storefront_unless_the_sources_are_not(project, merchant, copied):
    copy, copys_merchant = copied
    project.sync(simple("MUG", attributes=(TextAttribute(key="care", type="text", value="Rinse"),)))
    secret = text_field("supplier", "Acme") | {"ownerId": merchant.owner("MUG")["id"]}
    merchant.do("metafieldsSet", metafields=[secret])

    copy.sync()

    assert access(merchant) == {"id": "NONE", "care": "PUBLIC_READ"}
    assert access(copys_merchant) == {"id": "NONE", "care": "PUBLIC_READ", "supplier": "NONE"}
    copy.assert_settled(full=True)


def test_a_definition_that_a_headless_storefront_cannot_read_is_a_difference(project, merchant):
    definition = {"namespace": "custom", "key": "care", "name": "Care", "type": "single_line_text_field"}
    merchant.do("metafieldDefinitionCreate", definition=definition | {"ownerType": "PRODUCT"})
    project.connections["new"]["sales_channel"] = "Point of Sale"

    project.sync(simple("MUG", attributes=(TextAttribute(key="care", type="text", value="Rinse"),)))

    assert "no storefront access" in differences(project)
