"""Reading what all of a shop's products share."""

from collections.abc import Collection as Among
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import get_args

from catalog_sync.adapters.shopify.client import Client, chunks
from catalog_sync.adapters.shopify.decode_nodes import decode_collection, rules_of
from catalog_sync.adapters.shopify.markets import active_markets, price_lists
from catalog_sync.adapters.shopify.nodes import CollectionNode, Json, Translations, number_of
from catalog_sync.adapters.shopify.settings import LiveSettings
from catalog_sync.adapters.shopify.shop import Collection, Definition, Owner, Shop
from catalog_sync.canonical.base import Localized
from catalog_sync.canonical.identity import fold_name
from catalog_sync.errors import ConfigError

_COLLECTIONS_PER_QUERY = 20


class Overview:
    def __init__(self, client: Client, settings: LiveSettings) -> None:
        self._client, self._settings = client, settings

    @cached_property
    def shop(self) -> Shop:
        client, settings = self._client, self._settings
        data = client.query("Shop")
        node, locales = data["shop"], sorted(data["shopLocales"], key=lambda each: not each["primary"])
        currency, includes_tax = node["currencyCode"], node["taxesIncluded"]
        markets, places = list(client.pages("Markets")), list(client.pages("Locations"))
        locations = self._locations(places, (data["primaryLocation"] or {}).get("id"))
        publications = list(client.pages("Publications"))
        channels = self._channels(publications)
        online_stores = {each["id"] for each in publications if each["supportsFuturePublishing"]}
        shop = Shop(
            currency=currency,
            locales=tuple(each["locale"] for each in locales),
            includes_tax=includes_tax,
            name=node["name"],
            country=settings.country or node["shopAddress"]["countryCodeV2"],
            currencies=tuple(node["enabledPresentmentCurrencies"]),
            has_quantity_pricing=settings.quantity_pricing,
            is_live=True,
            is_headless=next(iter(channels), None) not in online_stores,
            unpublished_locales=tuple(each["locale"] for each in locales if not each["published"]),
            offline_locations=frozenset(
                locations[each["id"]] for each in places if not each["fulfillsOnlineOrders"]
            ),
            markets=active_markets(markets),
            price_lists=price_lists(list(client.pages("PriceLists")), markets, currency, includes_tax),
            locations=locations,
            channels=channels,
        )
        self._learn_definitions(shop)
        self._learn_collections(shop, client.pages("Collections"))
        return shop

    def refresh_definitions(self) -> None:
        self._learn_definitions(self.shop)

    def refresh_collections(self, handles: Among[str]) -> None:
        calls = [{"handle": each} for each in sorted(handles)]
        found = self._client.query_each("CollectionByHandle", calls, _COLLECTIONS_PER_QUERY)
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
                shop.definitions[owner, name] = Definition(
                    node["type"]["name"],
                    node["name"],
                    is_public=node["access"]["storefront"] == "PUBLIC_READ",
                    description=node["description"],
                    validations={each["name"]: each["value"] for each in node["validations"]},
                )

    def _learn_collections(self, shop: Shop, found: Iterable[Json]) -> None:
        nodes = []
        for each in found:
            self._client.extend(each, "resourcePublicationsV2", "ListingsOf")
            nodes.append(CollectionNode.model_validate(each))
        translations = self.translations([node.id for node in nodes], shop.locales[1:])
        for node in nodes:
            category = decode_collection(node, translations, shop.locale)
            if shop.storefront:
                shown = {each.publication_id for each in node.listings if each.is_published}
                # One that we have not finished counts as hidden, so that the next run finishes it.
                category = category.but(active=shop.storefront in shown and not node.pending)
            channels = tuple(filter(None, (each.publication_id for each in node.listings)))
            shop.collections[node.handle] = Collection(
                node.id, category, rules_of(node), channels, is_pending=bool(node.pending)
            )

    def _locations(self, nodes: Sequence[Json], primary: str | None) -> dict[str, str | None]:
        names = _names(nodes)
        default = self._chosen("location", names) or primary or next(iter(names), None)
        return {id_: None if id_ == default else name for id_, name in names.items()}

    def _channels(self, nodes: Sequence[Json]) -> dict[str, str]:
        # Its name depends on the admin's language, but only the online store can publish at a later time.
        names = _names(sorted(nodes, key=lambda node: not node["supportsFuturePublishing"]))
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
