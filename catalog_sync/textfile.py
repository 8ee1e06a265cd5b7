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
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or a workbook. Unpack it, or save it as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel workbook. Save it as CSV",
    b"\x1f\x8b": "compressed with gzip. Unpack it",
}


@contextmanager
def open_text(path: Path, encoding: str | None = None, *, declarable: bool = True) -> Iterator[TextIO]:
    """Open a file as its byte-order mark says, else as `encoding`, else as UTF-8. Line ends are kept.

    A code page is never guessed: a wrong guess would put mangled names in a shop without a word.
    `declarable` says that the file's connection has an "encoding" key, which a message may then suggest.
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
        except UnicodeError:
            other_way = ', or set "encoding" in its connection, such as "windows-1252"' if declarable else ""
            raise InputError(
                f"{path.name}, line {_first_bad_line(path, encoding)}: this is not "
                f"{encoding.removesuffix('-sig').upper()} text. Save the file as UTF-8{other_way}."
            ) from None


def read_text(path: Path, encoding: str | None = None, *, declarable: bool = True) -> str:
    with open_text(path, encoding, declarable=declarable) as file:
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
    for mark, what in _NOT_TEXT.items():
        if start.startswith(mark):
            raise InputError(f"{path.name} is {what}.")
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
    # A stream decodes in blocks, so its own error does not say where in the file it is.
    try:
        path.read_bytes().decode(encoding)
    except UnicodeDecodeError as error:
        before = error.object[: error.start].decode(encoding, errors="replace")
        return 1 + before.count("\n") + before.count("\r") - before.count("\r\n")
    return 1
