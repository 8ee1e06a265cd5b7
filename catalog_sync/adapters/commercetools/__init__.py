"""commercetools: the HTTP API as a source and a target, and its JSON as a source."""

from catalog_sync.adapters.commercetools.files import scan
from catalog_sync.adapters.commercetools.live import LiveProject
from catalog_sync.adapters.commercetools.settings import FileSettings
from catalog_sync.adapters.contract import Adapter, FileSource, Source, Traffic
from catalog_sync.config.connection import Connection


def _open_source(connection: Connection, traffic: Traffic) -> Source:
    if not connection.is_file:
        return LiveProject(connection, traffic)
    settings = connection.settings(FileSettings)
    path = connection.resolve(settings.path)
    return FileSource(lambda: scan(path, settings))


ADAPTER = Adapter(_open_source, LiveProject)
