"""Reading what all of a shop's products share."""

from collections.abc import Collection as Among
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import get_args

from catalog_sync.adapters.shopify.client import Client, chunks
from catalog_sync.adapters.shopify.decode_nodes import decode_collection
from catalog_sync.adapters.shopify.markets import price_lists
from catalog_sync.adapters.shopify.nodes import CollectionNode, Json, Translations, number_of
from catalog_sync.adapters.shopify.settings import LiveSettings
from catalog_sync.adapters.shopify.shop import Collection, Definition, Owner, Shop
from catalog_sync.canonical.base import Localized
from catalog_sync.canonical.identity import fold_name
from catalog_sync.errors import ConfigError


class Overview:
    def __init__(self, client: Client, settings: LiveSettings) -> None:
        self._client, self._settings = client, settings

    @cached_property
    def shop(self) -> Shop:
        client, settings = self._client, self._settings
        data = client.query("Shop")
        node, locales = data["shop"], sorted(data["shopLocales"], key=lambda each: not each["primary"])
        currency, includes_tax = node["currencyCode"], node["taxesIncluded"]
        lists = list(client.pages("PriceLists"))
        has_breaks = settings.quantity_pricing
        shop = Shop(
            currency=currency,
            locales=tuple(each["locale"] for each in locales),
            includes_tax=includes_tax,
            name=node["name"],
            country=settings.country or node["shopAddress"]["countryCodeV2"],
            currencies=tuple(node["enabledPresentmentCurrencies"]),
            has_quantity_pricing=node["plan"]["shopifyPlus"] if has_breaks is None else has_breaks,
            price_lists=price_lists(
                lists, list(client.pages("Markets")) if lists else [], currency, includes_tax
            ),
            locations=self._locations((data["primaryLocation"] or {}).get("id")),
            channels=self._channels(),
        )
        self._learn_definitions(shop)
        self._learn_collections(shop, client.pages("Collections"))
        return shop

    def refresh_definitions(self) -> None:
        self._learn_definitions(self.shop)

    def refresh_collections(self, handles: Among[str]) -> None:
        found = self._client.query_each("CollectionByHandle", [{"handle": each} for each in sorted(handles)])
        for handle in handles:
            self.shop.collections.pop(handle, None)
        self._learn_collections(self.shop, filter(None, found))

    def translations(self, ids: Sequence[str], locales: Sequence[str]) -> Translations:
        found: dict[tuple[str, str], Localized] = {}
        for locale in locales:
            for part in chunks(ids):
                for resource in self._client.pages("Translations", ids=part, locale=locale):
                    for entry in (entry for entry in resource["translations"] if entry["value"]):
                        found.setdefault((resource["resourceId"], entry["key"]), {})[locale] = entry["value"]
        return found

    def _learn_definitions(self, shop: Shop) -> None:
        for owner in get_args(Owner):
            for node in self._client.pages("Definitions", owner=owner):
                name = f"{node['namespace']}.{node['key']}"
                shop.definitions[owner, name] = Definition(node["type"]["name"], node["name"])

    def _learn_collections(self, shop: Shop, found: Iterable[Json]) -> None:
        nodes = [CollectionNode.model_validate(each) for each in found]
        translations = self.translations([node.id for node in nodes], shop.locales[1:])
        for node in nodes:
            category = decode_collection(node, translations, shop.locale)
            shop.collections[node.handle] = Collection(
                node.id, category, bool(node.rule_set), bool(node.pending)
            )

    def _locations(self, primary: str | None) -> dict[str, str | None]:
        names = _names(self._client.pages("Locations"))
        default = self._chosen("location", names) or primary or next(iter(names), None)
        return {id_: None if id_ == default else name for id_, name in names.items()}

    def _channels(self) -> dict[str, str]:
        # Its name depends on the admin's language, but only the online store can publish at a later time.
        nodes = sorted(
            self._client.pages("Publications"), key=lambda node: not node["supportsFuturePublishing"]
        )
        names = _names(nodes)
        main = self._chosen("sales_channel", names)
        return dict(sorted(names.items(), key=lambda channel: channel[0] != main))

    def _chosen(self, key: str, names: dict[str, str]) -> str | None:
        if (wanted := getattr(self._settings, key)) is None:
            return None
        for id_, name in names.items():
            if fold_name(name) == fold_name(wanted):
                return id_
        known = ", ".join(f'"{name}"' for name in names.values())
        raise ConfigError(f'{self._client.place}: "{key}" is "{wanted}", and the shop has only {known}.')


def _names(nodes: Iterable[Json]) -> dict[str, str]:
    """By id. Of several with one name, the later ones get their number."""
    names: dict[str, str] = {}
    for node in nodes:
        is_taken = node["name"] in names.values()
        names[node["id"]] = f"{node['name']} ({number_of(node['id'])})" if is_taken else node["name"]
    return names
