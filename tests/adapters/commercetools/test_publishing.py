"""Current and staged data."""

import pytest

from catalog_sync.canonical import Visibility
from tests.adapters.commercetools.support import both_models, connect, writing
from tests.builders import EN, own, shirt, simple, variant
from tests.commercetools_admin import variants_of
from tests.project import losses
from tests.sandbox.commercetools.client import act, image
from tests.wire import Crash, crash_afterwards

UNFINISHED = act("setMetaTitle", metaTitle={EN: "Unfinished"})


def versions(merchant, key="mug"):
    return merchant.product(key)["masterData"]


@both_models
def test_the_status_decides_whether_a_product_is_published(shop, merchant):
    shown = []
    for status in ("draft", "active", "archived"):
        shop.sync(simple("MUG", status=status))
        shown.append(versions(merchant)["published"])

    assert shown == [False, True, False]


@both_models
def test_an_update_goes_on_sale_without_the_edits_that_someone_staged(shop, merchant):
    shop.sync(simple("MUG"))
    merchant.edit("mug", UNFINISHED)

    shop.sync(simple("MUG", "8.00", name={EN: "Beaker"}))

    data = versions(merchant)
    assert data["current"]["name"] == data["staged"]["name"] == {EN: "Beaker"}
    assert (data["current"].get("metaTitle"), data["staged"]["metaTitle"]) == (None, {EN: "Unfinished"})
    assert shop.prices("MUG") == {"EUR": "8.00"}
    shop.assert_settled()


@both_models
def test_a_draft_with_staged_edits_is_not_published_unasked(shop, merchant):
    shop.sync(simple("MUG", status="draft"))
    merchant.edit("mug", UNFINISHED)

    summary = shop.sync(simple("MUG", "8.00", status="active"))

    assert (versions(merchant)["published"], losses(summary)) == (False, {("obstructed", "status")})
    assert shop.prices("MUG") == {"EUR": "8.00"}
    shop.assert_settled()


@both_models
def test_publish_staged_publishes_them(shop, merchant):
    shop.sync(shirt("S", status="draft"))
    merchant.edit("shirt", UNFINISHED)
    connect(shop, publish_staged=True)

    shop.sync(shirt("M", "S", status="active"))

    data = versions(merchant, "shirt")
    assert (data["published"], data["hasStagedChanges"]) == (True, False)
    assert data["current"]["metaTitle"] == {EN: "Unfinished"}
    assert set(merchant.variants("shirt")) == {"SHIRT-M", "SHIRT-S"}
    shop.assert_settled()


def test_a_variant_that_is_only_staged_stays_so(shop, merchant):
    shop.sync(shirt("S"))
    merchant.edit("shirt", act("addVariant", sku=own("PLANNED")))

    shop.sync(shirt("M", "S"))

    assert list(merchant.variants("shirt")) == ["SHIRT-M", "SHIRT-S"]
    assert own("PLANNED") in [each["sku"] for each in variants_of(merchant.product("shirt"), "staged")]
    shop.assert_settled()


def test_a_price_changes_although_another_is_staged_for_it(shop, merchant):
    shop.sync(simple("MUG"))
    (held,) = merchant.variants("mug")["MUG"]["prices"]
    merchant.edit(
        "mug", act("changePrice", priceId=held["id"], price={"value": held["value"] | {"centAmount": 1}})
    )

    shop.sync(simple("MUG", "8.00"))

    assert shop.prices("MUG") == {"EUR": "8.00"}


def test_a_change_that_staged_edits_stand_in_the_way_of_fails_and_says_so(shop, merchant):
    shop.sync(shirt("S", "M"))
    merchant.edit("shirt", act("removeVariant", sku=own("SHIRT-M")))

    summary = shop.sync(shirt("S", variant("SHIRT-M", "8.00", size="M")), may_fail=True)

    assert "staged" in summary.failures[0].reason
    assert "Publish or revert" in summary.failures[0].reason
    assert shop.prices("SHIRT-M") == {"EUR": "10.00"}


@pytest.mark.parametrize("model", ["modular"])
def test_a_modular_variants_staged_edits_stay_staged(shop, merchant):
    shop.sync(shirt("S"))
    merchant.update("variants", merchant.all("variants")[0], act("addExternalImage", image=image("draft")))

    shop.sync(shirt(variant("SHIRT-S", size="S", barcode="4006381333931")))

    (held,) = merchant.all("variants")
    assert (held["current"]["images"], held["staged"]["images"]) == ([], [image("draft")])
    assert shop.variant("SHIRT-S").barcode == "4006381333931"


@both_models
def test_a_product_is_off_sale_before_it_gets_a_drafts_price(shop, merchant, wire):
    shop.sync(simple("MUG"))
    wire.once(writing("products"), crash_afterwards)

    with pytest.raises(Crash):
        shop.sync(simple("MUG", "6.00", status="draft"))

    assert (versions(merchant)["published"], shop.prices("MUG")) == (False, {"EUR": "10.00"})


def test_a_product_is_published_only_once_it_has_its_standalone_prices(shop, merchant, wire):
    connect(shop, price_mode="standalone")
    wire.once(writing("standalone-prices"), crash_afterwards)
    with pytest.raises(Crash):
        shop.sync(shirt("S", "M"))
    assert [each["masterData"]["published"] for each in merchant.all("products")] == [False]

    shop.sync()

    assert (versions(merchant, "shirt")["published"], len(merchant.standalone_prices())) == (True, 2)


@pytest.mark.parametrize("model", ["modular"])
def test_a_draft_that_was_stopped_on_its_way_on_sale_gets_there(shop, merchant, wire):
    shop.sync(shirt("S", "M", status="draft"))
    wire.once(writing("variants"), crash_afterwards)
    with pytest.raises(Crash):
        shop.sync(shirt("S", "M", status="active"))

    shop.sync()

    assert [each["published"] for each in merchant.variants("shirt").values()] == [True, True]
    shop.assert_settled()


@pytest.mark.parametrize("model", ["modular"])
def test_a_variant_that_the_merchant_withdrew_stays_so_if_the_source_is_silent(shop, merchant):
    shop.sync(shirt("S", "M", status="active"))
    merchant.update(
        "variants", max(merchant.all("variants"), key=lambda each: each["variantId"]), act("unpublish")
    )

    shop.sync(shirt("S", "M", "L", status="active"))

    assert [each["published"] for each in merchant.variants("shirt").values()] == [True, False, True]


def test_a_product_that_is_hidden_everywhere_is_a_draft(shop, merchant):
    summary = shop.sync(simple("MUG", visibility=(Visibility(channel="Web", level="hidden", main=True),)))

    assert (versions(merchant)["published"], losses(summary)) == (False, {("adjusted", "status")})


@both_models
def test_a_source_is_read_current_or_staged_and_a_draft_always_staged(shop, merchant):
    def titles(data):
        connect(shop, data=data)
        return {each.key: each.seo.title.get(EN) for each in shop.products()}

    shop.sync(simple("MUG"), simple("CUP", status="draft"))
    for key in ("mug", "cup"):
        merchant.edit(key, UNFINISHED)

    assert titles("current") == {own("mug"): None, own("cup"): "Unfinished"}
    assert titles("staged") == {own("mug"): "Unfinished", own("cup"): "Unfinished"}
