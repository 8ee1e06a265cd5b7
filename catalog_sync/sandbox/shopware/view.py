"""A row's values as one request sees them: in its language, and with or without inheritance."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from catalog_sync.sandbox.shopware.schema import Association, Entity, Row
from catalog_sync.sandbox.shopware.shop import Context, Shop


@dataclass(frozen=True)
class View:
    shop: Shop
    context: Context

    def value(self, entity: Entity, row: Row, name: str) -> Any:
        """What filters and sorting compare."""
        column = entity.fields[name]
        if column.translated:
            return next((text[name] for text in self.texts(entity, row) if text.get(name) is not None), None)
        value = row.get(name)
        if value is None and column.inherited and (parent := self.parent(entity, row)):
            return parent.get(name)
        return value

    def parent(self, entity: Entity, row: Row) -> Row | None:
        if self.context.inheritance and entity.name == "product" and row.get("parentId"):
            return self.shop.store["product"].rows.get(row["parentId"])
        return None

    def own_text(self, entity: Entity, row: Row) -> Row:
        texts = self.shop.store[f"{entity.name}_translation"].rows
        return texts.get((row["id"], self.context.languages[0]), {})

    def texts(self, entity: Entity, row: Row) -> Iterator[Row]:
        """Translation rows, best first. The parent's beats the variant's own in a later language."""
        texts = self.shop.store[f"{entity.name}_translation"].rows
        parent = self.parent(entity, row)
        for language in self.context.languages:
            for holder in (row, parent):
                if holder and (text := texts.get((holder["id"], language))):
                    yield text

    def related(self, entity: Entity, row: Row, link: Association) -> list[Row]:
        found = self._own_related(row, link)
        # A collection is inherited whole, or not at all.
        is_unset = row.get(link.key) is None if link.kind == "one" else not found
        if is_unset and link.inherited and (parent := self.parent(entity, row)):
            return self._own_related(parent, link)
        return found

    def _own_related(self, row: Row, link: Association) -> list[Row]:
        store = self.shop.store
        if link.kind == "many":
            return store[link.target].where(link.key, row["id"])
        if link.kind == "one":
            keys = [row.get(link.key, "")]
        else:
            keys = [pair[link.far_key] for pair in store[link.mapping].where(link.key, row["id"])]
        rows = store[link.target].rows
        return [rows[key] for key in keys if key in rows]
