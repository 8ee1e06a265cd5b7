"""Markets and their catalogs. They are set up with the shop, and never change."""

from catalog_sync.sandbox.shopify.calls import Call, Resolvers
from catalog_sync.sandbox.shopify.paging import Connection, counted, page, sorted_page
from catalog_sync.sandbox.shopify.records import AppCatalog, Catalog, Json, Market, MarketCatalog
from catalog_sync.sandbox.shopify.search import Search

resolvers = Resolvers()

_MARKETS = Search(
    Market, {"": lambda m: [m.name], "name": lambda m: [m.name], "status": lambda m: [m.status]}
)
_CATALOGS = Search(
    Catalog,
    {
        "": lambda catalog: [catalog.title],
        "title": lambda catalog: [catalog.title],
        "status": lambda catalog: [catalog.status],
        "market_id": lambda catalog: [catalog.market.number] if catalog.market else [],
    },
)
_CATALOG_TYPES: dict[str | None, type[Catalog]] = {None: Catalog, "APP": AppCatalog, "MARKET": MarketCatalog}


def _markets(call: Call) -> Connection:
    return _MARKETS.page_among(
        call, (m for m in call.shop.all(Market) if call.args["type"] in (None, m.type))
    )


def _catalogs(call: Call) -> Connection:
    cls = _CATALOG_TYPES.get(call.args["type"])
    return _CATALOGS.page_among(call, call.shop.all(cls) if cls else [])


def _catalogs_of(market: Market) -> list[Catalog]:
    return [market.price_list.catalog] if market.price_list else []


def _currency(market: Market) -> Json:
    return {"currencyCode": market.currency, "currencyName": market.currency, "enabled": True}


def _regions(market: Market, call: Call) -> Connection:
    identity = {
        "__typename": "MarketRegionCountry",
        "id": f"gid://shopify/MarketRegionCountry/{market.number}",
    }
    return page(
        [{**identity, "name": market.country, "code": market.country, "currency": _currency(market)}], call
    )


def _inclusions(_market: Market, call: Call) -> Json:
    taxes = "INCLUDES_TAXES_IN_PRICE" if call.shop.switches.taxes_included else "ADD_TAXES_AT_CHECKOUT"
    return {"inclusiveTaxPricingStrategy": taxes, "inclusiveDutiesPricingStrategy": "ADD_DUTIES_AT_CHECKOUT"}


resolvers.lookups(market=Market, catalog=Catalog)
resolvers.queries(markets=_markets, catalogs=_catalogs)
resolvers.fields(
    "Market",
    Market,
    conditions=lambda market, _: {"conditionTypes": ["REGION"], "regionsCondition": market},
    regions=_regions,
    currencySettings=lambda m, _: {
        "baseCurrency": _currency(m),
        "localCurrencies": False,
        "roundingEnabled": False,
    },
    priceInclusions=_inclusions,
    catalogs=lambda market, call: sorted_page(_catalogs_of(market), call),
    catalogsCount=lambda market, _: counted(_catalogs_of(market)),
)
resolvers.fields("RegionsCondition", Market, regions=_regions)
resolvers.fields(
    "MarketCatalog",
    MarketCatalog,
    markets=lambda catalog, call: sorted_page([catalog.market], call),
    publication=lambda catalog, call: catalog.publication if call.shop.switches.market_selection else None,
)
