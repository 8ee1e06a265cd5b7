"""Tables in memory, with indexes and transactions."""

import unicodedata
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from operator import itemgetter
from typing import Any

from catalog_sync.sandbox.shopware.schema import Entity, Key, Row


def collate(value: Any) -> Any:
    """The value as utf8mb4_unicode_ci compares it: without case, accents or trailing blanks."""
    if not isinstance(value, str):
        return value
    if value.isascii():
        return value.lower().rstrip(" ")
    letters = (letter for letter in unicodedata.normalize("NFKD", value) if not unicodedata.combining(letter))
    # That collation gives all characters beyond the basic plane, such as emoji, one weight.
    return "".join("\ufffd" if letter > "\uffff" else letter for letter in letters).casefold().rstrip(" ")


class Table:
    """Rows are never changed in place, so the undo log can keep the old ones."""

    def __init__(self, entity: Entity, undo: list[tuple["Table", Key, Row | None]]) -> None:
        self.entity = entity
        self.rows: dict[Key, Row] = {}
        self._undo = undo
        self._indexes: dict[str, dict[Hashable, dict[Key, None]]] = {}
        self._orders: dict[tuple[str, ...], list[Key]] = {}
        self._counter = 0

    def next_number(self) -> int:
        """Like AUTO_INCREMENT, this is not rolled back, and so leaves gaps."""
        self._counter += 1
        return self._counter

    def where(self, column: str, value: object) -> list[Row]:
        index = self._indexes.get(column)
        if index is None:
            index = self._indexes[column] = {}
            for key, row in self.rows.items():
                index.setdefault(collate(row.get(column)), {})[key] = None
        return [self.rows[key] for key in index.get(collate(value), ())]

    def keys_by(self, columns: tuple[str, ...]) -> list[Key]:
        """All keys, in the order of columns that never change."""
        if columns not in self._orders:
            rows = sorted(self.rows.values(), key=itemgetter(*columns))
            self._orders[columns] = [self.entity.key_of(row) for row in rows]
        return self._orders[columns]

    def put(self, row: Row) -> None:
        key = self.entity.key_of(row)
        self._undo.append((self, key, self.rows.get(key)))
        self.replace(key, row)

    def update(self, key: Key, changes: Row) -> None:
        self.put(self.rows[key] | changes)

    def remove(self, key: Key) -> None:
        self._undo.append((self, key, self.rows[key]))
        self.replace(key, None)

    def replace(self, key: Key, row: Row | None) -> None:
        old = self.rows.get(key)
        for column, index in self._indexes.items():
            if old is not None and row is not None and old.get(column) == row.get(column):
                continue
            if old is not None:
                value = collate(old.get(column))
                del index[value][key]
                if not index[value]:
                    del index[value]
            if row is not None:
                index.setdefault(collate(row.get(column)), {})[key] = None
        if old is None or row is None:
            self._orders.clear()
        if row is None:
            del self.rows[key]
        else:
            self.rows[key] = row


class Store:
    def __init__(self, schema: Mapping[str, Entity]) -> None:
        self._undo: list[tuple[Table, Key, Row | None]] = []
        self._tables = {name: Table(entity, self._undo) for name, entity in schema.items()}

    def __getitem__(self, entity: str) -> Table:
        return self._tables[entity]

    @contextmanager
    def transaction(self) -> Iterator[None]:
        try:
            yield
        except BaseException:
            for table, key, row in reversed(self._undo):
                table.replace(key, row)
            raise
        finally:
            self._undo.clear()
