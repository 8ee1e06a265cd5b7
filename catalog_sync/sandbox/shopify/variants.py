"""Variants: reading them, and the input fields that every mutation of them shares."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from catalog_sync.sandbox.shopify import files, inventory, metafields
from catalog_sync.sandbox.shopify.calls import Call, Resolvers, assign
from catalog_sync.sandbox.shopify.errors import Problem, failure, too_long, under
from catalog_sync.sandbox.shopify.paging import counted, page
from catalog_sync.sandbox.shopify.records import Item, Json, Location, PriceList, Product, Variant
from catalog_sync.sandbox.shopify.scalars import AMOUNT_LIMIT, cents
from catalog_sync.sandbox.shopify.search import Search
from catalog_sync.sandbox.shopify.shop import Shop

resolvers = Resolvers()

_MEASURES = {
    "VOLUME": ("ML", "CL", "L", "M3", "FLOZ", "PT", "QT", "GAL"),
    "WEIGHT": ("MG", "G", "KG", "OZ", "LB"),
    "LENGTH": ("MM", "CM", "M", "IN", "FT", "YD"),
    "AREA": ("M2", "FT2"),
    "COUNT": ("ITEM",),
}
_MEASURED_BY = {unit: measure for measure, units in _MEASURES.items() for unit in units}


def of_product(shop: Shop, number: str) -> list[Variant]:
    product = shop.numbered(Product, number)
    return product.variants if product else []


_SEARCH = Search(
    Variant,
    {
        "": lambda variant: [variant.title, variant.sku, variant.product.title],
        "title": lambda variant: [variant.title],
        "sku": lambda variant: [variant.sku],
        "barcode": lambda variant: [variant.barcode],
        "product_id": lambda variant: [variant.product.number],
        "product_status": lambda variant: [variant.product.status],
    },
    {
        "sku": lambda shop, sku: [item.variant for item in inventory.items_with(shop, sku)],
        "product_id": of_product,
    },
)


def blank(product: Product) -> Variant:
    """A variant that the shop does not hold until `apply`."""
    variant = Variant(product=product)
    variant.inventory_item = Item(variant=variant)
    return variant


def spend_allowance(shop: Shop, count: int) -> None:
    """Count new variants against the day's limit, and refuse all of them if they exceed it."""
    if (left := shop.switches.variants_left) is None:
        return
    if count > left:
        raise failure("The shop may create no more variants today.", "VARIANT_THROTTLE_EXCEEDED")
    shop.switches = replace(shop.switches, variants_left=left - count)


def problems(shop: Shop, variant: Variant, values: Json, claims: metafields.Claims) -> Iterator[Problem]:
    for name in ("compareAtPrice", "price"):
        amount = values.get(name) or 0
        if amount < 0:
            yield Problem([name], "The price cannot be negative.", "GREATER_THAN_OR_EQUAL_TO")
        elif amount >= AMOUNT_LIMIT:
            yield Problem([name], f"The price must be below {AMOUNT_LIMIT}.", "INVALID_INPUT")
    if "price" in values and values["price"] is None:
        yield Problem(["price"], "The price is blank.", "INVALID_INPUT")
    for name in ("sku", "barcode"):
        yield from too_long([name], values.get(name), "INVALID_INPUT")
    unit_price = values.get("unitPriceMeasurement") or {}
    if _MEASURED_BY.get(unit_price.get("quantityUnit", "")) != _MEASURED_BY.get(
        unit_price.get("referenceUnit", "")
    ):
        yield Problem(["unitPriceMeasurement"], "The two units measure different things.", "INVALID_INPUT")
    yield from under(
        ["inventoryItem"], inventory.item_problems(values.get("inventoryItem") or {}), "INVALID_INPUT"
    )
    yield from under(
        [], metafields.problems(shop, variant, values.get("metafields"), claims), "INVALID_INPUT"
    )


