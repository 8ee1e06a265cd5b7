"""Taking a file's nested entities apart, into the flat tables that a live shop would serve."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from catalog_sync.adapters.shopware.rows import SYSTEM_LANGUAGE, Json
from catalog_sync.canonical.identity import derive_id

_TO_ONE: Mapping[str, Mapping[str, str]] = {
    "product": {
        "tax": "tax",
        "manufacturer": "product_manufacturer",
        "unit": "unit",
        "deliveryTime": "delivery_time",
    },
    "product_price": {"rule": "rule"},
    "product_media": {"media": "media"},
    "product_visibility": {"salesChannel": "sales_channel"},
    "product_configurator_setting": {"option": "property_group_option"},
    "property_group_option": {"group": "property_group"},
    "category": {"parent": "category"},
}
_TO_MANY: Mapping[str, Mapping[str, str]] = {
    "product": {
        "categories": "category",
        "tags": "tag",
        "properties": "property_group_option",
        "options": "property_group_option",
        "prices": "product_price",
        "media": "product_media",
        "visibilities": "product_visibility",
        "configuratorSettings": "product_configurator_setting",
        "seoUrls": "seo_url",
        "mainCategories": "main_category",
        "crossSellings": "product_cross_selling",
    },
    "product_cross_selling": {"assignedProducts": "product_cross_selling_assigned_products"},
    "property_group": {"options": "property_group_option"},
    "custom_field_set": {"customFields": "custom_field"},
}
_SAYS_SOMETHING = ("name", "translations", "url", "taxRate", "isoCode", "iso", "locale", "technicalName")


def associations_of(entity: str) -> set[str]:
    """Those that are taken apart."""
    return {*_TO_ONE.get(entity, ()), *_TO_MANY.get(entity, ())}


class Harvest:
    def __init__(self) -> None:
        self.tables: dict[str, dict[str, Json]] = defaultdict(dict)
        """By entity and id. Of two rows with one id, the one that says more is kept."""
        self.locale_codes: dict[str, None] = {}
        """Those by which payloads name languages."""

    def take(self, entity: str, row: Any, place: str = "") -> Any:
        """The row with an id on itself and all below it. What is not a row is left for validation to name."""
        if not isinstance(row, dict):
            return row
        row = dict(row)
        for key, other in _TO_ONE.get(entity, {}).items():
            if isinstance(row.get(key), dict):
                given_id = {"id": row[f"{key}Id"]} if row.get(f"{key}Id") else {}
                row[key] = self.take(other, given_id | row[key])
                row[f"{key}Id"] = row[key]["id"]
        # A payload may leave ids to the shop.
        row["id"] = str(row.get("id") or _identity(entity, row, place))
        if isinstance(texts := row.get("translations"), dict):
            self.locale_codes.update((key, None) for key in texts if "-" in key)
            if isinstance(system := texts.get(SYSTEM_LANGUAGE), dict) and "position" in system:
                row.setdefault("position", system["position"])
        if entity == "rule" and isinstance(row.get("conditions"), list):
            row["conditions"] = list(_flat_conditions(row["conditions"], {}))
        for key, other in _TO_MANY.get(entity, {}).items():
            if isinstance(row.get(key), list):
                owner = {"groupId": row["id"]} if entity == "property_group" else {}
                items = [owner | item if isinstance(item, dict) else item for item in row[key]]
                row[key] = [
                    self.take(other, item, f"{row['id']} {index}") for index, item in enumerate(items)
                ]
        known = self.tables[entity].get(row["id"], {})
        if (
            entity != "product"
            and any(row.get(key) is not None for key in _SAYS_SOMETHING)
            and size_of(row) >= size_of(known)
        ):
            self.tables[entity][row["id"]] = row
        return row


def _flat_conditions(conditions: list[Any], parent: Json) -> Iterator[Any]:
    for condition in conditions:
        yield condition | parent if isinstance(condition, dict) else condition
        if isinstance(condition, dict) and isinstance(condition.get("children"), list):
            yield from _flat_conditions(condition["children"], {"parentId": condition.get("id")})


def _identity(entity: str, row: Json, place: str) -> str:
    # A product that is renamed must stay the same product.
    if entity == "product" and row.get("productNumber"):
        return derive_id(entity, str(row["productNumber"]))
    name = [row.get(key) for key in ("name", "url", "taxRate", "translations")]
    return derive_id(entity, repr([*name, row.get("groupId"), row.get("parentId")]) if any(name) else place)


def size_of(row: Json) -> int:
    return sum(value is not None for value in row.values())
