"""Shopware's files, told apart by their content: the JSON of its two APIs, and its own CSV exports."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from catalog_sync.adapters.files.aliases import by_converted_id
from catalog_sync.adapters.files.bundle import unpacked
from catalog_sync.adapters.files.cells import ANY_CURRENCY
from catalog_sync.adapters.files.glance import Glance, glance_at
from catalog_sync.adapters.files.parts import missing_parts, series_of
from catalog_sync.adapters.files.readings import unread_file
from catalog_sync.adapters.files.support import STAND_INS, FileSupport, Scan, Writable
from catalog_sync.adapters.files.table import Table, find_tables
from catalog_sync.adapters.shopware.file_families import read_families
from catalog_sync.adapters.shopware.found import SIDE_TABLES, Found
from catalog_sync.adapters.shopware.json_rows import json_rows
from catalog_sync.adapters.shopware.native_csv import PROFILES, csv_rows, entity_of, is_header
from catalog_sync.adapters.shopware.settings import FileSettings
from catalog_sync.adapters.shopware.sync_codec import SyncCodec
from catalog_sync.canonical.reading import CatalogLoss, Gap, Reading
from catalog_sync.config.connection import Connection
from catalog_sync.errors import InputError

_ENTITIES = {
    name: entity
    for entity in ("product", *SIDE_TABLES)
    for singular in [entity.replace("_", "-")]
    for name in (singular, f"{singular}s", f"{singular}es", f"{singular[:-1]}ies")
}
"""By the name of a file among several."""


def recognise(glance: Glance) -> str | None:
    if not glance.json:
        return "Import/Export CSV" if find_tables(glance.path, glance.encoding, is_header) else None
    if {"entity", "action", "payload"} <= glance.keys:
        return "sync API JSON"
    if "productNumber" not in glance.keys or glance.path.name.startswith("_"):
        return None
    if not glance.keys.isdisjoint({"calculatedPrice", "elements"}):
        return "Store API JSON"
    return "JSON:API" if {"attributes", "relationships"} <= glance.keys else "Admin API JSON"


def scan(path: Path, settings: FileSettings) -> Iterator[Reading]:
    with unpacked(path) as files:
        unread: list[CatalogLoss] = []
        yield from read_families(_rows(path, files, settings, unread), path.name, settings)
        yield from unread


def _rows(
    path: Path, files: Sequence[Path], settings: FileSettings, unread: list[CatalogLoss]
) -> Iterator[Found | Gap]:
    """Yield the rows of all files, and add to `unread` a loss for each file that is of no known kind."""
    by_entity, tables = defaultdict(list), list[Table]()
    for file in files:
        glance = glance_at(file, settings.encoding)
        if not glance.json and file.suffix.lower() != ".json":
            found = find_tables(file, settings.encoding, is_header)
            if not found and any(series_of(file) == series_of(table.path) for table in tables):
                yield Gap(f"{file.name} has no header row, and was not read.")
            elif not found:
                unread += unread_file(file.name)
            tables += found
        elif len(files) == 1 and not path.is_dir():
            by_entity["product"].append(file)
        elif entity := _ENTITIES.get(series_of(file)) or (recognise(glance) and "product"):
            by_entity[entity].append(file)
        else:
            unread += unread_file(file.name)
    has_csv = any(entity_of(table.headers) == "product" for table in tables)
    if not (has_csv or by_entity["product"]):
        if tables:
            profiles = " and ".join(sorted({PROFILES[entity_of(table.headers) or ""] for table in tables}))
            raise InputError(
                f"{path.name} holds Shopware's export of {profiles}, and no products. Export the profile "
                '"Default product" too, put the files in one folder, and name the folder.'
            )
        raise InputError(
            f'{path.name} has no product.json, and no CSV with "product_number" in its header row. '
            "A Shopware folder holds one search response for each entity, or one CSV for each profile."
        )
    yield from map(Gap, missing_parts([*by_entity["product"], *{table.path for table in tables}]))
    for entity in (entity for entity in (*SIDE_TABLES, "product") if by_entity[entity]):
        yield from json_rows(by_entity[entity], entity, settings)
    if has_csv:
        yield from csv_rows(tables, settings.currency or ANY_CURRENCY)


def _open(connection: Connection) -> Scan:
    settings = connection.settings(FileSettings)
    path = connection.resolve(settings.path)
    return lambda: scan(path, settings)


_ADVICE = (
    "Send it to POST /api/_action/sync: whole, or if it is large, one line after the other in a list. "
    "Then run a job from the same source, which puts the products and categories in the storefront."
)
SUPPORT = FileSupport(
    recognise,
    _open,
    {"shopware": Writable(SyncCodec, ".json", _ADVICE, ("currency", "locale"))},
    STAND_INS,
    aliases=by_converted_id,
)
