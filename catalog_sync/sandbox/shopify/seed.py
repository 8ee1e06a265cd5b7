"""A freshly opened shop."""

import re
from collections.abc import Callable

from graphql import assert_enum_type

from catalog_sync.sandbox.settings import Settings
from catalog_sync.sandbox.shopify.records import (
    AppCatalog,
    Json,
    Location,
    Market,
    MarketCatalog,
    PriceList,
    Publication,
)
from catalog_sync.sandbox.shopify.schema import VERSIONS, catalog_schema
from catalog_sync.sandbox.shopify.shop import Shop

_REGIONAL_LOCALES = ("pt-BR", "pt-PT", "zh-CN", "zh-TW")
# Every other currency code starts with the code of its country.
_COUNTRIES = {"EUR": "DE", "ANG": "CW", "XAF": "CM", "XCD": "AG", "XOF": "SN", "XPF": "PF"}


def new_shop(settings: Settings, url: str, clock: Callable[[], float]) -> Shop:
    version = settings.version or VERSIONS[0]
    if version not in VERSIONS:
        raise ValueError(
            f'The Shopify sandbox has no version "{version}". Choose from: {", ".join(VERSIONS)}.'
        )
    known = assert_enum_type(catalog_schema(version).type_map["CurrencyCode"]).values
    for currency in settings.currencies:
        if currency not in known:
            raise ValueError(f'The currencies include "{currency}", in which a Shopify shop cannot sell.')
    shop = Shop(url, version, settings.currencies[0], _country(settings.currencies[0]), clock)
    for code in map(_shopify_locale, settings.locales):
        shop.locales.setdefault(code, shop_locale(code, primary=not shop.locales, published=True))
    address = {"countryCode": shop.country, "country": shop.country}
    shop.add(Location(name="Shop location", address=address, is_primary=True))
    shop.add(Location(name="Warehouse", address=address, is_primary=False))
    for name in ("Online Store", "Point of Sale"):
        publication = shop.add(Publication(name=name, supports_future_publishing=name == "Online Store"))
        title = f"Channel Catalog {publication.number} for {name}"
        publication.catalog = shop.add(AppCatalog(title=title, publication=publication))
    for currency in settings.currencies:
        open_market(shop, _country(currency), currency, primary=currency == shop.currency)
    return shop


def shop_locale(code: str, *, primary: bool, published: bool) -> Json:
    return {"locale": code, "name": code, "primary": primary, "published": published}


def _shopify_locale(code: str) -> str:
    unscripted = re.sub(r"-[A-Z][a-z]{3}", "", code)
    return unscripted if unscripted in _REGIONAL_LOCALES else code.partition("-")[0]


def _country(currency: str) -> str:
    return _COUNTRIES.get(currency, currency[:2])


def open_market(shop: Shop, country: str, currency: str, *, primary: bool) -> None:
    """Any but the primary market gets a catalog and a price list."""
    market = Market(name=country, handle=country.lower(), country=country, currency=currency, primary=primary)
    shop.add(market)
    if not primary:
        catalog = shop.add(MarketCatalog(title=f"{country} catalog", market=market))
        price_list = shop.add(PriceList(name=f"{currency} prices", currency=currency, catalog=catalog))
        catalog.publication = shop.add(
            Publication(name=catalog.title, supports_future_publishing=False, catalog_type="MARKET")
        )
        catalog.publication.catalog = catalog
        market.price_list = catalog.price_list = price_list
