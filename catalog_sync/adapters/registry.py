"""The platforms, by the name that a connection gives, and the formats of their files."""

import logging
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from importlib.metadata import EntryPoint, entry_points
from itertools import islice
from pathlib import Path
from typing import TypeVar

from catalog_sync.adapters.contract import Adapter, FileSource, Source, Storefront, Target, Traffic
from catalog_sync.adapters.files.aliases import Aliases
from catalog_sync.adapters.files.bundle import unpacked
from catalog_sync.adapters.files.glance import Glance, glance_at
from catalog_sync.adapters.files.readings import Doubt
from catalog_sync.adapters.files.strangers import what_it_seems
from catalog_sync.adapters.files.support import FileSupport, Writable
from catalog_sync.adapters.files.target import FileTarget
from catalog_sync.adapters.jsonfile import stream_json
from catalog_sync.canonical import Product
from catalog_sync.canonical.reading import CatalogLoss, Extracted, Scope, Skipped
from catalog_sync.config.connection import Connection
from catalog_sync.config.file import load_config
from catalog_sync.errors import ConfigError, InputError
from catalog_sync.validation import did_you_mean

log = logging.getLogger(__name__)

T = TypeVar("T")
_OWN = {
    "canonical": "catalog_sync.adapters.canonical_file",
    "commercetools": "catalog_sync.adapters.commercetools",
    "shopify": "catalog_sync.adapters.shopify",
    "shopware": "catalog_sync.adapters.shopware",
}
"""Each is imported when it is asked for, since most runs need two."""
_GROUP = "catalog_sync.adapters"
_FOR_WRITING = ("format", "other_locales")
"""Keys that only a target heeds. One connection may be one job's target and another's source."""


@dataclass(frozen=True)
class Recognised:
    platform: str
    format: str
    files: tuple[str, ...]
    stand_ins: Mapping[str, object]
    """Values for the settings that the files need and do not give, good enough for looking at them."""


def read_products(connection: str, *, config: Path | str | None = None) -> Iterator[Product]:
    """Stream the products of a configured connection. A product that cannot be read raises `InputError`.

    One that the source itself says to pass over is left out.
    """
    with closing(open_source(load_config(config).connection(connection), Traffic())) as source:
        for reading in source.read():
            if isinstance(reading, Extracted):
                yield reading.product
            elif isinstance(reading, Doubt):
                log.warning("%s", reading.reason)
            elif not isinstance(reading, CatalogLoss | Scope | Skipped):
                raise InputError(reading.reason)


def platforms() -> list[str]:
    return sorted({*_OWN, *(entry.name.lower() for entry in entry_points(group=_GROUP))})


def adapter(platform: str) -> Adapter:
    """One of ours, or one that a package offers as an entry point."""
    return import_module(_OWN[platform]).ADAPTER if platform in _OWN else _offered(platform)


def storefront(connection: Connection) -> Storefront:
    return _adapter_of(connection).storefront


def aliases_in(connection: Connection, product: Product) -> Aliases:
    """Return what this target calls a source's product if it got it from a file that `convert` wrote."""
    files = _adapter_of(connection).files
    return files.aliases(product) if files and files.aliases else Aliases()


def open_source(connection: Connection, traffic: Traffic) -> Source:
    found = _adapter_of(connection)
    if files := _files_of(connection, found):
        settings = _without(connection, *_FOR_WRITING)
        scan, skim = files.open(settings), files.skim and files.skim(settings)
        return FileSource(partial(_explained, scan, settings), skim and partial(_explained, skim, settings))
    if found.open_source is None:
        raise connection.error(f'platform "{connection.platform}" can be a target only.')
    return found.open_source(connection, traffic)


def open_target(connection: Connection, traffic: Traffic) -> Target:
    found = _adapter_of(connection)
    if _files_of(connection, found):
        return open_file_target(connection)
    if found.open_target is None:
        raise connection.error(f'platform "{connection.platform}" can be a source only.')
    return found.open_target(connection, traffic)


def open_file_target(connection: Connection, *, afresh: bool = False) -> FileTarget:
    formats = _file_formats(connection.platform)[connection.platform].formats
    path = _path_of(connection)
    by_suffix = (name for name, each in formats.items() if each.suffix == path.suffix.lower())
    name = str(connection.table.get("format") or next(by_suffix, next(iter(formats)))).strip().lower()
    if name not in formats:
        raise connection.error(f'"format" should be one of: {", ".join(formats)}.')
    codec = formats[name].open(_without(connection, "format"))
    if not path.parent.is_dir():
        raise connection.error(f"there is no folder {path.parent} to write {path.name} in.")
    if path.is_dir() or path.suffix.lower() in (".zip", ".gz", ".xlsx"):
        raise connection.error(f"{path.name} should be a plain file, such as products{formats[name].suffix}.")
    return FileTarget(path, codec, afresh=afresh)


def writable_format(name: str) -> tuple[str, Writable]:
    """With its platform."""
    known = {
        name: (platform, each)
        for platform, files in _file_formats().items()
        for name, each in files.formats.items()
    }
    if name not in known:
        raise InputError(
            f'There is no format "{name}"{did_you_mean(name, known)}. The formats are: {", ".join(known)}.'
        )
    return known[name]


