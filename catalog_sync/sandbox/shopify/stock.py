"""Mutations that stock an item at a location, or change its quantity there."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from catalog_sync.sandbox.shopify.calls import Call, Resolvers
from catalog_sync.sandbox.shopify.errors import Problem, Rejected, failure, reject, reject_any, under
from catalog_sync.sandbox.shopify.idempotency import once
from catalog_sync.sandbox.shopify.inventory import SETTABLE, find_level, quantity_problems, set_level
from catalog_sync.sandbox.shopify.records import Item, Json, Location
from catalog_sync.sandbox.shopify.shop import Shop

resolvers = Resolvers()

_REASONS = re.compile(
    r"correction|cycle_count_available|damaged|other|promotion|quality_control|received|restock|safety_stock"
    r"|shrinkage|movement_(created|updated|received|canceled)|reservation_(created|deleted|updated)"
)


@dataclass(frozen=True)
class _Form:
    """How setting and adjusting differ."""

    entries: str
    amount: str
    names: tuple[str, ...]
    wrong_name: str
    repeated: str


_SET = _Form(
    "quantities", "quantity", SETTABLE, "INVALID_NAME", "NO_DUPLICATE_INVENTORY_ITEM_ID_GROUP_ID_PAIR"
)
_ADJUST = _Form("changes", "delta", ("available",), "INVALID_QUANTITY_NAME", "ADJUST_QUANTITIES_FAILED")


@resolvers.mutation("inventorySetQuantities")
def _set(call: Call) -> Json:
    return _compared_and_changed(call, _SET)


@resolvers.mutation("inventoryAdjustQuantities")
def _adjust(call: Call) -> Json:
    return _compared_and_changed(call, _ADJUST)


def _compared_and_changed(call: Call, form: _Form) -> Json:
    if any("changeFromQuantity" not in entry for entry in call.args["input"][form.entries]):
        raise failure("Each entry needs changeFromQuantity, if only as null.", "INVALID_FIELD_ARGUMENTS")
    return once(call, partial(_change, form))


def _change(form: _Form, call: Call) -> Json:
    shop, values = call.shop, call.args["input"]
    reject_any(under(["input"], _problems(form, values)))
    wanted: dict[tuple[Item, Location], int] = {}
    found = []
    for index, entry in enumerate(values[form.entries]):
        try:
            place, quantity = _wanted(shop, form, values["name"], entry)
            if place in wanted:
                reject(["locationId"], "The item and location are given twice.", form.repeated)
            wanted[place] = quantity
        except Rejected as rejected:
            found += under(["input", form.entries, index], rejected.problems)
    reject_any(found)
    changes = []
    for (item, location), quantity in wanted.items():
        level = item.levels.get(location) or set_level(shop, item, location, 0)
        if delta := quantity - level.available:
            set_level(shop, item, location, quantity)
            changes += [
                {"name": name, "delta": delta, "item": item, "location": location} for name in SETTABLE
            ]
    if not changes:
        return {}
    group = {"id": f"gid://shopify/InventoryAdjustmentGroup/{shop.next_number()}", "createdAt": shop.now()}
    return {"inventoryAdjustmentGroup": {**values, **group, "changes": changes}}


def _problems(form: _Form, values: Json) -> Iterator[Problem]:
    if values["name"] not in form.names:
        yield Problem(["name"], f"The name must be {' or '.join(form.names)}.", form.wrong_name)
    if not _REASONS.fullmatch(values["reason"]):
        yield Problem(["reason"], f'There is no reason "{values["reason"]}".', "INVALID_REASON")
    uri = values.get("referenceDocumentUri")
    if uri is not None and not re.fullmatch(r"[a-zA-Z][\w+.-]*://\S+", uri):
        yield Problem(["referenceDocumentUri"], "The reference is not a URI.", "INVALID_REFERENCE_DOCUMENT")


def _wanted(shop: Shop, form: _Form, name: str, entry: Json) -> tuple[tuple[Item, Location], int]:
    item, location = _place(shop, entry)
    level = item.levels.get(location)
    # Later versions have no code for this, and stock the item instead.
    if level is None and shop.version == "2026-07":
        reject(["locationId"], "The item is not stocked at the location.", "ITEM_NOT_STOCKED_AT_LOCATION")
    current = level.available if level else 0
    quantity = entry[form.amount] + (current if form is _ADJUST else 0)
    reject_any(quantity_problems([form.amount], name, quantity))
    if entry["changeFromQuantity"] not in (None, current):
        reject(
            ["changeFromQuantity"],
            "The quantity has changed since it was read.",
            "CHANGE_FROM_QUANTITY_STALE",
        )
    return (item, location), quantity


def _place(shop: Shop, values: Json) -> tuple[Item, Location]:
    item, location = shop.find(Item, values["inventoryItemId"]), shop.find(Location, values["locationId"])
    if item is None:
        reject(["inventoryItemId"], "No such inventory item.", "INVALID_INVENTORY_ITEM")
    if location is None:
        reject(["locationId"], "No such location.", "INVALID_LOCATION")
    return item, location


@resolvers.mutation("inventoryActivate")
def _activate_once(call: Call) -> Json:
    return once(call, _activate)


def _activate(call: Call) -> Json:
    item, location = _place(call.shop, call.args)
    amounts = {name: call.args[name] for name in ("available", "onHand") if call.args.get(name) is not None}
    if len(amounts) > 1:
        reject_any(Problem([name], "Give available or onHand, not both.") for name in amounts)
    level = item.levels.get(location)
    for name, quantity in amounts.items():
        if level:
            reject(
                [name], "The item is stocked here already; set its quantity instead.", inventoryLevel=level
            )
        reject_any(quantity_problems([name], "available", quantity))
    return {"inventoryLevel": level or set_level(call.shop, item, location, sum(amounts.values()))}


@resolvers.mutation("inventoryDeactivate")
def _deactivate(call: Call) -> Json:
    level = find_level(call.shop, call.args["inventoryLevelId"]) or reject([], "No such inventory level.")
    if len(level.item.levels) == 1:
        reject([], "An item must be stocked at one location at least.")
    del level.item.levels[level.location]
    return {}
