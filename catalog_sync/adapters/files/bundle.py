"""The files that a path stands for: itself and its further parts, or those in a folder or an archive."""

import gzip
import re
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory, mkdtemp

from catalog_sync.adapters.files.parts import parts_of
from catalog_sync.errors import InputError

MOST_MEMBERS = 10_000
MOST_BYTES = 16 * 2**30
MOST_EXPANSION = 500
"""Real exports shrink to between a fifth and a hundredth."""
_HARMLESS_BYTES = 64 * 2**20
_DATA = (".csv", ".tsv", ".txt", ".xlsx", ".json", ".jsonl", ".ndjson", ".zip", ".gz")
_ZIP, _GZIP = (b"PK\x03\x04", b"PK\x05\x06"), (b"\x1f\x8b",)
_DOCUMENTS = {
    "content.xml": "an OpenDocument file. Save it as .xlsx or CSV",
    "xl/workbook.bin": "a binary Excel workbook. Save it as .xlsx or CSV",
    "Index/Document.iwa": "a document of Apple's Numbers or Pages. Export it as .xlsx or CSV",
    "word/document.xml": "a Word document. Export the products as CSV or JSON",
}
"""Files that are zip archives inside, by a member that each has."""
_DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, ValueError)


@contextmanager
def unpacked(path: Path) -> Iterator[list[Path]]:
    """In the order of their names' numbers. What comes out of an archive is gone after the block."""
    with TemporaryDirectory(prefix="catalog-sync-") as scratch:
        try:
            found = _listed(path) if path.is_dir() else parts_of(path)
            files = [file for each in found for file in _opened(each, Path(scratch))]
        except OSError as error:
            raise InputError(f"{path} cannot be read: {error.strerror or error}.") from None
        if not files:
            raise InputError(f"{path} holds no CSV, JSON or .xlsx file.")
        yield files


def is_workbook(path: Path) -> bool:
    """Raises `InputError` for a damaged or oversized archive."""
    if not _starts_with(path, _ZIP):
        return False
    with _archive(path) as archive:
        return "xl/workbook.xml" in archive.namelist()


def _listed(folder: Path) -> list[Path]:
    files = [file for file in folder.iterdir() if _is_data(file.name) and file.is_file()]
    return sorted(files, key=lambda file: _natural(file.name))


def _is_data(name: str) -> bool:
    """Hidden files, and those that macOS and Office leave beside the real ones, are not."""
    return name.lower().endswith(_DATA) and not name.startswith((".", "~$"))


def _natural(name: str) -> list[tuple[str, int]]:
    steps = re.findall(r"([^0-9]*)([0-9]{0,18})", PurePosixPath(name).stem.casefold())
    return [(text, int(number or 0)) for text, number in steps]


def _opened(path: Path, scratch: Path) -> list[Path]:
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is not a plain file. Save its content to one first.")
    if _starts_with(path, _GZIP):
        return [_gunzipped(path, scratch)]
    if not _starts_with(path, _ZIP) or is_workbook(path):
        return [path]
    with _archive(path) as archive:
        for telltale in _DOCUMENTS.keys() & archive.namelist():
            raise InputError(f"{path.name} is {_DOCUMENTS[telltale]}.")
        # Only a member's last name is used, so that none can land outside the scratch folder.
        named = [(re.split(r"[/\\:]", each.filename)[-1], each) for each in archive.infolist()]
        files = []
        for name, member in sorted(named, key=lambda pair: _natural(pair[0])):
            if _is_data(name):
                files.append(Path(mkdtemp(dir=scratch)) / name)
                with archive.open(member) as packed, files[-1].open("wb") as plain:
                    shutil.copyfileobj(packed, plain)
    for file in (file for file in files if _starts_with(file, _ZIP) and not is_workbook(file)):
        raise InputError(f"{path.name} holds another archive, {file.name}. Unpack the outer one first.")
    return files


@contextmanager
def _archive(path: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
            if len(members) > MOST_MEMBERS:
                raise InputError(f"{path.name} holds more than {MOST_MEMBERS:,} files.")
            # A member is never unpacked beyond the size that it declares.
            _check_size(path, sum(member.file_size for member in members))
            if any(member.flag_bits & 1 for member in members):
                raise InputError(f"{path.name} has a password. Unpack it first.")
            yield archive
    except NotImplementedError:
        raise InputError(f"{path.name} is packed in a way that is not read here. Unpack it first.") from None
    except _DAMAGE:
        raise _damaged(path) from None


def _gunzipped(path: Path, scratch: Path) -> Path:
    file = Path(mkdtemp(dir=scratch)) / (path.stem if path.suffix.lower() == ".gz" else path.name)
    try:
        with gzip.open(path) as packed, file.open("wb") as plain:
            while block := packed.read(2**20):
                _check_size(path, plain.tell() + len(block))
                plain.write(block)
    except _DAMAGE:
        raise _damaged(path) from None
    return file


def _check_size(path: Path, size: int) -> None:
    if size > min(MOST_BYTES, max(_HARMLESS_BYTES, MOST_EXPANSION * path.stat().st_size)):
        raise InputError(
            f"{path.name} unpacks to more than {MOST_EXPANSION} times its size, or more than "
            f"{MOST_BYTES // 2**30} GB. If it is a real export, unpack it first."
        )


def _damaged(path: Path) -> InputError:
    return InputError(f"{path.name} is damaged or cut short. Download it again.")


def _starts_with(path: Path, marks: tuple[bytes, ...]) -> bool:
    with path.open("rb") as file:
        return file.read(4).startswith(marks)
