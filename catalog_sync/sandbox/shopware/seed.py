"""Fills a shop as Shopware's installer does. Ids that differ between real shops are random here too."""

from catalog_sync.sandbox.settings import Settings
from catalog_sync.sandbox.shopware.access import CLIENT_ID, CLIENT_SECRET
from catalog_sync.sandbox.shopware.changes import Changes
from catalog_sync.sandbox.shopware.indexing import index
from catalog_sync.sandbox.shopware.places import COUNTRIES, CURRENCIES, LANGUAGE_NAMES, Currency
from catalog_sync.sandbox.shopware.schema import Row
from catalog_sync.sandbox.shopware.shop import (
    DEFAULT_CURRENCY,
    HEADLESS_TYPE,
    STOREFRONT_TYPE,
    SYSTEM_LANGUAGE,
    Context,
    Shop,
    new_id,
)
from catalog_sync.sandbox.shopware.writer import upsert

_CUSTOMER_GROUP = "cfbd5018d38d41d8adca10d94fc8bdd6"
_HEADLESS_CHANNEL = "98432def39fc4624b33213a56b8c944d"
_TAXES = (("Standard rate", 19), ("Reduced rate", 7), ("Reduced rate 2", 0))
_TAX_RULE_TYPES = ("zip_code", "zip_code_range", "individual_states", "entire_country")
_DELIVERY_TIMES = ((1, 3, "day"), (2, 5, "day"), (1, 2, "week"), (3, 4, "week"))
_MEDIA_FOLDERS = ("category", "product", "product_manufacturer")


def install(shop: Shop, settings: Settings) -> None:
    changes = Changes(shop, Context(), is_installing=True)
    with changes.transaction():
        installer = _Installer(changes)
        languages = installer.languages(settings.locales)
        currencies = installer.currencies(settings.currencies)
        countries = installer.countries()
        installer.taxes(countries)
        installer.channels(languages, currencies, countries)
        installer.rules(countries["US"])
        installer.odds_and_ends()
    index(changes, None)
    shop.run_queue()


def add_integration(shop: Shop, privileges: list[str]) -> dict[str, str]:
    """What an administrator would set up by hand. Gives the credentials."""
    client_id, secret = f"SWIA{new_id().upper()}", new_id()
    role = {"name": "Limited", "privileges": privileges}
    row = {"label": "Limited", "accessKey": client_id, "secretAccessKey": secret, "aclRoles": [role]}
    changes = Changes(shop, Context(), is_installing=True)
    with changes.transaction():
        upsert(changes, shop.schema["integration"], row, "/integration")
    return {"client_id": client_id, "client_secret": secret}


