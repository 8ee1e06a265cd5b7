"""Locations, inventory items, and the levels that join them."""

import re
from collections.abc import Iterator

from catalog_sync.sandbox.shopify.calls import Call, Resolvers, assign
from catalog_sync.sandbox.shopify.errors import Path, Problem, failure, reject, reject_any, too_long, under
from catalog_sync.sandbox.shopify.paging import Connection, counted, order, page, sorted_page
from catalog_sync.sandbox.shopify.records import Item, Json, Level, Location
from catalog_sync.sandbox.shopify.scalars import AMOUNT_LIMIT, cents, money
from catalog_sync.sandbox.shopify.search import Search
from catalog_sync.sandbox.shopify.shop import Shop

resolvers = Resolvers()

QUANTITY_LIMIT = 1_000_000_000
# Nothing is ever committed or reserved here, so the two are equal.
SETTABLE = ("available", "on_hand")

_STATES = (*SETTABLE, "incoming", "committed", "reserved", "damaged", "safety_stock", "quality_control")
_LEVEL_ID = re.compile(r"gid://shopify/InventoryLevel/(\d+)\?inventory_item_id=(\d+)")


def items_with(shop: Shop, sku: str) -> set[Item]:
    return shop.skus.get(sku.casefold(), set())


_ITEMS = Search(Item, {"sku": lambda item: [item.sku]}, {"sku": items_with})
_LEVELS = Search(Level, {"inventory_item_id": lambda level: [level.item.number]})
_LOCATIONS = Search(
    Location,
    {"": lambda place: [place.name], "name": lambda place: [place.name], "active": lambda _: ["true"]},
)


def fulfills_online_orders(shop: Shop, location: Location) -> bool:
    return location.is_primary or shop.switches.online_warehouse


def find_level(shop: Shop, global_id: str) -> Level | None:
    match = _LEVEL_ID.fullmatch(global_id)
    if not match:
        return None
    location, item = shop.numbered(Location, match[1]), shop.numbered(Item, match[2])
    return item.levels.get(location) if item and location else None


def set_level(shop: Shop, item: Item, location: Location, quantity: int) -> Level:
    if location not in item.levels:
        item.levels[location] = Level(item=item, location=location, number=shop.next_number())
    level = item.levels[location]
    level.available = quantity
    for changed in (level, item.variant, item.variant.product):
        shop.touch(changed)
    return level


def quantity_problems(path: Path, name: str, quantity: int) -> Iterator[Problem]:
    if name == "on_hand" and quantity < 0:
        yield Problem(path, "The quantity on hand cannot be negative.", "INVALID_QUANTITY_NEGATIVE")
    elif abs(quantity) > QUANTITY_LIMIT:
        code = "INVALID_QUANTITY_TOO_HIGH" if quantity > 0 else "INVALID_QUANTITY_TOO_LOW"
        yield Problem(path, f"The quantity must be within {QUANTITY_LIMIT:,} of zero.", code)


def item_problems(values: Json) -> Iterator[Problem]:
    yield from too_long(["sku"], values.get("sku"))
    if not 0 <= (values.get("cost") or 0) < AMOUNT_LIMIT:
        yield Problem(["cost"], f"The cost must be at least 0 and below {AMOUNT_LIMIT}.")
    weight = (values.get("measurement") or {}).get("weight")
    if weight and not 0 <= weight["value"] < 2_000_000_000:
        yield Problem(["measurement", "weight"], "The weight must be at least 0 and below 2000000000.")
    code = values.get("harmonizedSystemCode")
    if code and not re.fullmatch(r"[0-9]{6,13}", code.replace(".", "")):
        yield Problem(["harmonizedSystemCode"], "The code must have 6 to 13 digits.")


