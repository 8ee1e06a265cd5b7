"""JSON files of any platform, with money kept as `Decimal`."""

import json
import re
from decimal import Decimal
from pathlib import Path
from typing import Any, NoReturn

from catalog_sync.errors import InputError
from catalog_sync.textfile import read_text

# Escaped backslashes and whole pairs are matched so that they are passed over.
_ESCAPES = re.compile(r"\\\\|\\ud[89ab]..\\ud[c-f]..|(?P<half>\\ud[89a-f][0-9a-f]{2})", re.IGNORECASE)


def parse_json(text: str | bytes) -> Any:
    return json.loads(text, parse_float=Decimal, parse_constant=_refuse_constant)


def read_json(path: Path, encoding: str | None = None) -> Any:
    text = read_text(path, encoding)
    if not text.strip():
        raise InputError(f"{path.name} is empty.")
    # JavaScript leaves half an emoji behind when it cuts a text, and no UTF-8 can hold that.
    text = _ESCAPES.sub(lambda match: r"\ufffd" if match["half"] else match[0], text)
    try:
        return parse_json(text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path.name}, line {error.lineno}, column {error.colno}: {_fault(error)}."
        ) from None
    except ValueError as error:
        raise InputError(f"{path.name} is not valid JSON: {error}.") from None
    except RecursionError:
        raise InputError(f"{path.name} is nested too deeply to be a catalog.") from None


def _fault(error: json.JSONDecodeError) -> str:
    if error.pos >= len(error.doc.rstrip()) or error.msg.startswith("Unterminated"):
        return "the file ends in the middle of its data"
    if error.msg == "Extra data" and error.doc[error.pos] in "{[":
        return "a second JSON document starts here. Put all products in one list"
    return f"not valid JSON ({error.msg.removesuffix(' at')})"


def _refuse_constant(name: str) -> NoReturn:
    raise ValueError(f"{name} is not a number")
