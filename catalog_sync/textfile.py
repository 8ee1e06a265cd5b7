"""The one place where users' text files are decoded, and ours are written."""

import codecs
import logging
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache, partial
from pathlib import Path
from typing import TextIO

from catalog_sync.codepage import WESTERN, is_western
from catalog_sync.errors import InputError

log = logging.getLogger(__name__)

LONGEST_RECORD = 64 * 2**20
"""In characters, of what has to be in memory at once: a line, or one product's JSON."""
_BLOCK = 2**20
# The UTF-32 marks start with the UTF-16 ones, so they are tried first.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or a workbook. Unpack it, or save it as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel workbook in the old format, or with a password. Save it as .xlsx or CSV",
    b"\x1f\x8b": "compressed with gzip. Unpack it",
    **dict.fromkeys((b"Rar!", b"7z\xbc\xaf", b"\xfd7zX"), "an archive of a kind that is not read. Unpack it"),
    **dict.fromkeys((b"\x89PNG", b"\xff\xd8\xff"), "an image. Export the products as CSV or JSON"),
    b"%PDF": "a PDF document. Export the products as CSV or JSON",
}


@contextmanager
def open_text(path: Path, encoding: str | None = None, *, declarable: bool = True) -> Iterator[TextIO]:
    """Open a file as its byte-order mark says, else as `encoding`, else as UTF-8. Line ends are kept.

    `declarable` says that the file's connection has an "encoding" key. Only such a file, where the user can
    overrule it, is ever taken for Windows-1252, and only if its text leaves no doubt.
    """
    try:
        encoding = _marked(path) or encoding or (_unmarked(path) if declarable else "utf-8-sig")
        file = path.open(encoding=encoding, newline="")
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    with file:
        try:
            yield file
        except UnicodeError:
            other_way = f', or set "encoding" in its connection, such as "{WESTERN}"' if declarable else ""
            raise InputError(
                f"{path.name}, line {_first_bad_line(path, encoding)}: this is not "
                f"{encoding.removesuffix('-sig').upper()} text. Save the file as UTF-8{other_way}."
            ) from None


def read_text(path: Path, encoding: str | None = None, *, declarable: bool = True) -> str:
    with open_text(path, encoding, declarable=declarable) as file:
        text = file.read(LONGEST_RECORD + 1)
    if len(text) > LONGEST_RECORD:
        raise too_long(path.name)
    return text


def lines_of(file: TextIO, name: str) -> Iterator[str]:
    """Like iterating over the file, except that one without line ends cannot fill the memory."""
    for number, line in enumerate(iter(partial(file.readline, LONGEST_RECORD + 1), ""), 1):
        if len(line) > LONGEST_RECORD:
            raise too_long(f"{name}, line {number}")
        yield line


def too_long(place: str) -> InputError:
    return InputError(
        f"{place} is larger than {LONGEST_RECORD // 2**20} MB, the most that is read in one piece."
    )


@contextmanager
def replace_atomically(path: Path) -> Iterator[TextIO]:
    """Write UTF-8 beside `path`, and put it in place only if the block ends well."""
    real = Path(os.path.realpath(path))
    draft = real.parent / f".{real.name[:100]}.{secrets.token_hex(4)}.tmp"
    try:
        if real.exists() and not real.is_file():
            raise InputError(f"{path} cannot be written: it is not a plain file.")
        with draft.open("x", encoding="utf-8", newline="") as file:
            with suppress(FileNotFoundError):
                shutil.copymode(real, draft)
            yield file
            # Otherwise a power cut can leave the new name on an empty file.
            file.flush()
            os.fsync(file.fileno())
        draft.replace(real)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _marked(path: Path) -> str | None:
    with path.open("rb") as raw:
        start = raw.read(4)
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
    return "utf-16-be" if start[::2] == b"\0\0" else None


def _unmarked(path: Path) -> str:
    status = path.stat()
    return _judged(path, status.st_size, status.st_mtime_ns)


@lru_cache(maxsize=64)
def _judged(path: Path, *_version: int) -> str:
    """Cached, because a file is opened several times and this reads all of it."""
    with suppress(UnicodeError), path.open(encoding="utf-8") as file:
        while file.read(_BLOCK):
            pass
        return "utf-8"
    with path.open("rb") as raw:
        if not is_western(iter(partial(raw.readline, LONGEST_RECORD), b"")):
            return "utf-8"
    log.warning("%s is not UTF-8, and is read as Windows-1252.", path.name)
    return WESTERN


def _first_bad_line(path: Path, encoding: str) -> int:
    # A stream decodes in blocks, so its own error does not say where it is. Two ways of repairing do.
    with (
        suppress(UnicodeError),
        path.open(encoding=encoding, errors="replace") as one,
        path.open(encoding=encoding, errors="backslashreplace") as other,
    ):
        pairs = zip(lines_of(one, path.name), lines_of(other, path.name), strict=False)
        return next((number for number, (ours, theirs) in enumerate(pairs, 1) if ours != theirs), 1)
    return 1
