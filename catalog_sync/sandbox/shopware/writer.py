"""Upserts: unfolds nested payloads into rows and holds them to Shopware's and the database's rules."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from catalog_sync.sandbox.shopware import errors, values
from catalog_sync.sandbox.shopware.changes import Changes
from catalog_sync.sandbox.shopware.errors import Invalid
from catalog_sync.sandbox.shopware.schema import Association, Entity, Field, Key, Row, camel_case
from catalog_sync.sandbox.shopware.shop import SYSTEM_LANGUAGE, is_id, new_id
from catalog_sync.sandbox.shopware.translations import by_language

# The ids of the rows that a nested row sits in, by entity.
_Ancestors = Mapping[str, str]


@dataclass(frozen=True)
class _Place:
    """A row that is about to be written."""

    entity: Entity
    pointer: str
    before: Row | None
    is_variant: bool = False
    # Only the system language must fill required texts.
    is_foreign_text: bool = False


def upsert(changes: Changes, entity: Entity, data: Any, pointer: str) -> Key:
    key = _write(changes, entity, data, pointer, {})
    row = changes.shop.store[entity.name].rows.get(key)
    if row:
        changes.note_owners(entity, row)
    return key


def _write(changes: Changes, entity: Entity, data: Any, pointer: str, ancestors: _Ancestors) -> Key:
    data = dict(_object(data, pointer))
    if entity.role == "entity":
        data["id"] = data.get("id") or new_id()
        ancestors = {**ancestors, entity.name: _checked_id(entity, data["id"], pointer)}
    _write_references(changes, entity, data, pointer, ancestors)
    key = _key(entity, data, pointer)
    before = changes.shop.store[entity.name].rows.get(key)
    place = _locate(changes, entity, data, before, pointer)
    if before is None:
        _inherit_keys(entity, data, ancestors)
    changes.save(entity, before, _columns(changes, place, data), pointer)
    if entity.translated:
        _write_translations(changes, place, data)
    for name, link in entity.associations.items():
        if link.kind != "one" and name != "translations" and data.get(name) is not None:
            _write_collection(changes, link, data, name, pointer, ancestors)
    return key


def _object(data: object, pointer: str) -> Row:
    if data == []:
        return {}
    if not isinstance(data, dict):
        raise errors.crash(f"An object is expected at {pointer}.")
    return data


def _checked_id(entity: Entity, value: object, pointer: str) -> str:
    if not is_id(value):
        # The pointer leaves out the operation and may name another field, as Shopware's does.
        row = pointer.split("/")[2] if pointer.count("/") > 1 else "0"
        name = f"{camel_case(entity.name)}Id" if entity.translated else "id"
        raise _bad_id(value, f"/{row}/{name}")
    return value


def _bad_id(value: object, pointer: str) -> errors.ApiError:
    return errors.ApiError(errors.violation(errors.CONSTRAINT, f'"{value}" is not a valid uuid.', pointer))


def _key(entity: Entity, data: Row, pointer: str) -> Key:
    for name in entity.primary:
        if data.get(name) is None:
            raise errors.ApiError(errors.violation(errors.BLANK, values.blank().detail, f"{pointer}/{name}"))
        if not is_id(data[name]):
            raise _bad_id(data[name], f"{pointer}/{name}")
    return entity.key_of(data)


def _write_references(
    changes: Changes, entity: Entity, data: Row, pointer: str, ancestors: _Ancestors
) -> None:
    for name in [name for name in data if name in entity.associations]:
        link = entity.associations[name]
        if link.kind == "one":
            # Only the foreign key can be set to null, not its association.
            if not isinstance(data[name], dict | list):
                raise errors.refusal(400, errors.MALFORMED, f"An object is expected at {pointer}/{name}.")
            nested = _object(data[name], f"{pointer}/{name}")
            target = changes.shop.schema[link.target]
            nested = {"id": data.get(link.key)} | nested
            data[link.key] = _write(changes, target, nested, f"{pointer}/{name}", ancestors)


def _locate(changes: Changes, entity: Entity, data: Row, before: Row | None, pointer: str) -> _Place:
    if entity.name == "product":
        parent = data["parentId"] if "parentId" in data else (before or {}).get("parentId")
        return _Place(entity, pointer, before, is_variant=parent is not None)
    if entity.role == "translation":
        product = changes.shop.store["product"].rows.get(data.get("productId", ""), {})
        is_variant = product.get("parentId") is not None
        return _Place(entity, pointer, before, is_variant, data["languageId"] != SYSTEM_LANGUAGE)
    return _Place(entity, pointer, before)


def _inherit_keys(entity: Entity, data: Row, ancestors: _Ancestors) -> None:
    for name, column in entity.fields.items():
        if column.required and column.target in ancestors and data.get(name) is None:
            data[name] = ancestors[column.target]


def _columns(changes: Changes, place: _Place, data: Row) -> Row:
    is_new = place.before is None
    # A variant that loses its parent must bring everything that a new product needs.
    is_orphaned = (
        place.entity.name == "product" and not place.is_variant and (place.before or {}).get("parentId")
    )
    row: Row = {}
    for name, column in place.entity.fields.items():
        if column.translated:
            continue
        if name in data:
            row[name] = _column(changes, place, name, column, data[name])
        elif is_new and column.default is not None and not (place.is_variant and column.inherited):
            row[name] = column.default
        elif column.required and (is_new or is_orphaned):
            row[name] = _column(changes, place, name, column, None)
    return {name: value for name, value in row.items() if not place.entity.fields[name].computed}


def _column(changes: Changes, place: _Place, name: str, column: Field, value: object) -> object:
    pointer = f"{place.pointer}/{name}"
    if column.protected and not changes.is_installing:
        changes.reject(errors.CONSTRAINT, "This field is write-protected.", pointer + name)
        return None
    if column.immutable and (place.before or {}).get(name) not in (None, value):
        changes.reject(errors.CONSTRAINT, "This field cannot be changed once it is set.", pointer + name)
        return None
    if name == "variantListingConfig" and value is None:
        # Once set, it can be emptied but never unset.
        value = {}
    try:
        if not values.is_empty(column, value):
            return _merged(column, (place.before or {}).get(name), values.stored(changes.shop, column, value))
        if column.required and not (place.is_variant and column.inherited) and not place.is_foreign_text:
            raise values.blank()
    except Invalid as invalid:
        # Shopware files the faults of purchase prices under `price` too.
        pointer = f"{place.pointer}/price" if column.kind == "price" else pointer
        for part in invalid.below:
            changes.reject(invalid.code, invalid.detail, pointer + part)
    return None


def _merged(column: Field, old: Any, new: Any) -> object:
    return old | new if column.kind == "custom" and old and new else new


def _write_translations(changes: Changes, place: _Place, data: Row) -> None:
    entity = changes.shop.schema[f"{place.entity.name}_translation"]
    texts = by_language(changes, place.entity, data, place.pointer)
    for language, text in texts.items():
        keys = {entity.primary[0]: data["id"], "languageId": language}
        _write(changes, entity, text | keys, f"{place.pointer}/translations/{language}", {})
    is_needed = any(entity.fields[name].required for name in place.entity.translated)
    if (
        place.before is None
        and is_needed
        and SYSTEM_LANGUAGE not in texts
        and (texts or "translations" in data or not place.is_variant)
    ):
        changes.reject(
            "MISSING-SYSTEM-TRANSLATION",
            f"A translation into the system language {SYSTEM_LANGUAGE} is required.",
            f"{place.pointer}/translations/{SYSTEM_LANGUAGE}",
        )


def _write_collection(
    changes: Changes, link: Association, data: Row, name: str, pointer: str, ancestors: _Ancestors
) -> None:
    if link.protected:
        changes.reject(errors.CONSTRAINT, "This field is write-protected.", f"{pointer}/{name}{name}")
        return
    schema = changes.shop.schema
    for here, item in _items([data[name]] if link.single else data[name], f"{pointer}/{name}"):
        if link.kind == "many":
            _write(changes, schema[link.target], item | {link.key: data["id"]}, here, ancestors)
            continue
        # An id alone is a reference; anything more also writes the shared row.
        if item.keys() == {"id"}:
            far = item["id"]
        else:
            inside = f"{here}/{link.far_key.removesuffix('Id')}"
            far = _write(changes, schema[link.target], item, inside, ancestors)
        _write(changes, schema[link.mapping], {link.key: data["id"], link.far_key: far}, here, ancestors)


def _items(value: object, pointer: str) -> Iterator[tuple[str, Row]]:
    if not isinstance(value, dict | list):
        raise errors.refusal(400, errors.MALFORMED, f"A list is expected at {pointer}.")
    for at, item in value.items() if isinstance(value, dict) else enumerate(value):
        yield f"{pointer}/{at}", _object(item, pointer)
