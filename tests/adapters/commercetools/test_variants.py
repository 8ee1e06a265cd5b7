import json

import pytest

from catalog_sync.canonical import AttributeDefinition, Choice, Media, ProductType
from tests.adapters.commercetools.support import attribute, both_models, connect, stock, thorough, writing
from tests.builders import EN, family, own, shirt, variant
from tests.commercetools_admin import values_of, variants_of
from tests.project import counts, losses
from tests.sandbox.commercetools.client import act, definition


def sizes(merchant):
    return {sku: values_of(each)["test-size"]["key"] for sku, each in merchant.variants("shirt").items()}


def ids(merchant):
    return {sku: each["id"] for sku, each in merchant.variants("shirt").items()}


@both_models
@pytest.mark.parametrize("now", ["M S", "L M", *thorough("L XL")])
def test_the_sources_first_variant_becomes_the_master(shop, merchant, now):
    shop.sync(shirt("S", "M"))
    before, now = ids(merchant), now.split()

    shop.sync(shirt(*now))

    assert shop.shown(f"SHIRT-{now[0]}").variants[0].sku == own(f"SHIRT-{now[0]}")
    assert sizes(merchant) == {f"SHIRT-{size}": size for size in now}
    assert all(before.get(sku, id_) == id_ for sku, id_ in ids(merchant).items())
    assert not merchant.product("shirt")["masterData"]["hasStagedChanges"]
    shop.assert_settled()


def test_a_master_without_a_sku_replaces_all_variants(shop, merchant):
    shop.sync(shirt("S", "M"))

    shop.sync(shirt(variant(None, "7.00", id="l", size="L"), "XL"))

    data = merchant.product("shirt")["masterData"]["current"]
    assert ("sku" in data["masterVariant"], data["masterVariant"]["prices"][0]["value"]["centAmount"]) == (
        False,
        700,
    )
    assert [each["sku"] for each in data["variants"]] == [own("SHIRT-XL")]
    shop.assert_settled()


@both_models
def test_two_variants_swap_their_option_values(shop, merchant):
    shop.sync(shirt(variant("A", size="S"), variant("B", size="M")))
    before = ids(merchant)

    shop.sync(shirt(variant("A", size="M"), variant("B", size="S")))

    assert (sizes(merchant), ids(merchant)) == ({"A": "M", "B": "S"}, before)
    shop.assert_settled()


@both_models
def test_a_product_gains_an_option_and_loses_another(shop, merchant):
    shop.sync(shirt(variant("A", size="S"), variant("B", size="M")))

    shop.sync(shirt(variant("A", colour="Red"), variant("B", colour="Blue")))

    assert [list(values_of(each)) for each in merchant.variants("shirt").values()] == [["test-colour"]] * 2
    shop.assert_settled()


@both_models
def test_a_value_for_the_whole_product_changes_while_a_variant_is_added(shop, merchant, model):
    shop.sync(shirt("S", "M", attributes=(attribute("fabric", "text", "Wool"),)))

    shop.sync(shirt("M", "L", attributes=(attribute("fabric", "text", "Silk"),)))

    data, definition = (
        merchant.product("shirt")["masterData"]["current"],
        merchant.definitions("shirt")["fabric"],
    )
    if model == "classic":
        assert definition["attributeConstraint"] == "SameForAll"
        assert [values_of(each)["fabric"] for each in merchant.variants("shirt").values()] == ["Silk"] * 2
    else:
        assert (definition["level"], values_of(data)) == ("Product", {"fabric": "Silk"})
    shop.assert_settled()


def test_a_variant_of_the_merchants_gets_the_new_common_value_and_stays(shop, merchant):
    shop.sync(shirt("S", attributes=(attribute("fabric", "text", "Wool"),)))
    common = [{"name": "fabric", "value": "Wool"}]
    merchant.edit("shirt", act("addVariant", sku=own("THEIRS"), attributes=common, staged=False))

    shop.sync(shirt("S", attributes=(attribute("fabric", "text", "Silk"),)))

    assert values_of(merchant.variants("shirt")["THEIRS"]) == {"fabric": "Silk"}


@pytest.mark.slow
def test_more_actions_than_a_request_takes_are_sent_in_chunks(shop, merchant, wire):
    def with_pictures(count):
        return shirt("S", "M", media=tuple(Media(url=f"https://img.example/{n}.jpg") for n in range(count)))

    shop.sync(with_pictures(0))
    wire.exchanges.clear()

    shop.sync(with_pictures(251))

    sent = [json.loads(request.content) for request, _ in wire.exchanges if writing("products")(request)]
    assert [len(body["actions"]) for body in sent] == [500, 2]
    assert [len(each["images"]) for each in merchant.variants("shirt").values()] == [251, 251]