def recognise(path: Path, encoding: str | None = None) -> Recognised:
    """Whose file, folder or archive this is, by its content alone."""
    if not path.exists():
        raise InputError(f"There is no {path}.")
    with unpacked(path) as files:
        glances = (glance_at(file, encoding) for file in files)
        found = [(glance.path.name, *verdict) for glance in glances if (verdict := _verdict(glance))]
        if not found:
            raise _unknown(path, files, encoding)
    first_of = {platform: name for name, platform, _ in reversed(found)}
    if len(first_of) > 1:
        examples = " and ".join(f"{name} ({platform})" for platform, name in sorted(first_of.items()))
        raise InputError(f"{path.name} holds files of several platforms: {examples}. Keep one export in it.")
    platform, format_ = found[0][1], " and ".join(dict.fromkeys(format_ for *_, format_ in found))
    return Recognised(
        platform, format_, tuple(file.name for file in files), _file_formats()[platform].stand_ins
    )


def _verdict(glance: Glance) -> tuple[str, str] | None:
    found = ((platform, files.recognise(glance)) for platform, files in _file_formats().items())
    return next(((platform, format_) for platform, format_ in found if format_), None)


def _refusal(glance: Glance) -> str | None:
    said = (files.refusal(glance) for files in _file_formats().values() if files.refusal)
    return next(filter(None, said), None) or what_it_seems(glance)


def _explained(scan: Callable[[], Iterator[T]], connection: Connection) -> Iterator[T]:
    """Scan a connection's file. If the reader can make nothing of it, say what the file seems to be."""
    readings = scan()
    try:
        yield from islice(readings, 1)
    except InputError:
        if said := _mistaken_file(connection):
            raise InputError(said) from None
        raise
    yield from readings


def _mistaken_file(connection: Connection) -> str | None:
    encoding = connection.table.get("encoding")
    with suppress(InputError, LookupError), unpacked(_path_of(connection)) as files:
        glances = [glance_at(file, str(encoding) if encoding else None) for file in files]
        if len(glances) == 1 and not _path_of(connection).is_dir() and (said := _refusal(glances[0])):
            return said
        verdicts = dict(filter(None, map(_verdict, glances)))
        if verdicts and connection.platform not in verdicts:
            platform, format_ = next(iter(verdicts.items()))
            return (
                f"{_path_of(connection).name} is not from {connection.platform}: it seems to hold {platform} "
                f'{format_}. Set platform = "{platform}" in its connection.'
            )
    return None


def _path_of(connection: Connection) -> Path:
    return connection.config_file.parent / Path(str(connection.table.get("path", ""))).expanduser()


def _unknown(path: Path, files: list[Path], encoding: str | None) -> InputError:
    if said := next(filter(None, (_refusal(glance_at(file, encoding)) for file in files)), None):
        return InputError(said if len(files) == 1 else f"{path.name} holds no products. {said}")
    if len(files) == 1 and (glance_at(files[0], encoding).json or files[0].suffix.lower() == ".json"):
        # If it is not even JSON, that is the fault to tell of.
        next(stream_json(files[0], encoding, ()))
    return InputError(
        f"{path.name} holds no products in a format that is read here. The platforms are: "
        f'{", ".join(_OWN)}. A table needs a header row, with "Handle" or "product_number" in it.'
    )


def _offered(platform: str) -> Adapter:
    # A connection's platform is in lower case.
    entry, *rivals = (each for each in entry_points(group=_GROUP) if each.name.lower() == platform)
    if rivals:
        packages = " and ".join(sorted(map(_package, (entry, *rivals))))
        raise ConfigError(f'{packages} each offer an adapter for "{platform}". Keep only one installed.')
    subject = f'The adapter for "{platform}" ({entry.value}, from {_package(entry)})'
    try:
        found = entry.load()
    except Exception as error:
        raise ConfigError(
            f"{subject} cannot be loaded: {type(error).__name__}: {error}. Upgrade or reinstall that package."
        ) from error
    if not isinstance(found, Adapter):
        raise ConfigError(f"{subject} should be a catalog_sync.adapters.Adapter, not {type(found).__name__}.")
    return found


def _package(entry: EntryPoint) -> str:
    return f"{entry.dist.name} {entry.dist.version}" if entry.dist else entry.module


def _adapter_of(connection: Connection) -> Adapter:
    if connection.platform not in _OWN and connection.platform not in (known := platforms()):
        raise connection.error(
            f'there is no adapter for "{connection.platform}"{did_you_mean(connection.platform, known)}. '
            f"The platforms are: {', '.join(known)}."
        )
    return adapter(connection.platform)


def _files_of(connection: Connection, found: Adapter) -> FileSupport | None:
    """`None` for a live shop."""
    if connection.is_file and not str(connection.table["path"]).strip():
        raise connection.error('"path" is empty.')
    return found.files if connection.is_file or not found.open_source else None


def _file_formats(*only: str) -> dict[str, FileSupport]:
    return {name: files for name in only or _OWN if (files := adapter(name).files)}


def _without(connection: Connection, *keys: str) -> Connection:
    return replace(
        connection, table={key: value for key, value in connection.table.items() if key not in keys}
    )
