"""A file as a job's target.

Its products wait on disk, each as the text that the file has for it. So one that no job touches is written
back as it was, and what a run reads back is what the next run will read.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from sqlite3 import Connection as Database
from threading import RLock
from typing import Protocol

from pydantic import ValidationError

from catalog_sync.adapters.contract import Buffered, Verbatim
from catalog_sync.adapters.files.parts import parts_of
from catalog_sync.adapters.files.spool import scratch_database, scratch_space
from catalog_sync.canonical import Product
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.change import Change, Create, Delete, Outcome, Refused, Update, Written
from catalog_sync.canonical.identity import fold_sku
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.reading import CatalogLoss, Extracted, Reading
from catalog_sync.config.connection import Settings
from catalog_sync.config.values import CurrencyCode, Encoding, LocaleTag
from catalog_sync.errors import InputError, Refusal
from catalog_sync.validation import explain

_SCHEMA = """
    CREATE TABLE product (id TEXT UNIQUE, body TEXT);
    CREATE TABLE name (name TEXT, product INTEGER, PRIMARY KEY (name, product)) WITHOUT ROWID;
"""


class TargetSettings(Settings):
    """The shop that the file is meant for. A format requires those that it needs."""

    path: Path
    currency: CurrencyCode | None = None
    locale: LocaleTag | None = None
    other_locales: tuple[LocaleTag, ...] = ()
    prices_include_tax: bool | None = None
    encoding: Encoding | None = None
    """Of the file as it is found. It is written as UTF-8."""


@dataclass(frozen=True)
class Entry:
    id: str
    names: Collection[str | None]
    """Its key, slugs and SKUs."""
    body: str

    @classmethod
    def of(cls, product: Product, body: str) -> "Entry":
        skus = (variant.sku for variant in product.variants)
        return cls(product.id, [product.key, *product.slug.values(), *skus], body)


@dataclass(frozen=True)
class Contents:
    bodies: Callable[[], Iterator[str]]
    """Can be gone through more than once."""
    shortfall: str | None
    """Why these may not be all the products of the catalog that they came from."""


class Codec(Protocol):
    """A format that can be written. It may keep what products share, such as categories."""

    def capabilities(self) -> Capabilities: ...

    def admit(self, product: Product, current: Product | None, losses: Losses) -> Product:
        """As `Target.admit`."""

    def load(self, path: Path) -> Iterable[Entry]:
        """All of an existing file. Raises `InputError` if writing it again would lose something."""

    def encode(self, product: Product, current: Product | None) -> str:
        """An admitted product, with its variants in their order. May raise `Refusal`."""

    def decode(self, body: str) -> Product: ...

    def save(self, path: Path, contents: Contents) -> None:
        """Whole or not at all."""


class FileTarget(Buffered, Verbatim):
    def __init__(self, path: Path, codec: Codec, *, afresh: bool = False) -> None:
        """With `afresh`, what the file holds is of no account, and is replaced."""
        self._path, self._codec, self._afresh = path, codec, afresh
        self._is_changed = afresh
        self._version: object = None
        self._database: Database | None = None
        self._latest: dict[str, Product] = {}
        """What was stored last, by its body: it is often read back at once."""
        self._lock = RLock()
        self.shortfall: str | None = None
        """To be noted in a format that has a place for it."""

    @property
    def files(self) -> list[Path]:
        return parts_of(self._path)

    def capabilities(self) -> Capabilities:
        return self._codec.capabilities()

    def admit(self, product: Product, current: Product | None, losses: Losses) -> Product:
        with self._lock:
            self._open()
            try:
                return self._codec.admit(product, current, losses)
            except ValidationError as error:
                raise Refusal(_unfit(error)) from None

    def fetch(self, ids: Collection[str]) -> dict[str, Product]:
        with self._lock:
            return {id_: self._decode(id_, body) for id_ in ids if (body := self._body(id_))}

    def texts(self, ids: Iterable[str]) -> dict[str, str]:
        with self._lock:
            return {id_: body for id_ in ids if (body := self._body(id_))}

    def find(self, *, skus: Collection[str], keys: Collection[str], slugs: Collection[str]) -> list[Product]:
        query = "SELECT id FROM name JOIN product ON product.rowid = name.product WHERE name = ?"
        with self._lock:
            names = sorted(set(map(fold_sku, (*skus, *keys, *slugs))))
            ids = {id_: None for name in names for (id_,) in self._open().execute(query, (name,))}
            return list(self.fetch(ids).values())

    def write(self, changes: Sequence[Change]) -> list[Outcome]:
        with self._lock, scratch_space():
            return [self._apply(change) for change in changes]

    def commit(self) -> None:
        """Write the file, if any product in it has changed."""
        with self._lock:
            if not self._is_changed:
                return
            index = self._open()
            if not self._afresh and self._version != self._version_on_disk():
                raise InputError(f"{self._path.name} was changed by someone else during the run. Run again.")

            def bodies() -> Iterator[str]:
                return (body for (body,) in index.execute("SELECT body FROM product ORDER BY rowid"))

            self._codec.save(self._path, Contents(bodies, self.shortfall))
            self._is_changed, self._version = False, self._version_on_disk()

    def close(self) -> None:
        """What was not committed is dropped."""
        if self._database:
            self._database.close()

    def _open(self) -> Database:
        """Reads the file on first use."""
        if self._database:
            return self._database
        index = scratch_database(_SCHEMA)
        self._version = self._version_on_disk()
        is_there = not self._afresh and self._path.exists() and self._path.stat().st_size > 0
        try:
            with scratch_space():
                for entry in self._codec.load(self._path) if is_there else ():
                    if _position(index, entry.id) is not None:
                        raise InputError(f'{self._path.name} has the product "{entry.id}" twice.')
                    _put(index, entry, None)
        except InputError as error:
            index.close()
            raise InputError(
                f"{error}\nA file that is a target is written anew, so all of it must be readable. "
                "Correct it, or move it away."
            ) from None
        self._database = index
        return index

    def _apply(self, change: Change) -> Outcome:
        if isinstance(change, Delete):
            deleted = self._open().execute("DELETE FROM product WHERE id = ?", (change.current.id,))
            self._is_changed |= deleted.rowcount > 0
            return Written(change.current.id)
        try:
            return self._store(change)
        except Refusal as refusal:
            return Refused(str(refusal), waiting=True)
        except ValidationError as error:
            return Refused(_unfit(error))

    def _store(self, change: Create | Update) -> Written:
        current = change.current if isinstance(change, Update) else None
        self._latest.clear()
        body = self._codec.encode(change.wanted, current)
        shown = self._latest[body] = self._codec.decode(body)
        held = self._body(shown.id)
        if held not in (None, body) and not (current and current.id == shown.id):
            raise Refusal(f'Another product of the file goes by "{shown.id}". Rename one of the two.')
        if held != body:
            _put(
                self._open(), Entry.of(shown, body), _position(self._open(), current.id) if current else None
            )
            self._is_changed = True
        pairs = zip(change.wanted.variants, shown.variants, strict=True)
        moved = {proposed.id: given.id for proposed, given in pairs if proposed.id != given.id}
        return Written(shown.id, moved, changed=held != body)

    def _body(self, id_: str) -> str | None:
        found = self._open().execute("SELECT body FROM product WHERE id = ?", (id_,)).fetchone()
        return str(found[0]) if found else None

    def _decode(self, id_: str, body: str) -> Product:
        try:
            return self._latest.get(body) or self._codec.decode(body)
        except (Refusal, ValidationError) as error:
            fault = explain(error) if isinstance(error, ValidationError) else error
            raise InputError(
                f'{self._path.name}, product "{id_}": {fault}. Correct it in the file.'
            ) from None

    def _version_on_disk(self) -> object:
        found = [file.stat() for file in self.files if file.exists()]
        return [(status.st_ino, status.st_size, status.st_mtime_ns) for status in found]


def product_of(readings: Iterable[Reading]) -> Product:
    """For a codec that loads a file: the product that its reader makes of one record."""
    reading = next(each for each in readings if not isinstance(each, CatalogLoss))
    if not isinstance(reading, Extracted):
        raise InputError(reading.reason)
    return reading.product


def _unfit(error: ValidationError) -> str:
    return f"The file cannot hold it: {explain(error)}."


def _position(index: Database, id_: str) -> int | None:
    found = index.execute("SELECT rowid FROM product WHERE id = ?", (id_,)).fetchone()
    return int(found[0]) if found else None


def _put(index: Database, entry: Entry, position: int | None) -> None:
    """A product's former names stay: `find` may return more than was asked for."""
    statement = "INSERT OR REPLACE INTO product (rowid, id, body) VALUES (?, ?, ?)"
    position = index.execute(statement, (position, entry.id, entry.body)).lastrowid
    names = ((fold_sku(name), position) for name in entry.names if name)
    index.executemany("INSERT OR IGNORE INTO name VALUES (?, ?)", names)
