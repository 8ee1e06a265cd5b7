"""Find the texts that are translated or adapted for one market only. They are reported, and not read.

Each result names them by the id of their product or collection, as in "title (de, Austria)".
"""

from collections.abc import Iterable, Sequence

from catalog_sync.adapters.jsonfile import parse_json
from catalog_sync.adapters.shopify.bulk import Bulk
from catalog_sync.adapters.shopify.client import Client, chunks
from catalog_sync.adapters.shopify.nodes import Json
from catalog_sync.adapters.shopify.shop import Shop
from catalog_sync.errors import ShopError

_RESOURCES_PER_CALL = 100
_CALLS_PER_QUERY = 12
_CALLS_PER_EXPORT = 100


def market_texts(client: Client, shop: Shop, ids: Sequence[str]) -> dict[str, list[str]]:
    calls = [{"ids": part, **each} for part in chunks(ids, _RESOURCES_PER_CALL) for each in _audiences(shop)]
    found: dict[str, list[str]] = {}
    for page in client.query_each("MarketTranslations", calls, _CALLS_PER_QUERY):
        for node in page["nodes"]:
            _note(found, node["resourceId"], node["translations"], shop)
    return found


def exported_market_texts(client: Client, bulk: Bulk, shop: Shop) -> dict[str, list[str]]:
    """Find those of all products. Queries would cost points for each product, market and language."""
    found: dict[str, list[str]] = {}
    for calls in chunks(_audiences(shop), _CALLS_PER_EXPORT):
        with bulk.export("ExportMarketTranslations", *calls) as lines:
            try:
                # Most products have none, and need no parsing.
                for node in (parse_json(line) for line in lines if b'"key"' in line):
                    id_ = node.pop("id")
                    _note(found, id_, (entry for each in node.values() for entry in each), shop)
            except (ValueError, LookupError, TypeError):
                raise ShopError(f"{client.place}: the bulk export has a damaged line. Run again.") from None
    return found


def _audiences(shop: Shop) -> list[Json]:
    markets = shop.markets if len(shop.markets) > 1 else ()
    return [{"locale": locale, "market": market.id} for market in markets for locale in shop.locales]


def _note(found: dict[str, list[str]], id_: str, translations: Iterable[Json], shop: Shop) -> None:
    for entry in (each for each in translations if each["market"] and each["value"]):
        name = next((each.name for each in shop.markets if each.id == entry["market"]["id"]), "a market")
        found.setdefault(id_, []).append(f"{entry['key']} ({entry['locale']}, {name})")
