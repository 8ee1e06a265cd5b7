"""A live shop, as a source and as a target."""

from collections.abc import Collection, Iterator, Sequence

from catalog_sync.adapters.contract import Traffic
from catalog_sync.adapters.shopware.admit import admit
from catalog_sync.adapters.shopware.capabilities import capabilities
from catalog_sync.adapters.shopware.client import Client
from catalog_sync.adapters.shopware.decode import decode, read_family
from catalog_sync.adapters.shopware.reader import Reader
from catalog_sync.adapters.shopware.settings import LiveSettings
from catalog_sync.adapters.shopware.writer import Writer
from catalog_sync.canonical import Product
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.change import Change, Outcome
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.reading import Reading
from catalog_sync.config.connection import Connection


class LiveShop:
    def __init__(self, connection: Connection, traffic: Traffic) -> None:
        settings = connection.settings(LiveSettings)
        self._connection = connection
        self._client = Client(connection.name, settings, traffic)
        self._reader = Reader(self._client, settings.sales_channel)
        self._writer = Writer(self._client, self._reader, settings.concurrency)

    def read(self) -> Iterator[Reading]:
        shop = self._reader.shop
        return (read_family(row, shop, self._client.place) for row in self._reader.every_family())

    def capabilities(self) -> Capabilities:
        shop = self._reader.shop
        if len(shop.storefronts) > 1:
            names = ", ".join(f'"{row.name}"' for row in shop.storefronts)
            raise self._connection.error(
                f'the shop has several storefronts. Set "sales_channel" to one of {names}.'
            )
        return capabilities(shop)

    def admit(self, product: Product, current: Product | None, losses: Losses) -> Product:
        return admit(product, self._reader.shop, losses)

    def fetch(self, ids: Collection[str]) -> dict[str, Product]:
        return {row.id: decode(row, self._reader.shop, Losses()) for row in self._reader.families(ids)}

    def find(self, *, skus: Collection[str], keys: Collection[str], slugs: Collection[str]) -> list[Product]:
        return list(self.fetch(self._reader.product_ids(numbers={*skus, *keys}, paths=slugs)).values())

    def write(self, changes: Sequence[Change]) -> list[Outcome]:
        return self._writer.write(changes)

    def close(self) -> None:
        self._client.close()
