"""Things that happen in a shop without catalog-sync."""

from contextlib import contextmanager

from tests.builders import own
from tests.shopware_admin import new_id

ALWAYS_RULE = "5b0c7f0e3a1d4c6f9e2b8a47d1c3e5f9"


def add_price_for_everyone(shop, sku, amount):
    """Give a product an advanced price under a rule that always matches."""
    condition = {"id": ALWAYS_RULE, "type": "alwaysValid"}
    with shop.admin() as admin:
        admin.upsert(
            "rule", {"id": ALWAYS_RULE, "name": "Test sale", "priority": 100, "conditions": [condition]}
        )
        row = {"id": new_id(), "ruleId": ALWAYS_RULE, "quantityStart": 1, "price": [admin.price(amount)]}
        admin.edit(sku, prices=[row])


def put_on_sale(shop, sku, amount, **columns):
    """Create a product in the storefront, and return its id."""
    visibility = {"salesChannelId": shop.channel["id"], "visibility": 30}
    with shop.admin() as admin:
        return admin.add(sku, price=[admin.price(amount)], visibilities=[visibility], **columns)


@contextmanager
def open_order(shop, product_id, quantity):
    """Have a guest order a product. The order and the guest are deleted afterwards."""
    guest = shop.new_buyer()
    name = {"firstName": "Test", "lastName": "Guest"}
    address = {
        "street": "Teststr. 1",
        "zipcode": "10115",
        "city": "Berlin",
        "countryId": guest.countries["DE"],
    }
    details = {
        "email": f"{own('guest')}@example.invalid",
        "billingAddress": address,
        "storefrontUrl": guest.url,
    }
    customer = guest.call("POST", "/account/register", name | details | {"guest": True})
    try:
        guest.fill_cart(product_id, quantity=quantity)
        guest.call("POST", "/checkout/order", {})
        yield
    finally:
        with shop.admin() as admin:
            for order in admin.search("order", **{"orderCustomer.customerId": customer["id"]}):
                admin.delete("order", {"id": order["id"]})
            admin.delete("customer", {"id": customer["id"]})
