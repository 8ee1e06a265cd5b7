"""Carries a product type's removals, renamings and new labels into its products.

An action that renames leaves "formerName" on the definition, or "formerKey" on the enum value, for this.
"""

from collections.abc import Iterator
from typing import Any

from catalog_sync.sandbox.commercetools.attributes import Definitions, definitions_of
from catalog_sync.sandbox.commercetools.definitions import element_of
from catalog_sync.sandbox.commercetools.documents import Json, find
from catalog_sync.sandbox.commercetools.product_data import variants_of, versions_of
from catalog_sync.sandbox.commercetools.shop import Shop


def propagate(shop: Shop, old: Json, new: Json) -> None:
    """The products keep their version and lastModifiedAt, so a poll for changes does not find them."""
    successors = {each.get("formerName", each["name"]): each for each in new["attributes"]}
    if any(_is_outdated(each, successors.get(each["name"])) for each in old["attributes"]):
        for type_id in _with_nesting(shop, new["id"]):
            for table, resource, holders in _holders(shop, type_id):
                for holder in holders:
                    holder["attributes"] = _carry(
                        shop, {new["id"]: successors}, type_id, holder["attributes"]
                    )
                shop[table].put(resource)
    for definition in new["attributes"]:
        definition.pop("formerName", None)
        for value in element_of(definition["type"]).get("values", ()):
            value.pop("formerKey", None)


def is_enum_key_used(shop: Shop, product_type: Json, name: str, key: str) -> bool:
    return any(
        attribute["value"]["key"] == key
        for _, _, holders in _holders(shop, product_type["id"])
        for holder in holders
        if (attribute := find(holder["attributes"], "name", name))
    )


def _is_outdated(old: Json, new: Json | None) -> bool:
    if new is None or new["name"] != old["name"]:
        return True
    before, after = (element_of(each["type"]).get("values", []) for each in (old, new))
    kept = {value["key"]: value for value in after}
    return any("formerKey" in value for value in after) or any(kept.get(v["key"]) != v for v in before)


def _with_nesting(shop: Shop, type_id: str) -> list[str]:
    type_ids = [type_id]
    for inner in type_ids:
        type_ids.extend(shop["product-type"].ids_with("link", inner) - set(type_ids))
    return type_ids


def _holders(shop: Shop, type_id: str) -> Iterator[tuple[str, Json, list[Json]]]:
    """Each resource with attributes of the type: its table, itself, and its parts that hold them."""
    for product in shop["product"].having("link", type_id):
        yield "product", product, [p for data in versions_of(product) for p in (data, *variants_of(data))]
        for variant in shop["variant"].having("link", product["id"]):
            yield "variant", variant, [variant[name] for name in ("current", "staged") if name in variant]


def _carry(shop: Shop, changed: dict[str, Definitions], type_id: str, attributes: list[Json]) -> list[Json]:
    definitions = changed[type_id] if type_id in changed else definitions_of(shop, {"id": type_id})
    return [
        {"name": definition["name"], "value": value}
        for attribute in attributes
        if (definition := definitions.get(attribute["name"]))
        and (value := _carry_value(shop, changed, definition["type"], attribute["value"])) is not None
    ]


def _carry_value(shop: Shop, changed: dict[str, Definitions], attribute_type: Json, value: Any) -> object:
    match attribute_type["name"]:
        case "enum" | "lenum":
            values = attribute_type["values"]
            new = find(values, "formerKey", value["key"]) or find(values, "key", value["key"])
            return new and {"key": new["key"], "label": new["label"]}
        case "set":
            elements = (_carry_value(shop, changed, attribute_type["elementType"], each) for each in value)
            return [element for element in elements if element is not None]
        case "nested":
            return _carry(shop, changed, attribute_type["typeReference"]["id"], value)
    return value
