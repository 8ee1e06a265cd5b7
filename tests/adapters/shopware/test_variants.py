from catalog_sync.canonical import Visibility
from tests.builders import EN, family, own, shirt, simple, variant
from tests.project import counts, losses
from tests.shopware_admin import new_id


def amounts(row):
    return row["price"] and [entry["gross"] for entry in row["price"]]


def test_variants_inherit_what_equals_the_parent(shopware, admin):
    sizes = [
        variant(f"SHIRT-{size}", amount, size=size, weight_grams=200)
        for size, amount in zip("SML", ("9", "10", "10"), strict=True)
    ]
    shopware.sync(shirt(*sizes))

    rows = [admin.row(number) for number in ("shirt", "SHIRT-S", "SHIRT-M", "SHIRT-L")]
    assert [amounts(row) for row in rows] == [[10], [9], None, None]
    assert [row["weight"] for row in rows] == [0.2, None, None, None]
    assert [row["taxId"] is None for row in rows] == [False, True, True, True]


def test_a_variant_without_a_barcode_does_not_inherit_one(shopware, admin):
    shopware.sync(shirt(*(variant(f"SHIRT-{size}", size=size, barcode="123") for size in "SM")))
    assert admin.row("shirt")["ean"] == "123"

    shopware.sync(
        shirt(variant("SHIRT-S", size="S", barcode="123"), variant("SHIRT-M", size="M", barcode=None))
    )
    assert [admin.row(number)["ean"] for number in ("shirt", "SHIRT-S", "SHIRT-M")] == [None, "123", None]


def test_a_price_change_of_the_variant_that_lent_the_parent_its_price_spares_the_others(shopware, admin):
    shopware.sync(shirt("S", "M"))
    admin.add("SHIRT-THEIRS", parentId=admin.row("shirt")["id"])

    shopware.sync(shirt(variant("SHIRT-S", "7", size="S"), variant("SHIRT-M", "7", size="M")))

    assert [shopware.prices(f"SHIRT-{size}")["EUR"] for size in ("S", "M", "THEIRS")] == [
        "7.00",
        "7.00",
        "10.00",
    ]


def test_the_configurator_has_the_values_in_use_in_the_order_of_the_source(shopware, admin):
    def selector():
        settings = sorted(
            admin.row("shirt", "configuratorSettings")["configuratorSettings"],
            key=lambda row: row["position"],
        )
        return [admin.one("property-group-option", id=row["optionId"])["name"] for row in settings]

    shopware.sync(shirt("S", "M", "L"))
    assert selector() == ["S", "M", "L"]
    shopware.sync(shirt("XS", "L", "S"))
    assert selector() == ["XS", "L", "S"]


def test_the_axes_keep_their_order(shopware):
    shopware.sync(family("SHIRT", variant("A", size="S", colour="Red"), variant("B", size="M", colour="Red")))
    assert [option.name[EN] for option in shopware.shown("A").options] == ["Test size", "Test colour"]


def test_values_that_differ_only_in_case_stay_two_variants(shopware):
    shopware.sync(shirt(variant("A", size="Twin m"), variant("B", size="Twin M")))
    assert [value.name[EN] for value in shopware.shown("A").options[0].values] == ["Twin m", "Twin M"]
    shopware.assert_settled()


def test_the_merchants_family_is_adopted_with_its_number_and_its_variants(shopware, admin):
    group = new_id()
    admin.upsert(
        "property_group",
        {"id": group, "name": own("Fit"), "options": [{"id": (slim := new_id()), "name": "Slim"}]},
    )
    parent = admin.add("10001")
    child = admin.add("TROUSERS-SLIM", parentId=parent, options=[{"id": slim}])

    summary = shopware.sync(
        family("TROUSERS", variant("TROUSERS-SLIM", "49.00", options={own("fit"): "SLIM"}))
    )

    assert counts(summary) == {"updated": 1}
    assert admin.row("10001")["id"] == parent
    assert [option["id"] for option in admin.row("TROUSERS-SLIM", "options")["options"]] == [slim]
    assert (shopware.variant("TROUSERS-SLIM").id, shopware.prices("TROUSERS-SLIM")) == (
        child,
        {"EUR": "49.00"},
    )
    assert losses(summary) == {("kept", "key"), ("kept", "options")}
    shopware.assert_settled()


def test_a_variant_that_is_switched_on_sells_under_a_parent_that_is_off(shopware, admin):
    shopware.sync(shirt("S", "M"))
    admin.edit("shirt", active=False)
    admin.edit("SHIRT-M", active=True)
    shown = shopware.shown("SHIRT-S")
    assert (shown.status, [each.active for each in shown.variants]) == ("active", [False, True])

    shopware.sync(shirt("S", "M", status="draft"))
    assert [admin.row(number)["active"] for number in ("shirt", "SHIRT-M")] == [False, None]


def test_blank_and_repeated_skus_get_numbers_that_stay(shopware):
    twins = [variant("TWIN", size=size, id=size) for size in "SM"]
    summary = shopware.sync(shirt(*twins, variant(None, size="L", id="L"), "XL"))
    numbers = sorted(each.sku for each in shopware.shown("SHIRT-XL").variants)

    assert len(set(numbers)) == 4
    assert (
        sum(group.count for group in summary.loss_report if (group.kind, group.field) == ("generated", "sku"))
        == 3
    )

    shopware.lose_state()
    shopware.sync(shirt("XL", variant(None, size="L", id="L"), *reversed(twins)))
    assert sorted(each.sku for each in shopware.shown("SHIRT-XL").variants) == numbers


def test_a_family_whose_key_is_also_a_sku_gets_a_number_of_its_own(shopware):
    summary = shopware.sync(shirt(variant("Shirt", size="S"), "M"))
    assert shopware.shown("Shirt").key.startswith(own("shirt-"))
    assert losses(summary) == {("generated", "key")}
    assert losses(shopware.assert_settled()) == {("generated", "key")}


def test_each_level_of_visibility_is_stored_as_its_number(shopware, admin):
    for level, stored in (("link", [10]), ("search", [20]), ("everywhere", [30]), ("hidden", [])):
        shopware.sync(simple("MUG", visibility=(Visibility(channel="Online Store", level=level, main=True),)))
        assert [row["visibility"] for row in admin.row("MUG", "visibilities")["visibilities"]] == stored


def test_a_draft_stays_off_sale_when_the_job_does_not_own_the_status(shopware, admin):
    shopware.sync(simple("MUG", status="draft"), simple("CUP"), fields=["content", "variants", "prices"])
    assert (admin.row("MUG")["active"], admin.row("CUP")["active"]) == (False, True)
    assert len(admin.row("CUP", "visibilities")["visibilities"]) == 1


def test_a_value_that_changes_only_in_case_is_reported_since_products_share_it(shopware, admin):
    name = own(f"navy {new_id()}")
    shopware.sync(shirt(variant("A", size=name), "M"))

    summary = shopware.sync(shirt(variant("A", size=name.title()), "M"))

    assert losses(summary) == {("kept", "options")}
    assert [option["name"] for option in admin.row("A", "options")["options"]] == [name]
    shopware.assert_settled()
