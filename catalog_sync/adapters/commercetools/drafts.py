"""Drafts, as the resources that the API would make of them. A key serves as the id."""

from typing import Any

from catalog_sync.adapters.commercetools.project import Project
from catalog_sync.adapters.commercetools.resources import AttributeType, Json

ENDPOINTS = (
    *("product-types", "tax-categories", "channels", "customer-groups", "categories"),
    *("products", "standalone-prices", "inventory"),
)
"""The lists of a file of drafts. Each refers only to those before it."""


def as_resource(endpoint: str, draft: Any) -> Any:
    """What is not a draft is left for validation to name."""
    if not isinstance(draft, dict):
        return draft
    body = _by_id(draft)
    name = draft.get("groupName") or draft.get("name") or draft.get("sku")
    body["id"] = draft.get("key") or (name if isinstance(name, str) else None)
    if endpoint == "customer-groups":
        return body | {"name": name}
    if endpoint != "products":
        return body
    others = body.get("variants") if isinstance(body.get("variants"), list) else []
    master, *variants = (
        each | {"id": number} if isinstance(each, dict) else each
        for number, each in enumerate([body.get("masterVariant", {}), *others], 1)
    )
    data = body | {"masterVariant": master, "variants": variants}
    return body | {"masterData": {"published": body.get("publish", False), "current": data, "staged": data}}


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
    for holder in (
        each for each in (data, data["masterVariant"], *data["variants"]) if isinstance(each, dict)
    ):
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


def _by_id(value: Any) -> Any:
    if isinstance(value, dict):
        if value.keys() == {"typeId", "key"}:
            return {"typeId": value["typeId"], "id": value["key"]}
        return {name: _by_id(item) for name, item in value.items()}
    return [_by_id(item) for item in value] if isinstance(value, list) else value
