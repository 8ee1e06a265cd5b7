"""Reports as CSV, for people who open them in a spreadsheet."""

import csv
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from catalog_sync.textfile import replace_atomically

# Spreadsheets look past leading blanks, and East Asian ones also take the wide signs. One that separates
# by semicolons or tabs starts a new cell there, whatever our quotes say.
_FORMULA = re.compile(r'(?:^|(?<=[;\t\r\n]))(?=[\s"]*[=+\-@\uff1d\uff0b\uff0d\uff20])')


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write the file whole or not at all. A text that could run as a formula gets an apostrophe before it."""
    with replace_atomically(path) as file:
        # Without the byte-order mark, Excel reads UTF-8 as a code page.
        file.write("\ufeff")
        writer = csv.writer(file)
        writer.writerow(map(_inert, header))
        writer.writerows(map(_inert, row) for row in rows)


def _inert(value: object) -> object:
    return _FORMULA.sub("'", value) if isinstance(value, str) else value
