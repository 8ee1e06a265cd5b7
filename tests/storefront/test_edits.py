"""After an edit in the shop that fails buyers, `verify` names that product and no other."""

import pytest

from tests.builders import own
from tests.storefront.merchant import add_price_for_everyone


def catalog(shelf):
    return f"""Handle,Title,Option1 Name,Option1 Value,Variant SKU,Variant Price,Product Category,\
Variant Inventory Tracker,Variant Inventory Policy,Variant Inventory Qty
        cap,Cap,Title,Default Title,CAP,12.00,Test hats,shopify,deny,3
        hat,Hat,Test size,S,HAT-S,20.00,{shelf} > Felt,shopify,deny,3
        hat,,,M,HAT-M,22.00,,shopify,deny,3"""


def switch_off_a_variant(shop, admin, shelf):
    admin.edit("HAT-M", active=False)


def leave_the_sales_channel(shop, admin, shelf):
    rows = admin.search("product-visibility", productId=admin.row("HAT-M")["parentId"])
    admin.delete("product_visibility", *({"id": row["id"]} for row in rows))


def move_a_variant_to_another_channel(shop, admin, shelf):
    other = next((row for row in admin.search("sales-channel") if row["id"] != shop.channel["id"]), None)
    other = other or pytest.skip("The shop has one sales channel")
    admin.edit("HAT-M", visibilities=[{"salesChannelId": other["id"], "visibility": 30}])


def empty_the_variant_selector(shop, admin, shelf):
    rows = admin.search("product-configurator-setting", productId=admin.row("HAT-M")["parentId"])
    admin.delete("product_configurator_setting", *({"id": row["id"]} for row in rows))


def ask_for_more_than_is_in_stock(shop, admin, shelf):
    admin.edit("HAT-M", minPurchase=5)


def reprice_the_parent_for_everyone(shop, admin, shelf):
    add_price_for_everyone(shop, "hat", 15)


def switch_off_the_category(shop, admin, shelf):
    admin.upsert("category", {"id": admin.one("category", **{"parent.name": shelf})["id"], "active": False})


def switch_off_the_parent_category(shop, admin, shelf):
    admin.upsert("category", {"id": admin.one("category", name=shelf)["id"], "active": False})


def remove_the_url(shop, admin, shelf):
    admin.delete("seo_url", *({"id": row["id"]} for row in admin.search("seo-url", seoPathInfo=own("hat"))))


@pytest.mark.parametrize(
    "edit",
    [
        switch_off_a_variant,
        leave_the_sales_channel,
        move_a_variant_to_another_channel,
        empty_the_variant_selector,
        ask_for_more_than_is_in_stock,
        reprice_the_parent_for_everyone,
        switch_off_the_category,
        switch_off_the_parent_category,
        remove_the_url,
    ],
)
def test_verify_names_the_product_that_buyers_complain_of(shop, edit):
    shelf = own(edit.__name__)
    offers = shop.read_csv(catalog(shelf))
    assert shop.migrate().differences == 0
    shop.wait_for_queue()

    with shop.admin() as admin:
        edit(shop, admin, shelf)

    assert {complaint.product for complaint in shop.complaints(offers)} == {own("hat")}
    assert shop.differences().keys() == {own("hat")}
