"""JSON files of any platform, with money kept as `Decimal`."""

import json
from decimal import Decimal
from pathlib import Path
from typing import Any, NoReturn

from catalog_sync.errors import InputError
from catalog_sync.textfile import read_text


def parse_json(text: str | bytes) -> Any:
    return json.loads(text, parse_float=Decimal, parse_constant=_refuse_constant)


def read_json(path: Path, encoding: str | None = None) -> Any:
    text = read_text(path, encoding)
    if not text.strip():
        raise InputError(f"{path.name} is empty.")
    try:
        return parse_json(text)
    except json.JSONDecodeError as error:
        cut_short = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        fault = "the file ends in the middle of its data" if cut_short else f"not valid JSON ({error.msg})"
        raise InputError(f"{path.name}, line {error.lineno}, column {error.colno}: {fault}.") from None
    except ValueError as error:
        raise InputError(f"{path.name} is not valid JSON: {error}.") from None
    except RecursionError:
        raise InputError(f"{path.name} is nested too deeply to be a catalog.") from None


def _refuse_constant(name: str) -> NoReturn:
    raise ValueError(f"{name} is not a number")
