import datetime as dt
from decimal import Decimal

import pytest
from pydantic import TypeAdapter

from catalog_sync.canonical import Attribute, Brand, Choice, Option, ProductType, Seo, Visibility
from tests.builders import DE, EN, category, own, shirt, simple, variant
from tests.project import counts, losses
from tests.sandbox.shopify.admin import text_field


def attribute(key, kind, value, **fields):
    return TypeAdapter(Attribute).validate_python({"key": key, "type": kind, "value": value, **fields})


def german(merchant, id_):
    found = merchant.get("translatableResource", 'translations(locale: "de") { key value }', resourceId=id_)
    return {each["key"]: each["value"] for each in found["translations"]}


def shown_in(store, till="hidden"):
    return Visibility(channel="Web", level=store, main=True), Visibility(channel="Point of Sale", level=till)


TYPED = {
    "line": ("text", "Rinse", "single_line_text_field", "Rinse"),
    "lines": ("text", "a\nb", "multi_line_text_field", "a\nb"),
    "markup": ("html", "<p>a</p>", "multi_line_text_field", "<p>a</p>"),
    "words": ("text", ("a", "b"), "list.single_line_text_field", '["a","b"]'),
    "flag": ("boolean", False, "boolean", "false"),
    "flags": ("boolean", (True, False), "json", "[true,false]"),
    "count": ("integer", 3, "number_integer", "3"),
    "ratio": ("number", Decimal("1E+2"), "number_decimal", "100.0"),
    "ratios": ("number", (Decimal("0.50"),), "list.number_decimal", '["0.5"]'),
    "day": ("date", dt.date(2030, 1, 31), "date", "2030-01-31"),
    "hour": ("time", dt.time(9, 30), "single_line_text_field", "09:30:00"),
    "moment": ("datetime", "2030-01-31T12:00:00+01:00", "date_time", "2030-01-31T12:00:00+01:00"),
    "deposit": (
        "money",
        {"currency": "EUR", "amount": "2.5"},
        "money",
        '{"amount":"2.50","currency_code":"EUR"}',
    ),
    "abroad": ("money", {"currency": "USD", "amount": "2"}, "json", '{"currency":"USD","amount":"2"}'),
    "tree": ("json", {"a": [1, 2.5]}, "json", '{"a":[1,2.5]}'),
}


def test_attributes_become_typed_metafields_with_definitions(project, merchant):
    given = tuple(
        attribute(key, kind, value, name={EN: key.title()}) for key, (kind, value, *_) in TYPED.items()
    )

    assert losses(project.sync(simple("MUG", attributes=given))) == set()

    stored = {name: each for name, each in merchant.metafields("MUG").items() if name.startswith("custom.")}
    assert stored == {f"custom.{key}": tuple(each[2:]) for key, each in TYPED.items()}
    defined = merchant.nodes("metafieldDefinitions", "name", ownerType="PRODUCT", namespace="custom")
    assert sorted(each["name"] for each in defined) == sorted(key.title() for key in TYPED)
    project.lose_state()
    project.assert_settled()


def test_a_value_takes_the_type_that_the_shop_has_defined(project, merchant):
    for key, kind in (
        ("count", "number_integer"),
        ("size", "number_integer"),
        ("care", "single_line_text_field"),
    ):
        definition = {"ownerType": "PRODUCT", "namespace": "custom", "key": key, "name": key, "type": kind}
        merchant.do("metafieldDefinitionCreate", definition=definition)
    given = (
        attribute("count", "text", "12"),
        attribute("size", "text", "large"),
        attribute("care", "text", "a\nb"),
    )

    summary = project.sync(simple("MUG", attributes=given))

    stored = merchant.metafields("MUG")
    assert (stored["custom.count"][1], stored["custom.care"][1], "custom.size" in stored) == (
        "12",
        "a b",
        False,
    )
    assert losses(summary) == {("unsupported", "attributes"), ("adjusted", "attributes")}
    project.assert_settled()


def test_attributes_that_no_metafield_can_take_are_losses(project, merchant):
    given = (
        attribute("shopify.color-pattern", "text", "red"),
        attribute("related", "reference", {"kind": "product", "key": "cup"}),
        attribute("Größe", "text", "L"),
    )
    (group,) = project.sync(simple("MUG", attributes=given[:1] + given[2:])).loss_report
    assert "reserved" in group.reason
    (group,) = project.sync(simple("MUG", attributes=given[1:])).loss_report
    assert "refers to something" in group.reason
    assert [
        value for name, (_, value) in merchant.metafields("MUG").items() if name.startswith("custom.")
    ] == ["L"]


