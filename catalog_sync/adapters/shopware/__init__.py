"""Shopware 6.5 to 6.7: the Admin API as a source and a target, and its JSON as a source."""

from catalog_sync.adapters.contract import Adapter, FileSource, Source, Traffic
from catalog_sync.adapters.shopware.files import scan
from catalog_sync.adapters.shopware.live import LiveShop
from catalog_sync.adapters.shopware.settings import FileSettings
from catalog_sync.config.connection import Connection


def _open_source(connection: Connection, traffic: Traffic) -> Source:
    if not connection.is_file:
        return LiveShop(connection, traffic)
    settings = connection.settings(FileSettings)
    path = connection.resolve(settings.path)
    return FileSource(lambda: scan(path, settings))


ADAPTER = Adapter(_open_source, LiveShop)
