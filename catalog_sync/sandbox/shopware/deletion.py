"""Deletes, with what they take along and what forbids them."""

from collections import Counter

from catalog_sync.sandbox.shopware import errors
from catalog_sync.sandbox.shopware.changes import Changes
from catalog_sync.sandbox.shopware.schema import Entity, Key, Row, snake_case
from catalog_sync.sandbox.shopware.shop import DEFAULT_CURRENCY, SYSTEM_LANGUAGE, Shop, is_id, new_id


def key_to_delete(entity: Entity, item: object) -> Key:
    if not isinstance(item, dict):
        raise errors.crash("Each row to delete must be an object.")
    if entity.role == "entity" and item.get("id") is None:
        # Shopware makes up an id, as for a write, and then does not find it.
        return new_id()
    if any(item.get(name) is None for name in entity.primary):
        raise errors.crash(f"Missing primary key value for {entity.name}: {', '.join(entity.primary)}.")
    for name in entity.primary:
        if not is_id(item[name]):
            raise errors.invalid_id(item[name])
    return entity.key_of(item)


def refuse_if_in_use(shop: Shop, entity: Entity, keys: list[Key]) -> None:
    """Shopware asks before it runs any of a request, so removing the users in the same one is too late."""
    usages: Counter[str] = Counter()
    for name, column in entity.referrers:
        if shop.schema[name].fields[column].on_delete == "restrict":
            usages[name] += sum(len(shop.store[name].where(column, key)) for key in keys)
    if usages := +usages:
        listed = ", ".join(f"{name} ({count})" for name, count in usages.items())
        raise errors.refusal(
            409,
            "FRAMEWORK__DELETE_RESTRICTED",
            f"The {entity.name} cannot be deleted, because it is in use by: {listed}",
            entity=entity.name,
            usagesString=listed,
            usages=[{"entityName": name, "count": count} for name, count in usages.items()],
        )


def delete(changes: Changes, entity: Entity, key: Key) -> None:
    row = changes.shop.store[entity.name].rows.get(key)
    if row is None:
        _note_missing(changes, entity, key)
        return
    if entity.role == "translation" and row["languageId"] == SYSTEM_LANGUAGE:
        pointer = f"/{key[0]}/translations/{SYSTEM_LANGUAGE}"
        changes.reject("delete-system-translation-violation", "The system translation must stay.", pointer)
    if entity.name == "currency" and key == DEFAULT_CURRENCY:
        changes.reject("delete_default_currency_violation", "The default currency must stay.", f"/{key}")
    if entity.name == "language" and key == SYSTEM_LANGUAGE:
        changes.reject("delete_default_language_violation", "The system language must stay.", f"/{key}")
    changes.need(entity, "delete")
    changes.note_owners(entity, row)
    if row.get("parentId"):
        changes.owners[entity.name][row["parentId"]] = None
    _remove(changes, entity, row)


def _note_missing(changes: Changes, entity: Entity, key: Key) -> None:
    if key in changes.deleted[entity.name]:
        return
    if entity.role == "entity" and entity.owners and changes.shop.release.crashes_on_missing_owned_row:
        raise errors.crash("Fk can not be detected")
    changes.not_found[entity.name][key] = None
    if entity.role != "entity":
        changes.note_owners(entity, dict(zip(entity.primary, key, strict=True)))


def _remove(changes: Changes, entity: Entity, row: Row) -> None:
    store, key = changes.shop.store, entity.key_of(row)
    if key not in store[entity.name].rows:
        return
    store[entity.name].remove(key)
    changes.deleted[entity.name][key] = None
    changes.written[entity.name].pop(key, None)
    for name, column in entity.referrers:
        user = changes.shop.schema[name]
        rule = user.fields[column].on_delete
        for other in store[name].where(column, key):
            if rule == "cascade":
                _remove(changes, user, other)
            elif rule == "clear":
                store[name].update(user.key_of(other), {column: None})
            elif rule != "ignore":
                constraint = f"fk.{name}.{snake_case(column)}"
                changes.fail(errors.integrity_error(1451, f"a foreign key constraint fails (`{constraint}`)"))
