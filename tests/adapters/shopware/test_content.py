from datetime import UTC, date, datetime
from decimal import Decimal

from catalog_sync.canonical import (
    BooleanAttribute,
    Brand,
    Choice,
    ChoiceAttribute,
    DateAttribute,
    DateTimeAttribute,
    JsonAttribute,
    LocalizedAttribute,
    NumberAttribute,
    Reference,
    ReferenceAttribute,
    Seo,
    TextAttribute,
)
from tests.builders import DE, EN, category, own, shirt, simple, variant
from tests.project import counts, losses
from tests.shopware_admin import new_id


def choice(group, *values):
    choices = tuple(Choice(key=value, name={EN: value}) for value in values)
    return ChoiceAttribute(key=group, name={EN: group}, type="choice", value=choices)


def canonical_urls(admin, number):
    urls = admin.search("seo-url", foreignKey=admin.row(number)["id"])
    return sorted(url["seoPathInfo"] for url in urls if url["isCanonical"] and url["isModified"])


def test_rewritten_html_is_sent_once_and_what_it_lost_is_reported_every_time(shopware):
    html = '<p style="color:red">Caf&eacute;<br><iframe src="https://video.example.com/1"></iframe>'
    summary = shopware.sync(
        simple("MUG", description={EN: html}), simple("CUP", description={EN: "A & B<br>"})
    )

    (group,) = summary.loss_report
    assert (group.kind, group.count) == ("rewritten", 1)
    assert "<iframe>" in group.values[0].value
    assert shopware.assert_settled(full=True).loss_report == summary.loss_report


def test_text_that_shopware_would_mangle_is_protected_or_cut_and_reported(shopware, admin):
    summary = shopware.sync(simple("MUG", name={EN: "Mug, 3<5 cm"}, seo=Seo(description={EN: "word " * 100})))

    row = admin.row("MUG")
    assert row["name"] == "Mug, 3< 5 cm"
    assert len(row["metaDescription"]) <= 255
    assert losses(summary) == {("adjusted", "name"), ("adjusted", "seo.description")}
    shopware.assert_settled()


def test_a_translation_that_left_the_source_is_removed(shopware):
    shopware.sync(
        shirt(
            variant("A", size="S", name={DE: "Klein"}),
            name={EN: "Shirt", DE: "Hemd"},
            search_keywords={EN: ("tee", "top")},
        )
    )
    assert (shopware.variant("A").name, shopware.shown("A").search_keywords) == (
        {DE: "Klein"},
        {EN: ("tee", "top")},
    )

    shopware.sync(shirt(variant("A", size="S", name={}), name={EN: "Shirt"}, search_keywords={}))
    assert (shopware.shown("A").name, shopware.variant("A").name, shopware.shown("A").search_keywords) == (
        {EN: "Shirt"},
        {},
        {},
    )


def test_the_shops_own_category_brand_and_tag_are_reused_and_only_gain_translations(shopware, admin):
    root = admin.search("sales-channel")[0]["navigationCategoryId"]
    ids = {entity: new_id() for entity in ("category", "product_manufacturer", "tag")}
    for entity, id_ in ids.items():
        admin.upsert(
            entity,
            {"id": id_, "name": own("Kitchen"), **({"parentId": root} if entity == "category" else {})},
        )
    name = own("KITCHEN")

    shopware.sync(
        simple(
            "MUG",
            categories=(category(name, name={EN: name, DE: "Küche"}),),
            brand=Brand(key="k", name={EN: name}),
            tags=(name,),
        )
    )

    row = admin.row("MUG", "categories", "tags")
    assert [row["categories"][0]["id"], row["manufacturerId"], row["tags"][0]["id"]] == list(ids.values())
    assert shopware.shown("MUG").categories[0].name == {EN: own("Kitchen"), DE: "Küche"}
    shopware.assert_settled()


def test_a_category_that_the_merchant_renamed_is_not_created_again(shopware, admin):
    shopware.sync(simple("MUG", categories=(category(own("Top"), "Mugs"),)))
    admin.upsert("category", {"id": admin.one("category", name=own("Top"))["id"], "name": own("Renamed")})

    assert losses(shopware.assert_settled()) == {("kept", "categories")}
    assert admin.search("category", name=own("Top")) == []


def test_removed_tags_and_properties_go_and_the_merchants_stay(shopware, admin):
    shopware.sync(
        simple("MUG", tags=("test-a", "test-b"), attributes=(choice("Test finish", "Matt", "Gloss"),))
    )
    admin.edit("MUG", tags=[{"id": new_id(), "name": own("theirs")}])

    shopware.sync(simple("MUG", tags=("test-b",), attributes=(choice("Test finish", "Matt"),)))

    row = admin.row("MUG", "tags", "properties")
    assert sorted(tag["name"] for tag in row["tags"]) == ["test-b", own("theirs")]
    assert [option["name"] for option in row["properties"]] == ["Matt"]


