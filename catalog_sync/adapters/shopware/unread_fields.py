"""Name the fields of a product, and of what it refers to, that have a value and that we do not read."""

from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from functools import cache
from typing import Any

from pydantic.alias_generators import to_snake

from catalog_sync.adapters.shopware.rows import CategoryRow, Json, ProductRow, Row, RuleRow, TaxRow, plain
from catalog_sync.adapters.shopware.shop import WHOLE_COUNTRY, Shop
from catalog_sync.adapters.unread import has_value, report_unread
from catalog_sync.canonical.loss import Losses

UNREAD: Mapping[str, tuple[str, ...]] = {
    "product": (
        "variantRestrictions",
        "featureSetId",
        "type",
        "ogTitle",
        "ogDescription",
        "openGraphMediaId",
    ),
    "product_price": ("customFields",),
    "product_media": ("customFields",),
    "product_configurator_setting": ("price", "customFields"),
    "seo_url": ("customFields",),
    "media": ("customFields", "tags", "config"),
    "category": (
        *("mediaId", "slotConfig", "customFields", "tags", "afterCategoryId", "displayNestedProducts"),
        *("linkType", "internalLink", "externalLink", "linkNewTab", "customEntityTypeId"),
    ),
    "product_manufacturer": ("mediaId", "customFields"),
    "property_group": ("description", "position", "customFields"),
    "property_group_option": ("mediaId", "customFields"),
    "unit": ("customFields",),
    "delivery_time": ("customFields",),
    "tax": ("customFields",),
    "rule": ("description", "customFields", "tags"),
    "rule_condition": ("scriptId", "customFields"),
}
"""By entity. A live shop is asked for these too."""
_DEFAULTS: Mapping[str, tuple[object, ...]] = {
    "type": ("physical",),
    "displayNestedProducts": (True,),
    "linkNewTab": (False,),
    "position": (0, 1),
}
_NAMES = {
    "product_price": "prices",
    "product_media": "media",
    "product_configurator_setting": "configuratorSettings",
    "seo_url": "seoUrls",
    "media": "media.media",
    "category": "categories",
    "product_manufacturer": "manufacturer",
    "property_group": "properties.group",
    "property_group_option": "properties",
    "delivery_time": "deliveryTime",
    "rule": "prices.rule",
    "rule_condition": "prices.rule.conditions",
}
"""How a product's row leads to each entity, which is how reports name its fields."""
_ACCOUNTED_FOR = frozenset(
    {
        *UNREAD["product"],
        # Texts, which are read from the translations.
        *("name", "description", "metaTitle", "metaDescription", "keywords", "customSearchKeywords"),
        *("packUnit", "packUnitPlural", "customFields", "slotConfig", "translated"),
        # Rows that are read by their ids.
        *("tax", "manufacturer", "unit", "deliveryTime", "cover", "parent", "canonicalProduct", "cmsPage"),
        *("featureSet", "openGraphMedia"),
        # What the shop derives or keeps for itself.
        *("apiAlias", "_uniqueIdentifier", "versionId", "updatedAt", "available", "sales", "ratingAverage"),
        *("displayGroup", "variation", "states", "categoryTree", "categoriesRo", "categoryIds", "optionIds"),
        *("propertyIds", "tagIds", "streamIds", "streams", "searchKeywords", "cheapestPrice"),
        *("crossSellingAssignedProducts", "customFieldSets", "customFieldSetSelectionActive"),
    }
)
"""The other keys of a product's row in a file. Any key beyond these, such as a plugin's, is reported."""
_OWN_EXTENSIONS = ("foreignKeys", "internal_mapping_storage", "search")
_snake = cache(to_snake)


def report_unread_fields(family: ProductRow, shop: Shop, losses: Losses) -> None:
    found: Json = {}
    for row in family.family:
        found = _values("product", row) | dict(_unknown(row)) | found
        for entity, part in _parts(row):
            found = _values(entity, part) | found
    for entity, id_ in dict.fromkeys(key for row in family.family for key in _references(row, shop)):
        if (entity, id_) not in shop.unread:
            shop.unread[entity, id_] = _shared_values(entity, shop.rows[entity][id_], shop)
        found = shop.unread[entity, id_] | found
    for name in sorted(found):
        report_unread(losses, name, plain(found[name]))


