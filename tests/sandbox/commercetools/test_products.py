import pytest

from tests.sandbox.commercetools.client import (
    NO_SUCH_ID,
    Client,
    act,
    code,
    current,
    en,
    link,
    master,
    price,
    refused,
    skus,
    staged,
    variant,
)


def test_a_new_product_fills_both_versions_and_is_unpublished(shop):
    product = shop.product()
    assert current(product) == staged(product)
    assert master(product) == {"id": 1, "prices": [], "images": [], "attributes": [], "assets": []}
    assert (product["masterData"]["published"], product["masterData"]["hasStagedChanges"]) == (False, False)


@pytest.mark.parametrize(
    ("action", "field", "value"),
    [
        ("changeName", "name", en("Cup")),
        ("changeSlug", "slug", en("cup")),
        ("setDescription", "description", en("Holds tea")),
        ("setMetaTitle", "metaTitle", en("Cup")),
        ("setMetaDescription", "metaDescription", en("Cup")),
        ("setMetaKeywords", "metaKeywords", en("cup, tea")),
        (
            "setSearchKeywords",
            "searchKeywords",
            en([{"text": "a b", "suggestTokenizer": {"type": "whitespace"}}]),
        ),
    ],
)
def test_a_text_is_staged_unless_told_otherwise(shop, action, field, value):
    product = shop.edit(shop.product(), act(action, **{field: value}))
    assert staged(product)[field] == value != current(product).get(field)
    assert product["masterData"]["hasStagedChanges"]
    product = shop.edit(product, act(action, **{field: value}, staged=False))
    assert current(product)[field] == value
    assert not product["masterData"]["hasStagedChanges"]


def test_a_set_action_without_a_value_removes_the_field(shop):
    product = shop.edit(shop.product(description=en("Old")), act("setDescription"), act("setKey"))
    assert "description" not in staged(product)
    assert "key" not in product


def test_key_tax_category_and_price_mode_are_never_staged(shop):
    tax = link("tax-category", shop.create("tax-categories", name="Standard"))
    changes = [
        act("setKey", key="cup"),
        act("setTaxCategory", taxCategory=tax),
        act("setPriceMode", priceMode="Standalone"),
    ]
    product = shop.edit(shop.product(), *changes)
    assert (product["key"], product["taxCategory"], product["priceMode"]) == ("cup", tax, "Standalone")
    assert not product["masterData"]["hasStagedChanges"]


def test_publishing_copies_every_staged_edit(shop):
    product = shop.edit(shop.product(), act("changeName", name=en("Unfinished")))
    product = shop.edit(product, act("publish"), act("setDescription", description=en("Later")))
    assert current(product)["name"] == en("Unfinished")
    assert "description" not in current(product)
    assert product["masterData"]["published"]


def test_prices_alone_are_published_only_on_a_published_product(shop):
    changes = [act("changeName", name=en("Cup")), act("addPrice", variantId=1, price=price())]
    product = shop.edit(shop.product(), *changes)
    assert code(shop.edit, product, act("publish", scope="Prices")) == "InvalidOperation"
    product = shop.edit(shop.product("jug", publish=True), *changes, act("publish", scope="Prices"))
    assert current(product)["masterVariant"]["prices"] == master(product)["prices"]
    assert current(product)["name"] == en("jug")


def test_staged_changes_can_be_reverted_for_a_variant_or_for_all(shop):
    product = shop.edit(
        shop.product("mug", variant("A"), variant("B")),
        act("changeName", name=en("Cup")),
        act("setSku", variantId=1, sku="Z"),
        act("removeVariant", sku="B"),
        act("addVariant", sku="C"),
        *(act("revertStagedVariantChanges", variantId=number) for number in (1, 2, 3)),
    )
    assert (skus(staged(product)), staged(product)["name"]) == (["A", "B"], en("Cup"))
    assert staged(shop.edit(product, act("revertStagedChanges"))) == current(product)


def test_a_published_product_cannot_be_deleted(shop):
    product = shop.product("mug", variant("A"), publish=True)
    assert code(shop.delete, "products", product) == "InvalidOperation"
    shop.delete("products", shop.edit(product, act("unpublish")))
    assert skus(staged(shop.product("mug", variant("A")))) == ["A"]


def test_keys_slugs_and_skus_are_unique_in_the_project(shop):
    shop.product("mug", variant("A"))
    errors = [
        refused(shop.product, "mug", slug=en("other")),
        refused(shop.product, "jug", slug=en("mug")),
        refused(shop.product, "jug", variant("A")),
        refused(shop.product, "jug", variant("B"), variant("B")),
    ]
    assert {error["code"] for error in errors} == {"DuplicateField"}
    assert [(error["field"], error["duplicateValue"]) for error in errors] == [
        ("key", "mug"),
        ("slug.en-GB", "mug"),
        ("sku", "A"),
        ("sku", "B"),
    ]


def test_a_slug_is_unique_only_within_its_locale(shop):
    shop.product("mug")
    slug = {"en-GB": "jug", "de-DE": "mug"}
    assert staged(shop.product("jug", slug=slug))["slug"] == slug


