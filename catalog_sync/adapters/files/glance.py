"""A first look at a file, by which the platforms tell whether it is theirs."""

import re
from dataclasses import dataclass
from pathlib import Path

from catalog_sync.adapters.files.bundle import is_workbook
from catalog_sync.textfile import open_text

_LENGTH = 2**19
_JSON_START = re.compile(r'\s*(\{|\[\s*([{\]"0-9]|null|$))')
_KEY = re.compile(r'"([\w-]{1,40})"\s*:')


@dataclass(frozen=True)
class Glance:
    path: Path
    encoding: str | None
    json: str
    """The start of the file, if that looks like JSON. It is not parsed, so a damaged file is known too."""
    keys: frozenset[str]
    """Those in it, at any depth."""


def glance_at(path: Path, encoding: str | None) -> Glance:
    start = ""
    if not is_workbook(path):
        with open_text(path, encoding) as file:
            start = file.read(_LENGTH)
    json = start if _JSON_START.match(start) else ""
    return Glance(path, encoding, json, frozenset(_KEY.findall(json)))
