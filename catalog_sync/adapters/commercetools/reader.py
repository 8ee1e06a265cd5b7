"""Reading a live project: what its products share, and products with all that belongs to them."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

from pydantic import ValidationError

from catalog_sync.adapters.commercetools.client import Client
from catalog_sync.adapters.commercetools.family import Family, links_of, product_name
from catalog_sync.adapters.commercetools.keys import unfinished_key
from catalog_sync.adapters.commercetools.predicates import VARIABLE, among
from catalog_sync.adapters.commercetools.project import Project, Table
from catalog_sync.adapters.commercetools.resources import (
    InventoryEntry,
    PriceResource,
    ProductResource,
    VariantResource,
)
from catalog_sync.adapters.commercetools.settings import LiveSettings
from catalog_sync.canonical.reading import Rejected
from catalog_sync.errors import AccessError, ConfigError
from catalog_sync.validation import explain

S = TypeVar("S", InventoryEntry, PriceResource)
_UUID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")
_IN_VARIANTS = "masterVariant(sku {}) or variants(sku {})"
_WITH_SKU = f"masterData(staged({_IN_VARIANTS}) or current({_IN_VARIANTS}))"


class Reader:
    def __init__(self, client: Client, settings: LiveSettings) -> None:
        self._client, self._settings = client, settings
        self._whole: set[str] = set()
        self._may_read_prices = True

    @cached_property
    def project(self) -> Project:
        """Its tables hold what the products that were read refer to, and need hold no more."""
        found, place = self._client.project(), self._client.place
        if found.product_catalog_model not in ("Classic", "Modular"):
            raise ConfigError(
                f"{place}: the project's catalog model is {found.product_catalog_model}. While it moves from "
                "Classic to Modular, its variants may be in either place. Sync once the move is complete."
            )
        if not found.languages or self._settings.locale not in (None, *found.languages):
            raise ConfigError(
                f"{place}: the project lacks the language {self._settings.locale or 'of its products'}. "
                "Add it under Settings > Project settings."
            )
        currencies = tuple(code for code in found.currencies if code.isalpha())
        is_modular = found.product_catalog_model == "Modular"
        return Project(self._settings, found.languages, currencies, found.countries, is_modular)

    @cached_property
    def whole_project(self) -> Project:
        """The same, with all that a product could reuse."""
        for kind in self.project.tables:
            # Customer groups have a scope of their own, which a catalog without group prices does not need.
            with suppress(*([AccessError] if kind == "customer-group" else [])):
                self.whole_table(kind)
        return self.project

    def whole_table(self, kind: str) -> Table[Any]:
        table = self.project.tables[kind]
        if kind not in self._whole:
            table.absorb(self._client.every(table.path, table.model))
            self._whole.add(kind)
        return table

    def source_families(self, ids: Collection[str] | None = None) -> Iterator[Family | Rejected]:
        """All, or these, in the version that the connection chooses."""
        project = self.whole_project if ids is None else self.project
        conditions = [None] if ids is None else among("id {}", filter(_UUID.fullmatch, ids))
        for page in (page for where in conditions for page in self._client.pages("products", where)):
            products = []
            for body in page:
                try:
                    products.append(ProductResource.model_validate(body))
                except ValidationError as error:
                    yield Rejected(
                        body["id"], f'{self._client.place}, product "{body["id"]}": {explain(error)}.'
                    )
            families = self._completed(
                products, prefers_staged=self._settings.data == "staged", in_source=True
            )
            wanted = {id_ for each in families for kind, id_ in links_of(each) if kind == "product"}
            for family in self._families(self._products("id {}", wanted - project.product_names.keys())):
                project.product_names[family.product.id] = product_name(family)
            yield from families

    def by_id(self, ids: Collection[str]) -> list[Family]:
        return self._completed(self._products("id {}", filter(_UUID.fullmatch, ids)))

    def by_key(self, keys: Collection[str]) -> list[Family]:
        return self._completed(self._keyed(keys))

    def search(self, skus: Collection[str], keys: Collection[str], slugs: Collection[str]) -> list[Family]:
        in_any_language = " or ".join(f"{locale} in :{VARIABLE}" for locale in self.project.languages)
        with_slug = f"masterData(staged(slug({in_any_language})) or current(slug({in_any_language})))"
        found = [
            *self.holders(skus),
            *self._keyed(keys),
            *self._products(with_slug, slugs),
        ]
        return self._completed(list({product.id: product for product in found}.values()))

    def holders(self, skus: Collection[str]) -> list[ProductResource]:
        """The products that have one of these SKUs, in either version."""
        if not self.project.is_modular:
            return self._products(_WITH_SKU, skus)
        found = self._client.matching("variants", VariantResource, "current(sku {}) or staged(sku {})", skus)
        return self._products("id {}", (variant.product.id for variant in found))

    def learn_products(self, names: Iterable[str]) -> None:
        """Find the products that a source's references call so: by key, or else by SKU."""
        ids = self.project.product_ids
        lacking = set(names) - ids.keys()
        ids.update((each.key, each.id) for each in self._products("key {}", lacking) if each.key)
        for family in self._families(self.holders(lacking - ids.keys())):
            ids.update((sku, family.product.id) for sku in family.skus if sku in lacking and sku not in ids)

    def prices(self, skus: Iterable[str]) -> dict[str, list[PriceResource]]:
        return _by_sku(self._client.matching("standalone-prices", PriceResource, "sku {}", skus))

    def unused_prices(self, skus: Iterable[str]) -> dict[str, list[PriceResource]]:
        """Read the standalone prices of products that embed theirs, if the API client has the scope."""
        try:
            return self.prices(skus) if self._may_read_prices else {}
        except AccessError:
            self._may_read_prices = False
            return {}

    def inventory(self, skus: Iterable[str]) -> dict[str, list[InventoryEntry]]:
        return _by_sku(self._client.matching("inventory", InventoryEntry, "sku {}", skus))

    def _keyed(self, keys: Collection[str]) -> list[ProductResource]:
        return self._products("key {}", [*keys, *map(unfinished_key, keys)])

    def _products(self, template: str, values: Iterable[str]) -> list[ProductResource]:
        return self._client.matching("products", ProductResource, template, values)

    def _families(self, products: Sequence[ProductResource], *, prefers_staged: bool = False) -> list[Family]:
        if not self.project.is_modular:
            return [Family(product, None, prefers_staged) for product in products]
        modules = defaultdict(list)
        ids = (product.id for product in products)
        for module in self._client.matching("variants", VariantResource, "product(id {})", ids):
            modules[module.product.id].append(module)
        return [Family(product, modules[product.id], prefers_staged) for product in products]

    def _completed(
        self, products: Sequence[ProductResource], *, prefers_staged: bool = False, in_source: bool = False
    ) -> list[Family]:
        families = self._families(products, prefers_staged=prefers_staged)
        prices = self.prices(sku for each in families if each.has_standalone_prices for sku in each.skus)
        if in_source:
            embedding = (each for each in families if not each.has_standalone_prices)
            prices |= self.unused_prices(sku for each in embedding for sku in each.skus)
        inventory = self.inventory(sku for each in families for sku in each.skus)
        families = [
            replace(
                each,
                prices={sku: prices.get(sku, []) for sku in each.skus},
                inventory={sku: inventory.get(sku, []) for sku in each.skus},
            )
            for each in families
        ]
        self._read_references(families)
        return families

    def _read_references(self, families: Sequence[Family]) -> None:
        project = self.project
        due: dict[str, set[str]] = defaultdict(set)
        for family in families:
            for kind, id_ in links_of(family):
                if kind in project.tables and id_ not in project.tables[kind].by_id:
                    due[kind].add(id_)
            held = project.types.by_id.get(family.product.product_type.id)
            if held and not {each.name for each in family.values} <= held.definitions.keys():
                due["product-type"].add(held.id)
        for kind, ids in due.items():
            table = project.tables[kind]
            while found := self._client.matching(table.path, table.model, "id {}", ids):
                table.absorb(found)
                ids = {link.id for each in found for link in each.rests_on} - table.by_id.keys()


def _by_sku(found: Iterable[S]) -> dict[str, list[S]]:
    grouped: dict[str, list[S]] = {}
    for each in found:
        grouped.setdefault(each.sku or "", []).append(each)
    return grouped