def test_a_product_over_the_variant_limit_is_named_and_not_cut_short(shop, merchant):
    connect(shop, max_variants=2)

    summary = shop.sync(shirt("S", "M", "L"), family("CAP", variant("CAP")), may_fail=True)

    assert counts(summary) == {"created": 1, "failed": 1}
    assert "3 variants" in summary.failures[0].reason
    assert [each["key"] for each in merchant.all("products")] == [own("cap")]


@pytest.mark.slow
def test_a_product_at_the_variant_limit_replaces_all_its_variants(shop, merchant):
    shop.sync(shirt(*(f"old-{n}" for n in range(100))))

    shop.sync(shirt(*(f"new-{n}" for n in range(100))), force=True)

    assert list(sizes(merchant).values()) == [f"new-{n}" for n in range(100)]


@both_models
def test_a_removed_variant_leaves_its_inventory_and_takes_its_standalone_prices(shop, merchant):
    connect(shop, price_mode="standalone")
    shop.sync(shirt("S", variant("SHIRT-M", size="M", stock=stock(3))))

    shop.sync(shirt("S"))

    assert (merchant.stock(), merchant.standalone_prices()) == ({"SHIRT-M": 3}, {("SHIRT-S", "EUR"): 1000})


def test_an_inactive_variant_of_a_classic_catalog_has_no_price_until_it_is_active(shop):
    shop.sync(shirt("S", "M"))

    summary = shop.sync(shirt("S", variant("SHIRT-M", size="M", active=False)))

    assert (shop.prices("SHIRT-M"), losses(summary)) == ({}, {("adjusted", "active")})
    shop.sync(shirt("S", "M"))
    assert shop.prices("SHIRT-M") == {"EUR": "10.00"}


@pytest.mark.parametrize("model", ["modular"])
def test_an_inactive_variant_of_a_modular_catalog_is_unpublished(shop, merchant):
    shop.sync(shirt("S", "M"))

    shop.sync(shirt("S", variant("SHIRT-M", size="M", active=False)))

    assert [each["published"] for each in merchant.variants("shirt").values()] == [True, False]
    shop.assert_settled()


@both_models
def test_variants_that_no_option_tells_apart_get_one(shop, merchant):
    summary = shop.sync(shirt(variant("A", size="S"), variant("B", size="S")))

    assert list(merchant.variants("shirt")) == ["A", "B"]
    assert ("generated", "options") in losses(summary)
    shop.assert_settled()


def test_negative_stock_is_zero_and_reported(shop, merchant):
    summary = shop.sync(shirt(variant("A", size="S", stock=stock(-2))))

    assert merchant.stock() == {"A": 0}
    assert ("adjusted", "stock") in losses(summary)
    shop.assert_settled()


@pytest.mark.parametrize("key", ["navy blue", "Navy Blue"])
def test_an_option_value_that_changes_only_its_case_is_reported_as_kept(shop, merchant, key):
    def coloured(key, name):
        product = shirt(variant("A", colour=key), variant("B", colour="Red"))
        (option,) = product.options
        values = (Choice(key=key, name={EN: name}), option.values[1])
        return product.but(options=(option.but(values=values),))

    shop.sync(coloured("navy blue", "navy blue"))

    summary = shop.sync(coloured(key, "Navy Blue"))

    assert values_of(merchant.variants("shirt")["A"])["test-colour"]["label"] == {EN: "navy blue"}
    assert losses(summary) == {("kept", "options.values")}
    shop.assert_settled()


def test_equal_variants_are_told_apart_though_a_sku_is_the_position_of_another(shop, merchant):
    shop.sync(shirt(variant("A", size="S").but(sku="2"), variant(None, id="b", size="S")))

    told = [values_of(each)["catalog-variant"]["key"] for each in variants_of(merchant.product("shirt"))]
    assert told == ["2", "2 (2)"]
    shop.assert_settled()


@pytest.mark.parametrize(("sizes", "is_declared"), [(("1", "1.0"), False), (("1", "1"), True)])
def test_variants_that_the_targets_type_makes_equal_are_told_apart(shop, merchant, sizes, is_declared):
    merchant.create_type("shirts", definition("test-size", "number", attributeConstraint="CombinationUnique"))
    declared = (AttributeDefinition(key="care", name={EN: "Care"}, type="text"),) if is_declared else ()
    kind = ProductType(key="shirts", name={EN: "shirts"}, attributes=declared)

    summary = shop.sync(shirt(variant("A", size=sizes[0]), variant("B", size=sizes[1]), product_type=kind))

    assert list(merchant.variants("shirt")) == ["A", "B"]
    assert ("generated", "options") in losses(summary)
    shop.assert_settled()
