"""The platforms, by the name that a connection gives."""

from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from catalog_sync.adapters import canonical_file, commercetools, shopify, shopware
from catalog_sync.adapters.contract import Adapter, Source, Target, Traffic
from catalog_sync.canonical import Product
from catalog_sync.canonical.reading import Extracted
from catalog_sync.config.connection import Connection
from catalog_sync.config.file import load_config
from catalog_sync.errors import InputError
from catalog_sync.validation import did_you_mean

_ADAPTERS = {
    "canonical": canonical_file.ADAPTER,
    "commercetools": commercetools.ADAPTER,
    "shopify": shopify.ADAPTER,
    "shopware": shopware.ADAPTER,
}


def read_products(connection: str, *, config: Path | str | None = None) -> Iterator[Product]:
    """Stream the products of a configured connection. A product that cannot be read raises `InputError`."""
    with closing(open_source(load_config(config).connection(connection), Traffic())) as source:
        for reading in source.read():
            if not isinstance(reading, Extracted):
                raise InputError(reading.reason)
            yield reading.product


def open_source(connection: Connection, traffic: Traffic) -> Source:
    return _adapter(connection).open_source(connection, traffic)


def open_target(connection: Connection, traffic: Traffic) -> Target:
    adapter = _adapter(connection)
    if connection.is_file:
        raise connection.error('a file can be a source only. A target needs "url" in place of "path".')
    if adapter.open_target is None:
        raise connection.error(f'platform "{connection.platform}" can be a source only.')
    return adapter.open_target(connection, traffic)


def _adapter(connection: Connection) -> Adapter:
    if connection.platform not in _ADAPTERS:
        raise connection.error(
            f'there is no adapter for "{connection.platform}"{did_you_mean(connection.platform, _ADAPTERS)}. '
            f"The platforms are: {', '.join(_ADAPTERS)}."
        )
    return _ADAPTERS[connection.platform]
