"""Shopify's files, told apart by their content, and read together where a folder holds several."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from catalog_sync.adapters.files.bundle import is_workbook, unpacked
from catalog_sync.adapters.files.glance import Glance, glance_at
from catalog_sync.adapters.files.parts import missing_parts
from catalog_sync.adapters.files.readings import Doubt
from catalog_sync.adapters.files.support import STAND_INS, FileSupport, Scan, Writable
from catalog_sync.adapters.files.table import Table
from catalog_sync.adapters.files.workbook import sheet_names, sheet_rows
from catalog_sync.adapters.jsonfile import stream_json
from catalog_sync.adapters.shopify.bulk_file import scan_bulk
from catalog_sync.adapters.shopify.csv_codec import CsvCodec
from catalog_sync.adapters.shopify.csv_file import read_tables
from catalog_sync.adapters.shopify.file_admit import converted_handles
from catalog_sync.adapters.shopify.graphql_file import scan_graphql
from catalog_sync.adapters.shopify.inventory_file import scan_inventory
from catalog_sync.adapters.shopify.inventory_join import with_inventory
from catalog_sync.adapters.shopify.rest_codec import RestCodec
from catalog_sync.adapters.shopify.rest_file import scan_rest
from catalog_sync.adapters.shopify.settings import FileSettings
from catalog_sync.adapters.shopify.table_kinds import COLLECTIONS, INVENTORY, PRODUCTS, tables_in
from catalog_sync.canonical import LossKind
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.reading import CatalogLoss, Gap, Reading
from catalog_sync.config.connection import Connection
from catalog_sync.errors import InputError

_REST, _BULK, _GRAPHQL = "REST product JSON", "bulk query JSONL", "GraphQL response"
_JSON_READERS = {_REST: scan_rest, _BULK: scan_bulk, _GRAPHQL: scan_graphql}
_PRODUCT_ID = re.compile(
    r'"(__parentId|id)"\s*:\s*"(gid:\\?/\\?/shopify\\?/Product|Z2lkOi8vc2hvcGlmeS9Qcm9kdW)'
)
"""Until 2022, the Storefront API gave its ids in Base64."""
_ANY_ID = re.compile(r'"id"\s*:\s*"gid:\\?/\\?/shopify\\?/(\w+)')
_REST_START = re.compile(
    r'[\s\[]*\{\s*"products?"\s*:\s*(\[\s*\]|\[?\s*\{\s*"(id|title|handle)"\s*:\s*[0-9])'
)
_REST_OTHER = re.compile(
    r'\s*\{\s*"(orders?|customers?|(custom|smart)_collections?|collects|redirects|inventory_(levels|items)'
    r'|variants|pages|articles|metafields|locations)"\s*:'
)
_GRAPHQL_START = re.compile(r'[\s\[]*\{\s*"data"\s*:\s*\{\s*"(products?|productBy\w+)"\s*:\s*(null|\{)')
_JOB_SUMMARY = re.compile("(export|import) summary", re.IGNORECASE)
"""Matrixify adds a sheet or a file of this name to each job's result."""
_WHAT_TO_DO = "Export the products instead: in the Shopify admin, that is under Products."
_UNSTATED = ("currency", "locale", "prices_include_tax")
_EXPORT_PART = re.compile(r"(.*_export_)[0-9]+(\.\w+)")


def recognise(glance: Glance) -> str | None:
    if glance.json:
        return _json_format(glance)
    kinds = {kind for kind, _ in tables_in(glance.path, glance.encoding)}
    return next((kind for kind in (PRODUCTS, INVENTORY) if kind in kinds), None)


def refusal(glance: Glance) -> str | None:
    """Say what a file is that comes from Shopify and holds no products, and what to do."""
    name = glance.path.name
    if recognise(glance):
        return None
    if not glance.json:
        kind = next((kind for kind, _ in tables_in(glance.path, glance.encoding)), None)
        if kind == COLLECTIONS:
            return (
                f"{name} holds collections and no products. Put it in a folder or a workbook with the "
                "products, and name that."
            )
        return kind and f"{name} seems to be {kind}, not of products. {_WHAT_TO_DO}"
    if (match := _REST_OTHER.match(glance.json)) and glance.keys & {"admin_graphql_api_id", "handle"}:
        return f'{name} seems to be a REST response with "{match[1]}", not products. Request /products.json.'
    if match := _ANY_ID.search(glance.json):
        return (
            f'{name} holds Shopify records of the type {match[1]}, not products. Save a query on "products".'
        )
    return None


