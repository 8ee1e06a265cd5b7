"""Writing the stock of variants that exist. A new variant gets its own as it is made."""

from catalog_sync.adapters.shopify.batch import Batch, Draft
from catalog_sync.adapters.shopify.nodes import Json
from catalog_sync.adapters.shopify.shop import Shop


def write_stock(batch: Batch, shop: Shop) -> None:
    places = {name: id_ for id_, name in shop.locations.items()}
    quantities: list[tuple[Draft, Json]] = []
    starts: list[tuple[Draft, Json]] = []
    stops: list[tuple[Draft, Json]] = []
    for draft, _, stored in batch.updates():
        nodes = {node.id: node for node in stored.product.variants}
        for id_, variant, before in draft.variants():
            if before is None or variant.stock == before.stock:
                continue
            item = nodes[id_].inventory_item.id
            levels = {level.location_id: level.id for level in nodes[id_].inventory_levels}
            new, old = (
                {places[level.location]: level.quantity for level in each.stock if level.location in places}
                for each in (variant, before)
            )
            # An item must be stocked somewhere, so its last location is emptied and not given up.
            new = new or dict.fromkeys(old, 0)
            for place, quantity in new.items():
                if place not in old:
                    starts.append((draft, {"item": item, "location": place, "quantity": quantity}))
                elif quantity != old[place]:
                    # From what the plan saw: after a sale since then, Shopify refuses and we plan anew.
                    entry = {"inventoryItemId": item, "locationId": place, "changeFromQuantity": old[place]}
                    quantities.append((draft, entry | {"quantity": quantity}))
            stops += [
                (draft, {"level": levels[place]}) for place in old if place not in new and place in levels
            ]
    batch.pool("SetQuantities", quantities)
    batch.run("StartStocking", starts)
    batch.run("StopStocking", stops)
