"""Shopify: the Admin GraphQL API as a source and a target, and its files as a source."""

from catalog_sync.adapters.contract import Adapter, FileSource, Source, Traffic
from catalog_sync.adapters.shopify.files import scan_file
from catalog_sync.adapters.shopify.live import LiveShop
from catalog_sync.adapters.shopify.settings import FileSettings
from catalog_sync.config.connection import Connection


def _open_source(connection: Connection, traffic: Traffic) -> Source:
    if not connection.is_file:
        return LiveShop(connection, traffic)
    settings = connection.settings(FileSettings)
    path = connection.resolve(settings.path)
    return FileSource(lambda: scan_file(path, settings))


ADAPTER = Adapter(_open_source, LiveShop)
