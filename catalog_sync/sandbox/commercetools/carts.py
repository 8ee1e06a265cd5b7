"""Carts, with only what it takes to reserve stock: creating one reserves, and deleting it releases."""

from typing import Annotated

from pydantic import Field

from catalog_sync.sandbox.commercetools import errors, fields
from catalog_sync.sandbox.commercetools.documents import Json, present, repeated, timestamp
from catalog_sync.sandbox.commercetools.forms import Form, built_by
from catalog_sync.sandbox.commercetools.inventory import slot_of, touch_products
from catalog_sync.sandbox.commercetools.kinds import Kind
from catalog_sync.sandbox.commercetools.shop import Shop
from catalog_sync.sandbox.commercetools.values import ChannelLink, Filled


def _line_item(
    shop: Shop,
    *,
    sku: Filled,
    quantity: Annotated[int, Field(ge=1)] = 1,
    supply_channel: ChannelLink | None = None,
) -> Json:
    item = present(sku=sku, quantity=quantity, supplyChannel=supply_channel)
    entry = shop["inventory-entry"].first("slot", slot_of(item))
    if entry is None or entry["availableQuantity"] < quantity:
        raise errors.refusal("OutOfStock", f'Fewer than {quantity} of "{sku}" are available.', skus=[sku])
    return item | {"inventoryEntryId": entry["id"]}


def _create(
    shop: Shop,
    *,
    currency: str,
    line_items: list[Annotated[Json, built_by(_line_item)]],
    inventory_mode: str = "None",
) -> Json:
    if inventory_mode != "ReserveOnCart" or repeated(map(slot_of, line_items)):
        raise errors.unsupported("carts other than those that reserve each of their SKUs once")
    return {"inventoryMode": inventory_mode, "lineItems": line_items}


def _move_stock(shop: Shop, cart: Json, sign: int) -> None:
    entries = shop["inventory-entry"]
    for item in cart["lineItems"]:
        for entry in entries.having("id", item["inventoryEntryId"]):
            entry["availableQuantity"] += sign * item["quantity"]
            entries.put(entry | {"version": entry["version"] + 1, "lastModifiedAt": timestamp()})
            touch_products(shop, entry["sku"])


CART = Kind(
    type_id="cart",
    path="carts",
    scopes=("orders",),
    fields=fields.RESOURCE,
    draft=Form(_create),
    actions={},
    terms=lambda cart: (),
    spread=lambda shop, old, cart: _move_stock(shop, cart, -1),
    release=lambda shop, cart: _move_stock(shop, cart, 1),
)
