"""Rows to write and delete, and the sync request made of them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from catalog_sync.adapters.shopware.rows import Json
from catalog_sync.adapters.shopware.shop import TABLES, Shop
from catalog_sync.canonical.identity import derive_id

_UPSERT_ORDER = ("custom_field_set", *TABLES, "media", "product", "seo_url")


class Writes:
    """All that one product needs."""

    def __init__(self) -> None:
        self.deletes: dict[str, list[Json]] = defaultdict(list)
        self.releases: dict[str, list[Json]] = defaultdict(list)
        """Updates that give up a unique value, so that another row can take it."""
        self.upserts: dict[str, dict[str, Json]] = defaultdict(dict)
        self.follow_ups: dict[str, list[Json]] = defaultdict(list)
        """Updates that come last. Shopware cannot insert a row that refers to itself."""

    def __bool__(self) -> bool:
        return any(
            any(rows.values()) for rows in (self.deletes, self.releases, self.upserts, self.follow_ups)
        )

    def delete(self, entity: str, **key: str) -> None:
        self.deletes[entity].append(key)

    def upsert(self, entity: str, id_: str, columns: Json) -> None:
        """Of two values for one column, the first stands."""
        if columns:
            self.upserts[entity][id_] = _filled(self.upserts[entity].get(id_, {"id": id_}), columns)

    def replace_rows(
        self, entity: str, owner: str, stored: Iterable[tuple[str, str]], wanted: Mapping[str, Json]
    ) -> list[Json]:
        """Give the wanted rows the ids of the stored (key, id) pairs, or stable ones, and delete the rest."""
        ids: dict[str, str] = {}
        taken = set()
        for key, id_ in stored:
            taken.add(id_)
            if key in wanted and key not in ids:
                ids[key] = id_
            else:
                self.delete(entity, id=id_)
        for key in wanted.keys() - ids.keys():
            ids[key] = derive_id(entity, owner, key)
            while ids[key] in taken:
                ids[key] = derive_id(ids[key])
        return [{"id": ids[key], **row} for key, row in wanted.items()]

    def replace_links(
        self, entity: str, column: str, product_id: str, stored: Iterable[str], wanted: Iterable[str]
    ) -> list[Json]:
        """The rows to add to a many-to-many association. An upsert only adds, so the rest are deleted."""
        before, after = set(stored), dict.fromkeys(wanted)
        for id_ in sorted(before - after.keys()):
            self.delete(entity, productId=product_id, **{column: id_})
        return [{"id": id_} for id_ in after if id_ not in before]


class Request:
    """Several products' writes as one body, remembering whose each row is."""

    def __init__(self, batch: Sequence[Writes]) -> None:
        self.body: dict[str, Json] = {}
        self._owners: dict[str, list[set[int]]] = {}
        # Deletes and releases go first, or unique keys would still be taken.
        self._add_step("delete", "delete", [writes.deletes for writes in batch])
        self._add_step("release", "upsert", [writes.releases for writes in batch])
        for entity in _UPSERT_ORDER:
            merged: dict[str, Json] = {}
            owners: dict[str, set[int]] = defaultdict(set)
            for index, writes in enumerate(batch):
                for id_, row in writes.upserts.get(entity, {}).items():
                    merged[id_] = _filled(merged.get(id_, {}), row)
                    owners[id_].add(index)
            for id_, row in merged.items():
                self._add(entity, entity, "upsert", row, owners[id_])
        self._add_step("follow-up", "upsert", [writes.follow_ups for writes in batch])

    def owners(self, pointer: str) -> set[int]:
        """The products whose row an error's pointer names, by their place in the batch."""
        _, key, row, *_ = [*pointer.split("/"), "", ""]
        owners = self._owners.get(key, [])
        return owners[int(row)] if row.isdecimal() and int(row) < len(owners) else set()

    def shared_ids(self) -> dict[str, list[str]]:
        return {
            name: [row["id"] for row in self.body[name]["payload"]] for name in TABLES if name in self.body
        }

    def _add_step(self, step: str, action: str, by_product: Sequence[Mapping[str, list[Json]]]) -> None:
        for index, by_entity in enumerate(by_product):
            for entity, found in by_entity.items():
                for row in found:
                    self._add(f"{step}-{entity}", entity, action, row, {index})

    def _add(self, key: str, entity: str, action: str, row: Json, owners: set[int]) -> None:
        self.body.setdefault(key, {"entity": entity, "action": action, "payload": []})["payload"].append(row)
        self._owners.setdefault(key, []).append(owners)


def translations(
    shop: Shop, wanted: Mapping[str, Mapping[str, Any]], current: Mapping[str, Mapping[str, Any]]
) -> Json:
    """The `translations` column for what differs between two sets of texts, each by column and locale."""
    by_language: dict[str, Json] = defaultdict(dict)
    for column, texts in wanted.items():
        before = current.get(column, {})
        for locale in sorted(texts.keys() | before.keys()):
            if texts.get(locale) != before.get(locale):
                by_language[shop.language_id(locale)][column] = texts.get(locale)
    return {"translations": dict(by_language)} if by_language else {}


def nonempty(**columns: Any) -> Json:
    return {column: value for column, value in columns.items() if value}


def _filled(row: Json, more: Json) -> Json:
    filled = dict(row)
    for key, value in more.items():
        if key not in row:
            filled[key] = value
        elif isinstance(value, dict) and isinstance(row[key], dict):
            filled[key] = _filled(row[key], value)
    return filled
