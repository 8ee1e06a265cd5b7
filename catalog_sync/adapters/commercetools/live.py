"""A live project, as a source and as a target."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime

from catalog_sync.adapters.commercetools.admit import admit
from catalog_sync.adapters.commercetools.capabilities import capabilities
from catalog_sync.adapters.commercetools.categories import empty_categories
from catalog_sync.adapters.commercetools.client import Client, Unreadable
from catalog_sync.adapters.commercetools.decode import decode, read_family
from catalog_sync.adapters.commercetools.delta import changed
from catalog_sync.adapters.commercetools.keys import as_key, is_key
from catalog_sync.adapters.commercetools.reader import Reader
from catalog_sync.adapters.commercetools.rights import missing_rights
from catalog_sync.adapters.commercetools.settings import LiveSettings
from catalog_sync.adapters.commercetools.shared_losses import with_shared_losses
from catalog_sync.adapters.commercetools.values import products_named
from catalog_sync.adapters.commercetools.writer import Writer
from catalog_sync.adapters.contract import Guarded, Traffic
from catalog_sync.canonical import Product
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.change import Change, Outcome
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.reading import Reading, Rejected
from catalog_sync.config.connection import Connection
from catalog_sync.errors import Refusal


class LiveProject(Guarded):
    def __init__(self, connection: Connection, traffic: Traffic) -> None:
        self._settings = connection.settings(LiveSettings)
        self._client = Client(connection.name, self._settings, traffic)
        self._reader = Reader(self._client, self._settings)
        self._writer = Writer(self._client, self._reader, self._settings)

    def read(self) -> Iterator[Reading]:
        return with_shared_losses(self._readings(None), self._reader.project)

    def read_only(self, ids: Collection[str]) -> Iterator[Reading]:
        return self._readings(ids)

    def clock(self) -> datetime:
        return self._client.clock()

    def changed(self, since: datetime, until: datetime | None = None) -> Iterator[str]:
        return changed(self._client, self._reader, since, until)

    def ids(self) -> Iterator[str]:
        return self._client.ids("products")

    def missing_rights(self, *, to_write: bool) -> list[str]:
        granted = self._client.scopes()
        if granted is None:
            return []
        return missing_rights(granted, self._settings.project_key, to_write=to_write)

    def capabilities(self) -> Capabilities:
        return capabilities(self._reader.project, self._settings)

    def admit(self, product: Product, current: Product | None, losses: Losses) -> Product:
        with _refusing_unreadable():
            self._reader.learn_products(products_named(product))
        return admit(product, current, self._reader.whole_project, self._settings, losses)

    def fetch(self, ids: Collection[str]) -> dict[str, Product]:
        with _refusing_unreadable():
            found = {family.product.id: family for family in self._reader.by_id(ids)}
            found |= self._writer.created_as([id_ for id_ in ids if id_ not in found])
        return {id_: decode(family, self._reader.project) for id_, family in found.items()}

    def find(self, *, skus: Collection[str], keys: Collection[str], slugs: Collection[str]) -> list[Product]:
        with _refusing_unreadable():
            found = self._reader.search(skus, list(filter(is_key, keys)), list(map(as_key, slugs)))
        return [decode(family, self._reader.project) for family in found]

    def write(self, changes: Sequence[Change]) -> list[Outcome]:
        return self._writer.write(changes)

    def close(self) -> None:
        self._client.close()

    def _readings(self, ids: Collection[str] | None) -> Iterator[Reading]:
        project, filled = self._reader.project, set[str]()
        for found in self._reader.source_families(ids):
            if isinstance(found, Rejected):
                yield found
                continue
            filled.update(category.id for category in found.data.categories)
            yield read_family(found, project, self._client.place)
        if ids is None:
            yield from empty_categories(project, filled)


@contextmanager
def _refusing_unreadable() -> Iterator[None]:
    try:
        yield
    except Unreadable as fault:
        raise Refusal(str(fault)) from None