@pytest.mark.parametrize(
    ("draft", "expected"),
    [
        ({"slug": en("two words")}, "InvalidField"),
        ({"slug": en("x")}, "InvalidField"),
        ({"slug": en("mug\n")}, "InvalidField"),
        ({"name": {}}, "InvalidJsonInput"),
        ({"name": {"fr-FR": "Tasse"}}, "InvalidInput"),
        ({"searchKeywords": {"fr-FR": []}}, "InvalidInput"),
        ({"masterVariant": {"key": ""}}, "InvalidJsonInput"),
        ({"variants": [{"sku": "B"}]}, "RequiredField"),
        ({"masterVariant": {}, "variants": [{}]}, "DuplicateVariantValues"),
        ({"masterVariant": {"key": "aa"}, "variants": [{"key": "aa"}]}, "DuplicateField"),
        ({"categoryOrderHints": {NO_SUCH_ID: "0.5"}}, "InvalidOperation"),
        ({"taxCategory": {"typeId": "tax-category", "key": "none"}}, "ReferencedResourceNotFound"),
        ({"taxCategory": {"typeId": "category", "key": "none"}}, "InvalidJsonInput"),
        ({"state": {"typeId": "state", "key": "draft"}}, "ReferencedResourceNotFound"),
    ],
)
def test_a_bad_draft_is_refused(shop, draft, expected):
    assert code(shop.product, **draft) == expected
    assert shop.keys("products") == []


def test_a_sku_left_in_the_current_version_still_blocks(shop):
    old = shop.edit(shop.product("mug", variant("A"), variant("B")), act("removeVariant", sku="B"))
    assert code(shop.product, "jug", variant("B")) == "DuplicateField"
    shop.edit(old, act("publish"))
    assert skus(staged(shop.product("jug", variant("B")))) == ["B"]


def test_rules_hold_after_each_action_and_not_only_at_the_end(shop):
    product = shop.product("mug", variant("A"), variant("B"))
    add, remove = act("addVariant", sku="B"), act("removeVariant", id=2)
    assert code(shop.edit, product, add, remove) == "DuplicateField"
    assert [each["id"] for each in staged(shop.edit(product, remove, add))["variants"]] == [3]


def test_the_master_is_replaced_before_it_is_removed(shop):
    product = shop.product("mug", variant("A"), variant("B"), variant("C"))
    assert code(shop.edit, product, act("removeVariant", sku="A")) == "InvalidOperation"
    product = shop.edit(product, act("changeMasterVariant", sku="B"))
    assert skus(staged(product)) == ["B", "C", "A"]
    assert skus(staged(shop.edit(product, act("removeVariant", id=1)))) == ["B", "C"]


def test_a_variant_added_to_both_versions_is_the_same_in_both_and_then_on_its_own(shop):
    product = shop.edit(shop.product(), act("addVariant", sku="B", prices=[price()], staged=False))
    assert current(product) == staged(product)
    product = shop.edit(
        product, act("addVariant", sku="C", staged=False), act("setProductVariantKey", sku="C", key="cc")
    )
    assert [data["variants"][1].get("key") for data in (staged(product), current(product))] == ["cc", None]


def test_an_action_on_both_versions_needs_its_variant_in_both(shop):
    product = shop.edit(shop.product(), act("addVariant", sku="B"))
    assert (
        code(shop.edit, product, act("addPrice", sku="B", price=price(), staged=False)) == "InvalidOperation"
    )


@pytest.mark.parametrize("aim", [{}, {"variantId": 1, "sku": "A"}])
def test_a_variant_is_named_in_exactly_one_way(shop, aim):
    product = shop.product("mug", variant("A"))
    assert code(shop.edit, product, act("addPrice", price=price(), **aim)) == "InvalidInput"


def test_a_product_has_at_most_100_variants():
    shop = Client(checked=False)
    product = shop.product("mug", *(variant(f"S{number}") for number in range(100)))
    assert code(shop.edit, product, act("addVariant", sku="MORE")) == "MaxResourceLimitExceeded"


def test_a_sku_with_inventory_cannot_change(shop):
    product = shop.product("mug", variant("A"))
    entry = shop.create("inventory", sku="A", quantityOnStock=1)
    product = shop.reread("products", product)
    assert code(shop.edit, product, act("setSku", variantId=1, sku="B")) == "InvalidOperation"
    shop.delete("inventory", entry)
    product = shop.reread("products", product)
    assert skus(staged(shop.edit(product, act("setSku", variantId=1, sku="B")))) == ["B"]


def test_order_hints_come_and_go_with_their_category(shop):
    category = link("category", shop.category("kitchen"))
    add, remove = (
        act("addToCategory", category=category, orderHint="0.5"),
        act("removeFromCategory", category=category),
    )
    hint = act("setCategoryOrderHint", categoryId=category["id"], orderHint="0.25")
    product = shop.product()
    assert code(shop.edit, product, hint) == code(shop.edit, product, remove) == "InvalidOperation"
    product = shop.edit(product, add, hint)
    assert staged(product)["categoryOrderHints"] == {category["id"]: "0.25"}
    assert code(shop.edit, product, add) == "InvalidOperation"
    for bad in ("0.50", ".5", "1"):
        assert code(shop.edit, product, {**hint, "orderHint": bad}) == "InvalidField"
    data = staged(shop.edit(product, remove))
    assert (data["categories"], data["categoryOrderHints"]) == ([], {})


def test_projections_show_the_current_version_of_published_products(shop):
    shop.edit(shop.product("mug", publish=True), act("changeName", name=en("Cup")))
    shop.product("jug")
    assert shop.keys("product-projections") == ["mug"]
    assert shop.get("product-projections")["total"] == 1
    assert shop.keys("product-projections", staged=True) == ["jug", "mug"]
    assert shop.keys("product-projections", staged=True, where='name(en-GB = "Cup")') == ["mug"]
    assert shop.get("product-projections/key=mug")["name"] == en("mug")
    assert refused(shop.get, "product-projections/key=jug")["status"] == 404


def test_the_keys_of_products_and_variants_follow_no_pattern(shop):
    product = shop.product("mug", {"key": "a/b"})
    product = shop.edit(product, act("setKey", key="Mug No. 1"))
    assert (product["key"], master(product)["key"]) == ("Mug No. 1", "a/b")
