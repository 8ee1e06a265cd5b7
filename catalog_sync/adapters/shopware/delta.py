"""Which products have changed. Much that shows on a product leaves the product's own timestamps alone."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime

from catalog_sync.adapters.shopware.client import Client
from catalog_sync.adapters.shopware.reader import Reader
from catalog_sync.adapters.shopware.rows import DETAIL_ROUTE, Json
from catalog_sync.errors import AccessError

_SHARED = {
    "property_group_option": ("options.id", "properties.id"),
    "product_manufacturer": ("manufacturerId",),
    "tax": ("taxId",),
    "media": ("media.mediaId",),
    "category": ("categories.id",),
}
"""By entity, the fields through which products refer to it."""
_RELATED = {"property_group_option": ("group.updatedAt",), "tax": ("rules.createdAt", "rules.updatedAt")}
"""Timestamps of other rows that count as the entity's own. Asked for with it, they cost no request."""
_FAMILY: Json = {"includes": {"product": ["id", "parentId", "autoIncrement"]}}


def changed(client: Client, reader: Reader, since: datetime, until: datetime | None) -> Iterator[str]:
    def within(*fields: str) -> Json:
        # Shopware ignores an offset.
        limits = {
            name: f"{moment.astimezone(UTC):%Y-%m-%d %H:%M:%S.%f}"[:-3]
            for name, moment in (("gte", since), ("lte", until))
            if moment
        }
        ranges = [{"type": "range", "field": field, "parameters": limits} for field in fields]
        return {"type": "multi", "operator": "or", "queries": ranges}

    def column(entity: str, name: str, *filters: Json) -> set[str]:
        criteria = {"filter": list(filters), "includes": {entity: [name]}}
        return {row[name] for row in client.search_all(entity, criteria) if row.get(name)}

    yield from families(client, within("updatedAt", "createdAt"))
    for entity, fields in _SHARED.items():
        ids = column(entity, "id", within("updatedAt", *_RELATED.get(entity, ())))
        for field in fields:
            yield from _having(client, field, _with_descendants(reader, ids) if entity == "category" else ids)
    is_ours = {"type": "equals", "field": "routeName", "value": DETAIL_ROUTE}
    rows = column("seo_url", "foreignKey", is_ours, within("updatedAt", "createdAt"))
    # An order lowers the stock. Without the right to see orders, only a full pass notices.
    with suppress(AccessError):
        rows |= column("order_line_item", "productId", within("createdAt", "updatedAt", "order.updatedAt"))
    yield from _having(client, "id", rows)


def families(client: Client, *filters: Json) -> Iterator[str]:
    """The family of each row that passes. Paged by `autoIncrement`, so that a deletion shifts nothing."""
    last, is_full = 0, True
    while is_full:
        after = {"type": "range", "field": "autoIncrement", "parameters": {"gt": last}}
        criteria = {**_FAMILY, "filter": [*filters, after], "sort": [{"field": "autoIncrement"}]}
        page, is_full = client.search("product", criteria)
        yield from (row.get("parentId") or row["id"] for row in page)
        last = max((row["autoIncrement"] for row in page), default=last)


def _having(client: Client, field: str, values: set[str]) -> Iterator[str]:
    return (row.get("parentId") or row["id"] for row in client.search_any("product", field, values, _FAMILY))


def _with_descendants(reader: Reader, ids: set[str]) -> set[str]:
    found, level = set(ids), ids
    while level:
        level = {row.id for row in reader.shop.rows["category"].values() if row.parent_id in level} - found
        found |= level
    return found
