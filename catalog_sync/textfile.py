"""The one place where users' text files are decoded, and ours are written."""

import codecs
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from catalog_sync.errors import InputError

# The UTF-32 marks start with the UTF-16 ones, so they are tried first.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
_ZIP_MARK = b"PK\x03\x04"


@contextmanager
def open_text(path: Path, encoding: str | None = None) -> Iterator[TextIO]:
    """Open a file as its byte-order mark says, else as `encoding`, else as UTF-8. Line ends are kept.

    A code page is never guessed: a wrong guess would put mangled names in a shop without a word.
    """
    try:
        with path.open("rb") as raw:
            start = raw.read(4)
        encoding = _encoding(path, start, encoding)
        file = path.open(encoding=encoding, newline="")
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    with file:
        try:
            yield file
        except UnicodeDecodeError:
            raise InputError(
                f"{path.name}, line {_first_bad_line(path, encoding)}: this is not "
                f"{encoding.removesuffix('-sig').upper()} text. Save the file as UTF-8."
            ) from None


def read_text(path: Path, encoding: str | None = None) -> str:
    with open_text(path, encoding) as file:
        return file.read()


@contextmanager
def replace_atomically(path: Path) -> Iterator[TextIO]:
    """Write UTF-8 beside `path`, and put it in place only if the block ends well."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        with draft.open("w", encoding="utf-8", newline="") as file:
            yield file
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _encoding(path: Path, start: bytes, declared: str | None) -> str:
    if start == _ZIP_MARK:
        raise InputError(f"{path.name} is a zip archive or a workbook. Unpack it, or save it as CSV.")
    for marks, encoding in _MARKS:
        if start.startswith(marks):
            return encoding
    if start.startswith(codecs.BOM_UTF8):
        return "utf-8-sig"
    # Every format read here starts with ASCII, whose zero bytes give away UTF-16 without a mark.
    if start[1::2] == b"\0\0":
        return "utf-16-le"
    if start[::2] == b"\0\0":
        return "utf-16-be"
    return declared or "utf-8-sig"


def _first_bad_line(path: Path, encoding: str) -> int:
    with path.open(encoding=encoding, errors="replace") as file:
        return next((number for number, line in enumerate(file, 1) if "\ufffd" in line), 1)
