"""What only the database checks. Its errors name no row, and most arrive as a 500."""

from catalog_sync.sandbox.shopware import errors
from catalog_sync.sandbox.shopware.errors import ApiError
from catalog_sync.sandbox.shopware.schema import Entity, Row, snake_case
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


def check_columns(entity: Entity, columns: Row) -> ApiError | None:
    for name, length in _NARROW.get(entity.name, {}).items():
        if len(columns.get(name) or "") > length:
            return errors.crash(
                f"SQLSTATE[22001]: 1406 Data too long for column '{snake_case(name)}'", "1406"
            )
    for name, value in columns.items():
        if type(value) is int and entity.fields[name].kind == "int" and not -(2**31) <= value < 2**31:
            return errors.crash(f"SQLSTATE[22003]: 1264 Out of range for column '{snake_case(name)}'", "1264")
    return None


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


def check_references(store: Store, entity: Entity, row: Row, columns: Row) -> ApiError | None:
    for name in columns:
        column = entity.fields[name]
        # A cover has no foreign key, because a product and its gallery point at each other.
        if not column.target or column.on_delete == "ignore" or name == "coverId":
            continue
        if row.get(name) is not None and row[name] not in store[column.target].rows:
            return errors.integrity_error(
                1452,
                f"a foreign key constraint fails (CONSTRAINT `fk.{entity.name}.{snake_case(name)}` "
                f"REFERENCES `{column.target}`)",
            )
    return None
