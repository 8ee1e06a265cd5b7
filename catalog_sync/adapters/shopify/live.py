"""A live shop, as a source and as a target."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import datetime

from catalog_sync.adapters.contract import Traffic
from catalog_sync.adapters.shopify.admit import admit
from catalog_sync.adapters.shopify.bulk import Bulk
from catalog_sync.adapters.shopify.bulk_lines import read_family
from catalog_sync.adapters.shopify.capabilities import capabilities
from catalog_sync.adapters.shopify.client import Client
from catalog_sync.adapters.shopify.delta import changed
from catalog_sync.adapters.shopify.finder import Finder
from catalog_sync.adapters.shopify.markets import unfixed_adjustments
from catalog_sync.adapters.shopify.mutations import Mutations
from catalog_sync.adapters.shopify.nodes import Family
from catalog_sync.adapters.shopify.overview import Overview
from catalog_sync.adapters.shopify.publishing import with_note
from catalog_sync.adapters.shopify.reader import Reader
from catalog_sync.adapters.shopify.redirects import redirect
from catalog_sync.adapters.shopify.rights import missing_rights
from catalog_sync.adapters.shopify.settings import LiveSettings
from catalog_sync.adapters.shopify.writer import Writer
from catalog_sync.canonical import Product
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.change import Change, Outcome
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.reading import Extracted, Reading, Rejected
from catalog_sync.canonical.redirect import Redirect
from catalog_sync.config.connection import Connection
from catalog_sync.errors import ShopError


class LiveShop:
    def __init__(self, connection: Connection, traffic: Traffic) -> None:
        settings = connection.settings(LiveSettings)
        self._client = client = Client(connection.name, settings, traffic)
        self._bulk = bulk = Bulk(client, settings.url)
        self._mutations = Mutations(client, bulk, settings)
        self._overview = Overview(client, settings)
        self._reader = Reader(client, bulk, self._overview, settings)
        self._finder = Finder(client, self._overview)
        self._writer = Writer(client, bulk, self._mutations, self._overview, self._reader, self._finder)

    def read(self) -> Iterator[Reading]:
        return self._readings(self._reader.every_family())

    def read_only(self, ids: Collection[str]) -> Iterator[Reading]:
        return self._readings(self._reader.families(ids))

    def clock(self) -> datetime:
        self._client.query("Clock")
        return self._client.shop_time

    def changed(self, since: datetime, until: datetime | None = None) -> Iterator[str]:
        return changed(self._client, since, until)

    def ids(self) -> Iterator[str]:
        return self._reader.every_id()

    def missing_rights(self, *, to_write: bool) -> list[str]:
        scopes = self._client.query("Scopes")["currentAppInstallation"]["accessScopes"]
        return missing_rights({scope["handle"] for scope in scopes}, to_write=to_write)

    def capabilities(self) -> Capabilities:
        return capabilities(self._overview.shop)

    def admit(self, product: Product, current: Product | None, losses: Losses) -> Product:
        return admit(product, current, self._overview.shop, losses)

    def fetch(self, ids: Collection[str]) -> dict[str, Product]:
        self._bulk.settle()
        found = self._products(ids)
        assigned = self._finder.created_as([id_ for id_ in ids if id_ not in found])
        created = self._products(assigned.values())
        return found | {proposed: created[id_] for proposed, id_ in assigned.items() if id_ in created}

    def find(self, *, skus: Collection[str], keys: Collection[str], slugs: Collection[str]) -> list[Product]:
        ids = self._finder.with_skus(skus) | self._finder.with_handles({*keys, *slugs})
        return list(self._products(sorted(ids)).values())

    def write(self, changes: Sequence[Change]) -> list[Outcome]:
        return self._writer.write(changes)

    def redirect(self, redirects: Sequence[Redirect]) -> list[str | None]:
        return redirect(self._client, self._mutations, redirects)

    def close(self) -> None:
        self._client.close()

    def _readings(self, families: Iterable[Family | Rejected]) -> Iterator[Reading]:
        for found in families:
            yield found if isinstance(found, Rejected) else self._reading(found)

    def _reading(self, family: Family) -> Reading:
        shop = self._overview.shop
        reading = read_family(family, shop, self._client.place)
        if isinstance(reading, Extracted):
            return Extracted(reading.product, unfixed_adjustments(reading.product, shop))
        return reading

    def _products(self, ids: Iterable[str]) -> dict[str, Product]:
        products = {}
        for id_, family in self._reader.by_id(ids).items():
            if not isinstance(reading := self._reading(family), Extracted):
                raise ShopError(reading.reason)
            products[id_] = with_note(reading.product, family.product)
        return products
