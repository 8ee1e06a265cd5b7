"""Parse a row's cells, and name the row, the column and the value when one cannot be parsed."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from catalog_sync.adapters.files import cells
from catalog_sync.adapters.files.table import Row

T = TypeVar("T")


class RowFault(Exception):
    def __init__(self, row: Row, fault: str) -> None:
        super().__init__(fault)
        self.row = row


def parse_cell(row: Row, index: int | None, headers: Sequence[str], parse: Callable[[str], T]) -> T | None:
    """Return `None` for a blank cell, and for a column that the table lacks. Raises `RowFault`."""
    if index is None or not (text := row.cells[index].strip()):
        return None
    try:
        return parse(text)
    except ValueError as error:
        raise RowFault(row, cells.fault_in(headers[index], text, error)) from None
