"""The canonical file: a header line, one product a line, and an end line that counts them."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TextIO

from pydantic import ValidationError

from catalog_sync.canonical.product import Product
from catalog_sync.canonical.reading import Extracted, Gap, Reading, Rejected
from catalog_sync.errors import InputError
from catalog_sync.textfile import lines_of, open_text, replace_atomically
from catalog_sync.validation import explain

FORMAT = "catalog-sync"
VERSION = 2
_END = re.compile(r'\{\s*"end"')


def json_schema() -> dict[str, Any]:
    """The JSON Schema of a product line."""
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **Product.model_json_schema()}


def write_catalog(path: Path, products: Iterable[Product]) -> int:
    """Write a canonical file, whole or not at all, and return the number of products."""
    return write_lines(path, (product.to_json() for product in products))


def write_lines(path: Path, lines: Iterable[str], shortfall: str | None = None) -> int:
    """`shortfall` says why these may not be the whole catalog, so that a sync from them removes nothing."""
    count = 0
    header = {"format": FORMAT, "version": VERSION} | ({"incomplete": shortfall} if shortfall else {})
    with replace_atomically(path) as file:
        file.write(json.dumps(header) + "\n")
        for line in lines:
            file.write(line + "\n")
            count += 1
        file.write(json.dumps({"end": count}) + "\n")
    return count


def read_catalog(path: Path) -> Iterator[Product]:
    """Stream the products of a canonical file. Any fault in it raises `InputError`."""
    for reading in scan_catalog(path):
        if not isinstance(reading, Extracted):
            raise InputError(reading.reason)
        yield reading.product


def scan_catalog(path: Path) -> Iterator[Reading]:
    """Like `read_catalog`, but a bad line costs only its own product."""
    for line in product_lines(path):
        yield from (line,) if isinstance(line, Gap) else line.read()


@dataclass(frozen=True)
class Line:
    file: str
    number: int
    text: str

    @property
    def place(self) -> str:
        return f"{self.file}, line {self.number}"

    def read(self) -> Iterator[Reading]:
        try:
            product = Product.model_validate_json(self.text)
        except ValidationError as error:
            fields = _object(self.text)
            identity, reason = fields.get("id"), f"{self.place}: {_fault(error)}."
            if identity and isinstance(identity, str):
                yield Rejected(identity, reason, is_off_sale=fields.get("status") in ("draft", "archived"))
            else:
                yield Rejected(self.place, reason)
                yield Gap(f"{self.file} has damaged lines.")
        else:
            yield Extracted(product)


def product_lines(path: Path) -> Iterator[Line | Gap]:
    """The lines between the header and the end line, not yet parsed."""
    with open_text(path, declarable=False) as file:
        lines = _filled_lines(file, path)
        _header(path, lines)
        count, announced = 0, None
        for line in lines:
            if _END.match(line.text) and (record := _object(line.text)).keys() == {"end"}:
                announced = record["end"]
            else:
                count += 1
                yield line
    if announced is None:
        yield Gap(f'{path.name} does not close with the line {{"end": {count}}}, so it may be cut short.')
    elif announced != count:
        yield Gap(f'{path.name} holds {count} products, but its "end" line says {json.dumps(announced)}.')


def shortfall_of(path: Path) -> str | None:
    """As it was given to `write_lines`."""
    with open_text(path, declarable=False) as file:
        noted = _header(path, _filled_lines(file, path)).get("incomplete")
    return str(noted) if noted else None


def _filled_lines(file: TextIO, path: Path) -> Iterator[Line]:
    numbered = enumerate(lines_of(file, path.name), 1)
    return (Line(path.name, number, text) for number, line in numbered if (text := line.strip()))


def _fault(error: ValidationError) -> str:
    first = error.errors()[0]
    if first["type"] != "json_invalid":
        return explain(error)
    # The parser saw one line, so its line number would contradict ours.
    return f"not valid JSON ({re.sub('line [0-9]+ ', '', first['ctx']['error'])})"


def _header(path: Path, lines: Iterator[Line]) -> dict[str, Any]:
    if (line := next(lines, None)) is None:
        raise InputError(f"{path.name} is empty.")
    header = _object(line.text)
    version = header.get("version")
    if header.get("format") != FORMAT or not isinstance(version, int | float) or version < 1:
        expected = json.dumps({"format": FORMAT, "version": VERSION})
        raise InputError(f"{path.name} is not a canonical file: its first line should be {expected}.")
    if version > VERSION:
        raise InputError(
            f"{path.name} has format version {version}, and this release reads "
            f"version {VERSION}. Upgrade catalog-sync."
        )
    return header


def _object(line: str) -> dict[str, Any]:
    try:
        record = json.loads(line)
    except (ValueError, RecursionError):
        return {}
    return record if isinstance(record, dict) else {}
