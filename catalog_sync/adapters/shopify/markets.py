"""Which buyers each price list serves. Pure."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from catalog_sync.adapters.shopify.nodes import Json
from catalog_sync.adapters.shopify.prices import price_on
from catalog_sync.adapters.shopify.shop import Market, PriceList, Shop
from catalog_sync.canonical import LossKind, Product
from catalog_sync.canonical.loss import Losses

_TAX_AT_CHECKOUT = {"US", "CA"}
"""Where a market that follows each country's custom shows net prices."""


def price_lists(
    lists: Sequence[Json], markets: Sequence[Json], currency: str, includes_tax: bool
) -> dict[str, PriceList]:
    """Those that are in force, by id. `currency` and `includes_tax` are the shop's."""
    active = [market for market in markets if market["status"] == "ACTIVE"]
    found = [each for node in lists if (each := _price_list(node, active, includes_tax))]
    sharing = Counter(each.currency for each in found if each.countries)
    # Whoever pays in a currency that only one list has pays that list's prices, so they need no country.
    return {
        each.id: replace(each, scopes=({},))
        if each.countries and each.currency != currency and sharing[each.currency] == 1
        else each
        for each in found
    }


def active_markets(nodes: Sequence[Json]) -> tuple[Market, ...]:
    return tuple(_market(node) for node in nodes if node["status"] == "ACTIVE")


def _market(node: Json) -> Market:
    market = Market(node["id"], node["name"], tuple(_countries(node)) if node["type"] == "REGION" else ())
    publications = [each["publication"] for each in node["catalogs"]["nodes"] if each["status"] == "ACTIVE"]
    # A catalog without a publication offers whatever the sales channel does.
    if not (publications and all(publications) and market.countries):
        return market
    return replace(
        market,
        selections=frozenset(each["id"] for each in publications),
        takes_new_products=any(each["autoPublish"] for each in publications),
    )


def _price_list(node: Json, markets: Sequence[Json], includes_tax: bool) -> PriceList | None:
    catalog = node["catalog"]
    if not catalog or catalog["status"] != "ACTIVE":
        return None
    served = [
        each for each in markets if any(one["id"] == catalog["id"] for one in each["catalogs"]["nodes"])
    ]
    if catalog["__typename"] == "MarketCatalog" and not served:
        return None
    regional = [market for market in served if market["type"] == "REGION"]
    countries = tuple(sorted({country for market in regional for country in _countries(market)}))
    if served:
        includes_tax = _includes_tax((regional or served)[0], includes_tax)
    kinds = {catalog["__typename"], *(market["type"] for market in served)}
    scope = "customer_group" if kinds & {"CompanyLocationCatalog", "COMPANY_LOCATION"} else "channel"
    scopes = tuple({"country": country} for country in countries) or ({scope: catalog["title"]},)
    return PriceList(node["id"], node["currency"], includes_tax, scopes, countries, _adjustment(node))


def unfixed_adjustments(product: Product, shop: Shop) -> Losses:
    """A percentage is a rule of the shop and no price of the product, so a target would not charge it."""
    losses = Losses()
    for each in (each for each in shop.price_lists.values() if each.adjustment):
        if not all(price_on(each, variant) for variant in product.variants):
            reason = "a price list adjusts the base price by a percentage, and converted prices are not read"
            remedy = "Fix the prices on that list, or set up the same adjustment in the target."
            losses.add(LossKind.UNREADABLE, "prices", each.adjustment, reason, remedy)
    return losses


def _adjustment(node: Json) -> str | None:
    adjustment = (node["parent"] or {}).get("adjustment")
    if not adjustment or not adjustment["value"]:
        return None
    sign = "+" if adjustment["type"] == "PERCENTAGE_INCREASE" else "-"
    return f"{node['name']}: {sign}{float(adjustment['value']):g} %"


def _countries(market: Json) -> list[str]:
    condition = (market["conditions"] or {}).get("regionsCondition")
    return [region["code"] for region in condition["regions"]["nodes"] if region] if condition else []


def _includes_tax(market: Json, by_default: bool) -> bool:
    strategy = (market["priceInclusions"] or {}).get("inclusiveTaxPricingStrategy")
    if strategy == "INCLUDES_TAXES_IN_PRICE_BASED_ON_COUNTRY":
        return not _TAX_AT_CHECKOUT.issuperset(_countries(market))
    return by_default if strategy is None else bool(strategy == "INCLUDES_TAXES_IN_PRICE")
