"""The product CSV as numbered rows, grouped by product."""

import csv
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from slugify import slugify

from catalog_sync.adapters.shopify.columns import Columns, is_header, locate
from catalog_sync.canonical.identity import fold_name
from catalog_sync.errors import InputError
from catalog_sync.textfile import open_text

_DELIMITERS = ",;\t"
_LINES_TO_FIND_HEADER = 20
_LONGEST_CELL = 16 * 2**20


@dataclass(frozen=True)
class Row:
    number: int
    """As a spreadsheet counts: a cell with line breaks is still one row."""
    cells: list[str]
    is_damaged: bool = False
    """Its cells cannot be trusted to sit under their headers. Broken quoting leaves it with none."""


class Table:
    def __init__(self, path: Path, encoding: str | None) -> None:
        self._path, self._encoding = path, encoding
        csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
        self._header_line, self.delimiter, self.columns = self._find_header()
        if self.columns.repeated:
            raise InputError(
                f'{path.name}, row {self._header_line}: "{self.columns.repeated[0]}" repeats an earlier '
                "column. Remove one of the two."
            )

    def products(self) -> Iterator[tuple[str, list[Row]]]:
        """Each handle with its rows. Rows that name no product come last, under an empty handle.

        Sorting in a spreadsheet scatters a product's rows, so a first pass finds where each one ends.
        """
        last_row = {fold_name(self._handle(row)): row.number for row in self._rows()}
        waiting: dict[str, list[Row]] = defaultdict(list)
        for row in self._rows():
            key = fold_name(self._handle(row))
            waiting[key].append(row)
            if key and last_row.get(key) == row.number:
                rows = waiting.pop(key)
                # Shopify's own spelling is the lower-case one, and the product's identity depends on it.
                yield min(map(self._handle, rows), key=lambda handle: handle != handle.lower()), rows
        if waiting.keys() - {""}:
            raise InputError(f"{self._path.name} changed while it was being read. Run again.")
        yield from waiting.items()

    def _find_header(self) -> tuple[int, str, Columns]:
        with open_text(self._path, self._encoding) as file:
            lines = list(islice(file, _LINES_TO_FIND_HEADER))
        for number, line in enumerate(lines, 1):
            for delimiter in _DELIMITERS:
                cells = next(csv.reader([line[:_LONGEST_CELL]], delimiter=delimiter), [])
                if is_header(cells):
                    return number, delimiter, locate(cells)
        if not any(line.strip() for line in lines):
            raise InputError(f"{self._path.name} is empty.")
        raise InputError(
            f'{self._path.name} is not a Shopify product CSV: it has no header row with "Handle" or '
            '"URL handle" beside other product columns.'
        )

    def _rows(self) -> Iterator[Row]:
        width = len(self.columns.headers)
        with open_text(self._path, self._encoding) as file:
            reader = csv.reader(islice(file, self._header_line, None), delimiter=self.delimiter, strict=True)
            number = self._header_line
            while True:
                number += 1
                try:
                    cells = next(reader)
                except StopIteration:
                    return
                except csv.Error:
                    yield Row(number, [], is_damaged=True)
                    continue
                if any(cell.strip() for cell in cells) and not self._repeats_header(number, cells):
                    yield Row(number, cells, is_damaged=len(cells) != width)

    def _repeats_header(self, number: int, cells: list[str]) -> bool:
        """Shopify splits a large export into files, which people then join."""
        index = self.columns.fields["handle"]
        if not "".join(cells[index : index + 1]).strip().lower().endswith("handle") or not is_header(cells):
            return False
        found = locate(cells)
        if found.headers == self.columns.headers:
            return True
        # A product may be called "Handle", but most of its cells are not the names of columns.
        if len(found.others) * 2 < len(cells) and not found.repeated:
            raise InputError(
                f"{self._path.name}, row {number}: a second header row, with other columns than the first. "
                "Give all rows the same columns."
            )
        return False

    def _handle(self, row: Row) -> str:
        def cell(name: str) -> str:
            index = self.columns.fields.get(name, len(row.cells))
            return row.cells[index].strip() if index < len(row.cells) else ""

        # On import, Shopify makes a missing handle from the title.
        handle = cell("handle") or ("" if row.is_damaged else slugify(cell("title"), allow_unicode=True))
        return unicodedata.normalize("NFC", handle)
