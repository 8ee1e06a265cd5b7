"""Reading whole products: by id through paged queries, or all of them through bulk exports."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from itertools import islice

from pydantic import ValidationError

from catalog_sync.adapters.jsonfile import parse_json
from catalog_sync.adapters.shopify.bulk import Bulk
from catalog_sync.adapters.shopify.bulk_lines import DamagedLine, Join, rejected
from catalog_sync.adapters.shopify.client import Client, Vanished, next_cursor
from catalog_sync.adapters.shopify.decode_nodes import NO_OPTIONS
from catalog_sync.adapters.shopify.market_texts import exported_market_texts, market_texts
from catalog_sync.adapters.shopify.metafields import MAY_BE_TRANSLATED, is_attribute
from catalog_sync.adapters.shopify.nodes import Family, Json, ProductNode, number_of
from catalog_sync.adapters.shopify.overview import Overview
from catalog_sync.adapters.shopify.price_lists import fixed_prices
from catalog_sync.adapters.shopify.settings import LiveSettings
from catalog_sync.canonical.reading import Rejected
from catalog_sync.errors import ShopError

_PRODUCT_ID = "gid://shopify/Product/"
_PRODUCTS_PER_QUERY = 50
_PRODUCTS_AT_A_TIME = 100
_MOST_IDS_BY_PAGING = 5000
_REREADS = 3
_CONNECTIONS = {
    "variants": "VariantsOf",
    "media": "MediaOf",
    "metafields": "MetafieldsOf",
    "collections": "CollectionsOf",
    "resourcePublicationsV2": "ListingsOf",
}


class Reader:
    def __init__(self, client: Client, bulk: Bulk, overview: Overview, settings: LiveSettings) -> None:
        self._client, self._bulk, self._overview, self._settings = client, bulk, overview, settings

    def every_family(self) -> Iterator[Family | Rejected]:
        if self._count() < self._settings.bulk_read_from:
            return self.families(node["id"] for node in self._client.pages("ProductIds"))
        adapted = exported_market_texts(self._client, self._bulk, self._overview.shop)
        return self._completed(self._exported(), as_source=True, adapted=adapted)

    def every_id(self) -> Iterator[str]:
        if self._count() <= _MOST_IDS_BY_PAGING:
            yield from (node["id"] for node in self._client.pages("ProductIds"))
        else:
            with self._bulk.export("ExportIds") as lines:
                yield from (self._id_in(line) for line in lines if line.strip())

    def families(self, ids: Iterable[str], *, as_source: bool = True) -> Iterator[Family | Rejected]:
        """Read those that exist. A source is also asked for what is only reported, or never written."""
        products = self._paged([id_ for id_ in dict.fromkeys(ids) if _is_product_id(id_)])
        return self._completed(products, as_source=as_source)

    def stored(self, ids: Iterable[str]) -> dict[str, Family | Rejected]:
        """For a target, where a product that cannot be read must not be taken for one that is not there."""
        found = self.families(ids, as_source=False)
        return {each.id if isinstance(each, Rejected) else each.product.id: each for each in found}

    def by_id(self, ids: Iterable[str]) -> dict[str, Family]:
        """Read products during a write. One that cannot be read is left out, and fails at the read-back."""
        return {id_: each for id_, each in self.stored(ids).items() if isinstance(each, Family)}

    @property
    def _storefront(self) -> Json:
        """The variables with which a query asks whether a variant is in the main storefront."""
        id_ = self._overview.shop.storefront
        return {"storefront": id_ or "", "hasStorefront": id_ is not None}

    def _count(self) -> int:
        return int(self._client.query("ProductCount")["productsCount"]["count"])

    def _id_in(self, line: bytes) -> str:
        try:
            return str(parse_json(line)["id"])
        except (ValueError, LookupError, TypeError):
            raise ShopError(f"{self._client.place}: the bulk export has a damaged line. Run again.") from None

    def _paged(self, ids: Sequence[str], rereads: int = _REREADS) -> Iterator[Json]:
        for product in self._client.nodes("Products", ids, _PRODUCTS_PER_QUERY, **self._storefront):
            try:
                is_whole = self._page_to_the_end(product)
            except Vanished:
                is_whole = False
            if is_whole:
                yield product
            elif rereads:
                yield from self._paged([product["id"]], rereads - 1)
            else:
                raise ShopError(
                    f'{self._client.place}: "{product["handle"]}" keeps changing while it is read.'
                )

    def _page_to_the_end(self, product: Json) -> bool:
        """False if variants came or went between two pages."""
        took_pages = next_cursor(product["variants"]) is not None
        for connection, query in _CONNECTIONS.items():
            self._client.extend(
                product, connection, query, **self._storefront if connection == "variants" else {}
            )
        for variant in product["variants"]:
            self._client.extend(variant, "metafields", "MetafieldsOf")
            self._client.extend(variant["inventoryItem"], "inventoryLevels", "LevelsOf")
        return not took_pages or _has_every_variant(product)

    def _exported(self) -> Iterator[Json]:
        with closing(Join()) as join:
            join.expect("Product", *_CONNECTIONS)
            join.expect("ProductVariant", "media", "metafields", "inventoryLevels")
            try:
                # A file has no position, so only the order of its line tells its place in the gallery.
                with self._bulk.export("ExportProducts", grouped=True) as lines:
                    join.add(lines)
                with self._bulk.export("ExportVariants", self._storefront) as lines:
                    join.add(lines)
            except DamagedLine as error:
                raise ShopError(f"{self._client.place}: in the bulk export, {error}. Run again.") from None
            if join.orphans() or join.ignored:
                raise ShopError(f"{self._client.place}: the bulk export has lines of no product. Run again.")
            # An export is no snapshot: what changed between or during the two is read again.
            torn, joined = [], join.products()
            while batch := list(islice(joined, _PRODUCTS_AT_A_TIME)):
                if join.has_loose_media:
                    self._order_galleries([product for product, _ in batch])
                for product, is_in_both in batch:
                    if is_in_both and _has_every_variant(product):
                        yield product
                    else:
                        torn.append(product["id"])
        yield from self._paged(torn)

    def _order_galleries(self, products: Sequence[Json]) -> None:
        galleries = {each["id"]: each["media"] for each in products if len(each["media"]) > 1}
        for node in self._client.nodes("MediaOrder", list(galleries), _PRODUCTS_PER_QUERY):
            ranks = {file["id"]: rank for rank, file in enumerate(node["media"]["nodes"])}
            galleries[node["id"]].sort(key=lambda file: ranks.get(file["id"], len(ranks)))

    def _excluded_countries(self, ids: Sequence[str]) -> dict[str, list[str]]:
        """Find, by product, the countries whose market has a selection of products that lacks it."""
        markets = [market for market in self._overview.shop.markets if market.selections]
        found = {}
        for node in self._client.nodes("MarketListings", ids if markets else (), _PRODUCTS_PER_QUERY):
            listed = {each["publication"]["id"] for each in node["resourcePublicationsV2"]["nodes"]}
            lacking = (market for market in markets if market.selections.isdisjoint(listed))
            found[node["id"]] = sorted({country for market in lacking for country in market.countries})
        return found

    def _completed(
        self, products: Iterator[Json], *, as_source: bool, adapted: Mapping[str, list[str]] | None = None
    ) -> Iterator[Family | Rejected]:
        """Add what Shopify keeps apart. `adapted` has all products' texts for markets, if known."""
        while batch := list(islice(products, _PRODUCTS_AT_A_TIME)):
            nodes, shop = [], self._overview.shop
            for product in batch:
                try:
                    nodes.append(ProductNode.model_validate(product))
                except ValidationError as error:
                    yield rejected(product, error, self._client.place)
            handles = {each.handle for node in nodes for each in node.collections}
            self._overview.refresh_collections(handles - shop.collections.keys())
            translatable = list(dict.fromkeys(id_ for node in nodes for id_ in _translatable(node)))
            translations = self._overview.translations(translatable, shop.locales[1:])
            prices = fixed_prices(self._client, shop, nodes, adjusted=as_source)
            ids = [node.id for node in nodes]
            excluded = self._excluded_countries(ids)
            texts = market_texts(self._client, shop, ids) if as_source and adapted is None else adapted or {}
            for node in nodes:
                yield Family(
                    node,
                    translations,
                    prices,
                    excluded_countries=excluded.get(node.id, ()),
                    market_translations=texts.get(node.id, ()),
                    read_at=self._client.shop_time,
                )


def _is_product_id(id_: str) -> bool:
    return id_.startswith(_PRODUCT_ID) and number_of(id_).isdecimal()


def _has_every_variant(product: Json) -> bool:
    ids = [variant["id"] for variant in product["variants"]]
    return bool(len(ids) == len(set(ids)) == product["variantsCount"]["count"])


def _translatable(product: ProductNode) -> Iterator[str]:
    yield product.id
    for option in product.options:
        if [value.name for value in option.option_values] != [NO_OPTIONS.get(option.name)]:
            yield from (option.id, *(value.id for value in option.option_values))
    yield from (file.id for file in product.media if file.alt and file.media_content_type == "IMAGE")
    for metafields in (product.metafields, *(variant.metafields for variant in product.variants)):
        yield from (
            each.id for each in metafields if each.type in MAY_BE_TRANSLATED and is_attribute(each.name)
        )
