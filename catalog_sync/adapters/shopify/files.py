"""A Shopify file, told apart by its content, as a stream of products."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

from pydantic import ValidationError

from catalog_sync.adapters.jsonfile import read_json
from catalog_sync.adapters.shopify import rest
from catalog_sync.adapters.shopify.csv_product import ProductRows, RowFault, Untitled
from catalog_sync.adapters.shopify.decode import decode
from catalog_sync.adapters.shopify.records import whole_id
from catalog_sync.adapters.shopify.rows import Row, Table
from catalog_sync.adapters.shopify.settings import FileSettings
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.reading import Extracted, Gap, Reading, Rejected
from catalog_sync.errors import InputError, Refusal
from catalog_sync.textfile import open_text
from catalog_sync.validation import explain

_MOST_SPANS = 10
_JSON_START = re.compile(r'\s*(\{|\[\s*([{\]"0-9]|null|$))')


def scan_file(path: Path, settings: FileSettings) -> Iterator[Reading]:
    with open_text(path, settings.encoding) as file:
        is_json = _JSON_START.match(file.read(1024)) is not None
    if not is_json:
        try:
            return _scan_csv(path, Table(path, settings.encoding), settings)
        except InputError:
            # Where it is neither, the name says which fault the user wants to hear of.
            if path.suffix.lower() != ".json":
                raise
    return _scan_rest(path, settings)


def _scan_rest(path: Path, settings: FileSettings) -> Iterator[Reading]:
    products = rest.products_in(read_json(path, settings.encoding))
    if products is None:
        raise InputError(f'{path.name} is not Shopify product JSON: it has neither "products" nor "product".')
    for position, payload in enumerate(products, 1):
        fields = payload if isinstance(payload, dict) else {}
        handle = str(fields.get("handle") or "").strip()
        try:
            yield Extracted(decode(rest.to_record(fields), settings))
        except (ValidationError, Refusal) as error:
            place = f"{path.name}, product {position}" + (f' (handle "{handle}")' if handle else "")
            identity = str(whole_id(fields.get("id")) or handle).strip()
            yield Rejected(identity or place, f"{place}: {_fault(error)}.", handle or None)
            if not identity:
                yield Gap(f"{place} has neither id nor handle.")


def _scan_csv(path: Path, table: Table, settings: FileSettings) -> Iterator[Reading]:
    # Spreadsheets separate by semicolons where the comma is the decimal sign.
    reader = ProductRows(table.columns, settings.currency, path.name, decimal_comma=table.delimiter == ";")
    for handle, rows in table.products():
        if damaged := [row for row in rows if row.is_damaged or not handle]:
            place = _place(path, damaged, handle)
            yield Rejected(handle or place, f"{place}: {_damage(damaged, len(table.columns.headers))}.")
            # The handle of a damaged row is no more to be trusted than its other cells.
            yield Gap(f"{path.name} has damaged rows.")
            continue
        losses = Losses()
        try:
            yield Extracted(decode(reader.to_record(handle, rows, losses), settings), losses)
        except (RowFault, ValidationError, Refusal) as error:
            at_fault = [error.row] if isinstance(error, RowFault) else rows
            yield Rejected(handle, f"{_place(path, at_fault, handle)}: {_fault(error)}.")
            if isinstance(error, Untitled):
                yield Gap(f"{path.name} has rows that may belong to another product.")


def _damage(rows: Sequence[Row], width: int) -> str:
    """The worst fault only: a broken quote also shifts the cells of the rows after it."""
    if any(not row.cells for row in rows):
        return 'a quotation mark is unclosed or out of place. Inside a quoted cell, write it twice ("")'
    *others, most = sorted({len(row.cells) for row in rows if row.is_damaged}) or [0]
    if not most:
        return "no handle says which product this belongs to. Fill in the handle on every row"
    counts = f"{others[0]} to {most} cells" if others else f"{most} cell{'s' * (most > 1)}"
    return f"{counts} under {width} headers. Look for a stray or missing separator"


def _fault(error: Exception) -> str:
    return explain(error) if isinstance(error, ValidationError) else str(error)


def _place(path: Path, rows: Sequence[Row], handle: str) -> str:
    spans = []
    for _, run in groupby(enumerate(rows), key=lambda pair: pair[1].number - pair[0]):
        first, *more = (row.number for _, row in run)
        spans.append(f"{first}-{more[-1]}" if more else str(first))
    if len(spans) > _MOST_SPANS:
        spans[_MOST_SPANS:] = ["…"]
    noun = "row" if len(rows) == 1 else "rows"
    return f"{path.name}, {noun} {', '.join(spans)}" + (f' (handle "{handle}")' if handle else "")
