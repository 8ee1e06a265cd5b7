"""The product CSV as numbered rows, grouped by product."""

import csv
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from slugify import slugify

from catalog_sync.adapters.shopify.columns import Columns, is_header, locate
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
    fault: str | None = None
    """Why its cells cannot be trusted to sit under their headers."""


class Table:
    def __init__(self, path: Path, encoding: str | None) -> None:
        self._path, self._encoding = path, encoding
        csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
        self._header_line, self._delimiter, self.columns = self._find_header()
        if self.columns.repeated:
            raise InputError(
                f'{path.name}, row {self._header_line}: "{self.columns.repeated[0]}" repeats an earlier '
                "column. Remove one of the two."
            )

    def products(self) -> Iterator[tuple[str, list[Row]]]:
        """Each handle with its rows. Rows that name no product come last, under an empty handle.

        Sorting in a spreadsheet scatters a product's rows, so a first pass finds where each one ends.
        """
        last_row = {self._handle(row): row.number for row in self._rows()}
        waiting: dict[str, list[Row]] = defaultdict(list)
        for row in self._rows():
            handle = self._handle(row)
            waiting[handle].append(row)
            if handle and last_row.get(handle) == row.number:
                yield handle, waiting.pop(handle)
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
            reader = csv.reader(islice(file, self._header_line, None), delimiter=self._delimiter, strict=True)
            number = self._header_line
            while True:
                number += 1
                try:
                    cells = next(reader)
                except StopIteration:
                    return
                except csv.Error as error:
                    yield Row(number, [], f"broken quoting ({error})")
                    continue
                if any(cell.strip() for cell in cells):
                    fault = f"{len(cells)} cells under {width} headers" if len(cells) != width else None
                    yield Row(number, cells, fault)

    def _handle(self, row: Row) -> str:
        def cell(name: str) -> str:
            index = self.columns.fields.get(name, len(row.cells))
            return row.cells[index].strip() if index < len(row.cells) else ""

        # On import, Shopify makes a missing handle from the title.
        return cell("handle") or ("" if row.fault else slugify(cell("title"), allow_unicode=True))
