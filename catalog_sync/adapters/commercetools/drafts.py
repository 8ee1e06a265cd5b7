"""Turn drafts into the resources that the API would make of them. A key serves as the id."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

from catalog_sync.adapters.commercetools.project import Project
from catalog_sync.adapters.commercetools.resources import AttributeType, Json, ProductData
from catalog_sync.canonical.identity import derive_id

ENDPOINTS = (
    *("product-types", "tax-categories", "channels", "customer-groups", "categories"),
    *("products", "standalone-prices", "inventory"),
)
"""The lists of a file of drafts. Each refers only to those before it."""
_TYPE_IDS = {
    "productType": "product-type",
    "typeReference": "product-type",
    "taxCategory": "tax-category",
    "categories": "category",
    "parent": "category",
    "channel": "channel",
    "supplyChannel": "channel",
    "customerGroup": "customer-group",
    "product": "product",
    "productVariant": "product-variant",
    "state": "state",
    "recurrencePolicy": "recurrence-policy",
}
"""By the field that holds a reference, since a draft may leave its `typeId` out."""
_VERSIONED = frozenset(str(field.alias) for field in ProductData.model_fields.values())
_OF_A_MODULAR_VARIANT = ("sku", "attributes", "images", "assets")

Resolver = Callable[[str, str], str]
"""Gives the id for a type id and a key."""


def is_draft(body: Any) -> bool:
    """Tell a draft from a stored resource, even one that has lost its id."""
    return isinstance(body, dict) and body.keys().isdisjoint({"id", "version", "masterData", "current"})


def as_resource(endpoint: str, draft: Any, resolve: Resolver = lambda _, key: key) -> Any:
    """Return a draft as a resource. What is not a draft is left for validation to name."""
    if not isinstance(draft, dict):
        return draft
    body = with_ids(draft, resolve)
    body["id"] = identity_of(draft)
    if endpoint == "customer-groups":
        body["name"] = body.pop("groupName", None) or body.get("name")
    elif endpoint == "variants":
        data = {name: body.pop(name) for name in _OF_A_MODULAR_VARIANT if name in body}
        body |= {
            "variantId": _number_of(body["id"]),
            "published": body.pop("publish", False),
            "current": data,
        }
    elif endpoint == "products":
        others = body.get("variants") or []
        if isinstance(others, list):
            master, *others = numbered([body.get("masterVariant") or {}, *others])
            body |= {"masterVariant": master, "variants": others}
        return with_master_data(body, published=body.pop("publish", body.get("published", False)))
    return body


def with_master_data(body: Json, *, published: object) -> Json:
    """Nest the flat fields of a draft or projection as a product has them, each in one place."""
    data = {name: value for name, value in body.items() if name in _VERSIONED}
    own = {name: body[name] for name in body if name not in (*data, "published", "hasStagedChanges")}
    return own | {"masterData": {"published": published, "current": data, "staged": data}}


def numbered(variants: Sequence[Any], *, by_name: bool = False) -> list[Any]:
    """Give drafts of variants ids. With `by_name`, an id outlasts a change in their order."""
    names = [(each.get("key") or each.get("sku")) if isinstance(each, dict) else None for each in variants]
    uses = Counter(map(str, names))
    return [
        each | {"id": _number_of(name) if by_name and name and uses[str(name)] == 1 else position}
        if isinstance(each, dict)
        else each
        for position, (each, name) in enumerate(zip(variants, names, strict=True), 1)
    ]


def identity_of(draft: Json) -> str | None:
    """Return its key, or else what is unique in a project for a draft of its kind."""
    slugs = draft.get("slug")
    slug = slugs[min(slugs)] if slugs and isinstance(slugs, dict) else None
    names = (draft.get("key"), draft.get("groupName"), draft.get("name"), draft.get("sku"), slug)
    return next((name for name in names if name and isinstance(name, str)), None)


def with_labels(product: Json, project: Project) -> Json:
    """A draft gives an enum value as its key, and a resource as the whole value."""
    link = product.get("productType")
    kind = project.types.by_id.get(str(link.get("id"))) if isinstance(link, dict) else None
    definitions = kind.definitions if kind else {}

    def labelled(value: Any, of: AttributeType) -> Any:
        if of.element_type and isinstance(value, list):
            return [labelled(each, of.element_type) for each in value]
        return next((each.draft() for each in of.values or () if each.key == value), value)

    data = product["masterData"]["current"]
    others = data["variants"] if isinstance(data.get("variants"), list) else ()
    for holder in (each for each in (data, data.get("masterVariant"), *others) if isinstance(each, dict)):
        for each in holder["attributes"] if isinstance(holder.get("attributes"), list) else ():
            if isinstance(each, dict) and (definition := definitions.get(str(each.get("name")))):
                each["value"] = labelled(each.get("value"), definition.type)
    return product


def by_key(value: Any) -> Any:
    """Our links, whose ids are keys, as a draft has them."""
    if isinstance(value, dict):
        if value.keys() == {"typeId", "id"}:
            return {"typeId": value["typeId"], "key": value["id"]}
        return {name: by_key(item) for name, item in value.items()}
    return [by_key(item) for item in value] if isinstance(value, list) else value


def with_ids(value: Any, resolve: Resolver, field: str = "") -> Any:
    """Return a copy in which each reference by key is one by id."""
    if isinstance(value, dict):
        type_id, key = value.get("typeId") or _TYPE_IDS.get(field), value.get("key")
        is_by_key = value.keys() <= {"typeId", "key", "container", "id"} and not value.get("id")
        if is_by_key and key and isinstance(key, str) and isinstance(type_id, str):
            return {"typeId": type_id, "id": resolve(type_id, key)}
        return {name: with_ids(item, resolve, name) for name, item in value.items()}
    return [with_ids(item, resolve, field) for item in value] if isinstance(value, list) else value


def _number_of(name: object) -> int:
    return int(derive_id(str(name))[:12], 16)