class _Installer:
    def __init__(self, changes: Changes) -> None:
        self._changes = changes

    def _add(self, entity: str, /, **row: object) -> str:
        return str(upsert(self._changes, self._changes.shop.schema[entity], row, f"/{entity}"))

    def languages(self, codes: tuple[str, ...]) -> list[str]:
        territories = {country.iso: country.name for country in COUNTRIES}
        locales = {
            code: self._add(
                "locale",
                code=code,
                name=LANGUAGE_NAMES.get(code.partition("-")[0], code),
                territory=territories.get(code[-2:], code[-2:]),
            )
            for code in dict.fromkeys([*codes, *(country.locale for country in COUNTRIES)])
        }
        return [
            self._add(
                "language",
                id=SYSTEM_LANGUAGE if code == codes[0] else None,
                name=LANGUAGE_NAMES.get(code.partition("-")[0], code),
                localeId=locales[code],
                translationCodeId=locales[code],
            )
            for code in codes
        ]

    def currencies(self, codes: tuple[str, ...]) -> list[str]:
        known = {code: CURRENCIES.get(code, Currency(code, code)) for code in codes}
        ids = []
        for code, currency in known.items():
            rounding = {"decimals": currency.decimals, "interval": 0.01, "roundForNet": True}
            ids.append(
                self._add(
                    "currency",
                    id=DEFAULT_CURRENCY if code == codes[0] else None,
                    isoCode=code,
                    shortName=code,
                    name=currency.name,
                    symbol=currency.symbol,
                    factor=round(currency.per_euro / known[codes[0]].per_euro, 5),
                    itemRounding=rounding,
                    totalRounding=rounding,
                )
            )
        return ids

    def countries(self) -> dict[str, str]:
        return {
            each.iso: self._add("country", iso=each.iso, iso3=each.iso3, name=each.name) for each in COUNTRIES
        }

    def taxes(self, countries: dict[str, str]) -> None:
        *_, entire_country = (
            self._add(
                "tax_rule_type", technicalName=name, typeName=name.replace("_", " ").title(), position=at
            )
            for at, name in enumerate(_TAX_RULE_TYPES)
        )
        for at, (name, rate) in enumerate(_TAXES):
            rules = [
                {
                    "countryId": countries[each.iso],
                    "taxRuleTypeId": entire_country,
                    "taxRate": each.tax_rates[at],
                }
                for each in COUNTRIES
                if at < len(each.tax_rates)
            ]
            self._add("tax", name=name, taxRate=rate, position=at + 1, rules=rules)

    def channels(self, languages: list[str], currencies: list[str], countries: dict[str, str]) -> None:
        defaults = {"languageId": SYSTEM_LANGUAGE, "currencyId": DEFAULT_CURRENCY}
        shared: Row = defaults | {
            "customerGroupId": self._add(
                "customer_group", id=_CUSTOMER_GROUP, name="Standard customer group"
            ),
            "navigationCategoryId": self._add("category", name="Home"),
            "countryId": countries["DE"],
            "paymentMethodId": new_id(),
            "shippingMethodId": new_id(),
            "languages": [{"id": each} for each in languages],
            "currencies": [{"id": each} for each in currencies],
        }
        for key, type_id, name, url, served in (
            (None, STOREFRONT_TYPE, "Storefront", self._changes.shop.url, list(countries)),
            (_HEADLESS_CHANNEL, HEADLESS_TYPE, "Headless", "default.headless0", ["DE", "GB"]),
        ):
            self._add(
                "sales_channel",
                id=key,
                name=name,
                type={"id": type_id, "name": name},
                accessKey=f"SWSC{name.upper()}",
                domains=[defaults | {"url": url, "snippetSetId": new_id()}],
                countries=[{"id": countries[iso]} for iso in served],
                **shared,
            )

    def rules(self, usa: str) -> None:
        any_cart = _condition("cartCartAmount", ">=", amount=0)
        downloads = _condition("cartLineItemProductStates", "=", productState="is-download")
        for name, priority, condition in (
            ("Cart >= 0 (Payment)", 100, any_cart),
            ("Cart >= 0", 100, any_cart),
            ("Sunday sales", 2, _condition("dayOfWeek", "=", dayOfWeek=7)),
            (
                "All customers",
                1,
                _condition("customerCustomerGroup", "=", customerGroupIds=[_CUSTOMER_GROUP]),
            ),
            ("Customers from USA", 100, _condition("customerBillingCountry", "=", countryIds=[usa])),
            ("Always valid (Default)", 100, {"type": "alwaysValid"}),
            (
                "Shopping cart / Order with digital products",
                1,
                {"type": "andContainer", "children": [downloads]},
            ),
        ):
            self._add("rule", name=name, priority=priority, areas=[], conditions=[condition])

    def odds_and_ends(self) -> None:
        for low, high, unit in _DELIVERY_TIMES:
            self._add("delivery_time", name=f"{low}-{high} {unit}s", min=low, max=high, unit=unit)
        self._add("delivery_time", name="Instant download", min=0, max=0, unit="hour")
        for entity in _MEDIA_FOLDERS:
            self._add(
                "media_folder",
                name=f"{entity.replace('_', ' ').title()} Media",
                defaultFolder={"entity": entity},
                configuration={},
                useParentConfiguration=False,
                childCount=0,
            )
        self._add("product_manufacturer", name="shopware AG")
        self._add(
            "integration", label="Sandbox", accessKey=CLIENT_ID, secretAccessKey=CLIENT_SECRET, admin=True
        )


def _condition(kind: str, operator: str, **value: object) -> Row:
    return {"type": kind, "value": {"operator": operator, **value}}
