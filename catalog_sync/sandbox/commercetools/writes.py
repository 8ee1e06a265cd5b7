"""Creates, updates and deletes resources. Nothing is stored until every rule has passed."""

from collections.abc import Callable, Mapping
from copy import deepcopy
from typing import Annotated

from pydantic_core import to_json

from catalog_sync.sandbox.commercetools import errors
from catalog_sync.sandbox.commercetools.documents import Json, new_id, present, timestamp
from catalog_sync.sandbox.commercetools.forms import Form, built_by, exactly_one, reading
from catalog_sync.sandbox.commercetools.kinds import Action, Kind
from catalog_sync.sandbox.commercetools.project import PROJECT_ACTIONS
from catalog_sync.sandbox.commercetools.shop import Shop
from catalog_sync.sandbox.commercetools.variants import VARIANT

_MAX_BULK_ITEMS = 1000


def _update(shop: Shop, *, version: int, actions: list[Json]) -> tuple[int, list[Json]]:
    if len(actions) > shop.limits.actions:
        raise errors.invalid_input(
            f"An update has at most {shop.limits.actions} actions, not {len(actions)}."
        )
    return version, actions


_UPDATE = Form(_update)


def locate(shop: Shop, kind: Kind, index: str, value: str) -> Json:
    if resource := shop[kind.type_id].first(index, value):
        return resource
    raise errors.not_found(f'{kind.type_id} with the {index} "{value}"')


def create(shop: Shop, kind: Kind, body: object) -> Json:
    with reading():
        content = kind.draft.build(shop, body)
    now = timestamp()
    resource = {"id": new_id(), "version": 1, "createdAt": now, "lastModifiedAt": now, **content}
    _check(shop, kind, resource)
    _check_size(shop, resource)
    shop[kind.type_id].put(resource)
    kind.spread(shop, None, resource)
    return shop[kind.type_id][resource["id"]]


def update(shop: Shop, kind: Kind, old: Json, body: object) -> Json:
    resource = shop[kind.type_id][old["id"]]
    count = _apply(shop, kind.actions, resource, body, lambda: _check(shop, kind, resource))
    _check(shop, kind, resource)
    _check_size(shop, resource)
    kind.settle(shop, old, resource)
    if resource == old:
        return old
    # Always more than one, so that a client which counts for itself is found out.
    resource.update(version=old["version"] + count + 1, lastModifiedAt=timestamp())
    shop[kind.type_id].put(resource)
    kind.spread(shop, old, resource)
    return shop[kind.type_id][old["id"]]


def update_project(shop: Shop, body: object) -> Json:
    project = deepcopy(shop.project)
    count = _apply(shop, PROJECT_ACTIONS, project, body, lambda: None)
    if project != shop.project:
        shop.project = {**project, "version": project["version"] + count + 1}
    return shop.project


def delete(shop: Shop, kind: Kind, resource: Json, version: int) -> Json:
    _require_version(resource, version)
    kind.release(shop, resource)
    for type_id, table in shop.tables.items():
        if table.ids_with("link", resource["id"]) - {resource["id"]}:
            raise errors.still_referenced(kind.type_id, type_id)
    shop[kind.type_id].remove(resource["id"])
    return resource


def _apply(
    shop: Shop, known: Mapping[str, Action], resource: Json, body: object, check: Callable[[], None]
) -> int:
    with reading():
        version, actions = _UPDATE.build(shop, body)
    steps = [(_find_action(known, each.get("action")), each) for each in actions]
    _require_version(resource, version)
    for position, (action, fields) in enumerate(steps):
        with reading(f"actions -> {position} ({fields['action']}) -> "):
            action.apply(shop, resource, {name: value for name, value in fields.items() if name != "action"})
        if action.recheck and position < len(steps) - 1:
            check()
    return len(steps)


def _find_action(known: Mapping[str, Action], name: object) -> Action:
    if isinstance(name, str) and name in known:
        return known[name]
    if isinstance(name, str) and (name.endswith(("CustomType", "CustomField")) or name == "transitionState"):
        raise errors.unsupported("custom fields and states")
    raise errors.malformed(f'actions: there is no action "{name}" for this resource')


def _require_version(resource: Json, version: int) -> None:
    if version != (current := resource["version"]):
        message = f"The request is for version {version}, but the resource is at version {current}."
        raise errors.ApiError(409, "ConcurrentModification", message, currentVersion=current)


def _check(shop: Shop, kind: Kind, resource: Json) -> None:
    shop.claim(kind.type_id, resource, "key", resource.get("key"))
    kind.check(shop, resource)


def _check_size(shop: Shop, resource: Json) -> None:
    if len(to_json(resource)) > (limit := shop.limits.document_bytes):
        raise errors.refusal("ResourceSizeLimitExceeded", f"A resource holds at most {limit} bytes.")


def _item(shop: Shop, *, id_: str | None = None, key: str | None = None, version: int | None = None) -> Json:
    exactly_one(id=id_, key=key)
    return present(id=id_, key=key, version=version)


def _bulk(
    shop: Shop, *, items: list[Annotated[Json, built_by(_item)]], actions: list[Json]
) -> tuple[list[Json], list[Json]]:
    if len(items) > _MAX_BULK_ITEMS:
        message = f"A bulk update has at most {_MAX_BULK_ITEMS} items."
        raise errors.refusal(
            "BulkOperationMaxItemsExceeded", message, limit=_MAX_BULK_ITEMS, provided=len(items)
        )
    if actions not in ([], [{"action": "publish"}], [{"action": "unpublish"}]):
        raise errors.invalid_input("A bulk update has one action, which is publish or unpublish.")
    return items, actions


_BULK = Form(_bulk)


def update_variants(shop: Shop, body: object, check_versions: bool) -> Json:
    with reading():
        items, actions = _BULK.build(shop, body)
    if check_versions and any("version" not in item for item in items):
        raise errors.invalid_input("Each item needs a version, unless versionControl is Off.")
    results = []
    for item in items:
        index = "id" if "id" in item else "key"
        try:
            old = locate(shop, VARIANT, index, item[index])
            version = (item if check_versions else old)["version"]
            new = update(shop, VARIANT, old, {"version": version, "actions": actions})
            outcome: Json = {"status": "Success", "resource": {"id": new["id"], "version": new["version"]}}
        except errors.ApiError as error:
            outcome = {"status": "Fail", "errors": [error.problem]}
        results.append({index: item[index], **outcome})
    failures = sum("errors" in result for result in results)
    return {"successCount": len(results) - failures, "failureCount": failures, "results": results}
