"""A live shop, as a source and as a target."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import datetime

from catalog_sync.adapters.contract import Guarded, Redirecting, Traffic
from catalog_sync.adapters.shopify.admit import admit
from catalog_sync.adapters.shopify.bulk import Bulk
from catalog_sync.adapters.shopify.bulk_lines import read_family
from catalog_sync.adapters.shopify.capabilities import capabilities
from catalog_sync.adapters.shopify.catalog_losses import catalog_losses, customs_losses
from catalog_sync.adapters.shopify.client import Client
from catalog_sync.adapters.shopify.delta import changed
from catalog_sync.adapters.shopify.finder import Finder
from catalog_sync.adapters.shopify.mutations import Mutations
from catalog_sync.adapters.shopify.nodes import Family
from catalog_sync.adapters.shopify.overview import Overview
from catalog_sync.adapters.shopify.reader import Reader
from catalog_sync.adapters.shopify.redirects import redirect
from catalog_sync.adapters.shopify.rights import missing_rights
from catalog_sync.adapters.shopify.settings import LiveSettings
from catalog_sync.adapters.shopify.target_view import as_target
from catalog_sync.adapters.shopify.writer import Writer
from catalog_sync.canonical import Product
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.change import Change, Outcome
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.reading import Reading, Rejected
from catalog_sync.canonical.redirect import Redirect
from catalog_sync.config.connection import Connection


class LiveShop(Guarded, Redirecting):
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
        declares_customs = False
        for found in self._reader.every_family():
            declares_customs = declares_customs or _declares_customs(found)
            yield self._reading(found)
        yield from catalog_losses(self._client, self._overview.shop)
        if declares_customs:
            yield from customs_losses(self._bulk)

    def read_only(self, ids: Collection[str]) -> Iterator[Reading]:
        return map(self._reading, self._reader.families(ids))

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

    def _reading(self, found: Family | Rejected) -> Reading:
        if isinstance(found, Rejected):
            return found
        return read_family(found, self._overview.shop, self._client.place)

    def _products(self, ids: Iterable[str]) -> dict[str, Product]:
        shop, place = self._overview.shop, self._client.place
        return {id_: as_target(found, shop, place) for id_, found in self._reader.stored(ids).items()}


def _declares_customs(found: Family | Rejected) -> bool:
    """A code for one country refines these, so a shop without any is spared a further export."""
    items = () if isinstance(found, Rejected) else (each.inventory_item for each in found.product.variants)
    return any(item.harmonized_system_code or item.country_code_of_origin for item in items)
