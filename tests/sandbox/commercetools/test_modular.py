import pytest

from tests.sandbox.commercetools.client import (
    Client,
    act,
    asset,
    attributes,
    code,
    definition,
    image,
    link,
    price,
    refused,
    staged,
    values,
    variant,
)


def add(shop, product, sku, **more):
    return shop.create("variants", product=link("product", product), sku=sku, **more)


def test_a_modular_product_has_no_embedded_variants_and_standalone_prices(modular):
    assert code(modular.product, "mug", variant("A")) == "InvalidOperation"
    assert code(modular.product, priceMode="Embedded") == "InvalidOperation"
    product = modular.product()
    assert ("masterVariant" in staged(product), staged(product)["variants"]) == (False, [])
    assert product["priceMode"] == "Standalone"
    assert "masterVariant" not in modular.get("product-projections/key=mug", staged=True)


@pytest.mark.parametrize(
    "action",
    [
        act("addVariant", sku="B"),
        act("removeVariant", id=1),
        act("changeMasterVariant", sku="A"),
        act("setSku", variantId=1, sku="B"),
        act("addPrice", sku="A", price=price()),
        act("removePrice", priceId="any"),
        act("setAttributeInAllVariants", name="size"),
        act("revertStagedVariantChanges", variantId=1),
        act("setPriceMode", priceMode="Standalone"),
    ],
    ids=lambda action: action["action"],
)
def test_variant_actions_on_a_modular_product_are_refused(modular, action):
    product = modular.product()
    add(modular, product, "A")
    assert code(modular.edit, product, action) == "InvalidOperation"


def test_a_classic_project_has_no_variant_resources(shop):
    product = shop.product()
    assert (
        code(add, shop, product, "A")
        == code(shop.edit, product, act("setDefaultVariant"))
        == "InvalidOperation"
    )


def test_variants_are_numbered_within_their_product_and_leave_it_unmodified(modular):
    mug, jug = modular.product(), modular.product("jug")
    modular.delete("variants", add(modular, mug, "A"))
    assert [add(modular, mug, "A")["variantId"], add(modular, jug, "B")["variantId"]] == [2, 1]
    assert modular.reread("products", mug)["version"] == mug["version"]
    found = modular.get("variants", where=f'product(id = "{mug["id"]}") and current(sku in ("A", "B"))')
    assert [each["current"]["sku"] for each in found["results"]] == ["A"]


def test_staged_data_is_there_only_while_it_differs(modular):
    modular.product_type(definition("size"))
    one = add(modular, modular.product(publish=True), "A")
    resize = act("setAttribute", name="size", value="S")
    assert "staged" not in one
    one = modular.update("variants", one, resize)
    assert (values(one["current"]), values(one["staged"])) == ({}, {"size": "S"})
    one = modular.update("variants", one, act("removeStagedChanges"))
    assert "staged" not in one
    one = modular.update("variants", one, {**resize, "staged": False})
    assert "staged" not in one
    one = modular.update(
        "variants",
        one,
        act("setAttributes", attributes=attributes(size="M")),
        act("setImages", images=[image("front")]),
        act("addExternalImage", image=image("back")),
        act("setAssets", assets=[asset("manual")]),
        act("publish"),
    )
    assert (one["published"], "staged" in one, values(one["current"])) == (True, False, {"size": "M"})
    assert one["current"]["images"] == [image("front"), image("back")]


def test_variants_are_published_after_their_product_and_withdrawn_before_it(modular):
    product = modular.product()
    one = add(modular, product, "A")
    assert code(add, modular, product, "B", publish=True) == "InvalidOperation"
    assert code(modular.update, "variants", one, act("publish")) == "InvalidOperation"
    product = modular.edit(product, act("publish"))
    one = modular.update("variants", one, act("publish"))
    assert (
        code(modular.edit, product, act("unpublish"))
        == code(modular.delete, "variants", one)
        == "InvalidOperation"
    )
    one = modular.update("variants", one, act("unpublish"))
    product = modular.edit(product, act("unpublish"))
    assert refused(modular.delete, "products", product)["referencedBy"] == "variant"
    modular.delete("variants", one)
    assert modular.delete("products", product)["key"] == "mug"


def test_skus_and_keys_are_unique_across_products_in_both_versions(modular):
    mug, jug = modular.product(), modular.product("jug")
    modular.update("variants", add(modular, mug, "A", key="one"), act("setSku", sku="B"))
    assert [refused(add, modular, jug, sku)["duplicateValue"] for sku in "AB"] == ["A", "B"]
    assert refused(add, modular, jug, "C", key="one")["field"] == "key"


def test_a_sku_with_inventory_cannot_change(modular):
    one = add(modular, modular.product(), "A")
    modular.create("inventory", sku="A", quantityOnStock=1)
    assert code(modular.update, "variants", one, act("setSku")) == "InvalidOperation"


def test_constraints_hold_among_the_variants_of_a_product(modular):
    modular.product_type(definition("size", attributeConstraint="CombinationUnique"))
    mug, small = modular.product(), attributes(size="S")
    add(modular, mug, "A", attributes=small)
    add(modular, modular.product("jug"), "B", attributes=small)
    assert code(add, modular, mug, "C", attributes=small) == "DuplicateAttributeValues"


def test_removing_a_definition_reaches_the_variants(modular):
    goods = modular.product_type(definition("size"))
    one = add(modular, modular.product(), "A", attributes=attributes(size="S"))
    modular.update("product-types", goods, act("removeAttributeDefinition", name="size"))
    assert values(modular.reread("variants", one)["current"]) == {}


def test_the_default_variant_is_one_of_the_product_and_is_cleared_with_it(modular):
    mug, jug = modular.product(), modular.product("jug")
    one = add(modular, mug, "A")
    choose = act("setDefaultVariant", variant=link("variant", one), staged=False)
    assert code(modular.edit, jug, choose) == "InvalidOperation"
    assert staged(modular.edit(mug, choose))["defaultVariant"] == link("variant", one)
    assert modular.delete("variants", one)["warnings"][0]["code"] == "DefaultVariantDeleted"
    assert "defaultVariant" not in staged(modular.reread("products", mug))


def test_the_number_of_variants_is_limited():
    shop = Client(version="modular", limits={"modular_variants": 1})
    product = shop.product()
    add(shop, product, "A")
    assert code(add, shop, product, "B") == "MaxResourceLimitExceeded"


def test_a_bulk_update_succeeds_or_fails_for_each_variant(modular):
    product = modular.product(publish=True)
    one, _ = add(modular, product, "A"), add(modular, product, "B", key="two")
    body = {
        "items": [{"id": one["id"], "version": 1}, {"key": "two", "version": 7}],
        "actions": [act("publish")],
    }
    first, second = modular.send("POST", "variants/bulk", body)["results"]
    assert (first["status"], second["errors"][0]["code"]) == ("Success", "ConcurrentModification")
    assert modular.send("POST", "variants/bulk", body, versionControl="Off")["successCount"] == 2
    assert code(modular.send, "POST", "variants/bulk", {**body, "actions": [act("setKey")]}) == "InvalidInput"
    too_many = {**body, "items": body["items"] * 501}
    assert code(modular.send, "POST", "variants/bulk", too_many) == "BulkOperationMaxItemsExceeded"
