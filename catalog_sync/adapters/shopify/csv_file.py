"""Product CSVs and workbooks: their rows, grouped by product and read."""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pydantic import ValidationError
from slugify import slugify

from catalog_sync.adapters.files import cells
from catalog_sync.adapters.files.readings import Doubt, Located
from catalog_sync.adapters.files.spool import Spool
from catalog_sync.adapters.files.table import Row, Table, damage_of, place_of
from catalog_sync.adapters.shopify.columns import Columns, locate
from catalog_sync.adapters.shopify.csv_product import NothingLeft, ProductRows, Untitled
from catalog_sync.adapters.shopify.decode import decode
from catalog_sync.adapters.shopify.file_collections import Collections
from catalog_sync.adapters.shopify.file_status import rows_are_off_sale
from catalog_sync.adapters.shopify.matrixify import in_order, skipped
from catalog_sync.adapters.shopify.row_cells import RowFault, without_placeholders
from catalog_sync.adapters.shopify.settings import FileSettings
from catalog_sync.adapters.shopify.special_offers import without_special_offers
from catalog_sync.adapters.shopify.table_kinds import is_header
from catalog_sync.canonical.identity import fold_name
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.reading import Gap, Reading, Rejected, Skipped
from catalog_sync.errors import InputError, Refusal
from catalog_sync.validation import explain


@dataclass(frozen=True)
class Group:
    """The rows of one product, or under an empty handle those that name none."""

    handle: str
    rows: Sequence[Row]
    columns: Columns
    decimal_comma: bool = False
    is_scattered: bool = False
    """Its rows are in files that have different columns."""


def groups_in(tables: Sequence[Table]) -> Iterator[Group]:
    """Sorting in a spreadsheet scatters a product's rows, and splitting a file may part them."""
    located = [_columns_of(table) for table in tables]
    with Spool[tuple[int, str, Row]]() as spool:
        for index, (table, columns) in enumerate(zip(tables, located, strict=True)):
            for handle, row in _with_handles(table, columns):
                spool.add(fold_name(handle), (index, handle, row))
        for _, found in spool.groups():
            indexes, handles, rows = zip(*found, strict=True)
            first = indexes[0]
            yield Group(
                # Shopify's own spelling is the lower-case one, and the product's identity depends on it.
                min(handles, key=lambda handle: handle != handle.lower()),
                rows,
                located[first],
                # Spreadsheets separate by semicolons where the comma is the decimal sign.
                decimal_comma=tables[first].delimiter == ";",
                is_scattered=any(tables[index].headers != tables[first].headers for index in set(indexes)),
            )


def read_tables(
    tables: Sequence[Table], collection_tables: Sequence[Table], settings: FileSettings
) -> Iterator[Reading]:
    collections = Collections(collection_tables, settings.locale)
    for group in groups_in(tables):
        yield from read_group(group, settings, collections)
    yield from collections.losses()


def read_group(
    group: Group, settings: FileSettings, collections: Collections | None = None
) -> Iterator[Reading]:
    handle, rows, columns = group.handle, group.rows, group.columns

    def rejected(at_fault: Sequence[Row], fault: object) -> Rejected:
        place = place_of(at_fault) + (f' (handle "{handle}")' if handle else "")
        is_off_sale = bool(handle) and not group.is_scattered and rows_are_off_sale(rows, columns)
        cells = (columns.text(row, "sku") for row in rows if not (row.is_damaged or group.is_scattered))
        skus = tuple(dict.fromkeys(filter(None, (cell.strip().removeprefix("'") for cell in cells))))
        return Rejected(handle or place, f"{place}: {fault}.", is_off_sale=is_off_sale, skus=skus)

    if (damaged := [row for row in rows if row.is_damaged]) or not handle:
        unplaced = "no handle says which product this belongs to. Fill in the handle on every row"
        fault = damage_of(damaged, len(group.columns.headers)) if damaged else unplaced
        yield rejected(damaged if handle else rows, fault)
        # The handle of a damaged row is no more to be trusted than its other cells.
        yield Gap(f"{(damaged or rows)[0].file} has damaged rows.")
        return
    if group.is_scattered:
        yield rejected(rows, "the product is in files with different columns. Keep its rows in one of them")
        return
    losses = Losses()
    try:
        if passed_over := skipped(handle, rows, columns):
            yield passed_over
            return
        collections = collections or Collections((), settings.locale)
        reader = ProductRows(columns, settings, collections, decimal_comma=group.decimal_comma)
        record, variant_rows = reader.to_record(handle, in_order(rows, columns), losses)
        product = without_special_offers(decode(record, settings), losses)
    except NothingLeft as nothing:
        yield Skipped(handle, f"{place_of(rows)}: {nothing}", withdraws=nothing.withdraws)
    except (RowFault, ValidationError, Refusal) as error:
        at_fault = [error.row] if isinstance(error, RowFault) else rows
        yield rejected(at_fault, explain(error) if isinstance(error, ValidationError) else error)
        if isinstance(error, Untitled):
            yield Gap(f"{rows[0].file} has rows that may belong to another product.")
        elif at_fault[-1].is_open:
            yield Gap(f"{at_fault[-1].file} ends in a faulty row, so it may be cut short.")
    else:
        places = {each.id: place_of([row]) for each, row in zip(product.variants, variant_rows, strict=True)}
        yield Located(product, losses, place=place_of(rows), variant_places=places)
        if any(columns.text(row, "variant_command").lower() == "ignore" for row in rows):
            yield Doubt(f"{rows[0].file} has variants marked IGNORE, which must stay as they are.")


def _columns_of(table: Table) -> Columns:
    columns = locate(table.headers)
    if columns.repeated:
        raise InputError(
            f'{table.name}, row {table.header_number}: "{columns.repeated[0]}" repeats an earlier '
            "column. Remove one of the two."
        )
    return columns


def _repeats_header(row: Row, columns: Columns) -> bool:
    """Shopify splits a large export into files, which people then join."""
    if not columns.text(row, "handle").lower().endswith("handle") or not is_header(row.cells):
        return False
    found = locate(row.cells)
    if found.headers == columns.headers:
        return True
    # A product may be called "Handle", but most of its cells are not the names of columns.
    if len(found.others) * 2 < len(row.cells) and not found.repeated:
        raise InputError(
            f"{place_of([row])}: a second header row, with other columns than the first. "
            "Give all rows the same columns, or keep the files apart in one folder."
        )
    return False


def _with_handles(table: Table, columns: Columns) -> Iterator[tuple[str, Row]]:
    """Yield each row with the handle of its product, which is blank if nothing tells it."""
    last_id = last_handle = ""
    for given in (row for row in table.rows() if not _repeats_header(row, columns)):
        row = without_placeholders(given, columns.fields.get("handle"))
        handle = columns.text(row, "handle")
        if not row.is_damaged:
            id_ = "" if columns.id is None else row.cells[columns.id].strip()
            if not handle and id_ and id_ == last_id and not cells.is_destroyed(id_):
                handle = last_handle
            # On import, Shopify makes a missing handle from the title.
            handle = handle or slugify(columns.text(row, "title"), allow_unicode=True)
            last_id, last_handle = id_, handle
        yield unicodedata.normalize("NFC", handle), row
