"""The sheets of an .xlsx workbook as rows of text."""

import datetime as dt
import io
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, redirect_stdout
from decimal import Decimal
from pathlib import Path
from typing import Any

from catalog_sync.adapters.files.cells import Uncalculated, WasDate, WasNumber
from catalog_sync.errors import InputError

_MOST_ROWS = 2**20
_EXACT_DIGITS = 15
"""A spreadsheet keeps no more, so what lies beyond them is noise or lost."""
# A workbook's XML can be wrong in any way, and openpyxl lets whatever that causes through.
_DAMAGE = (zipfile.BadZipFile, zlib.error, OSError, SyntaxError, LookupError, TypeError, ValueError)
_ESCAPE = re.compile("_x(00[01][0-9A-F])_")


def sheet_names(path: Path) -> list[str]:
    with _opened(path) as book:
        return [sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible"]


def sheet_rows(path: Path, name: str) -> Iterator[list[str]]:
    """Every row from the first, without the empty cells at its end."""
    with _opened(path) as book, ExitStack() as stack:
        formulas = None
        for number, row in _numbered_rows(book, name):
            if number > _MOST_ROWS:
                raise InputError(f"{path.name} has more than the {_MOST_ROWS:,} rows that a sheet can have.")
            cells = [_text(cell) for cell in row]
            if blanks := [index for index, cell in enumerate(row) if _may_be_formula(cell)]:
                # openpyxl gives either values or formulas, so the sheet is read a second time alongside.
                formulas = formulas or _numbered_rows(stack.enter_context(_opened(path, values=False)), name)
                typed = next(found for at, found in formulas if at == number)
                for index in (index for index in blanks if typed[index].data_type == "f"):
                    formula = getattr(typed[index].value, "text", typed[index].value)
                    cells[index] = Uncalculated(formula if isinstance(formula, str) else "=")
            while cells and not cells[-1]:
                cells.pop()
            yield cells


def _numbered_rows(book: Any, name: str) -> Iterator[tuple[int, Any]]:
    sheet = book[name]
    # Some programs declare a wrong extent, and the rows beyond it would be dropped.
    sheet.reset_dimensions()
    return enumerate(sheet.iter_rows(), 1)


def _may_be_formula(cell: Any) -> bool:
    """Tell a cell that is in the file and has no value. A formula that gave an empty text has that type."""
    return cell.value is None and hasattr(cell, "row") and cell.data_type != "str"


@contextmanager
def _opened(path: Path, *, values: bool = True) -> Iterator[Any]:
    # It takes a third of a second to import.
    from openpyxl import load_workbook

    try:
        with path.open("rb") as file:
            # openpyxl prints some faults, which would spoil the output of --json.
            with warnings.catch_warnings(action="ignore"), redirect_stdout(io.StringIO()):
                book = load_workbook(file, read_only=True, data_only=values, keep_links=False)
            with closing(book):
                yield book
    except _DAMAGE:
        raise InputError(f"{path.name} is a damaged workbook. Save it again, or as CSV.") from None


def _text(cell: Any) -> str:
    match value := cell.value:
        case None:
            return ""
        case bool():
            return str(value).upper()
        case int() | float():
            return _number(value, cell.number_format or "")
        case dt.datetime() if value.time() == dt.time():
            return WasDate(value.date())
        case dt.date() | dt.time() | dt.timedelta():
            return WasDate(value)
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), str(value))


def _number(value: float, number_format: str) -> str:
    exact = Decimal(f"{value:.{_EXACT_DIGITS}g}")
    if not exact.is_finite() or exact.adjusted() >= _EXACT_DIGITS:
        return f"{value:.5E}"
    if number_format.endswith("%"):
        return f"{(exact * 100).normalize():f}%"
    if re.fullmatch("00+", number_format) and not exact % 1:
        return f"{exact:f}".zfill(len(number_format))
    return WasNumber(f"{exact:f}")