def test_a_variants_attributes_are_set_changed_and_removed(project, merchant):
    def sync(*attributes):
        project.sync(shirt(variant("S", size="S", attributes=attributes), "M"))
        return merchant.variant("S", "metafields(first: 9) { nodes { value } }")["metafields"]["nodes"]

    assert sync(attribute("fit", "text", "slim")) == [{"value": "slim"}]
    assert sync(attribute("fit", "text", "wide")) == [{"value": "wide"}]
    assert sync() == []


def test_what_other_apps_and_the_merchant_added_survives_a_rebuild(project, merchant):
    project.sync(
        shirt("S", tags=("ours",), categories=(category("Tops"),), seo=Seo(description={EN: "Soft"}))
    )
    id_, variant_id = merchant.owner("SHIRT-S")["id"], merchant.variant("SHIRT-S")["id"]
    theirs = [{"ownerId": owner, **text_field("stars", "5", "reviews")} for owner in (id_, variant_id)]
    merchant.do("metafieldsSet", metafields=theirs)
    merchant.do("tagsAdd", id=id_, tags=["theirs"])
    merchant.do("collectionCreate", input={"title": "Picks", "products": [id_]})

    care = (attribute("care", "text", "Rinse"),)
    project.sync(
        shirt(
            "S",
            "M",
            tags=("new",),
            categories=(category("Sale"),),
            attributes=care,
            seo=Seo(title={EN: "Buy"}),
        )
    )

    stored = merchant.owner(
        "SHIRT-S", "tags seo { title description } collections(first: 9) { nodes { title } }"
    )
    assert stored["tags"] == ["new", "theirs"]
    assert [each["title"] for each in stored["collections"]["nodes"]] == ["Picks", "Sale"]
    assert stored["seo"] == {"title": "Buy", "description": "Soft"}
    assert {"reviews.stars", "custom.care"} <= merchant.metafields("SHIRT-S").keys()
    assert [each.key for each in project.variant("SHIRT-S").attributes] == ["reviews.stars"]


def bilingual(suffix=""):
    def both(english, german):
        return {EN: english, DE: german + suffix}

    size = Option(
        key="Test size", name=both("Size", "Größe"), values=(Choice(key="S", name=both("Small", "Klein")),)
    )
    cloth = attribute("cloth", "choice", Choice(key="wool", name=both("Wool", "Wolle")))
    return shirt(
        variant("S", size="S", attributes=(attribute("fit", "localized_text", both("Slim", "Eng")),)),
        name=both("Shirt", "Hemd"),
        slug=both("shirt", "hemd"),
        seo=Seo(title=both("Buy", "Kaufen")),
        product_type=ProductType(key="top", name=both("Top", "Oberteil")),
        options=(size,),
        attributes=(cloth,),
        categories=(category("Tops", name=both("Tops", "Oberteile")),),
    )


def test_every_kind_of_text_is_translated_and_retranslated(project, merchant):
    for suffix in ("", "2"):
        assert losses(project.sync(bilingual(suffix))) <= {("unsupported", "key")}

        parts = 'id options { id optionValues { id } } metafield(key: "custom.cloth") { id }'
        product, fit = (
            merchant.owner("S", parts),
            merchant.variant("S", 'metafield(key: "custom.fit") { id }'),
        )
        (option,), (collection,) = product["options"], merchant.all("collections")
        words = {"title": "Hemd", "handle": "hemd", "meta_title": "Kaufen", "product_type": "Oberteil"}
        assert german(merchant, product["id"]) == {key: word + suffix for key, word in words.items()}
        others = (option, option["optionValues"][0], fit["metafield"], collection, product["metafield"])
        assert [text for each in others for text in german(merchant, each["id"]).values()] == [
            *(word + suffix for word in ("Größe", "Klein", "Eng", "Oberteile")),
            f'["Wolle{suffix}"]',
        ]
        project.assert_settled()


