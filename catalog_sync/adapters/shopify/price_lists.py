"""Reading the fixed prices of some products from the shop's price lists."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import islice

from catalog_sync.adapters.shopify.client import PAGE, PAGING_LIMIT, SEARCH_LAG, Client, chunks
from catalog_sync.adapters.shopify.nodes import FixedPriceNode, FixedPrices, ProductNode, number_of
from catalog_sync.adapters.shopify.shop import Shop

_SHORT_LIST = 2 * PAGE
_PRODUCTS_PER_SEARCH = 50
_SECONDS_TO_CATCH_UP = 15


def fixed_prices(
    client: Client, shop: Shop, products: Sequence[ProductNode], *, adjusted: bool = False
) -> FixedPrices:
    """With `adjusted`, also return what a market's percentage makes of the base price, as Shopify states it.

    Prices that Shopify converts to another currency move with the exchange rate, and are never returned.
    """
    marked_up = {
        each.id
        for each in shop.public_lists
        if adjusted and each.adjustment and each.currency == shop.currency
    }
    found: dict[str, list[tuple[str, FixedPriceNode]]] = defaultdict(list)
    for node in client.pages("PriceListSizes") if products and shop.price_lists else ():
        if node["id"] in marked_up:
            for entry in _every_entry(client, node["id"], products):
                found[entry.variant_id].append((node["id"], entry))
        elif node["id"] in shop.price_lists and (size := node["fixedPricesCount"]):
            for entry in _entries(client, node["id"], size, products):
                if entry.origin_type == "FIXED":
                    found[entry.variant_id].append((node["id"], entry))
    return found


def _every_entry(client: Client, id_: str, products: Sequence[ProductNode]) -> list[FixedPriceNode]:
    entries = _searched(client, id_, products)
    if {variant.id for each in products for variant in each.variants} <= {
        each.variant_id for each in entries
    }:
        return entries
    # The search lags, and the whole list does not.
    listed = islice(client.pages("FixedPrices", id=id_), PAGING_LIMIT)
    return [*entries, *map(FixedPriceNode.model_validate, listed)]


def _entries(client: Client, id_: str, size: int, products: Sequence[ProductNode]) -> list[FixedPriceNode]:
    if size > _SHORT_LIST:
        entries = _searched(client, id_, products)
        # A search lists converted prices too, so it may not know a variant yet that it leaves out.
        horizon = client.shop_time - SEARCH_LAG
        recent = (each for each in products if each.updated_at is None or each.updated_at >= horizon)
        if {variant.id for each in recent for variant in each.variants} <= {
            each.variant_id for each in entries
        }:
            return entries
        if size > PAGING_LIMIT:
            client.sleep(_SECONDS_TO_CATCH_UP)
            return _searched(client, id_, products)
    return [
        FixedPriceNode.model_validate(each) for each in client.pages("FixedPrices", id=id_, origin="FIXED")
    ]


def _searched(client: Client, id_: str, products: Sequence[ProductNode]) -> list[FixedPriceNode]:
    parts = chunks(products, _PRODUCTS_PER_SEARCH)
    queries = (" OR ".join(f"product_id:{number_of(each.id)}" for each in part) for part in parts)
    found = (each for query in queries for each in client.pages("FixedPrices", id=id_, query=query))
    return [FixedPriceNode.model_validate(each) for each in found]
