"""Metafields: reading, checking and storing them, on their own or inside their owner's input."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass

from catalog_sync.sandbox.shopify import metafield_values, namespaces
from catalog_sync.sandbox.shopify.calls import Call, Resolvers
from catalog_sync.sandbox.shopify.errors import Problem, Rejected, failure, reject, reject_any, under
from catalog_sync.sandbox.shopify.paging import Connection, sorted_page
from catalog_sync.sandbox.shopify.records import (
    Definition,
    Json,
    Metafield,
    MetafieldKey,
    Owner,
    Page,
    Record,
)
from catalog_sync.sandbox.shopify.shop import Shop

resolvers = Resolvers()

_SET_LIMIT = 25

# Unique values that earlier entries of the same mutation have asked for.
Claims = set[tuple[Definition, str]]


@dataclass(frozen=True)
class Write:
    key: MetafieldKey
    type: str
    value: str


def problems(shop: Shop, owner: Owner, entries: list[Json] | None, claims: Claims) -> Iterator[Problem]:
    seen = set()
    for index, entry in enumerate(entries or ()):
        try:
            key = _checked(shop, owner, entry, claims).key
        except Rejected as rejected:
            yield from under(["metafields", index], rejected.problems)
            continue
        if key in seen:
            yield Problem(["metafields", index, "key"], "The key is given twice.", "TAKEN")
        seen.add(key)


def store_all(shop: Shop, owner: Owner, entries: list[Json] | None, *, replace: bool = False) -> None:
    if entries is None:
        return
    writes = [_write(shop, owner, entry) for entry in entries]
    if replace:
        for key in owner.metafields.keys() - {write.key for write in writes}:
            discard(shop, owner, key)
    for write in writes:
        store(shop, owner, write)


def store(shop: Shop, owner: Owner, write: Write) -> Metafield:
    metafield = owner.metafields.get(write.key)
    if metafield is None:
        namespace, key = write.key
        metafield = shop.add(Metafield(owner=owner, namespace=namespace, key=key, type="", value=""))
        owner.metafields[write.key] = metafield
    definition = _definition(shop, owner, write.key)
    if definition and definition.unique:
        definition.holders.pop(metafield.value, None)
        definition.holders[write.value] = owner
    metafield.type, metafield.value = write.type, write.value
    shop.touch(metafield)
    return metafield


def discard(shop: Shop, owner: Owner, key: MetafieldKey) -> bool:
    metafield = owner.metafields.pop(key, None)
    if metafield is None:
        return False
    if definition := _definition(shop, owner, key):
        definition.holders.pop(metafield.value, None)
    shop.remove(metafield)
    return True


def discard_owner(shop: Shop, owner: Owner) -> None:
    for key in list(owner.metafields):
        discard(shop, owner, key)
    shop.remove(owner)


def _definition(shop: Shop, owner: Owner, key: MetafieldKey) -> Definition | None:
    return shop.definitions.get((owner.owner_type, *key))


def _write(shop: Shop, owner: Owner, entry: Json) -> Write:
    key = namespaces.key_of(entry)
    if entry.get("id"):
        named = shop.find(Metafield, entry["id"])
        if named is None or named.owner is not owner:
            reject(["id"], "The owner has no such metafield.", "INVALID")
        key = named.namespace, named.key
    reject_any(namespaces.problems(key, "APP_NOT_AUTHORIZED"))
    definition = _definition(shop, owner, key)
    known = definition or owner.metafields.get(key)
    kind = entry.get("type") or (known.type if known else None)
    if kind is None:
        reject(["type"], "A metafield without a definition needs a type.", "BLANK")
    if kind not in metafield_values.TYPES:
        reject(["type"], f'There is no type "{kind}".', "INVALID_TYPE")
    if definition and kind != definition.type:
        reject(["type"], f'The definition has the type "{definition.type}".', "INVALID_TYPE")
    if kind == "id" and not definition:
        reject(["type"], 'A metafield of type "id" needs a definition.', "INVALID_TYPE")
    validations = definition.validations if definition else []
    try:
        return Write(
            key, kind, metafield_values.normalised(shop, kind, entry.get("value") or "", validations)
        )
    except ValueError as error:
        reject(["value"], f"The value {error}.", "INVALID_VALUE")


def _checked(shop: Shop, owner: Owner, entry: Json, claims: Claims) -> Write:
    write = _write(shop, owner, entry)
    definition = _definition(shop, owner, write.key)
    if definition and definition.unique:
        if definition.holders.get(write.value, owner) is not owner or (definition, write.value) in claims:
            reject(["value"], "The value must be unique, and another owner has it.", "TAKEN")
        claims.add((definition, write.value))
    return write


def _digest(metafield: Metafield) -> str:
    return hashlib.sha256(f"{metafield.type}:{metafield.value}".encode()).hexdigest()


def _owner(shop: Shop, entry: Json) -> Owner:
    return shop.find(Owner, entry["ownerId"]) or reject(["ownerId"], "No such owner.", "INVALID_VALUE")


def _touch(shop: Shop, owner: Owner) -> None:
    # Neither a variant nor its product shows that one of the variant's metafields has changed.
    if isinstance(owner, Page):
        shop.touch(owner)


@resolvers.mutation("metafieldsSet")
def _set(call: Call) -> Json:
    shop, entries = call.shop, call.args["metafields"]
    if len(entries) > _SET_LIMIT:
        reject(["metafields"], f"One call sets {_SET_LIMIT} metafields at most.", "LESS_THAN_OR_EQUAL_TO")
    claims: Claims = set()
    writes, found = [], []
    for index, entry in enumerate(entries):
        try:
            owner = _owner(shop, entry)
            write = _checked(shop, owner, entry, claims)
            current = owner.metafields.get(write.key)
            if "compareDigest" in entry and entry["compareDigest"] != (_digest(current) if current else None):
                reject([], "The metafield has changed since it was read.", "STALE_OBJECT")
            writes.append((owner, write))
        except Rejected as rejected:
            found += under(["metafields", index], rejected.problems)
    reject_any(found, metafields=[])
    for owner, _ in writes:
        _touch(shop, owner)
    return {"metafields": [store(shop, owner, write) for owner, write in writes]}


@resolvers.mutation("metafieldsDelete")
def _delete(call: Call) -> Json:
    shop, entries = call.shop, call.args["metafields"]
    if not entries:
        reject(["metafields"], "Name at least one metafield.")
    owners = [shop.find(Owner, entry["ownerId"]) for entry in entries]
    deleted: list[Json | None] = []
    for owner, entry in zip(owners, entries, strict=True):
        if owner and discard(shop, owner, namespaces.key_of(entry)):
            _touch(shop, owner)
            deleted.append(entry)
        else:
            deleted.append(None)
    return {"deletedMetafields": deleted}


def _page(owner: Owner, call: Call) -> Connection:
    namespace, keys = call.args.get("namespace"), call.args.get("keys")
    if namespace is not None and keys is not None:
        raise failure("Ask by namespace or by keys, not by both.", "BAD_REQUEST")
    found = list(owner.metafields.values())
    if namespace is not None:
        found = [metafield for metafield in found if metafield.namespace == namespaces.resolved(namespace)]
    if keys is not None:
        wanted = {(namespaces.resolved(key.partition(".")[0]), key.partition(".")[2]) for key in keys}
        found = [metafield for metafield in found if (metafield.namespace, metafield.key) in wanted]
    return sorted_page(found, call)


def _one(owner: Owner, call: Call) -> Metafield | None:
    namespace, dot, key = call.args["key"].partition(".")
    if dot and call.args.get("namespace") is None:
        return owner.metafields.get((namespaces.resolved(namespace), key))
    return owner.metafields.get(namespaces.key_of(call.args))


def _reference(metafield: Metafield, call: Call) -> Record | None:
    is_reference = metafield.type.endswith("_reference") and not metafield.type.startswith("list.")
    return call.shop.find(Record, metafield.value) if is_reference else None


resolvers.fields("HasMetafields", Owner, metafield=_one, metafields=_page)
resolvers.fields(
    "Metafield",
    Metafield,
    jsonValue=lambda metafield, _: metafield_values.json_value(metafield.type, metafield.value),
    compareDigest=lambda metafield, _: _digest(metafield),
    definition=lambda m, call: _definition(call.shop, m.owner, (m.namespace, m.key)),
    ownerType=lambda metafield, _: metafield.owner.owner_type,
    reference=_reference,
)
