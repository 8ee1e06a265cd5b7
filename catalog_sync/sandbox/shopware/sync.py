"""POST /api/_action/sync: many operations in one transaction."""

from dataclasses import dataclass
from typing import Any

from catalog_sync.sandbox.shopware import errors
from catalog_sync.sandbox.shopware.changes import Changes, Keys
from catalog_sync.sandbox.shopware.criteria import Criteria
from catalog_sync.sandbox.shopware.deletion import delete, key_to_delete, refuse_if_in_use
from catalog_sync.sandbox.shopware.filters import parse_filters
from catalog_sync.sandbox.shopware.schema import Entity, Key, Row
from catalog_sync.sandbox.shopware.search import search
from catalog_sync.sandbox.shopware.shop import Shop
from catalog_sync.sandbox.shopware.view import View
from catalog_sync.sandbox.shopware.writer import upsert


@dataclass(frozen=True)
class _Operation:
    name: str
    entity: Entity
    upserts: list[Any]
    deletes: list[Key]


def sync(changes: Changes, body: Row | list[Any]) -> Row:
    # Lookups and restrictions see the shop as it was before the request.
    entries = body.items() if isinstance(body, dict) else enumerate(body)
    operations = [_prepare(changes, str(name), operation) for name, operation in entries]
    with changes.transaction():
        for operation in operations:
            for key in operation.deletes:
                delete(changes, operation.entity, key)
            for index, row in enumerate(operation.upserts):
                upsert(changes, operation.entity, row, f"/{operation.name}/{index}")
    return {
        "extensions": [],
        "data": _listing(changes.shop, changes.written, changes.owners),
        "notFound": _listing(changes.shop, changes.not_found),
        "deleted": _listing(changes.shop, changes.deleted),
    }


def _prepare(changes: Changes, name: str, operation: Any) -> _Operation:
    if not isinstance(operation, dict) or not isinstance(operation.get("entity"), str):
        raise errors.crash(f'The operation "{name}" names no entity.')
    name = str(operation.get("key", name))
    action, payload, criteria = operation.get("action"), operation.get("payload"), operation.get("criteria")
    if action not in ("upsert", "delete"):
        raise _invalid(name, 'needs the action "upsert" or "delete"')
    if not payload and not criteria:
        raise _invalid(name, "needs a payload or criteria that are not empty")
    entity = changes.shop.schema.get(operation["entity"])
    if entity is None:
        detail = f'There is no entity "{operation["entity"]}".'
        raise errors.refusal(500, "FRAMEWORK__DEFINITION_NOT_FOUND", detail, entityName=operation["entity"])
    if not isinstance(payload or [], list):
        raise errors.crash("The payload must be a list.")
    rows = [_resolved(changes.shop, row, f"{name}/{at}") for at, row in enumerate(payload or [])]
    if action == "upsert":
        return _Operation(name, entity, rows, [])
    keys = [key_to_delete(entity, row) for row in rows]
    if criteria:
        keys += _matching(changes, name, entity, criteria)
    refuse_if_in_use(changes.shop, entity, keys)
    return _Operation(name, entity, [], keys)


def _invalid(name: str, reason: str) -> errors.ApiError:
    return errors.refusal(400, "FRAMEWORK__INVALID_SYNC_OPERATION", f'The operation "{name}" {reason}.')


def _matching(changes: Changes, name: str, entity: Entity, criteria: object) -> list[Key]:
    if entity.role != "mapping":
        detail = f'The operation "{name}" has criteria, which only mapping entities take.'
        raise errors.refusal(400, "API_INVALID_SYNC_CRITERIA_EXCEPTION", detail)
    filters = parse_filters(changes.shop, entity, criteria, "/filter")
    found = search(View(changes.shop, changes.context), entity, Criteria(filters=filters))
    return [entity.key_of(row) for row in found.rows]


def _resolved(shop: Shop, value: Any, position: str) -> Any:
    """Replace each {"resolver": "product.number", "value": …} with that product's id."""
    if isinstance(value, list):
        return [_resolved(shop, item, f"{position}/{at}") for at, item in enumerate(value)]
    if not isinstance(value, dict):
        return value
    if "resolver" not in value or "value" not in value:
        return {
            name: _resolved(shop, item, f"{position}/{name}") if isinstance(item, dict | list) else item
            for name, item in value.items()
        }
    if value["resolver"] != "product.number":
        detail = f'There is no resolver "{value["resolver"]}".'
        raise errors.refusal(400, "API_RESOLVER_NOT_FOUND_EXCEPTION", detail)
    for product in shop.store["product"].where("productNumber", str(value["value"])):
        if product["productNumber"] == value["value"]:
            return product["id"]
    if shop.release.refuses_unresolved_ids and not value.get("nullOnMissing"):
        detail = f"The foreign key at {position} cannot be resolved."
        parameters = {"pointer-0": position, "field-0": "product.id"}
        raise errors.refusal(400, "FRAMEWORK__API_INVALID_SYNC_RESOLVERS", detail, **parameters)
    return None


def _listing(shop: Shop, *groups: Keys) -> object:
    listed: dict[str, list[object]] = {}
    for group in groups:
        for name, keys in group.items():
            listed.setdefault(name, []).extend(shop.schema[name].spell_key(key) for key in keys)
    return {name: keys for name, keys in sorted(listed.items()) if keys} or []
