"""Metafield definitions."""

import json
import re
from collections.abc import Iterator

from catalog_sync.sandbox.shopify import metafield_values, metafields, namespaces
from catalog_sync.sandbox.shopify.calls import Call, Resolvers
from catalog_sync.sandbox.shopify.errors import Problem, reject, reject_any, too_long, under
from catalog_sync.sandbox.shopify.paging import Connection
from catalog_sync.sandbox.shopify.records import Definition, Json, Metafield
from catalog_sync.sandbox.shopify.scalars import parse_decimal
from catalog_sync.sandbox.shopify.search import Search
from catalog_sync.sandbox.shopify.shop import Shop

resolvers = Resolvers()

_LIMIT = 256
_PINNED_LIMIT = 20
_CAN_BE_UNIQUE = ("id", "single_line_text_field", "number_integer", "url")
_RULES = {
    "single_line_text_field": ("min", "max", "regex", "choices"),
    "multi_line_text_field": ("min", "max", "regex"),
    "id": ("min", "max", "regex"),
    "number_integer": ("min", "max"),
    "number_decimal": ("min", "max", "max_precision"),
    "rating": ("scale_min", "scale_max"),
}
_SEARCH = Search(
    Definition,
    {
        "": lambda definition: [definition.name, definition.key],
        "namespace": lambda definition: [definition.namespace],
        "key": lambda definition: [definition.key],
        "type": lambda definition: [definition.type],
    },
)


def of_custom_id(shop: Shop, owner_type: str, custom_id: Json) -> Definition | None:
    definition = shop.definitions.get((owner_type, *namespaces.key_of(custom_id)))
    return definition if definition and definition.type == "id" else None


def _named(call: Call) -> Definition | None:
    if identifier := call.args.get("identifier"):
        return call.shop.definitions.get((identifier["ownerType"], *namespaces.key_of(identifier)))
    return call.shop.find(Definition, call.args.get("id"))


def _page(call: Call) -> Connection:
    namespace, key = call.args.get("namespace"), call.args.get("key")
    found = [
        definition
        for definition in call.shop.all(Definition)
        if definition.owner_type == call.args["ownerType"]
        and (namespace is None or definition.namespace == namespaces.resolved(namespace))
        and key in (None, definition.key)
    ]
    return _SEARCH.page_among(call, found)


def _values(shop: Shop, definition: Definition) -> list[Metafield]:
    wanted = (definition.key, definition.namespace, definition.owner_type)
    return [m for m in shop.all(Metafield) if (m.key, m.namespace, m.owner.owner_type) == wanted]


@resolvers.mutation("metafieldDefinitionCreate")
def _create(call: Call) -> Json:
    shop, values = call.shop, call.args["definition"]
    namespace, key = namespaces.key_of(values)
    siblings = [d for d in shop.all(Definition) if d.owner_type == values["ownerType"]]
    uniqueness = (values.get("capabilities") or {}).get("uniqueValues")
    definition = Definition(
        owner_type=values["ownerType"],
        namespace=namespace,
        key=key,
        name=values["name"].strip(),
        description=values.get("description"),
        type=values["type"],
        validations=values.get("validations") or [],
        unique=uniqueness["enabled"] if uniqueness else values["type"] == "id",
        pinned_position=1 + sum(bool(d.pinned_position) for d in siblings) if values.get("pin") else None,
        access={"storefront": (values.get("access") or {}).get("storefront") or "NONE"},
    )
    found = [*_problems(definition, values), *_rule_problems(definition), *_conflicts(definition, siblings)]
    reject_any(under(["definition"], found))
    if any(definition.unique or value.type != definition.type for value in _values(shop, definition)):
        message = "Metafields of this name exist, and do not fit the definition."
        reject(["definition"], message, "UNSTRUCTURED_ALREADY_EXISTS")
    shop.definitions[definition.owner_type, namespace, key] = shop.add(definition)
    return {"createdDefinition": definition}


