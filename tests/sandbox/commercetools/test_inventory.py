"""Inventory entries, and the channels and customer groups that scope stock and prices."""

from tests.sandbox.commercetools.client import act, code, master, refused, variant


def test_a_sku_has_one_entry_for_each_channel_and_one_without(shop):
    depot = shop.channel("depot")
    shop.create("inventory", sku="A", quantityOnStock=1)
    entry = shop.create("inventory", sku="A", quantityOnStock=2, supplyChannel=depot)
    assert code(shop.create, "inventory", sku="A", quantityOnStock=3, supplyChannel=depot) == "DuplicateField"
    assert code(shop.update, "inventory", entry, act("setSupplyChannel")) == "DuplicateField"
    assert shop.get("inventory", where='sku = "A" and supplyChannel is defined')["results"] == [entry]


def test_quantities_change_and_may_fall_below_zero(shop):
    entry = shop.update(
        "inventory",
        shop.create("inventory", sku="A", quantityOnStock=9),
        act("changeQuantity", quantity=1),
        act("addQuantity", quantity=2),
        act("removeQuantity", quantity=5),
        act("setSafetyStock", quantity=1),
    )
    assert (entry["quantityOnStock"], entry["availableQuantity"]) == (-2, -2)
    assert entry["stockLevels"] == {"safetyStock": 1}
    limits = act("setInventoryLimits", minCartQuantity=3, maxCartQuantity=2)
    assert code(shop.update, "inventory", entry, limits) == "InvalidOperation"


def test_a_product_shows_its_stock_without_a_new_timestamp(shop):
    product, depot = shop.product("mug", variant("A")), shop.channel("depot")
    shop.create("inventory", sku="A", quantityOnStock=0)
    shop.create("inventory", sku="A", quantityOnStock=4, supplyChannel=depot)
    after = shop.reread("products", product)
    availability = master(after)["availability"]
    assert (availability["isOnStock"], availability["channels"][depot["id"]]["availableQuantity"]) == (
        False,
        4,
    )
    assert after["lastModifiedAt"] == product["lastModifiedAt"]


def test_a_channel_supplies_inventory_by_default_and_only_with_that_role(shop):
    channel = shop.create("channels", key="web")
    assert channel["roles"] == ["InventorySupply"]
    add, remove = (
        act("addRoles", roles=["ProductDistribution"]),
        act("removeRoles", roles=["InventorySupply"]),
    )
    assert code(shop.update, "channels", channel, remove) == "InvalidOperation"
    assert shop.update("channels", channel, add, remove)["roles"] == ["ProductDistribution"]
    error = refused(shop.create, "inventory", sku="A", quantityOnStock=1, supplyChannel={"key": "web"})
    assert (error["code"], error["missingRole"]) == ("MissingRoleOnChannel", "InventorySupply")


def test_a_customer_group_is_written_with_group_name_and_read_with_a_unique_name(shop):
    assert code(shop.create, "customer-groups", name="Trade") == "InvalidJsonInput"
    assert shop.create("customer-groups", groupName="Trade")["name"] == "Trade"
    assert refused(shop.create, "customer-groups", groupName="Trade")["field"] == "name"


def test_a_channel_takes_any_key_but_an_empty_one_and_needs_a_role(shop):
    for key in ("A", "Lager Süd", "store.de"):
        assert shop.create("channels", key=key)["key"] == key
    assert code(shop.create, "channels", key="") == "InvalidOperation"
    assert code(shop.create, "channels", key="web", roles=[]) == "InvalidOperation"


def test_what_a_cart_reserves_is_on_stock_and_not_available(shop):
    def counts():
        found = shop.reread("inventory", entry)
        return found["quantityOnStock"], found["availableQuantity"]

    shop.checked = False
    entry = shop.create("inventory", sku="A", quantityOnStock=5)
    draft = {"currency": "EUR", "inventoryMode": "ReserveOnCart", "lineItems": [{"sku": "A", "quantity": 3}]}
    cart = shop.create("carts", **draft)
    assert counts() == (5, 2)
    assert code(shop.create, "carts", **draft) == "OutOfStock"
    shop.update("inventory", shop.reread("inventory", entry), act("changeQuantity", quantity=10))
    assert counts() == (10, 7)
    shop.delete("carts", cart)
    assert counts() == (10, 10)


def test_a_change_of_availability_raises_the_version_of_the_product(shop):
    product = shop.product("mug", {"sku": "A"})
    entry = shop.create("inventory", sku="A", quantityOnStock=5)
    assert code(shop.edit, product, act("publish")) == "ConcurrentModification"
    product = shop.reread("products", product)
    shop.delete("inventory", entry)
    assert code(shop.edit, product, act("publish")) == "ConcurrentModification"
