"""A live shop, as a source and as a target."""

import re
from collections.abc import Collection, Iterator, Sequence
from datetime import datetime

from catalog_sync.adapters.contract import Guarded, Paged, Redirecting, Traffic
from catalog_sync.adapters.shopware import delta
from catalog_sync.adapters.shopware.admit import admit
from catalog_sync.adapters.shopware.capabilities import capabilities
from catalog_sync.adapters.shopware.categories import empty_categories
from catalog_sync.adapters.shopware.client import Client
from catalog_sync.adapters.shopware.decode import decode_stored, read_family
from catalog_sync.adapters.shopware.reader import Reader
from catalog_sync.adapters.shopware.redirects import pages, redirect
from catalog_sync.adapters.shopware.rights import missing_rights
from catalog_sync.adapters.shopware.settings import LiveSettings
from catalog_sync.adapters.shopware.writer import Writer
from catalog_sync.canonical import Product
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.change import Change, Outcome
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.reading import Reading
from catalog_sync.canonical.redirect import Page, Redirect
from catalog_sync.config.connection import Connection


class LiveShop(Guarded, Paged, Redirecting):
    def __init__(self, connection: Connection, traffic: Traffic) -> None:
        settings = connection.settings(LiveSettings)
        self._connection, self._access_key = connection, settings.client_id
        self._client = Client(connection.name, settings, traffic)
        self._reader = Reader(self._client, settings.sales_channel)
        self._writer = Writer(self._client, self._reader, settings.concurrency)

    def read(self) -> Iterator[Reading]:
        shop, used = self._reader.shop, set[str]()
        for family in self._reader.every_family():
            used.update(category.id for row in family.family for category in row.categories or ())
            yield read_family(family, shop, self._client.place)
        yield from empty_categories(shop, used)

    def clock(self) -> datetime:
        return self._client.clock()

    def changed(self, since: datetime, until: datetime | None = None) -> Iterator[str]:
        return delta.changed(self._client, self._reader, since, until)

    def ids(self) -> Iterator[str]:
        return delta.families(self._client, {"type": "equals", "field": "parentId", "value": None})

    def read_only(self, ids: Collection[str]) -> Iterator[Reading]:
        # An id of another form, from the time when the connection was a file, would be refused.
        for row in self._reader.families([id_ for id_ in ids if re.fullmatch("[0-9a-f]{32}", id_)]):
            yield read_family(row, self._reader.shop, self._client.place)

    def missing_rights(self, *, to_write: bool) -> list[str]:
        return missing_rights(self._client, self._access_key.get_secret_value(), to_write=to_write)

    def pages(self, products: Sequence[Product]) -> list[Page]:
        return pages(products, self._reader)

    def redirect(self, redirects: Sequence[Redirect]) -> list[str | None]:
        return redirect(redirects, self._client, self._reader)

    def capabilities(self) -> Capabilities:
        shop = self._reader.shop
        if len(shop.storefronts) > 1:
            names = ", ".join(f'"{row.name}"' for row in shop.storefronts)
            raise self._connection.error(
                f'the shop has several storefronts. Set "sales_channel" to one of {names}.'
            )
        return capabilities(shop)

    def admit(self, product: Product, current: Product | None, losses: Losses) -> Product:
        return admit(product, self._reader.shop, losses, current)

    def fetch(self, ids: Collection[str]) -> dict[str, Product]:
        return {row.id: decode_stored(row, self._reader.shop) for row in self._reader.stored_families(ids)}

    def find(self, *, skus: Collection[str], keys: Collection[str], slugs: Collection[str]) -> list[Product]:
        return list(self.fetch(self._reader.product_ids(numbers={*skus, *keys}, paths=slugs)).values())

    def write(self, changes: Sequence[Change]) -> list[Outcome]:
        return self._writer.write(changes)

    def close(self) -> None:
        self._client.close()