def _unknown(row: ProductRow) -> Iterator[tuple[str, Any]]:
    for name, value in (row.model_extra or {}).items():
        if name == "extensions" and isinstance(value, dict):
            added = ((key, item) for key, item in value.items() if key not in _OWN_EXTENSIONS)
            yield from ((f"extensions.{key}", item) for key, item in added if has_value(item))
        elif name not in _ACCOUNTED_FOR and not name.endswith("VersionId") and has_value(value):
            yield name, value


def _parts(row: ProductRow) -> Iterator[tuple[str, Row]]:
    yield from (("product_price", price) for price in row.prices or ())
    yield from (("product_configurator_setting", setting) for setting in row.configurator_settings)
    yield from (("seo_url", url) for url in row.seo_urls or ())
    for entry in row.media or ():
        yield "product_media", entry
        if entry.media:
            yield "media", entry.media


def _references(row: ProductRow, shop: Shop) -> Iterator[tuple[str, str]]:
    """List the shared rows that a product shows, with the groups of its options and all its categories."""
    options = [option.id for option in (*(row.properties or ()), *(row.options or ()))]
    known = shop.rows["property_group_option"]
    assigned = filter(None, (shop.categories.by_id.get(category.id) for category in row.categories or ()))
    ids: Mapping[str, list[Any]] = {
        "tax": [row.tax_id],
        "rule": [price.rule_id for price in row.prices or ()],
        "unit": [row.unit_id],
        "delivery_time": [row.delivery_time_id],
        "product_manufacturer": [row.manufacturer_id],
        "property_group_option": options,
        "property_group": [known[id_].group_id for id_ in options if id_ in known],
        "category": [shop.categories.id_for(node.key) for each in assigned for node in each.lineage],
    }
    return ((entity, id_) for entity in ids for id_ in ids[entity] if id_ in shop.rows[entity])


def _shared_values(entity: str, row: Row, shop: Shop) -> Json:
    found = _values(entity, row)
    if isinstance(row, CategoryRow) and row.cms_page_id:
        categories = shop.rows["category"].values()
        if not any(each.cms_page_id_switched and each.cms_page_id == row.cms_page_id for each in categories):
            found["categories.cmsPageId"] = row.cms_page_id
    for condition in (row.conditions or ()) if isinstance(row, RuleRow) else ():
        found |= _values("rule_condition", condition)
    if isinstance(row, TaxRow) and (rates := list(_regional_or_future_rates(row, shop))):
        found["tax.rules"] = ", ".join(rates)
    return found


def _regional_or_future_rates(tax: TaxRow, shop: Shop) -> Iterator[str]:
    now = datetime.now(UTC).isoformat()
    for rule in tax.rules:
        kind = shop.rows["tax_rule_type"].get(rule.tax_rule_type_id)
        country = shop.rows["country"].get(rule.country_id)
        if not (kind and country and kind.technical_name == WHOLE_COUNTRY) or (rule.active_from or "") > now:
            yield f"{country.iso if country else rule.country_id}: {rule.tax_rate} %"


def _values(entity: str, row: Row) -> Json:
    """Return the row's unread fields that hold more than a default, in any language."""
    prefix, found = "" if entity == "product" else f"{_NAMES.get(entity, entity)}.", {}
    for name in UNREAD[entity]:
        for holder in (row, *getattr(row, "translations", ())):
            value = (holder.model_extra or {}).get(name, vars(holder).get(_snake(name)))
            if name == "customFields" and isinstance(value, dict):
                value = {key: item for key, item in value.items() if not key.startswith("catalog_sync_")}
            if value is not None and has_value(value) and value not in _DEFAULTS.get(name, ()):
                found[prefix + name] = value
                break
    return found