def test_our_translation_is_removed_and_the_merchants_stays(project, merchant):
    care = (attribute("care", "text", "Rinse"),)
    project.sync(simple("MUG", name={EN: "Mug", DE: "Becher"}, attributes=care))
    product = merchant.owner("MUG", 'id metafield(key: "custom.care") { id }')
    field = product["metafield"]["id"]
    (content,) = merchant.get("translatableResource", "translatableContent { digest }", resourceId=field)[
        "translatableContent"
    ]
    entry = {
        "locale": "de",
        "key": "value",
        "value": "Spülen",
        "translatableContentDigest": content["digest"],
    }
    merchant.do("translationsRegister", resourceId=field, translations=[entry])

    project.sync(simple("MUG", name={EN: "Mug"}, attributes=care))

    assert (german(merchant, product["id"]), german(merchant, field)) == ({}, {"value": "Spülen"})
    project.assert_settled()


def test_a_translation_that_the_shop_refuses_is_a_loss(project):
    summary = project.sync(simple("CUP"), simple("MUG", slug={EN: "mug", DE: own("cup")}))
    assert counts(summary) == {"created": 2}
    assert any("refused the translation" in group.reason for group in summary.loss_report)
    project.assert_settled()


def test_what_shopify_respells_converges_even_without_state(project, merchant):
    summary = project.sync(
        simple(
            "MUG",
            name={EN: " Mug "},
            slug={EN: "Kitchen/Bob's Mug™"},
            seo=Seo(title={EN: "Mug"}, description={DE: "Nur deutsch"}),
            description={EN: " <p>a<br />b</p> "},
            tags=("Red", "red", "a, b"),
            brand=None,
        )
    )

    assert merchant.owner("MUG", "handle tags") == {"handle": "kitchen-bobs-mug™", "tags": ["a b", "Red"]}
    assert losses(summary) == {
        *(("adjusted", field) for field in ("slug", "tags")),
        *(("unsupported", field) for field in ("key", "seo.description")),
    }
    project.lose_state()
    project.assert_settled()


def test_a_new_handle_leaves_a_redirect(project, merchant):
    project.sync(simple("MUG", slug={EN: "mug"}))
    project.sync(simple("MUG", slug={EN: "beaker"}))
    assert merchant.all("urlRedirects", "path target") == [
        {"path": "/products/mug", "target": "/products/beaker"}
    ]


def test_a_handle_passes_from_one_product_to_another_and_is_never_shared(project, merchant):
    project.sync(simple("MUG", slug={EN: "one"}), simple("CUP", slug={EN: "two"}))
    wanted = (
        simple("MUG", slug={EN: "two"}),
        simple("CUP", slug={EN: "three"}),
        simple("JUG", slug={EN: "Three!"}),
    )

    project.sync(*wanted[:2])
    assert [each["handle"] for each in merchant.all("products", "handle")] == ["two", "three"]

    summary = project.sync(*wanted)
    assert (counts(summary), ("adjusted", "slug") in losses(summary)) == (
        {"unchanged": 2, "created": 1},
        True,
    )
    assert [each["handle"][:6] for each in merchant.all("products", "handle")] == ["two", "three", "three-"]


def test_categories_become_published_collections_that_products_share(project, merchant):
    men, women = category("Men", "Shoes"), category("Women", "Shoes", description={EN: "<p>Hers</p>"})

    summary = project.sync(simple("A", categories=(men,)), simple("B", categories=(men, women)))

    selection = "handle descriptionHtml productsCount { count } resourcePublicationsCount { count }"
    assert [tuple(each.values()) for each in merchant.all("collections", selection)] == [
        ("men-shoes", "", {"count": 2}, {"count": 1}),
        ("women-shoes", "<p>Hers</p>", {"count": 1}, {"count": 1}),
    ]
    assert losses(summary) == {("adjusted", "categories.parent")}


def test_an_existing_collection_is_joined_as_it_is_unless_it_has_rules(project, merchant):
    rules = {
        "appliedDisjunctively": False,
        "rules": [{"column": "TAG", "relation": "EQUALS", "condition": "x"}],
    }
    merchant.do("collectionCreate", input={"title": "Sale", "ruleSet": rules})
    merchant.do("collectionCreate", input={"title": "T-Shirts", "descriptionHtml": "<p>Theirs</p>"})

    summary = project.sync(simple("A", categories=(category("Sale"), category("T shirts"))))

    selection = "title descriptionHtml productsCount { count } resourcePublicationsCount { count }"
    assert [tuple(each.values()) for each in merchant.all("collections", selection)] == [
        ("Sale", "", {"count": 0}, {"count": 0}),
        ("T-Shirts", "<p>Theirs</p>", {"count": 1}, {"count": 0}),
    ]
    assert losses(summary) == {("unsupported", "categories")}


