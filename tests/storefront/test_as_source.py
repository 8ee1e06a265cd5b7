"""A Shopware that is the source passes on what its buyers see."""

import csv
from decimal import Decimal

from tests.builders import own
from tests.cases import JOB, SOURCE
from tests.storefront.merchant import add_price_for_everyone, open_order, put_on_sale


def exported(shop, sku):
    """Sync one product from the shop to a Shopify CSV, and return its row."""
    path = shop.project.folder / "upload.csv"
    shop.project.connections = {
        "old": shop.connection,
        "new": {"platform": "shopify", "path": str(path), **SOURCE},
    }
    shop.project.sync(**JOB, include={"skus": own(sku)})
    with path.open(encoding="utf-8-sig", newline="") as file:
        (row,) = csv.DictReader(file)
    return row


def test_the_price_is_the_advanced_one_that_everyone_pays(shop):
    product_id = put_on_sale(shop, "RUG", 349)
    add_price_for_everyone(shop, "RUG", 299)
    assert shop.buyer().pays(product_id) == 299

    assert Decimal(exported(shop, "RUG")["Variant Price"]) == 299


def test_the_stock_is_what_a_cart_still_takes(shop):
    product_id = put_on_sale(shop, "RUG", 349, stock=10, isCloseout=True)

    with open_order(shop, product_id, quantity=3):
        assert shop.buyer().fill_cart(product_id, quantity=10)[product_id]["quantity"] == 7
        assert exported(shop, "RUG")["Variant Inventory Qty"] == "7"
