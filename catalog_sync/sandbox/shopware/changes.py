"""One write request: what it has changed so far, and why it is going to fail."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

from catalog_sync.sandbox.shopware import constraints, errors
from catalog_sync.sandbox.shopware.access import require
from catalog_sync.sandbox.shopware.errors import ApiError, Problem
from catalog_sync.sandbox.shopware.schema import Entity, Key, Row
from catalog_sync.sandbox.shopware.shop import Context, Shop, timestamp
from catalog_sync.sandbox.shopware.validators import check_seo_path, validate

Keys = defaultdict[str, dict[Key, None]]


class Changes:
    """Shopware validates a whole request before its database sees a row, so failures are held back."""

    def __init__(self, shop: Shop, context: Context, *, is_installing: bool = False) -> None:
        self.shop, self.context, self.is_installing = shop, context, is_installing
        self.now = timestamp()
        self.written: Keys = defaultdict(dict)
        self.deleted: Keys = defaultdict(dict)
        self.not_found: Keys = defaultdict(dict)
        # Rows that count as written because something of theirs was.
        self.owners: Keys = defaultdict(dict)
        # The rows that a tree's node was moved away from or deleted from.
        self.former_parents: Keys = defaultdict(dict)
        self.needed_privileges: list[str] = []
        self._violations: list[Problem] = []
        self._database_error: ApiError | None = None
        self._saved: list[tuple[Entity, Key, Row, str]] = []
        self._inserted_products: dict[Key, tuple[Entity, Row]] = {}

    def reject(self, code: str, detail: str, pointer: str) -> None:
        self._violations.append(errors.violation(code, detail, pointer))

    def fail(self, error: ApiError | None) -> None:
        self._database_error = self._database_error or error

    def save(self, entity: Entity, before: Row | None, columns: Row, pointer: str) -> None:
        table, columns = self.shop.store[entity.name], constraints.rounded(entity, columns)
        if before is None:
            row = {name: value for name, value in columns.items() if value is not None}
            if entity.role != "mapping":
                row.setdefault("createdAt", self.now)
            if entity.name == "product":
                self._inserted_products[entity.key_of(row)] = entity, columns
                row |= self._initial_stock(row)
        else:
            row = before if entity.role == "mapping" else before | columns | {"updatedAt": self.now}
            if before.get("parentId") not in (None, row.get("parentId")):
                self.former_parents[entity.name][before["parentId"]] = None
        key = entity.key_of(row)
        self.fail(constraints.check_columns(entity, columns) or constraints.check_unique(table, row))
        table.put(row)
        self.written[entity.name][key] = None
        self.deleted[entity.name].pop(key, None)
        self._saved.append((entity, key, columns, pointer))
        if entity.role != "translation":
            self.need(entity, "create" if before is None or entity.role == "mapping" else "update")
        elif row[entity.primary[0]] not in self.written[entity.name.removesuffix("_translation")]:
            # Even a new translation only updates its row. Written with it, it needs no right of its own.
            self.need(entity, "update")

    def _initial_stock(self, row: Row) -> Row:
        if self.shop.release.indexes_available_stock:
            return {"sales": 0, "available": True}
        return {"sales": 0, "available": False, "availableStock": row.get("stock")}

    def need(self, entity: Entity, action: str) -> None:
        if entity.name == "acl_role" and not self.is_installing:
            raise errors.refusal(403, "0", "An integration cannot write roles, whatever its rights.")
        if self.context.privileges is not None:
            self.needed_privileges.append(f"{entity.name.removesuffix('_translation')}:{action}")

    def note_owners(self, entity: Entity, row: Row) -> None:
        for name in entity.owners:
            owner = self.shop.schema[entity.fields[name].target]
            if row.get(name):
                self.owners[owner.name][row[name]] = None
                self.note_owners(owner, self.shop.store[owner.name].rows.get(row[name], {}))

    def touched(self, entity: str) -> list[str]:
        """The ids of the rows that were written, or own something that was, and still exist."""
        rows = self.shop.store[entity].rows
        return [str(key) for key in self.written[entity] | self.owners[entity] if key in rows]

    @contextmanager
    def transaction(self) -> Iterator[None]:
        with self.shop.store.transaction():
            yield
            self._settle()

    def _settle(self) -> None:
        if self._violations:
            raise ApiError(*self._violations)
        require(self.context, self.needed_privileges)
        for entity, key, columns, pointer in self._saved:
            row = self.shop.store[entity.name].rows.get(key)
            if row is not None:
                self._violations += validate(self.shop, entity, row, pointer)
                self._violations += check_seo_path(self.shop, columns, pointer)
                # Checked last, because Shopware sorts a request's rows so that they may come in any order.
                self.fail(constraints.check_references(self.shop.store, entity, row, columns))
        if self._violations:
            raise ApiError(*self._violations)
        if disorder := constraints.check_write_order(self._inserted_products):
            raise disorder
        self._number_new_rows()
        if self._database_error:
            raise self._database_error

    def _number_new_rows(self) -> None:
        """Only a request that gets as far as the database uses up numbers."""
        for entity, key, _, _ in self._saved:
            table = self.shop.store[entity.name]
            if (
                "autoIncrement" in entity.fields
                and key in table.rows
                and not table.rows[key].get("autoIncrement")
            ):
                table.update(key, {"autoIncrement": table.next_number()})
