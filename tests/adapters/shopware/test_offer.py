"""What is on sale in a Shopware, and how much of it, as a source and as a target."""

import json

import pytest

from catalog_sync.canonical import StockLevel
from tests.builders import category, own, shirt, simple, variant
from tests.chain import chain
from tests.project import counts, losses
from tests.shopware_admin import Admin, new_id


def order(admin, number, quantity):
    item = {"productId": admin.row(number)["id"], "quantity": quantity, "order": {"id": new_id()}}
    admin.upsert("order_line_item", item)


def test_stock_in_open_orders_is_not_for_sale_in_6_5(tmp_path):
    with (
        chain(tmp_path, "shopware", "shopware", version="6.5") as shops,
        Admin(shops.connections["old"]) as old,
        Admin(shops.connections["new"]) as new,
    ):
        shops.stock(simple("MUG", stock=(StockLevel(quantity=10),)))
        order(old, "MUG", 3)
        shops.sync()
        assert new.row("MUG")["availableStock"] == 7

        order(new, "MUG", 2)
        assert shops.verify().differences == 1
        shops.sync(full=True)
        assert (new.row("MUG")["stock"], new.row("MUG")["availableStock"]) == (9, 7)
        shops.assert_settled(full=True)


def test_a_product_in_an_inactive_channel_does_not_go_on_sale(shops, old, new):
    shops.stock(simple("MUG"))
    old.upsert("sales_channel", {"id": old.storefront()["id"], "active": False})

    assert losses(shops.sync()) == {("adjusted", "visibility")}
    assert new.row("MUG", "visibilities")["visibilities"] == []


def test_an_inactive_channel_in_the_target_is_a_difference(shops, new):
    shops.stock(simple("MUG"), simple("DRAFT", status="draft"))
    new.upsert("sales_channel", {"id": new.storefront()["id"], "active": False})

    assert losses(shops.sync()) == {("obstructed", "visibility")}
    assert [change.product for change in shops.verify().changes] == [own("MUG")]


def test_an_adopted_product_in_no_channel_is_a_difference(shopware, admin):
    admin.add("MUG")
    assert ("obstructed", "visibility") in losses(shopware.sync(simple("MUG", status="active")))
    assert shopware.verify().differences == 1


def test_an_inactive_variant_without_a_price_does_not_fail_its_product(shopware, admin):
    shopware.sync(shirt("S", "M"))
    unpriced = (variant(f"SHIRT-{size}", size=size, active=False, prices=()) for size in "ML")

    assert counts(shopware.sync(shirt("S", *unpriced))) == {"updated": 1}

    assert (admin.row("SHIRT-M")["active"], shopware.prices("SHIRT-S")) == (False, {"EUR": "10.00"})
    assert admin.search("product", productNumber=own("SHIRT-L")) == []
    shopware.assert_settled()


def in_category(sku, name, **fields):
    return simple(sku, categories=(category(name, **fields),))


@pytest.fixture
def sale():
    """A category's name that no other test has used in a real shop."""
    return own(f"Sale {new_id()}")


def test_a_category_that_a_sync_made_is_hidden_and_shown_with_the_sources(shopware, admin, sale):
    for is_active in (False, True, False):
        summary = shopware.sync(in_category("MUG", sale, active=is_active))
        assert (admin.one("category", name=sale)["active"], losses(summary)) == (is_active, set())
        shopware.assert_settled()


def test_a_hidden_parent_category_stays_hidden(shopware, admin, sale):
    shopware.sync(in_category("MUG", f"{sale} mugs", parent=category(sale, active=False)))
    assert [admin.one("category", name=name)["active"] for name in (sale, f"{sale} mugs")] == [False, True]


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        ({"active": True}, False),
        ({"active": False}, True),
        ({"productAssignmentType": "product_stream"}, True),
    ],
)
def test_the_merchants_category_is_left_as_it_is_and_is_a_difference(shopware, admin, sale, theirs, ours):
    admin.upsert("category", {"name": sale, "parentId": admin.storefront()["navigationCategoryId"], **theirs})

    assert losses(shopware.sync(in_category("MUG", sale, active=ours))) == {("obstructed", "categories")}

    assert theirs.items() <= admin.one("category", name=sale).items()
    assert shopware.verify().differences == 1


def test_two_categories_of_one_name_do_not_take_turns(shopware, admin, sale):
    shopware.sync(in_category("MUG", sale, key="new", active=True), in_category("CUP", sale, active=False))

    assert losses(shopware.assert_settled()) == {("obstructed", "categories")}
    assert admin.one("category", name=sale)["active"] is False


def test_a_source_says_that_a_category_is_hidden_and_nothing_more(shops, new):
    shops.stock(in_category("MUG", "Sale", active=False))

    (hidden,) = shops.products("old")[0].categories
    assert (hidden.active, hidden.extensions) == (False, {})
    shops.sync()
    assert new.one("category", name="Sale")["active"] is False


def test_a_canonical_file_that_hides_a_category_in_its_extension_is_heeded(shopware, admin, sale):
    shopware.sync(in_category("MUG", sale, extensions={"shopware": {"active": False}}))
    assert admin.one("category", name=sale)["active"] is False
    shopware.assert_settled()


def test_references_that_all_lead_nowhere_do_not_empty_the_targets_sets(project):
    def sync(**references):
        row = {"id": "1" * 32, "productNumber": own("MUG"), "name": "Mug", "tax": {"taxRate": 19}}
        row["price"] = [{"currencyId": "b7d2554b0ce847cd82f3ac9bd1c0dfca", "gross": 11.9, "net": 10}]
        (project.folder / "product.json").write_text(json.dumps([row | references]))
        project.read_from("shopware", path="product.json", currency="EUR", locale="en-GB")
        return project.sync()

    sync(tags=[{"id": "2" * 32, "name": "gift"}], categories=[{"id": "3" * 32, "name": "Mugs"}])
    summary = sync(tags=[{"id": "2" * 32}], categories=[{"id": "3" * 32}])

    assert losses(summary) == {("unreadable", "tags"), ("unreadable", "categories")}
    assert (project.shown("MUG").tags, len(project.shown("MUG").categories)) == (("gift",), 1)


@pytest.mark.parametrize("policy", ["target", "fail"])
def test_a_cross_selling_that_waits_for_its_product_is_no_ones_edit(project, policy):
    group = {"name": {"en-GB": "Goes with"}, "active": True, "products": [own("CUP")]}
    mug = simple("MUG", extensions={"shopware": {"crossSellings": [group]}})

    assert losses(project.sync(mug, simple("CUP"), on_conflict=policy)) == set()

    with Admin(project.connections["new"]) as admin:
        assert admin.one("product-cross-selling-assigned-products")["productId"] == admin.row("CUP")["id"]


@pytest.mark.parametrize("field", ["active", "visibility", "stock"])
def test_a_variant_that_the_merchant_has_put_out_of_reach_is_a_difference(shopware, admin, field):
    few = variant("SHIRT-M", size="M", stock=(StockLevel(quantity=3),), stock_policy="deny")
    shopware.sync(shirt("S", few, slug={"en-GB": own(new_id())}))
    elsewhere = {"salesChannelId": admin.one("sales-channel", name="Headless")["id"], "visibility": 30}
    edits = {
        "active": {"active": False},
        "visibility": {"visibilities": [elsewhere]},
        "stock": {"minPurchase": 5},
    }
    admin.edit("SHIRT-M", **edits[field])

    assert losses(shopware.assert_settled()) == {("obstructed", field)}
    assert shopware.verify().differences == 1
