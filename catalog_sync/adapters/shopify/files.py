"""Shopify's files, told apart by their content: product CSV, REST JSON and bulk output."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from catalog_sync.adapters.files.bundle import unpacked
from catalog_sync.adapters.files.glance import Glance, glance_at
from catalog_sync.adapters.files.parts import missing_parts
from catalog_sync.adapters.files.readings import Doubt
from catalog_sync.adapters.files.support import STAND_INS, FileSupport, Scan, Writable
from catalog_sync.adapters.files.table import find_tables
from catalog_sync.adapters.jsonfile import stream_json
from catalog_sync.adapters.shopify.bulk_file import scan_bulk
from catalog_sync.adapters.shopify.columns import is_header
from catalog_sync.adapters.shopify.csv_codec import CsvCodec
from catalog_sync.adapters.shopify.csv_file import groups_in, read_group
from catalog_sync.adapters.shopify.file_admit import converted_handles
from catalog_sync.adapters.shopify.rest_codec import RestCodec
from catalog_sync.adapters.shopify.rest_file import scan_rest
from catalog_sync.adapters.shopify.settings import FileSettings
from catalog_sync.canonical.reading import Gap, Reading
from catalog_sync.config.connection import Connection
from catalog_sync.errors import InputError

_CSV, _REST, _BULK = "product CSV", "REST product JSON", "bulk query JSONL"
_BULK_LINE = re.compile(r'"(__parentId|id)"\s*:\s*"gid:\\?/\\?/shopify\\?/Product')
_REST_START = re.compile(
    r'[\s\[]*\{\s*"products?"\s*:\s*(\[\s*\]|\[?\s*\{\s*"(id|title|handle)"\s*:\s*[0-9])'
)
_UNSTATED = ("currency", "locale", "prices_include_tax")
_EXPORT_PART = re.compile(r"(.*_export_)[0-9]+(\.\w+)")


def recognise(glance: Glance) -> str | None:
    if not glance.json:
        return _CSV if find_tables(glance.path, glance.encoding, is_header) else None
    if _BULK_LINE.search(glance.json) and glance.keys.isdisjoint({"edges", "nodes"}):
        return _BULK
    is_product = {"handle", "variants"} <= glance.keys or {"handle", "body_html"} <= glance.keys
    return _REST if is_product or _REST_START.match(glance.json) else None


def scan_file(path: Path, settings: FileSettings) -> Iterator[Reading]:
    with unpacked(path) as files:
        by_format = defaultdict(list)
        for file in files:
            glance = glance_at(file, settings.encoding)
            is_list = glance.json.lstrip().startswith("[") or "products" in glance.keys
            by_format[recognise(glance) or (_REST if is_list and len(files) == 1 else None)].append(file)
        others = by_format.pop(None, [])
        if not by_format:
            raise _foreign(others[0], settings.encoding)
        if len(by_format) > 1:
            found = " and ".join(f"{name} ({first.name})" for name, (first, *_) in by_format.items())
            raise InputError(f"{path.name} holds {found}. Keep one export in it.")
        ((name, ours),) = by_format.items()
        yield from (Gap(f"{file.name} is no Shopify product file, and was not read.") for file in others)
        yield from map(Gap, missing_parts(ours))
        yield from _siblings(path)
        if name == _CSV:
            tables = [table for file in ours for table in find_tables(file, settings.encoding, is_header)]
            yield from (reading for group in groups_in(tables) for reading in read_group(group, settings))
        else:
            yield from (scan_rest if name == _REST else scan_bulk)(ours, settings)


def _siblings(path: Path) -> Iterator[Doubt]:
    if re.search(r"\.part[0-9]+$", path.stem):
        yield Doubt(f"{path.name} is one part of a split file. To read all of them, name the first.")
    match = _EXPORT_PART.fullmatch(path.name)
    for other in sorted(path.parent.iterdir()) if match else ():
        found = _EXPORT_PART.fullmatch(other.name)
        if match and found and found.groups() == match.groups() and other.name != path.name:
            yield Doubt(f"{other.name} may be another part of {path.name}. To read both, name their folder.")


def _foreign(file: Path, encoding: str | None) -> InputError:
    glance = glance_at(file, encoding)
    if not glance.json and file.suffix.lower() != ".json":
        return InputError(
            f'{file.name} is not a Shopify product CSV: it has no header row with "Handle" or '
            '"URL handle" beside other product columns.'
        )
    # If it is not even JSON, that is the fault to tell of.
    next(stream_json(file, encoding, ()))
    if "errors" in glance.keys:
        return InputError(f"{file.name} holds an error response in place of products. Request it again.")
    return InputError(f'{file.name} is not Shopify product JSON: it has neither "products" nor "product".')


def _open(connection: Connection) -> Scan:
    settings = connection.settings(FileSettings)
    path = connection.resolve(settings.path)
    return lambda: scan_file(path, settings)


SUPPORT = FileSupport(
    recognise,
    _open,
    {
        "shopify-csv": Writable(
            CsvCodec, ".csv", "Import each file under Products in the Shopify admin.", _UNSTATED
        ),
        "shopify-json": Writable(
            RestCodec, ".json", 'Each of "products" is a body for POST /products.json.', _UNSTATED
        ),
    },
    STAND_INS,
    aliases=converted_handles,
)
