import pytest

from tests.sandbox.shopify.admin import Admin, sized


class Stock:
    def __init__(self, admin):
        self.admin = admin
        self.product = admin.set_product(**sized("S"))
        self.item = self.product["variants"][0]["inventoryItem"]["id"]
        self.shop, self.warehouse = admin.ids("locations")

    def set(self, key, quantity, expected, location=None, times=1):
        entry = {"inventoryItemId": self.item, "locationId": location or self.shop, "quantity": quantity}
        quantities = [{**entry, "changeFromQuantity": expected}] * times
        values = {"name": "available", "reason": "correction", "quantities": quantities}
        return self.admin.refusals("inventorySetQuantities", key, input=values)

    def levels(self):
        selection = 'inventoryLevels(first: 5) { nodes { quantities(names: ["available"]) { quantity } } }'
        levels = self.admin.get("inventoryItem", selection, id=self.item)["inventoryLevels"]["nodes"]
        return [level["quantities"][0]["quantity"] for level in levels]


@pytest.fixture
def stock(admin):
    return Stock(admin)


def test_quantity_is_set_only_from_the_expected_one(stock):
    assert stock.set("a", 5, 0) == []
    assert stock.set("b", 9, 0) == ["CHANGE_FROM_QUANTITY_STALE"]
    assert stock.levels() == [5]
    assert stock.set("c", 9, None) == []
    assert stock.levels() == [9]


def test_repeated_key_succeeds_without_a_second_effect(stock):
    assert stock.set("a", 5, 0) + stock.set("b", 7, 5) + stock.set("a", 5, 0) == []
    assert stock.levels() == [7]


def test_key_is_spent_for_a_day(stock):
    stock.set("a", 5, 0)
    stock.set("failed", 6, 0)
    assert stock.set("a", 6, 5) == ["IDEMPOTENCY_KEY_PARAMETER_MISMATCH"]
    assert stock.set("failed", 6, 0) == ["IDEMPOTENCY_PREVIOUS_ATTEMPT_FAILED"]
    stock.admin.time += 24 * 60 * 60
    assert stock.set("a", 6, 5) == []


def test_item_and_location_may_appear_once(stock):
    assert stock.set("a", 5, 0, times=2) == ["NO_DUPLICATE_INVENTORY_ITEM_ID_GROUP_ID_PAIR"]
    assert stock.levels() == [0]


def test_location_must_be_activated_first(stock):
    quantities = [{"locationId": stock.warehouse, "name": "available", "quantity": 3}]
    values = sized({"size": "S", "id": stock.product["variants"][0]["id"], "inventoryQuantities": quantities})
    assert stock.admin.refusals("productSet", identifier={"id": stock.product["id"]}, input=values) == [
        "INVALID_VARIANT"
    ]
    assert stock.set("a", 3, None, stock.warehouse) == ["ITEM_NOT_STOCKED_AT_LOCATION"]
    stock.admin.do("inventoryActivate", "", "b", inventoryItemId=stock.item, locationId=stock.warehouse)
    assert stock.set("c", 3, 0, stock.warehouse) == []
    assert stock.levels() == [0, 3]


def test_later_version_stocks_a_location_by_itself():
    stock = Stock(Admin(version="2026-10"))
    assert stock.set("a", 3, None, stock.warehouse) == []
    assert stock.levels() == [0, 3]


def test_last_location_cannot_be_deactivated(stock):
    place = {"inventoryItemId": stock.item, "locationId": stock.warehouse}
    second = stock.admin.do("inventoryActivate", "inventoryLevel { id }", "a", available=4, **place)
    first = stock.admin.get("location", "inventoryLevels(first: 1) { nodes { id } }")["inventoryLevels"][
        "nodes"
    ][0]
    stock.admin.do("inventoryDeactivate", inventoryLevelId=first["id"])
    assert stock.admin.refusals("inventoryDeactivate", inventoryLevelId=second["inventoryLevel"]["id"]) == [
        ""
    ]
    assert stock.levels() == [4]


def test_item_update_does_not_show_in_the_product_time(stock):
    admin = stock.admin
    before = admin.product(stock.product, "updatedAt")
    admin.time += 60
    admin.do("inventoryItemUpdate", id=stock.item, input={"sku": "NEW", "cost": "2.50"})
    assert admin.nodes("inventoryItems", "unitCost { amount }", query="sku:NEW") == [
        {"unitCost": {"amount": "2.5"}}
    ]
    assert admin.product(stock.product, "updatedAt") == before
    stock.set("a", 1, 0)
    assert admin.product(stock.product, "updatedAt") != before
