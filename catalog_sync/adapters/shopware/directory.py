"""Things that products share, found by their names."""

import re
from collections.abc import Callable, Iterable
from typing import Generic, TypeVar

from catalog_sync.adapters.shopware.rows import Entity
from catalog_sync.canonical.identity import derive_id

T = TypeVar("T")
E = TypeVar("E", bound=Entity)
_WITH_ID = re.compile(r" #([0-9a-f]{32})$")


class Directory(Generic[T]):
    """Pairs each id with one key. Shopware lets names repeat: the oldest gets the bare name as its key."""

    def __init__(self, *namespace: str) -> None:
        self._namespace = namespace
        self._ids: dict[str, str] = {}
        self._keys: dict[str, str] = {}
        self.by_id: dict[str, T] = {}

    def absorb(self, rows: Iterable[E], name: Callable[[E], str], build: Callable[[E, str], T]) -> None:
        """Add or replace these rows. `build` gets each with its key."""

        # A row that we made for the bare name keeps it, though its twin was made in the same instant.
        def age(row: E) -> tuple[bool, str, str]:
            return row.id != self._derived(name(row)), row.created_at or "", row.id

        for row in sorted(rows, key=age):
            self._ids.pop(self._keys.get(row.id, ""), None)
            key = with_id(name(row), row.id) if name(row) in self._ids else name(row)
            self._ids[key], self._keys[row.id], self.by_id[row.id] = row.id, key, build(row, key)

    def id_for(self, key: str) -> str:
        """The id that this key has in the shop, or will have once it is written."""
        if key in self._ids:
            return self._ids[key]
        suffix = _WITH_ID.search(key)
        return suffix[1] if suffix else self._derived(key)

    def find(self, key: str) -> T | None:
        """What we once created under this key is still found after the merchant renames it."""
        return self.by_id.get(self.id_for(key))

    def is_ours(self, key: str) -> bool:
        """Tell whether a sync made, or will make, the row for this key."""
        return self.id_for(key) == self._derived(key)

    def _derived(self, key: str) -> str:
        return derive_id("shopware", *self._namespace, key)


def with_id(name: str, id_: str) -> str:
    return f"{name} #{id_}"


def without_id(key: str) -> str:
    return _WITH_ID.sub("", key)