def stock_problems(shop: Shop, variant: Variant, entries: list[Json]) -> Iterator[Problem]:
    seen = set()
    for index, entry in enumerate(entries):
        path: list[str | int] = ["inventoryQuantities", index]
        location = shop.find(Location, entry["locationId"])
        if location is None or location in seen:
            yield Problem([*path, "locationId"], "The location is unknown, or given twice.")
        elif variant.number and location not in variant.inventory_item.levels:
            yield Problem([*path, "locationId"], "The variant is not stocked at the location.")
        if entry["name"] not in inventory.SETTABLE:
            yield Problem([*path, "name"], "The name must be available or on_hand.")
        yield from inventory.quantity_problems([*path, "quantity"], entry["name"], entry["quantity"])
        seen.add(location)


def apply(
    shop: Shop, variant: Variant, values: Json, stock: list[Json], *, replace_metafields: bool = False
) -> None:
    item = variant.inventory_item
    if not variant.number:
        shop.add(variant)
        shop.add(item)
        stock = stock or [{"locationId": shop.primary_location.id, "quantity": 0}]
    required = ("price", "taxable", "inventoryPolicy", "showUnitPrice", "requiresComponents")
    assign(variant, values, required=required, nullable=("barcode", "compareAtPrice", "taxCode"))
    variant.price = cents(variant.price)
    if variant.compare_at_price is not None:
        variant.compare_at_price = cents(variant.compare_at_price)
    if "unitPriceMeasurement" in values:
        variant.unit_price_measurement = _unit_price(values["unitPriceMeasurement"])
    if item_values := ({"sku": values["sku"]} if "sku" in values else {}) | (
        values.get("inventoryItem") or {}
    ):
        inventory.update_item(shop, item, item_values)
    locations = shop.find_all(Location, [entry["locationId"] for entry in stock])
    for location, entry in zip(locations, stock, strict=True):
        inventory.set_level(shop, item, location, entry["quantity"])
    metafields.store_all(shop, variant, values.get("metafields"), replace=replace_metafields)
    shop.touch(variant)
    shop.touch(variant.product)


def _unit_price(values: Json | None) -> Json | None:
    if not values or not values.get("quantityUnit"):
        return None
    amounts = {name: values.get(name) or 0 for name in ("quantityValue", "referenceValue")}
    return {**values, **amounts, "measuredType": _MEASURED_BY[values["quantityUnit"]]}


def discard(shop: Shop, doomed: Iterable[Variant]) -> None:
    """Everything that hung on the variants goes with them."""
    price_lists = shop.all(PriceList)
    for variant in doomed:
        for price_list in price_lists:
            price_list.unfix(variant)
            price_list.rules.pop(variant, None)
        inventory.set_sku(shop, variant.inventory_item, None)
        shop.remove(variant.inventory_item)
        metafields.discard_owner(shop, variant)


def _selected_options(variant: Variant, _call: Call) -> list[Json]:
    pairs = zip(variant.product.options, variant.values, strict=True)
    return [{"name": option.name, "value": value.name, "optionValue": value} for option, value in pairs]


def _for_sale(variant: Variant, call: Call) -> bool:
    unlimited = not variant.inventory_item.tracked or variant.inventory_policy == "CONTINUE"
    levels = variant.inventory_item.levels.values()
    online = (level for level in levels if inventory.fulfills_online_orders(call.shop, level.location))
    return unlimited or sum(level.available for level in online) > 0


resolvers.lookups(productVariant=Variant)
resolvers.queries(productVariants=_SEARCH.page, productVariantsCount=_SEARCH.count)
resolvers.fields(
    "ProductVariant",
    Variant,
    displayName=lambda variant, _: f"{variant.product.title} - {variant.title}",
    selectedOptions=_selected_options,
    availableForSale=_for_sale,
    sellingPlanGroupsCount=lambda *_: counted([]),
    media=lambda variant, call: page([variant.file] if variant.file else [], call),
    image=lambda variant, call: files.image(call.shop, variant.file),
)
