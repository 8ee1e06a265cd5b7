"""Finding products' ids. A miss here makes a duplicate, so nothing rests on the search index alone."""

from collections.abc import Collection, Mapping
from datetime import datetime

from catalog_sync.adapters.shopify.client import PAGING_LIMIT, SEARCH_LAG, Client, any_of, chunks, next_cursor
from catalog_sync.adapters.shopify.handles import as_handle, made_up_handle
from catalog_sync.adapters.shopify.nodes import Json
from catalog_sync.adapters.shopify.overview import Overview
from catalog_sync.adapters.shopify.shop import custom_id
from catalog_sync.canonical.identity import fold_sku

_SKUS_PER_SEARCH = 50


class Finder:
    def __init__(self, client: Client, overview: Overview) -> None:
        self._client, self._overview = client, overview
        self._latest: dict[str, set[str]] = {}
        """The SKUs of products that the index may not know yet, by product."""
        self._listed_at: datetime | None = None
        self._knows_all = False
        self._handles: dict[str, str] = {}
        """Those of the products that were sent without a custom id, by the id proposed."""

    def _has_custom_ids(self) -> bool:
        if not self._overview.shop.has_custom_ids:
            # Another worker may have made it since.
            self._overview.refresh_definitions()
        return self._overview.shop.has_custom_ids

    def created_as(self, proposed: Collection[str]) -> dict[str, str]:
        """The shop's id for each of these ids that a product was created under."""
        if not proposed:
            return {}
        if self._has_custom_ids():
            return self._identified({id_: {"customId": custom_id(id_)} for id_ in proposed})
        return self.recognize({id_: self._handles.get(id_) or made_up_handle(id_) for id_ in proposed})

    def expect(self, handles: Mapping[str, str]) -> None:
        """Note the handles under which products are about to be created, in case the answer is lost."""
        self._handles |= handles

    def recognize(self, handles: Mapping[str, str]) -> dict[str, str]:
        """Return the shop's id for each proposed id whose handle has the product that was created under it.

        This needs no custom id.
        """
        nodes = self._client.query_each("CreatedUnderHandle", [{"handle": each} for each in handles.values()])
        return {
            proposed: node["id"]
            for proposed, node in zip(handles, nodes, strict=True)
            if node and (node["metafield"] or {}).get("value") == proposed
        }

    def with_handles(self, names: Collection[str]) -> set[str]:
        handles = sorted(filter(None, set(map(as_handle, names))))
        return set(self._identified({handle: {"handle": handle} for handle in handles}).values())

    def with_skus(self, skus: Collection[str]) -> set[str]:
        if not skus:
            return set()
        self._list_latest()
        folded = set(map(fold_sku, skus))
        found = {id_ for id_, held in self._latest.items() if not held.isdisjoint(folded)}
        for part in () if self._knows_all else chunks(sorted(skus), _SKUS_PER_SEARCH):
            found.update(node["id"] for node in self._client.pages("ProductIds", query=any_of("sku", part)))
        return found

    def _identified(self, identifiers: dict[str, Json]) -> dict[str, str]:
        calls = [{"identifier": each} for each in identifiers.values()]
        found = self._client.query_each("ProductByIdentifier", calls)
        return {name: node["id"] for name, node in zip(identifiers, found, strict=True) if node}

    def _list_latest(self) -> None:
        started_at = self._client.shop_time
        horizon = max(filter(None, (self._listed_at, started_at - SEARCH_LAG)))
        for rank, node in enumerate(self._client.pages("LatestSkus"), 1):
            if datetime.fromisoformat(node["updatedAt"]) < horizon or rank >= PAGING_LIMIT:
                # What changed between two listings that are far apart is left to the index.
                self._knows_all &= horizon == self._listed_at and rank < PAGING_LIMIT
                break
            variants, after = node["variants"]["nodes"], next_cursor(node["variants"])
            more = self._client.pages("SkusOf", after, id=node["id"]) if after else ()
            self._latest[node["id"]] = {fold_sku(each["sku"]) for each in (*variants, *more) if each["sku"]}
        else:
            self._knows_all = True
        self._listed_at = started_at
