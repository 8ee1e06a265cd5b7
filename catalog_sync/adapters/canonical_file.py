"""A canonical file as a source."""

from pathlib import Path

from catalog_sync.adapters.contract import Adapter, FileSource, Source, Traffic
from catalog_sync.canonical.jsonl import scan_catalog
from catalog_sync.config.connection import Connection, Settings


class _FileSettings(Settings):
    path: Path


def _open_source(connection: Connection, _: Traffic) -> Source:
    path = connection.resolve(connection.settings(_FileSettings).path)
    return FileSource(lambda: scan_catalog(path))


ADAPTER = Adapter(_open_source)
