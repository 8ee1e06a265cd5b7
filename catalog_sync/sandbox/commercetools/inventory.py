"""Inventory entries. What carts have reserved is on stock, and not available."""

from typing import Annotated

from pydantic import Field

from catalog_sync.sandbox.commercetools import errors, fields
from catalog_sync.sandbox.commercetools.documents import Json, assign, present
from catalog_sync.sandbox.commercetools.forms import Form, built_by
from catalog_sync.sandbox.commercetools.kinds import Edit, Kind, actions, sets
from catalog_sync.sandbox.commercetools.prices import require_role
from catalog_sync.sandbox.commercetools.shop import Shop
from catalog_sync.sandbox.commercetools.store import Term, links
from catalog_sync.sandbox.commercetools.values import ChannelLink, Custom, Filled, Int64, Key, Moment

_Count = Annotated[int, Field(ge=0, lt=2**63)]
_CartQuantity = Annotated[int, Field(ge=1, lt=2**31)]
_Minutes = Annotated[int, Field(ge=1, le=31 * 24 * 60)]


def _levels(shop: Shop, *, reorder_point: _Count | None = None, safety_stock: _Count | None = None) -> Json:
    return present(reorderPoint=reorder_point, safetyStock=safety_stock)


def _create(
    shop: Shop,
    *,
    sku: Filled,
    quantity_on_stock: Int64,
    key: Key | None = None,
    supply_channel: ChannelLink | None = None,
    restockable_in_days: Int64 | None = None,
    expected_delivery: Moment | None = None,
    min_cart_quantity: _CartQuantity | None = None,
    max_cart_quantity: _CartQuantity | None = None,
    reservation_expiration_in_minutes: _Minutes | None = None,
    stock_levels: Annotated[Json, built_by(_levels)] | None = None,
    custom: Custom | None = None,
) -> Json:
    if supply_channel:
        require_role(shop, supply_channel, "InventorySupply")
    return present(
        key=key,
        sku=sku,
        supplyChannel=supply_channel,
        quantityOnStock=quantity_on_stock,
        availableQuantity=quantity_on_stock,
        restockableInDays=restockable_in_days,
        expectedDelivery=expected_delivery,
        minCartQuantity=min_cart_quantity,
        maxCartQuantity=max_cart_quantity,
        reservationExpirationInMinutes=reservation_expiration_in_minutes,
        stockLevels=stock_levels or None,
    )


def slot_of(entry: Json) -> str:
    """Name the SKU and the supply channel, which at most one entry has together."""
    return f"{entry.get('supplyChannel', {}).get('id', '')}/{entry['sku']}"


def _terms(entry: Json) -> list[Term]:
    return [("sku", entry["sku"]), ("slot", slot_of(entry)), *links(entry.get("supplyChannel"))]


def _check(shop: Shop, entry: Json) -> None:
    if shop.is_taken("inventory-entry", entry, "slot", slot_of(entry)):
        raise errors.duplicate_field("sku", entry["sku"])
    if entry.get("minCartQuantity", 1) > entry.get("maxCartQuantity", 2**31):
        raise errors.invalid_operation("minCartQuantity is more than maxCartQuantity.")


def availability(shop: Shop, sku: str) -> Json:
    """The summary that a product shows with its variant."""
    summary: Json = {}
    for entry in shop["inventory-entry"].having("sku", sku):
        stock = present(
            id=entry["id"],
            version=entry["version"],
            isOnStock=entry["availableQuantity"] > 0,
            availableQuantity=entry["availableQuantity"],
            restockableInDays=entry.get("restockableInDays"),
        )
        if "supplyChannel" in entry:
            summary.setdefault("channels", {})[entry["supplyChannel"]["id"]] = stock
        else:
            summary.update(stock)
    return summary


def touch_products(shop: Shop, sku: str) -> None:
    """Raise the version of the product whose variant shows this SKU's availability, as the platform does."""
    for product in shop["product"].having("sku", sku):
        shop["product"].put(product | {"version": product["version"] + 1})


def _spread(shop: Shop, old: Json | None, entry: Json) -> None:
    if old is None or old["availableQuantity"] != entry["availableQuantity"]:
        touch_products(shop, entry["sku"])


def _change_quantity(edit: Edit, *, quantity: Int64) -> None:
    reserved = edit.target["quantityOnStock"] - edit.target["availableQuantity"]
    edit.target.update(quantityOnStock=quantity, availableQuantity=quantity - reserved)


def _add_quantity(edit: Edit, *, quantity: _Count) -> None:
    _change_quantity(edit, quantity=edit.target["quantityOnStock"] + quantity)


def _remove_quantity(edit: Edit, *, quantity: _Count) -> None:
    _change_quantity(edit, quantity=edit.target["quantityOnStock"] - quantity)


def _set_channel(edit: Edit, *, supply_channel: ChannelLink | None = None) -> None:
    if supply_channel:
        require_role(edit.shop, supply_channel, "InventorySupply")
    assign(edit.target, "supplyChannel", supply_channel)


def _set_limits(
    edit: Edit,
    *,
    min_cart_quantity: _CartQuantity | None = None,
    max_cart_quantity: _CartQuantity | None = None,
) -> None:
    assign(edit.target, "minCartQuantity", min_cart_quantity)
    assign(edit.target, "maxCartQuantity", max_cart_quantity)


def _sets_level(name: str) -> Form[None]:
    def change(edit: Edit, *, quantity: _Count | None = None) -> None:
        levels = present(**{**edit.target.get("stockLevels", {}), name: quantity})
        assign(edit.target, "stockLevels", levels or None)

    return Form(change)


INVENTORY_ENTRY = Kind(
    type_id="inventory-entry",
    path="inventory",
    scopes=("products",),
    fields={
        **fields.RESOURCE,
        "sku": "text",
        "supplyChannel": fields.LINK,
        "quantityOnStock": "number",
        "availableQuantity": "number",
        "restockableInDays": "number",
        "expectedDelivery": "moment",
    },
    draft=Form(_create),
    actions=actions(
        {
            "setKey": sets("key", Key | None),
            "changeQuantity": _change_quantity,
            "addQuantity": _add_quantity,
            "removeQuantity": _remove_quantity,
            "setSupplyChannel": _set_channel,
            "setRestockableInDays": sets("restockable_in_days", Int64 | None),
            "setExpectedDelivery": sets("expected_delivery", Moment | None),
            "setInventoryLimits": _set_limits,
            "setReservationExpirationInMinutes": sets("reservation_expiration_in_minutes", _Minutes | None),
            "setReorderPoint": _sets_level("reorderPoint"),
            "setSafetyStock": _sets_level("safetyStock"),
        }
    ),
    terms=_terms,
    check=_check,
    spread=_spread,
    release=lambda shop, entry: touch_products(shop, entry["sku"]),
)
