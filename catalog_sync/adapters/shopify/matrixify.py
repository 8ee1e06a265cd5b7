"""What only Matrixify's sheets have: commands, numbered rows and typed metafields."""

import json
import re
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from catalog_sync.adapters.files import cells
from catalog_sync.adapters.files.table import Row, place_of
from catalog_sync.adapters.shopify.columns import Columns, MetafieldColumn
from catalog_sync.adapters.shopify.metafields import Value, decode_value
from catalog_sync.adapters.shopify.rich_text import RICH_TEXT, from_html, is_rich_text
from catalog_sync.adapters.shopify.row_cells import RowFault, parse_cell
from catalog_sync.canonical import Attribute
from catalog_sync.canonical.reading import Skipped

_COMMANDS = ("merge", "new", "update", "replace", "delete", "ignore")
LEAVING_OUT = ("delete", "ignore")
_OLD_TYPES = {"string": "single_line_text_field", "integer": "number_integer", "json_string": "json"}


def command(row: Row, columns: Columns, name: str = "command") -> str | None:
    """Return the row's command in the column for the product, its variant, its image or its tags."""
    return parse_cell(
        row, columns.fields.get(name), columns.headers, lambda text: cells.one_of(text, *_COMMANDS)
    )


def skipped(handle: str, rows: Sequence[Row], columns: Columns) -> Skipped | None:
    """Return a reading for a product that the sheet says to delete or to ignore. Raises `RowFault`."""
    given = [(row, word) for row in rows if (word := command(row, columns))]
    for row, word in given[1:]:
        first_row, first = given[0]
        if word != first and (word in LEAVING_OUT or first in LEAVING_OUT):
            raise RowFault(
                row,
                f'"Command" is {word.upper()} here and {first.upper()} in row {first_row.number}. Give all '
                'rows of a product one command, and use "Variant Command" for a single variant',
            )
    for _, word in (each for each in given if each[1] in LEAVING_OUT):
        reason = f'{place_of(rows)}: "Command" is {word.upper()}'
        return Skipped(handle, reason, withdraws=word == "delete")
    return None


def in_order(rows: Sequence[Row], columns: Columns) -> Sequence[Row]:
    """Undo a sorting of the sheet. The top row, which has the product's fields, comes first."""
    if columns.fields.keys().isdisjoint({"row_number", "top_row"}):
        return rows
    with suppress(ValueError):
        rows = sorted(rows, key=lambda row: cells.integer(columns.text(row, "row_number")))

    def is_top(row: Row) -> bool:
        text = columns.text(row, "top_row")
        return cells.is_boolean(text) and cells.boolean(text)

    return sorted(rows, key=is_top, reverse=True)


def typed_value(column: MetafieldColumn, text: str, locale: str, *, decimal_comma: bool) -> Attribute | None:
    """Return the cell as its column's type makes it, or `None` if it is to be read as untyped text."""
    if column.type is None or column.type == "string":
        return None
    kind = _OLD_TYPES.get(column.type, column.type)
    try:
        if not kind.startswith("list."):
            stored = _stored(text, kind, decimal_comma=decimal_comma)
        elif text.startswith("["):
            stored = text
        else:
            items = _items(text, kind)
            plain = partial(_stored, kind=kind.removeprefix("list."), decimal_comma=decimal_comma)
            stored = json.dumps(list(map(plain, items)))
        return decode_value(column.key, Value(kind, {locale: stored}), locale)
    except (ValueError, RecursionError):
        return None


def _items(text: str, kind: str) -> list[str]:
    """Split a list that is not written as JSON. A comma may be a part of a text or of a number."""
    separator = "[;,\n]" if kind.endswith("_reference") else "[;\n]"
    return [item.strip() for item in re.split(separator, text) if item.strip()]


def _stored(text: str, kind: str, *, decimal_comma: bool) -> str:
    """Spell a value as Shopify stores it, which is not how a spreadsheet saves it."""
    if kind == "boolean":
        return str(cells.boolean(text)).lower()
    if kind == "number_integer":
        return str(cells.integer(text))
    if kind == "number_decimal":
        value = cells.number(text.removeprefix("-"), three_decimals=not decimal_comma)
        return f"{-value if text.startswith('-') else value:f}"
    if kind == "date_time":
        return re.sub(r" (?=[+-][0-9])", "", text)
    if kind == RICH_TEXT and not is_rich_text(text):
        return from_html(text)
    return text
