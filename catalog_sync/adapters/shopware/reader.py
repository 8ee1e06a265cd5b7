"""Reading a live shop: its shared tables, and product families as stored."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import TypeVar

from pydantic import ValidationError
from pydantic.alias_generators import to_camel

from catalog_sync.adapters.shopware import rows
from catalog_sync.adapters.shopware.client import Client
from catalog_sync.adapters.shopware.prices import synced_rules
from catalog_sync.adapters.shopware.rows import DETAIL_ROUTE, Json, ProductRow
from catalog_sync.adapters.shopware.seo_urls import as_requested
from catalog_sync.adapters.shopware.shop import TABLES, Shop
from catalog_sync.adapters.shopware.unread_fields import UNREAD
from catalog_sync.errors import ConfigError, Refusal, ShopError
from catalog_sync.validation import did_you_mean, explain

R = TypeVar("R", bound=rows.Row)
_FAMILIES_PER_PAGE = 100


def _fields(*models: type[rows.Row]) -> list[str]:
    return [to_camel(name) for model in models for name in model.model_fields]


def _with(*associations: str) -> Json:
    return {"associations": {name: {} for name in associations}} if associations else {}


def _includes(entity: str, model: type[rows.Row]) -> Json:
    """Ask for the fields that we read, and for those that we report. A shop ignores any that it lacks."""
    unread = UNREAD.get(entity, ())
    texts = {f"{entity}_translation": [*_fields(rows.Translation), *unread]}
    return {entity: [*_fields(model), *unread], **(texts if issubclass(model, rows.Translated) else {})}


_MEDIA = {**_with("translations"), "includes": _includes("media", rows.MediaRow)}
_PRODUCTS: Json = {
    "associations": {
        **_with(
            *("translations", "prices", "visibilities", "categories", "tags", "properties", "options"),
            *("configuratorSettings", "seoUrls", "mainCategories", "downloads"),
        )["associations"],
        "media": {"associations": {"media": _with("translations", "tags")}},
        "crossSellings": _with("translations", "assignedProducts"),
    },
    "includes": {
        **_MEDIA["includes"],
        **_includes("product", ProductRow),
        **_includes("product_price", rows.RulePriceRow),
        **_includes("product_media", rows.GalleryRow),
        **_includes("product_visibility", rows.VisibilityRow),
        **_includes("product_configurator_setting", rows.SettingRow),
        **_includes("seo_url", rows.SeoUrlRow),
        **{entity: ["id"] for entity in ("category", "tag", "property_group_option", "product_download")},
    },
}
_NUMBERS: Json = {"includes": {"product": ["id", "parentId", "productNumber"]}}


class UnreadableRow(ShopError):
    """The shop sent a row that does not fit its entity."""


class Reader:
    def __init__(self, client: Client, main_channel: str | None) -> None:
        self._client = client
        self._main_channel = main_channel

    @cached_property
    def shop(self) -> Shop:
        shop = Shop(self._main_channel)
        for entity in TABLES:
            shop.absorb(
                entity, self._parse(TABLES[entity].row, self._client.search_all(entity, _table(entity)))
            )
            if entity == "sales_channel" and self._main_channel and shop.main_channel is None:
                names = list(shop.channels.by_id.values())
                raise ConfigError(
                    f'{self._client.place} has no sales channel "{self._main_channel}"'
                    f"{did_you_mean(self._main_channel, names)}. It has: {', '.join(names)}."
                )
        return shop

    def refresh(self, entity: str, ids: Iterable[str]) -> None:
        """Read these rows of a shared table again."""
        found = self._parse(TABLES[entity].row, self._client.search_any(entity, "id", ids, _table(entity)))
        if found:
            self.shop.absorb(entity, found)

    def every_family(self) -> Iterator[ProductRow]:
        """Paged by `autoIncrement`, so that rows added or deleted meanwhile shift nothing."""
        last, is_full = 0, True
        while is_full:
            after = {"type": "range", "field": "autoIncrement", "parameters": {"gt": last}}
            top = {"type": "equals", "field": "parentId", "value": None}
            criteria = {**_PRODUCTS, "filter": [top, after], "sort": [{"field": "autoIncrement"}]}
            page, is_full = self._client.search("product", criteria, _FAMILIES_PER_PAGE)
            parents = self._parse(ProductRow, page)
            yield from self._completed(parents)
            last = max((row.auto_increment or 0 for row in parents), default=last)

    def families(self, ids: Collection[str]) -> list[ProductRow]:
        found = self._parse(ProductRow, self._client.search_any("product", "id", ids, _PRODUCTS))
        return self._completed([row for row in found if row.parent_id is None])

    def stored_families(self, ids: Collection[str]) -> list[ProductRow]:
        """Read a target's families. One that cannot be read raises `Refusal`, so that it fails alone."""
        _ = self.shop  # A fault in the shared tables is no one product's.
        try:
            return self.families(ids)
        except UnreadableRow as error:
            raise Refusal(str(error)) from None

    def numbered(self, numbers: Collection[str]) -> list[ProductRow]:
        """The ids and parents of the rows with these product numbers."""
        return self._parse(ProductRow, self._client.search_any("product", "productNumber", numbers, _NUMBERS))

    def seo_urls(self, paths: Collection[str], row_ids: Collection[str] = ()) -> list[rows.SeoUrlRow]:
        """The URLs that have one of these paths, or lead to one of these rows."""
        criteria = {"includes": {"seo_url": _fields(rows.SeoUrlRow)}}
        found = chain(
            self._client.search_any("seo_url", "seoPathInfo", paths, criteria),
            self._client.search_any("seo_url", "foreignKey", row_ids, criteria),
        )
        return self._parse(rows.SeoUrlRow, found)

    def product_ids(self, *, numbers: Collection[str], paths: Collection[str]) -> set[str]:
        """The families that have one of these product numbers, or SEO paths."""
        found = self.seo_urls({*paths, *filter(None, map(as_requested, paths))})
        urls = [url for url in found if url.route_name == DETAIL_ROUTE and url.foreign_key]
        return {row.parent_id or row.id for row in self.numbered(numbers)} | {
            str(url.foreign_key) for url in urls
        }

    def media(self, ids: Collection[str]) -> list[rows.MediaRow]:
        return self._parse(rows.MediaRow, self._client.search_any("media", "id", ids, _MEDIA))

    @cached_property
    def domains(self) -> list[rows.DomainRow]:
        """The main storefront's."""
        criteria = {"includes": {"sales_channel_domain": _fields(rows.DomainRow)}}
        channels = filter(None, [self.shop.main_channel])
        found = self._client.search_any("sales_channel_domain", "salesChannelId", channels, criteria)
        return self._parse(rows.DomainRow, found)

    @cached_property
    def media_folder(self) -> str | None:
        """The folder whose settings give product images their thumbnails."""
        for row in self._client.search_any("media_default_folder", "entity", ["product"], _with("folder")):
            return str(row["folder"]["id"]) if row.get("folder") else None
        return None

    def _completed(self, parents: Sequence[ProductRow]) -> list[ProductRow]:
        # Variants are paged as rows of their own: nested, one large family could exhaust the shop's memory.
        found = self._client.search_any("product", "parentId", (row.id for row in parents), _PRODUCTS)
        children = defaultdict(list)
        for child in sorted(self._parse(ProductRow, found), key=lambda row: row.auto_increment or 0):
            children[child.parent_id].append(child)
        families = [row.model_copy(update={"children": tuple(children[row.id])}) for row in parents]
        self._read_references([row for family in families for row in family.family])
        self.shop.synced_rules.update(
            (family.id, rule) for family in families for row in family.family for rule in synced_rules(row)
        )
        return families

    def _read_references(self, products: Sequence[ProductRow]) -> None:
        """Read what was added to the shared tables since we read them."""
        wanted: dict[str, set[str | None]] = defaultdict(set)
        for row in products:
            for entity, ids in _references(row).items():
                wanted[entity].update(ids)
        for entity in wanted:
            self._read_missing(entity, wanted[entity])
        assigned = (
            item for row in products for group in row.cross_sellings for item in group.assigned_products
        )
        found = self._client.search_any("product", "id", (item.product_id for item in assigned), _NUMBERS)
        self.shop.numbers.update((row["id"], row["productNumber"]) for row in found)

    def _read_missing(self, entity: str, ids: Iterable[str | None]) -> None:
        known = self.shop.rows[entity]
        missing = {id_ for id_ in ids if id_ and id_ not in known}
        self.refresh(entity, missing)
        added = [known[id_] for id_ in missing if id_ in known]
        if added and entity == "category":
            self._read_missing("category", (row.parent_id for row in added))
        if added and entity == "property_group_option":
            self._read_missing("property_group", (row.group_id for row in added))

    def _parse(self, model: type[R], found: Iterable[Json]) -> list[R]:
        parsed = []
        for row in found:
            try:
                parsed.append(model.model_validate(row))
            except ValidationError as error:
                raise UnreadableRow(
                    f"{self._client.place} sent a row (id {row.get('id')}) in which {explain(error)}."
                ) from None
        return parsed


def _table(entity: str) -> Json:
    table = TABLES[entity]
    return {**_with(*table.associations), "includes": _includes(entity, table.row)}


def _references(row: ProductRow) -> dict[str, list[str | None]]:
    return {
        "language": [texts.language_id for texts in row.translations],
        "sales_channel": [entry.sales_channel_id for entry in row.visibilities or ()],
        "tax": [row.tax_id],
        "rule": [price.rule_id for price in row.prices or ()],
        "unit": [row.unit_id],
        "delivery_time": [row.delivery_time_id],
        "product_manufacturer": [row.manufacturer_id],
        "tag": [tag.id for tag in row.tags or ()],
        "category": [category.id for category in row.categories or ()],
        "property_group_option": [option.id for option in (*(row.properties or ()), *(row.options or ()))],
    }
