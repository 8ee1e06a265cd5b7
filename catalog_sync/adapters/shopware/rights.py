"""The privileges that a sync needs."""

import logging
import re
from contextlib import suppress

from catalog_sync.adapters.shopware.client import Client
from catalog_sync.adapters.shopware.rows import Json
from catalog_sync.adapters.shopware.shop import TABLES
from catalog_sync.errors import AccessError

log = logging.getLogger(__name__)

_OWN_ROWS = (
    *("product", "product_price", "product_media", "product_visibility", "product_configurator_setting"),
    *("product_cross_selling", "product_cross_selling_assigned_products", "main_category"),
)
_LINKS = ("product_category", "product_property", "product_option", "product_tag")
_SHARED = (
    *("tax", "tax_rule", "rule", "rule_condition", "unit", "delivery_time", "custom_field", "tag", "media"),
    *("product_manufacturer", "category", "property_group", "property_group_option", "seo_url"),
)
_FIELD_SETS = ("custom_field_set", "custom_field_set_relation")
_TRANSLATED = (
    *("product", "media", "product_cross_selling"),
    *(entity for entity, table in TABLES.items() if "translations" in table.associations),
)
_TO_READ = tuple(
    dict.fromkeys((*TABLES, "locale", "sales_channel_domain", *_OWN_ROWS, *_SHARED, "product_download"))
)
_TO_READ_IN_A_TARGET = (*_TO_READ, "media_default_folder", "media_folder")
_TO_WRITE = (
    *(f"{entity}:{action}" for entity in _OWN_ROWS for action in ("create", "update", "delete")),
    *(f"{entity}:{action}" for entity in _LINKS for action in ("create", "delete")),
    *(f"{entity}:{action}" for entity in (*_SHARED, *_FIELD_SETS) for action in ("create", "update")),
    # An upload that fails leaves an empty row.
    "media:delete",
)


def privileges(*, to_write: bool) -> list[str]:
    entities = (*_read(to_write), *(f"{entity}_translation" for entity in _TRANSLATED))
    return [*(f"{entity}:read" for entity in entities), *(_TO_WRITE if to_write else ())]


def missing_rights(client: Client, access_key: str, *, to_write: bool) -> list[str]:
    """Only an integration that may read its own roles can tell, short of writing, what it may write."""
    needed = privileges(to_write=to_write)
    client.clock()
    with suppress(AccessError):
        for own in client.search_any(
            "integration", "accessKey", [access_key], {"associations": {"aclRoles": {}}}
        ):
            granted = {privilege for role in own.get("aclRoles") or () for privilege in role["privileges"]}
            return [] if own.get("admin") else [privilege for privilege in needed if privilege not in granted]
    if to_write:
        log.warning(
            "%s: the rights to write are not checked. That takes integration:read and acl_role:read.",
            client.place,
        )
    refused = {privilege for entity in _read(to_write) for privilege in _refused(client, entity)}
    return [privilege for privilege in needed if privilege in refused]


def _read(to_write: bool) -> tuple[str, ...]:
    return _TO_READ_IN_A_TARGET if to_write else _TO_READ


def _refused(client: Client, entity: str) -> list[str]:
    associations: Json = {"associations": {"translations": {}}} if entity in _TRANSLATED else {}
    try:
        client.search(entity, {"includes": {entity: ["id"]}, **associations}, 1)
    except AccessError as refusal:
        return re.findall(r"\w+:read", str(refusal))
    return []
