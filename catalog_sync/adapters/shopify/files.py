"""A Shopify file, told apart by its content, as a stream of products."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

from pydantic import ValidationError

from catalog_sync.adapters.jsonfile import read_json
from catalog_sync.adapters.shopify import rest
from catalog_sync.adapters.shopify.csv_product import ProductRows, RowFault
from catalog_sync.adapters.shopify.decode import decode
from catalog_sync.adapters.shopify.rows import Row, Table
from catalog_sync.adapters.shopify.settings import FileSettings
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.reading import Extracted, Gap, Reading, Rejected
from catalog_sync.errors import InputError, Refusal
from catalog_sync.textfile import open_text
from catalog_sync.validation import explain


def scan_file(path: Path, settings: FileSettings) -> Iterator[Reading]:
    with open_text(path, settings.encoding) as file:
        is_json = file.read(1024).lstrip().startswith(("{", "["))
    return _scan_rest(path, settings) if is_json else _scan_csv(path, settings)


def _scan_rest(path: Path, settings: FileSettings) -> Iterator[Reading]:
    products = rest.products_in(read_json(path, settings.encoding))
    if products is None:
        raise InputError(f'{path.name} is not Shopify product JSON: it has neither "products" nor "product".')
    for position, payload in enumerate(products, 1):
        fields = payload if isinstance(payload, dict) else {}
        handle = str(fields.get("handle") or "")
        try:
            yield Extracted(decode(rest.to_record(fields), settings))
        except (ValidationError, Refusal) as error:
            place = f"{path.name}, product {position}" + (f' (handle "{handle}")' if handle else "")
            identity = str(fields.get("id") or handle)
            yield Rejected(identity or place, f"{place}: {_fault(error)}.", handle or None)
            if not identity:
                yield Gap(f"{place} has neither id nor handle.")


def _scan_csv(path: Path, settings: FileSettings) -> Iterator[Reading]:
    table = Table(path, settings.encoding)
    reader = ProductRows(table.columns, settings.currency, path.name)
    for handle, rows in table.products():
        if damaged := [row for row in rows if row.fault or not handle]:
            place = _place(path, damaged, handle)
            faults = " or ".join(dict.fromkeys(row.fault or "no handle" for row in damaged))
            yield Rejected(handle or place, f"{place}: {faults}, so the values cannot be placed.")
            # The handle of a damaged row is no more to be trusted than its other cells.
            yield Gap(f"{path.name} has damaged rows.")
            continue
        losses = Losses()
        try:
            yield Extracted(decode(reader.to_record(handle, rows, losses), settings), losses)
        except (RowFault, ValidationError, Refusal) as error:
            at_fault = [error.row] if isinstance(error, RowFault) else rows
            yield Rejected(handle, f"{_place(path, at_fault, handle)}: {_fault(error)}.")


def _fault(error: Exception) -> str:
    return explain(error) if isinstance(error, ValidationError) else str(error)


def _place(path: Path, rows: Sequence[Row], handle: str) -> str:
    spans = []
    for _, run in groupby(enumerate(rows), key=lambda pair: pair[1].number - pair[0]):
        first, *more = (row.number for _, row in run)
        spans.append(f"{first}-{more[-1]}" if more else str(first))
    noun = "row" if len(rows) == 1 else "rows"
    return f"{path.name}, {noun} {', '.join(spans)}" + (f' (handle "{handle}")' if handle else "")
