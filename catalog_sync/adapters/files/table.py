"""A CSV file or a workbook's sheet as numbered rows under a header."""

import csv
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, islice
from pathlib import Path

from catalog_sync.adapters.files.bundle import is_workbook
from catalog_sync.adapters.files.cells import Uncalculated, fault_in
from catalog_sync.adapters.files.workbook import sheet_names, sheet_rows
from catalog_sync.errors import InputError
from catalog_sync.textfile import LONGEST_RECORD, lines_of, open_text

HeaderTest = Callable[[Sequence[str]], bool]
_DELIMITERS = ",;\t|"
_ROWS_TO_FIND_HEADER = 20
_MOST_SPANS = 10


@dataclass(frozen=True)
class Row:
    file: str
    number: int
    """As a spreadsheet counts: a cell with line breaks is still one row."""
    cells: list[str]
    is_damaged: bool = False
    """Its cells cannot be trusted to sit under their headers. Broken quoting leaves it with none."""
    is_open: bool = False
    """The file stops after it without a line end, as it would if it were cut short here."""
    fault: str = ""
    """Why it is damaged, if not by its quoting or its number of cells."""


@dataclass(frozen=True)
class Table:
    path: Path
    encoding: str | None
    header_number: int
    headers: list[str]
    delimiter: str | None = None
    sheet: str | None = None
    """A workbook's table has this in place of a delimiter."""
    name: str = ""

    def rows(self) -> Iterator[Row]:
        """Those below the header that are not empty."""
        rows = self._from_text() if self.sheet is None else self._from_sheet(self.sheet)
        return (row for row in rows if not row.cells or any(cell.strip() for cell in row.cells))

    def _from_sheet(self, sheet: str) -> Iterator[Row]:
        width = len(self.headers)
        for number, cells in islice(enumerate(sheet_rows(self.path, sheet), 1), self.header_number, None):
            fault = self._uncalculated(cells)
            padded = cells + [""] * (width - len(cells))
            yield Row(self.name, number, padded, is_damaged=len(cells) > width or bool(fault), fault=fault)

    def _uncalculated(self, cells: Sequence[str]) -> str:
        remedy = "Open the workbook in a spreadsheet and save it, so that its formulas are calculated"
        for header, cell in zip(self.headers, cells, strict=False):
            if isinstance(cell, Uncalculated):
                return fault_in(header, cell, ValueError(f"is a formula without a saved value. {remedy}"))
        return ""

    def _from_text(self) -> Iterator[Row]:
        last_line = ""

        def remembered(lines: Iterable[str]) -> Iterator[str]:
            nonlocal last_line
            for last_line in lines:  # noqa: UP028
                yield last_line

        with open_text(self.path, self.encoding) as file:
            lines = remembered(islice(lines_of(file, self.name), self.header_number, None))
            reader = csv.reader(lines, delimiter=self.delimiter or ",", skipinitialspace=True, strict=True)
            number = self.header_number
            while True:
                number += 1
                try:
                    cells = next(reader) or [""]
                except StopIteration:
                    return
                except csv.Error:
                    cells = []
                is_open = not last_line.endswith(("\n", "\r"))
                yield Row(self.name, number, cells, len(cells) != len(self.headers), is_open)


def find_tables(path: Path, encoding: str | None, is_header: HeaderTest) -> list[Table]:
    """The file's table, or that of each sheet, if one of its first rows passes for a header."""
    if is_workbook(path):
        names = sheet_names(path)
        found = (_in_sheet(path, name, is_header, is_alone=len(names) == 1) for name in names)
        return [table for table in found if table]
    csv.field_size_limit(max(csv.field_size_limit(), LONGEST_RECORD))
    with open_text(path, encoding) as file:
        lines = list(islice(lines_of(file, path.name), _ROWS_TO_FIND_HEADER))
    if not any(line.strip() for line in lines):
        raise InputError(f"{path.name} is empty.")
    for number, line in enumerate(lines, 1):
        for delimiter in _DELIMITERS:
            headers = list(
                map(tidy, next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), []))
            )
            if is_header(headers):
                return [Table(path, encoding, number, headers, delimiter, name=path.name)]
    return []


def tidy(header: str) -> str:
    # Joining two exports leaves the second one's byte-order mark on its header.
    return " ".join(unicodedata.normalize("NFKC", header).lstrip("\ufeff").split())


def place_of(rows: Sequence[Row]) -> str:
    """Such as `products.csv, rows 2-5, 9`."""
    places = []
    for name, of_file in groupby(rows, key=lambda row: row.file):
        numbers, spans = [row.number for row in of_file], []
        for _, run in groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0]):
            first, *more = (number for _, number in run)
            spans.append(f"{first}-{more[-1]}" if more else str(first))
        if len(spans) > _MOST_SPANS:
            spans[_MOST_SPANS:] = ["…"]
        places.append(f"{name}, {'row' if len(numbers) == 1 else 'rows'} {', '.join(spans)}")
    return " and ".join(places)


def damage_of(rows: Sequence[Row], width: int) -> str:
    """The worst fault only: a broken quote also shifts the cells of the rows after it."""
    if fault := next((row.fault for row in rows if row.fault), ""):
        return fault
    if any(not row.cells for row in rows):
        return 'a quotation mark is unclosed or out of place. Inside a quoted cell, write it twice ("")'
    *others, most = sorted({len(row.cells) for row in rows})
    counts = f"{others[0]} to {most} cells" if others else f"{most} cell{'s' * (most > 1)}"
    if rows[-1].is_open and most < width:
        return f"{counts} under {width} headers, and there the file ends. It seems to be cut short"
    return f"{counts} under {width} headers. Look for a stray or missing separator"


def _in_sheet(path: Path, sheet: str, is_header: HeaderTest, *, is_alone: bool) -> Table | None:
    for number, cells in enumerate(islice(sheet_rows(path, sheet), _ROWS_TO_FIND_HEADER), 1):
        if is_header(headers := list(map(tidy, cells))):
            name = path.name if is_alone else f'{path.name}, sheet "{sheet}"'
            return Table(path, None, number, headers, sheet=sheet, name=name)
    return None
