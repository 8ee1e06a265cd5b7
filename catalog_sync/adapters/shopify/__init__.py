"""Shopify: the product CSV and the REST product JSON, as a source."""

from catalog_sync.adapters.contract import Adapter, FileSource, Source, Traffic
from catalog_sync.adapters.shopify.files import scan_file
from catalog_sync.adapters.shopify.settings import FileSettings
from catalog_sync.config.connection import Connection


def _open_source(connection: Connection, _: Traffic) -> Source:
    if not connection.is_file:
        raise connection.error('"path" is missing: Shopify is read from a product CSV or REST JSON file.')
    settings = connection.settings(FileSettings)
    path = connection.resolve(settings.path)
    return FileSource(lambda: scan_file(path, settings))


ADAPTER = Adapter(_open_source)
