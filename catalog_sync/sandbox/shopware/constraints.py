"""What only the database checks. Its errors name no row, and most arrive as a 500."""

from collections.abc import Mapping
from decimal import ROUND_HALF_UP, Decimal
from graphlib import CycleError, TopologicalSorter
from typing import Any

from catalog_sync.sandbox.shopware import errors
from catalog_sync.sandbox.shopware.errors import ApiError
from catalog_sync.sandbox.shopware.schema import Entity, Key, Row, snake_case
from catalog_sync.sandbox.shopware.store import Store, Table, collate

# Columns that are narrower than Shopware's validation knows.
_NARROW = {
    "category": {"type": 32, "productAssignmentType": 32},
    "category_translation": {"metaTitle": 255, "metaDescription": 255, "keywords": 255},
    "language": {"name": 50},
    "media_translation": {"alt": 255},
    "property_group": {"displayType": 50, "sortingType": 50},
    "property_group_option": {"colorHexCode": 20},
    "sales_channel": {"shortName": 45, "taxCalculationType": 50},
}
# Unsigned columns: their digits before and after the point.
_DECIMAL = {
    "product": {
        **dict.fromkeys(("weight", "width", "height", "length", "referenceUnit"), (7, 3)),
        "purchaseUnit": (7, 4),
        "maxPurchase": (10, 0),
    },
    **{name: {"taxRate": (7, 3)} for name in ("tax", "tax_rule")},
}
# Columns that Shopware takes null for, and its database does not.
_NOT_NULL = {
    "category": ("active", "visible"),
    "media": ("private",),
    "product_configurator_setting": ("position",),
    "product_cross_selling_assigned_products": ("position",),
    "product_download": ("position",),
    "product_media": ("position",),
    "property_group_option_translation": ("position",),
    "rule_condition": ("position",),
    "seo_url": ("isModified", "isDeleted"),
}


def rounded(entity: Entity, columns: Row) -> Row:
    for name, (digits, places) in _DECIMAL.get(entity.name, {}).items():
        if isinstance(value := columns.get(name), float) and abs(value) < 10**digits:
            exact = Decimal(repr(value)).quantize(Decimal(10) ** -places, ROUND_HALF_UP)
            columns = columns | {name: int(exact) if exact == int(exact) else float(exact)}
    return columns


def check_columns(entity: Entity, columns: Row) -> ApiError | None:
    for name, value in columns.items():
        if value is None:
            if name in _NOT_NULL.get(entity.name, ()):
                return errors.integrity_error(1048, f"Column '{snake_case(name)}' cannot be null")
        elif isinstance(value, str):
            if len(value) > _NARROW.get(entity.name, {}).get(name, len(value)):
                return errors.crash(
                    f"SQLSTATE[22001]: 1406 Data too long for column '{snake_case(name)}'", "1406"
                )
        elif not _is_in_range(entity, name, value):
            return errors.crash(
                f"SQLSTATE[22003]: 1264 Out of range value for column '{snake_case(name)}'", "1264"
            )
    return None


def _is_in_range(entity: Entity, name: str, value: Any) -> bool:
    if size := _DECIMAL.get(entity.name, {}).get(name):
        return bool(0 <= value < 10 ** size[0])
    return entity.fields[name].kind != "int" or bool(-(2**31) <= value < 2**31)


def check_unique(table: Table, row: Row) -> ApiError | None:
    for name, columns in table.entity.unique.items():
        if any(row.get(column) is None for column in columns):
            continue
        for other in table.where(columns[0], row[columns[0]]):
            if other["id"] != row["id"] and all(collate(other.get(c)) == collate(row[c]) for c in columns):
                return _duplicate(table.entity, name, "-".join(str(row[column]) for column in columns))
    return None


def _duplicate(entity: Entity, key: str, value: str) -> ApiError:
    if entity.name == "product":
        detail = f'The product number "{value}" already exists.'
        return errors.refusal(400, "CONTENT__DUPLICATE_PRODUCT_NUMBER", detail, number=value)
    return errors.integrity_error(1062, f"Duplicate entry '{value}' for key '{key}'")


def check_write_order(inserted: Mapping[Key, tuple[Entity, Row]]) -> ApiError | None:
    """Refuse new rows that wait for each other, or for themselves: each is inserted after those it names."""
    waits_for = {
        key: [value for name, value in columns.items() if entity.fields[name].target == entity.name]
        for key, (entity, columns) in inserted.items()
    }
    try:
        TopologicalSorter(waits_for).prepare()
    except CycleError:
        return errors.crash("No order can be found for these writes.", "FRAMEWORK__IMPOSSIBLE_WRITE_ORDER")
    return None


def check_references(store: Store, entity: Entity, row: Row, columns: Row) -> ApiError | None:
    for name in columns:
        column = entity.fields[name]
        # A product's cover and delivery time have no foreign key.
        if not column.target or column.on_delete == "ignore" or name in ("coverId", "deliveryTimeId"):
            continue
        if row.get(name) is not None and row[name] not in store[column.target].rows:
            if name == "afterCategoryId":
                return errors.refusal(
                    400, "CONTENT__AFTER_CATEGORY_NOT_FOUND", "The preceding category is unknown."
                )
            return errors.integrity_error(
                1452,
                f"a foreign key constraint fails (CONSTRAINT `fk.{entity.name}.{snake_case(name)}` "
                f"REFERENCES `{column.target}`)",
            )
    return None
