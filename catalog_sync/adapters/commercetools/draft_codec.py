"""Drafts for the HTTP API as a file to write. They refer to each other by key, and need an empty project.

The Import API has no tax categories, channels or customer groups, so it could not take a whole catalog.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import iso4217
from pydantic import ValidationError

from catalog_sync.adapters.commercetools.admit import admit
from catalog_sync.adapters.commercetools.capabilities import capabilities
from catalog_sync.adapters.commercetools.decode import decode
from catalog_sync.adapters.commercetools.draft_project import DraftProject, without_ids
from catalog_sync.adapters.commercetools.drafts import ENDPOINTS, as_resource, by_key, with_labels
from catalog_sync.adapters.commercetools.encode import ProductForm, encode, product_draft
from catalog_sync.adapters.commercetools.family import Family
from catalog_sync.adapters.commercetools.keys import stand_in_key
from catalog_sync.adapters.commercetools.resources import (
    InventoryEntry,
    Json,
    PriceResource,
    ProductResource,
    link,
    present,
)
from catalog_sync.adapters.commercetools.settings import LiveSettings
from catalog_sync.adapters.files.spool import Spool
from catalog_sync.adapters.files.target import Contents, Entry, TargetSettings
from catalog_sync.adapters.jsonfile import Page, json_list, parse_json, stream_json, to_json
from catalog_sync.canonical import Product
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.loss import Losses
from catalog_sync.config.connection import Connection
from catalog_sync.config.values import LocaleTag
from catalog_sync.errors import InputError, Refusal
from catalog_sync.textfile import replace_atomically

_BY_SKU = ("standalone-prices", "inventory")


class _Settings(TargetSettings):
    locale: LocaleTag


class DraftCodec:
    """A product's body holds its own draft and those of its prices and stock, by endpoint."""

    def __init__(self, connection: Connection) -> None:
        settings = connection.settings(_Settings)
        self._encoding = settings.encoding
        # Fitting heeds only those of a live project's settings that have a default.
        self._settings = LiveSettings.model_construct(  # type: ignore[call-arg]
            locale=settings.locale, prices_include_tax=settings.prices_include_tax
        )
        currencies = tuple(code for code in iso4217.raw_table if code)
        self._project = DraftProject(self._settings, (settings.locale, *settings.other_locales), currencies)

    def capabilities(self) -> Capabilities:
        return capabilities(self._project, self._settings)

    def admit(self, product: Product, current: Product | None, losses: Losses) -> Product:
        product = without_ids(product, losses).map_variants(self._project.with_group_keys)
        return admit(product, current, self._project, self._settings, losses)

    def load(self, path: Path) -> Iterator[Entry]:
        with Spool[Any]() as products, Spool[tuple[str, Json]]() as by_sku:
            for endpoint, draft in _drafts(path, self._encoding):
                if endpoint == "products":
                    products.add("", draft)
                elif endpoint in _BY_SKU:
                    by_sku.add(str(draft.get("sku")), (endpoint, draft))
                else:
                    self._project.load(endpoint, draft, path.name)
            claimed = set()
            for position, draft in enumerate(products.values(), 1):
                try:
                    lists = defaultdict(list, products=[draft])
                    for sku in self._family({"products": [draft]}).skus:
                        claimed.add(sku)
                        for endpoint, each in by_sku.get(sku):
                            lists[endpoint].append(each)
                    yield Entry.of(self.decode(body := to_json(lists)), body)
                except (Refusal, ValidationError, KeyError):
                    raise InputError(
                        f"{path.name}, product {position}: it is not as catalog-sync writes one."
                    ) from None
            for sku in (sku for sku, _ in by_sku.groups() if sku not in claimed):
                raise InputError(
                    f'{path.name} has stock or prices for "{sku}", which none of its products has.'
                )

    def encode(self, product: Product, current: Product | None) -> str:
        self._project.provide(product, current)
        form = encode(product, current, self._project)
        # Nothing happens between two requests here, so it needs no key for being unfinished.
        key = form.key or (current.id if current else stand_in_key(product.id))
        draft = product_draft(form, product.id, is_modular=False) | {"key": key, "publish": form.is_active}
        # These are by the category's id, which only the project can give.
        draft.pop("categoryOrderHints", None)
        return to_json(by_key({"products": [draft], **_by_sku(form)}))

    def decode(self, body: str) -> Product:
        return decode(self._family(parse_json(body)), self._project)

    def save(self, path: Path, contents: Contents) -> None:
        def drafts(endpoint: str) -> Iterable[Json]:
            if endpoint not in ("products", *_BY_SKU):
                return self._project.drafts(endpoint)
            return (draft for body in contents.bodies() for draft in parse_json(body).get(endpoint, ()))

        with replace_atomically(path) as file:
            for index, endpoint in enumerate(ENDPOINTS):
                file.write(f'{"," if index else "{"}\n"{endpoint}": ')
                file.writelines(json_list(map(to_json, drafts(endpoint))))
            file.write("\n}\n")

    def _family(self, lists: Json) -> Family:
        product = with_labels(as_resource("products", lists["products"][0]), self._project)
        prices, inventory = defaultdict(list), defaultdict(list)
        for draft in lists.get("standalone-prices", ()):
            prices[draft["sku"]].append(PriceResource.model_validate(as_resource("standalone-prices", draft)))
        for draft in lists.get("inventory", ()):
            inventory[draft["sku"]].append(InventoryEntry.model_validate(as_resource("inventory", draft)))
        return Family(ProductResource.model_validate(product), prices=prices, inventory=inventory)


def _by_sku(form: ProductForm) -> dict[str, list[Json]]:
    variants = [variant for variant in form.variants.values() if variant.sku]
    prices = [price | {"sku": each.sku} for each in variants for price in each.prices.values()]
    return {
        "standalone-prices": prices if form.is_standalone else [],
        "inventory": [
            present(
                sku=each.sku, quantityOnStock=quantity, supplyChannel=channel and link("channel", channel)
            )
            for each in variants
            for channel, quantity in each.stock.items()
        ],
    }


def _drafts(path: Path, encoding: str | None) -> Iterator[tuple[str, Json]]:
    for item in stream_json(path, encoding, ENDPOINTS):
        if item.envelope if isinstance(item, Page) else not (item.key and isinstance(item.value, dict)):
            raise InputError(f"{path.name} is not a file of drafts as catalog-sync writes one.")
        if not isinstance(item, Page):
            yield str(item.key), item.value