def _json_format(glance: Glance) -> str | None:
    keys, has_ids = glance.keys, _PRODUCT_ID.search(glance.json)
    has_connections = not keys.isdisjoint({"edges", "nodes"})
    if has_ids and not has_connections and ("__parentId" in keys or keys.isdisjoint({"data", "variants"})):
        return _BULK
    if has_ids or (has_connections and {"handle", "variants"} <= keys):
        return _GRAPHQL
    if _GRAPHQL_START.match(glance.json) and "results" not in keys:
        return _GRAPHQL
    is_product = {"handle", "variants"} <= keys or {"handle", "body_html"} <= keys
    return (
        _REST
        if (is_product and not _REST_OTHER.match(glance.json)) or _REST_START.match(glance.json)
        else None
    )


def scan_file(path: Path, settings: FileSettings) -> Iterator[Reading]:
    with unpacked(path) as files:
        tables: dict[str, list[Table]] = defaultdict(list)
        by_format: dict[str, list[Path]] = defaultdict(list)
        notes: list[Reading] = []
        for file in files:
            glance = glance_at(file, settings.encoding)
            found = [] if glance.json else tables_in(file, settings.encoding)
            for kind, table in found:
                tables[kind].append(table)
            kinds = [kind for kind, _ in found] or [_format_of(glance, is_alone=len(files) == 1) or ""]
            for kind in filter(None, dict.fromkeys(kinds)):
                by_format[kind].append(file)
            notes += _passed_over(file, found, is_known=any(kinds))
        formats = [name for name in (PRODUCTS, *_JSON_READERS) if name in by_format]
        if not formats and INVENTORY not in by_format:
            raise _foreign(files[0], settings.encoding)
        if len(formats) > 1:
            examples = " and ".join(f"{name} ({by_format[name][0].name})" for name in formats)
            raise InputError(f"{path.name} holds {examples}. Keep one export in it.")
        if PRODUCTS not in formats:
            notes += [_unread(table.name, "collections") for table in tables[COLLECTIONS]]
        yield from notes
        for name in (*formats, INVENTORY):
            yield from map(Gap, missing_parts(by_format[name]))
        yield from _siblings(path)
        if not formats:
            yield from scan_inventory(tables[INVENTORY], settings)
            return
        if PRODUCTS in formats:
            readings = read_tables(tables[PRODUCTS], tables[COLLECTIONS], settings)
        else:
            readings = _JSON_READERS[formats[0]](by_format[formats[0]], settings)
        yield from with_inventory(readings, tables[INVENTORY]) if tables[INVENTORY] else readings


def _format_of(glance: Glance, *, is_alone: bool) -> str | None:
    """A connection says that its file is Shopify's, so a lone one gets the benefit of the doubt."""
    if not glance.json:
        return None
    if name := _json_format(glance):
        return name
    if not is_alone or refusal(glance):
        return None
    if "errors" in glance.keys and "message" in glance.keys:
        return _GRAPHQL
    return _REST if glance.json.lstrip().startswith("[") or "products" in glance.keys else None


def _passed_over(file: Path, tables: Sequence[tuple[str, Table]], *, is_known: bool) -> Iterator[Reading]:
    """Name the file, or those of its sheets, that are not read."""
    if not is_known:
        if not _JOB_SUMMARY.search(file.stem):
            yield Gap(f"{file.name} is no Shopify product file, and was not read.")
        return
    for kind, table in tables:
        if kind not in (PRODUCTS, INVENTORY, COLLECTIONS):
            yield _unread(table.name, kind)
    known = {table.sheet for _, table in tables}
    for sheet in sheet_names(file) if is_workbook(file) else ():
        if sheet not in known and not _JOB_SUMMARY.search(sheet) and any(sheet_rows(file, sheet)):
            yield _unread(f'{file.name}, sheet "{sheet}"', "a table of another kind")


def _unread(name: str, kind: str) -> CatalogLoss:
    losses, reason = Losses(), "this file or sheet holds no products, and is not read"
    losses.add(LossKind.UNREAD, "file", kind, reason, "Move what it holds in another way, if that matters.")
    return CatalogLoss(name, losses[0])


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
    if message := refusal(glance):
        return InputError(message)
    if not glance.json and file.suffix.lower() not in (".json", ".jsonl", ".ndjson"):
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
    refusal=refusal,
)