def test_a_variant_with_a_property_of_its_own_still_shows_the_products(shopware, admin):
    shopware.sync(
        shirt(
            variant("A", size="S", attributes=(choice("Test cut", "Slim"),)),
            "M",
            attributes=(choice("Test finish", "Matt"),),
        )
    )

    assert sorted(option["name"] for option in admin.row("A", "properties")["properties"]) == ["Matt", "Slim"]
    assert admin.row("SHIRT-M", "properties")["properties"] == []
    shopware.assert_settled()


def test_other_attributes_become_declared_custom_fields(shopware, admin):
    attributes = (
        TextAttribute(key="test.care-note", name={EN: "Care"}, type="text", value="Rinse"),
        LocalizedAttribute(
            key="test_story", type="localized_html", value={EN: "<p>Old</p>", DE: "<p>Alt</p>"}
        ),
        BooleanAttribute(key="test_vegan", type="boolean", value=False),
        NumberAttribute(key="test_count", type="integer", value=0),
        NumberAttribute(key="test_litres", type="number", value=Decimal("0.35")),
        DateAttribute(key="test_day", type="date", value=date(2026, 3, 1)),
        DateTimeAttribute(key="test_launch", type="datetime", value=datetime(2026, 3, 1, 8, tzinfo=UTC)),
        TextAttribute(key="test_uses", type="text", value=("tea", "soup")),
        JsonAttribute(key="test_box", type="json", value={"depth": 1.5}),
        ReferenceAttribute(key="test_lid", type="reference", value=Reference(kind="product", key="lid")),
    )
    summary = shopware.sync(simple("MUG", attributes=attributes))

    fields = admin.row("MUG")["customFields"]
    assert datetime.fromisoformat(fields.pop("test_launch")) == datetime(2026, 3, 1, 8, tzinfo=UTC)
    assert fields == {
        "test_care_note": "Rinse",
        "test_story": "<p>Old</p>",
        "test_vegan": False,
        "test_count": 0,
        "test_litres": 0.35,
        "test_day": "2026-03-01",
        "test_uses": ["tea", "soup"],
        "test_box": {"depth": 1.5},
    }
    assert admin.one("custom-field", name="test_care_note")["config"]["label"] == {EN: "Care"}
    assert (summary.losses, losses(summary)) == (1, {("unsupported", "attributes")})
    shopware.assert_settled()


def test_removing_a_custom_field_value_keeps_another_apps(shopware, admin):
    shopware.sync(simple("MUG", attributes=(TextAttribute(key="test_care", type="text", value="Rinse"),)))
    admin.edit("MUG", customFields={"other_app": 7})

    shopware.sync(simple("MUG", attributes=()))
    assert admin.row("MUG")["customFields"] == {"test_care": None, "other_app": 7}


def test_a_changed_slug_becomes_canonical_and_can_change_back(shopware, admin):
    for slug in ("one", "two", "one"):
        shopware.sync(simple("MUG", slug={EN: own(slug), DE: own("becher")}))
        assert canonical_urls(admin, "MUG") == [own("becher"), own(slug)]
    assert len(admin.search("seo-url", seoPathInfo=own("two"))) == 1

    shopware.sync(simple("MUG", slug={}))
    assert canonical_urls(admin, "MUG") == []


def test_a_slug_is_not_taken_from_another_product(shopware, admin):
    summary = shopware.sync(*(simple(sku, key=None, slug={EN: own("same")}) for sku in ("JUG", "JAR")))

    assert counts(summary) == {"created": 2}
    assert (canonical_urls(admin, "JUG"), canonical_urls(admin, "JAR")) == ([own("same")], [])
    assert losses(summary) == losses(shopware.assert_settled()) == {("kept", "slug")}


def test_what_only_shopware_has_travels_in_its_extension(shopware, admin):
    particulars = {
        "minPurchase": 2,
        "purchaseUnit": 0.25,
        "releaseDate": "2026-03-01T08:00:00.000+00:00",
        "packUnit": {EN: "bag"},
        "unit": {"name": {EN: "Test kilo"}, "shortCode": {EN: "kg"}},
        "deliveryTime": {"name": {EN: "Test fortnight"}, "min": 1, "max": 2, "unit": "week"},
        "crossSellings": [
            {"name": {EN: "Goes with"}, "active": True, "products": [own("CUP"), own("SHIRT-S")]}
        ],
        "listing": {"mainVariant": own("SHIRT-M"), "expand": ["test size"]},
    }
    summary = shopware.sync(shirt("S", "M", extensions={"shopware": particulars}), simple("CUP"))

    assert (counts(summary), summary.losses) == ({"created": 2}, 0)
    assert shopware.shown("SHIRT-S").extensions == {"shopware": particulars}
    shopware.assert_settled()

    shopware.sync(shirt("S", "M", extensions={}), simple("CUP"))
    assert shopware.shown("SHIRT-S").extensions == {}
    assert admin.row("shirt")["minPurchase"] == 1


def test_a_deleted_product_comes_back_under_another_slug(shopware):
    shopware.sync(simple("MUG"), simple("CUP"))
    shopware.sync(simple("CUP"), on_missing="delete")

    shopware.sync(simple("MUG", slug={EN: own("beaker")}), simple("CUP"))

    assert shopware.shown("MUG").slug == {EN: own("beaker")}