def _problems(definition: Definition, values: Json) -> Iterator[Problem]:
    yield from namespaces.problems((definition.namespace, definition.key), "RESERVED_NAMESPACE_KEY")
    if not definition.name:
        yield Problem(["name"], "The name is blank.", "BLANK")
    yield from too_long(["name"], definition.name, "TOO_LONG")
    yield from too_long(["description"], definition.description, "TOO_LONG")
    if definition.type not in metafield_values.TYPES:
        yield Problem(["type"], f'There is no type "{definition.type}".', "INCLUSION")
    if definition.unique and definition.type not in _CAN_BE_UNIQUE:
        yield Problem(["capabilities"], "Values of this type cannot be unique.", "INVALID_CAPABILITY")
    if definition.type == "id" and not definition.unique:
        yield Problem(["capabilities"], "An id must be unique.", "CAPABILITY_REQUIRED_BUT_DISABLED")
    if (values.get("access") or {}).get("admin") and not namespaces.is_own(definition.namespace):
        message = "Admin access can be set only in the app's own namespace."
        yield Problem(["access"], message, "ADMIN_ACCESS_INPUT_NOT_ALLOWED")


def _rule_problems(definition: Definition) -> Iterator[Problem]:
    item_type = definition.type.removeprefix("list.")
    allowed = [
        *_RULES.get(item_type, ()),
        *(("list.min", "list.max") if item_type != definition.type else ()),
    ]
    rules = {rule["name"]: rule["value"] for rule in definition.validations}
    for name, value in rules.items():
        if name not in allowed or not _readable(name, value):
            yield Problem(["validations"], f'The validation "{name}" does not fit.', "INVALID_OPTION")
    if item_type == "rating" and not {"scale_min", "scale_max"} <= rules.keys():
        yield Problem(["validations"], "A rating needs scale_min and scale_max.", "INVALID_OPTION")


def _readable(name: str, value: str) -> bool:
    try:
        if name == "choices":
            choices = json.loads(value)
            return isinstance(choices, list) and 0 < len(choices) <= 128
        if name == "regex":
            re.compile(value)
        elif name in ("list.min", "list.max", "max_precision"):
            int(value)
        else:
            parse_decimal(value)
    except (ValueError, re.error):
        return False
    return True


def _conflicts(definition: Definition, siblings: list[Definition]) -> Iterator[Problem]:
    if any((other.namespace, other.key) == (definition.namespace, definition.key) for other in siblings):
        yield Problem(["key"], "The namespace has a definition with this key.", "TAKEN")
    elif len(siblings) >= _LIMIT:
        yield Problem([], f"An owner type has {_LIMIT} definitions at most.", "RESOURCE_TYPE_LIMIT_EXCEEDED")
    elif (definition.pinned_position or 0) > _PINNED_LIMIT:
        yield Problem([], f"Only {_PINNED_LIMIT} definitions can be pinned.", "PINNED_LIMIT_REACHED")


@resolvers.mutation("metafieldDefinitionDelete")
def _delete(call: Call) -> Json:
    shop = call.shop
    definition = _named(call) or reject(["id"], "No such definition.", "NOT_FOUND")
    if call.args["deleteAllAssociatedMetafields"]:
        for value in _values(shop, definition):
            metafields.discard(shop, value.owner, (value.namespace, value.key))
    elif definition.type == "id":
        reject([], "The definition of an id goes only with its values.", "ID_TYPE_DELETION_ERROR")
    shop.remove(shop.definitions.pop((definition.owner_type, definition.namespace, definition.key)))
    return {"deletedDefinitionId": definition.id}


resolvers.queries(metafieldDefinition=_named, metafieldDefinitions=_page)
resolvers.fields(
    "MetafieldDefinition",
    Definition,
    type=lambda definition, _: {"name": definition.type},
    capabilities=lambda d, _: {"uniqueValues": {"eligible": d.type in _CAN_BE_UNIQUE, "enabled": d.unique}},
    metafieldsCount=lambda definition, call: len(_values(call.shop, definition)),
)
