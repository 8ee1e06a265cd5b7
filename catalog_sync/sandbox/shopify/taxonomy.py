"""Product categories. The sandbox knows the form of their ids, but not their names."""

import re

from catalog_sync.sandbox.shopify.calls import Call, Resolvers
from catalog_sync.sandbox.shopify.errors import failure
from catalog_sync.sandbox.shopify.paging import Connection, page
from catalog_sync.sandbox.shopify.records import Json

resolvers = Resolvers()

_PREFIX = "gid://shopify/TaxonomyCategory/"
_CODE = re.compile(r"(?!zz)[a-z]{2}(-[1-9][0-9]?){0,7}")


def category(global_id: str | None) -> Json | None:
    if global_id is None:
        return None
    code = global_id.removeprefix(_PREFIX)
    if code == global_id or not _CODE.fullmatch(code):
        raise failure(f"{global_id} is not a category of the taxonomy.", "INVALID_PRODUCT_TAXONOMY_NODE_ID")
    steps = code.split("-")
    lineage = ["-".join(steps[:depth]) for depth in range(1, len(steps) + 1)]
    ancestors = [_PREFIX + ancestor for ancestor in reversed(lineage[:-1])]
    return {
        "id": global_id,
        "name": code,
        "fullName": " > ".join(lineage),
        "level": len(lineage),
        "isRoot": not ancestors,
        "isLeaf": True,
        "isArchived": False,
        "parentId": ancestors[0] if ancestors else None,
        "ancestorIds": ancestors,
        "childrenIds": [],
    }


def _no_categories(_taxonomy: object, call: Call) -> Connection:
    return page([], call)


resolvers.queries(taxonomy=lambda _: {})
resolvers.fields("Taxonomy", dict, categories=_no_categories)