def update_item(shop: Shop, item: Item, values: Json) -> None:
    if "sku" in values:
        set_sku(shop, item, values["sku"])
    nullable = ("cost", "harmonizedSystemCode", "countryCodeOfOrigin", "provinceCodeOfOrigin")
    assign(
        item,
        values,
        required=("tracked", "requiresShipping", "countryHarmonizedSystemCodes"),
        nullable=nullable,
    )
    if item.cost is not None:
        item.cost = cents(item.cost)
    if item.harmonized_system_code:
        item.harmonized_system_code = item.harmonized_system_code.replace(".", "")
    item.weight = (values.get("measurement") or {}).get("weight") or item.weight
    shop.touch(item)


def set_sku(shop: Shop, item: Item, sku: str | None) -> None:
    if item.sku:
        holders = items_with(shop, item.sku)
        holders.discard(item)
        if not holders:
            del shop.skus[item.sku.casefold()]
    item.sku = (sku or "").strip() or None
    if item.sku:
        shop.skus.setdefault(item.sku.casefold(), set()).add(item)


@resolvers.mutation("inventoryItemUpdate")
def _update(call: Call) -> Json:
    item = call.shop.find(Item, call.args["id"]) or reject(["id"], "No such inventory item.")
    reject_any(under(["input"], item_problems(call.args["input"])))
    update_item(call.shop, item, call.args["input"])
    return {"inventoryItem": item}


def _location(call: Call) -> Location | None:
    return call.shop.find(Location, call.args["id"]) if call.args.get("id") else call.shop.primary_location


def _levels_at(location: Location, call: Call) -> Connection:
    def build() -> list[Level]:
        levels = (item.levels[location] for item in call.shop.all(Item) if location in item.levels)
        return sorted(_LEVELS.filter(call, levels), key=order(call))

    return page(call.shop.listing((location, call.args.get("query")), build), call, order(call))


def _level_of(item: Item, call: Call) -> Level | None:
    location = call.shop.find(Location, call.args["locationId"])
    return item.levels.get(location) if location else None


def _quantities(level: Level, call: Call) -> list[Json]:
    if unknown := set(call.args["names"]).difference(_STATES):
        raise failure(f"No such quantity: {', '.join(sorted(unknown))}.", "BAD_REQUEST")
    return [
        {
            "name": name,
            "quantity": level.available if name in SETTABLE else 0,
            "updatedAt": level.updated_at if name == "available" else None,
        }
        for name in call.args["names"]
    ]


def _measurement(item: Item, _call: Call) -> Json:
    weight = item.weight or {"value": 0.0, "unit": "KILOGRAMS"}
    return {"id": f"gid://shopify/InventoryItemMeasurement/{item.number}", "weight": weight}


def _duplicates(item: Item, call: Call) -> int:
    return sum(other is not item and other.sku == item.sku for other in items_with(call.shop, item.sku or ""))


resolvers.lookups(inventoryItem=Item)
resolvers.queries(
    location=_location,
    locations=_LOCATIONS.page,
    inventoryItems=_ITEMS.page,
    inventoryLevel=lambda call: find_level(call.shop, call.args["id"]),
)
resolvers.fields("Location", Location, inventoryLevels=_levels_at)
resolvers.fields(
    "InventoryItem",
    Item,
    variants=lambda item, call: sorted_page([item.variant], call),
    duplicateSkuCount=_duplicates,
    unitCost=lambda item, call: money(item.cost, call.shop.currency),
    measurement=_measurement,
    inventoryLevel=_level_of,
    inventoryLevels=lambda item, call: _LEVELS.page_among(call, item.levels.values()),
    locationsCount=lambda item, _: counted(item.levels),
)
resolvers.fields(
    "InventoryLevel", Level, quantities=_quantities, canDeactivate=lambda level, _: len(level.item.levels) > 1
)
resolvers.fields(
    "Location", Location, fulfillsOnlineOrders=lambda place, call: fulfills_online_orders(call.shop, place)
)
resolvers.fields(
    "InventoryItem",
    Item,
    countryHarmonizedSystemCodes=lambda item, call: page(item.country_harmonized_system_codes, call),
)