def test_a_new_product_is_in_the_online_store_until_the_merchant_takes_it_out(project, merchant):
    project.sync(simple("MUG"))
    assert (merchant.channels("MUG"), list(merchant.metafields("MUG"))) == (
        ["Online Store"],
        ["catalog_sync.id"],
    )

    store = [{"publicationId": merchant.named("publications", "Online Store")}]
    merchant.do("publishableUnpublish", id=merchant.owner("MUG")["id"], input=store)
    project.sync(simple("MUG", "9.00"))
    assert merchant.channels("MUG") == []


@pytest.mark.parametrize(
    ("fields", "status", "channels"),
    [
        ({"visibility": shown_in("hidden", "everywhere")}, "ACTIVE", ["Point of Sale"]),
        ({"visibility": shown_in("link")}, "UNLISTED", ["Online Store"]),
        ({"visibility": shown_in("search", "link")}, "UNLISTED", ["Online Store"]),
        ({"visibility": shown_in("link"), "status": "draft"}, "DRAFT", []),
    ],
)
def test_visibility_goes_to_channels_and_status(project, merchant, fields, status, channels):
    project.sync(simple("MUG"))
    project.sync(simple("MUG", **fields))
    assert (merchant.owner("MUG", "status")["status"], merchant.channels("MUG")) == (status, channels)
    project.lose_state()
    project.assert_settled()


def test_what_only_shopify_has_goes_from_shop_to_shop(project, merchant, another):
    item = {
        "harmonizedSystemCode": "691200",
        "countryCodeOfOrigin": "PT",
        "measurement": {"weight": {"value": 1.5, "unit": "POUNDS"}},
    }
    unit = {"quantityValue": 0.5, "quantityUnit": "L", "referenceValue": 1, "referenceUnit": "L"}
    only = {
        "optionValues": [{"optionName": "Title", "name": "Default Title"}],
        "sku": own("MUG"),
        "price": "5.00",
    }
    merchant.set_product(
        giftCard=True,
        templateSuffix="wide",
        category="gid://shopify/TaxonomyCategory/hg-11",
        metafields=[
            text_field("tint", "#00ff7f") | {"type": "color"},
            text_field("load", '{"value":2,"unit":"kg"}') | {"type": "weight"},
        ],
        productOptions=[{"name": "Title", "values": [{"name": "Default Title"}]}],
        variants=[only | {"inventoryItem": item, "unitPriceMeasurement": unit}],
    )
    copy, copys_merchant = another()
    copy.read_from(**project.connections["new"])

    assert losses(copy.sync()) == set()

    selection = """unitPriceMeasurement { quantityValue quantityUnit }
        product { isGiftCard templateSuffix category { id } }
        inventoryItem { harmonizedSystemCode countryCodeOfOrigin measurement { weight { value unit } } }"""
    assert copys_merchant.variant("MUG", selection) == merchant.variant("MUG", selection)
    assert merchant.metafields("MUG").items() <= copys_merchant.metafields("MUG").items()
    copy.assert_settled()


def test_a_brand_is_its_name_and_can_be_cleared(project, merchant):
    summary = project.sync(simple("MUG", brand=Brand(key="a", name={EN: "Acme"}, url="https://acme.example")))
    assert (merchant.owner("MUG", "vendor"), losses(summary)) == (
        {"vendor": "Acme"},
        {("unsupported", "brand")},
    )

    project.sync(simple("MUG", brand=None))
    assert merchant.owner("MUG", "vendor") == {"vendor": ""}


def test_each_key_of_the_extension_that_a_shop_is_not_sent_is_named_once(project):
    def with_columns(size):
        return variant(size, size=size, extensions={"shopify": {"columns": {"Bin": size}, "tax_code": "P0"}})

    extensions = {"shopify": {"columns": {"Care": "Rinse"}, "template_suffix": "wide"}}
    summary = project.sync(shirt(with_columns("S"), with_columns("M"), extensions=extensions))

    assert {(group.kind, group.field, group.count) for group in summary.loss_report} == {
        ("unread", "extensions.shopify.Care", 1),
        ("unread", "extensions.shopify.Bin", 1),
        ("unsupported", "extensions.shopify.tax_code", 1),
    }
