"""Which products changed. A product's `updatedAt` misses some of its parts, so those are asked apart."""

from collections.abc import Iterator
from datetime import UTC, datetime
from itertools import islice

from catalog_sync.adapters.shopify.client import PAGING_LIMIT, SEARCH_LAG, Client, Vanished
from catalog_sync.adapters.shopify.nodes import Json, number_of


def changed(client: Client, since: datetime, until: datetime | None) -> Iterator[str]:
    # Shopify's times are whole seconds.
    since = since.replace(microsecond=0)
    span = f"updated_at:>='{_stamp(since)}'" + (f" AND updated_at:<='{_stamp(until)}'" if until else "")
    yield from _not_indexed_yet(client, since, until)
    yield from (node["id"] for node in _found(client, "ProductIds", span))
    yield from (node["product"]["id"] for node in _found(client, "VariantOwners", span))
    for item in _found(client, "ItemOwners", span):
        yield from (variant["product"]["id"] for variant in (item["variants"] or {}).get("nodes", ()))
    for collection in _found(client, "CollectionIds", span):
        try:
            yield from (
                node["id"] for node in islice(client.pages("MembersOf", id=collection["id"]), PAGING_LIMIT)
            )
        except Vanished:
            continue


def _not_indexed_yet(client: Client, since: datetime, until: datetime | None) -> Iterator[str]:
    for node in islice(client.pages("LatestProducts"), PAGING_LIMIT):
        moment = datetime.fromisoformat(node["updatedAt"])
        if moment < max(since, client.shop_time - SEARCH_LAG):
            return
        if until is None or moment <= until:
            yield node["id"]


def _found(client: Client, name: str, span: str) -> Iterator[Json]:
    """Paging has a limit, so a long search starts again after the last id that it gave."""
    query = span
    while True:
        count, last = 0, ""
        for node in islice(client.pages(name, query=query), PAGING_LIMIT):
            count, last = count + 1, node["id"]
            yield node
        if count < PAGING_LIMIT:
            return
        query = f"{span} AND id:>{number_of(last)}"


def _stamp(moment: datetime) -> str:
    return moment.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
