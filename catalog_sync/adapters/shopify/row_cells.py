"""Parse a row's cells, and name the row, the column and the value when one cannot be parsed."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from catalog_sync.adapters.files import cells
from catalog_sync.adapters.files.table import Row

T = TypeVar("T")
_PLACEHOLDERS = frozenset({"nan", "<NA>"})


class RowFault(Exception):
    def __init__(self, row: Row, fault: str) -> None:
        super().__init__(fault)
        self.row = row


def without_placeholders(row: Row, handle_index: int | None) -> Row:
    """Blank the cells in which pandas has spelled out a missing value. "nan" may well be a handle."""
    if _PLACEHOLDERS.isdisjoint(row.cells):
        return row
    kept = (
        "" if cell in _PLACEHOLDERS and index != handle_index else cell
        for index, cell in enumerate(row.cells)
    )
    return replace(row, cells=list(kept))


def parse_cell(row: Row, index: int | None, headers: Sequence[str], parse: Callable[[str], T]) -> T | None:
    """Return `None` for a blank cell, and for a column that the table lacks. Raises `RowFault`."""
    if index is None or not (text := row.cells[index].strip()):
        return None
    try:
        return parse(text)
    except ValueError as error:
        raise RowFault(row, cells.fault_in(headers[index], text, error)) from None
