"""The canonical file: a header line, one product a line, and an end line that counts them."""

import json
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from catalog_sync.canonical.product import Product
from catalog_sync.canonical.reading import Extracted, Gap, Reading, Rejected
from catalog_sync.errors import InputError
from catalog_sync.textfile import open_text, replace_atomically
from catalog_sync.validation import explain

FORMAT = "catalog-sync"
VERSION = 1


def json_schema() -> dict[str, Any]:
    """The JSON Schema of a product line."""
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **Product.model_json_schema()}


def write_catalog(path: Path, products: Iterable[Product]) -> int:
    """Write a canonical file, whole or not at all, and return the number of products."""
    count = 0
    with replace_atomically(path) as file:
        file.write(json.dumps({"format": FORMAT, "version": VERSION}) + "\n")
        for product in products:
            file.write(product.to_json() + "\n")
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
    with open_text(path, declarable=False) as file:
        lines = ((number, line) for number, line in enumerate(file, 1) if line.strip())
        _check_header(path, next(lines, (1, ""))[1])
        count, announced = 0, None
        for number, line in lines:
            try:
                yield Extracted(Product.model_validate_json(line))
            except ValidationError as error:
                record = _object(line)
                if record.keys() == {"end"}:
                    announced = record["end"]
                    continue
                identity = record.get("id")
                reason = f"{path.name}, line {number}: {_fault(error)}."
                if identity and isinstance(identity, str):
                    yield Rejected(identity, reason)
                else:
                    yield Rejected(f"{path.name}, line {number}", reason)
                    yield Gap(f"{path.name} has damaged lines.")
            count += 1
    if announced is None:
        yield Gap(f'{path.name} does not close with the line {{"end": {count}}}, so it may be cut short.')
    elif announced != count:
        yield Gap(f'{path.name} holds {count} products, but its "end" line says {json.dumps(announced)}.')


def _fault(error: ValidationError) -> str:
    first = error.errors()[0]
    if first["type"] != "json_invalid":
        return explain(error)
    # The parser saw one line, so its line number would contradict ours.
    return f"not valid JSON ({re.sub('line [0-9]+ ', '', first['ctx']['error'])})"


def _check_header(path: Path, line: str) -> None:
    if not line:
        raise InputError(f"{path.name} is empty.")
    header = _object(line)
    version = header.get("version")
    if header.get("format") != FORMAT or not isinstance(version, int | float) or version < 1:
        expected = json.dumps({"format": FORMAT, "version": VERSION})
        raise InputError(f"{path.name} is not a canonical file: its first line should be {expected}.")
    if version > VERSION:
        raise InputError(
            f"{path.name} has format version {version}, and this release reads "
            f"version {VERSION}. Upgrade catalog-sync."
        )


def _object(line: str) -> dict[str, Any]:
    try:
        record = json.loads(line)
    except (ValueError, RecursionError):
        return {}
    return record if isinstance(record, dict) else {}
