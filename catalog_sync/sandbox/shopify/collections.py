"""Reading collections."""

from collections.abc import Callable
from typing import Any

from catalog_sync.sandbox.shopify import membership, pages
from catalog_sync.sandbox.shopify.calls import Call, Resolvers
from catalog_sync.sandbox.shopify.handles import holders
from catalog_sync.sandbox.shopify.paging import Connection, counted, order, page
from catalog_sync.sandbox.shopify.records import Collection, Product, Source
from catalog_sync.sandbox.shopify.search import Search

resolvers = Resolvers()

_SEARCH = Search(
    Collection,
    {
        "": lambda collection: [collection.title],
        "title": lambda collection: [collection.title],
        "handle": lambda collection: [collection.handle],
        "collection_type": lambda collection: ["smart" if collection.rule_set else "custom"],
    },
    {"handle": lambda shop, text: holders(shop, Collection, text)},
)
_ORDERS: dict[str, Callable[[Product], Any]] = {
    "ALPHA": lambda product: product.title.casefold(),
    "PRICE": lambda product: min(variant.price for variant in product.variants),
    "CREATED": lambda product: product.number,
}


def _products(collection: Collection, call: Call) -> Connection:
    shop, sort_key = call.shop, call.args.get("sortKey")
    members = membership.members(shop, collection)
    if sort_key != "COLLECTION_DEFAULT":
        key = order(call)
        return page(shop.listing((collection, sort_key), lambda: sorted(members, key=key)), call, key)
    name, _, direction = collection.sort_order.partition("_")
    if name not in _ORDERS:
        return page(members, call)
    descending = direction == "DESC"
    return page(
        shop.listing((collection, name), lambda: sorted(members, key=_ORDERS[name], reverse=descending)), call
    )


def _sources(collection: Collection, _call: Call) -> list[Source]:
    """A rule set of the older kind shows as one more source."""
    if not collection.rule_set:
        return collection.sources
    conditions = []
    for rule in collection.rule_set["rules"]:
        kind = f"CollectionSourceInclusionConditionProduct{rule['column'].title()}"
        relation = "NOT_TAGGED_WITH" if rule["relation"].startswith("NOT_") else "TAGGED_WITH"
        identity = {"__typename": kind, "id": f"gid://shopify/{kind}/{collection.number}"}
        conditions.append(
            identity | {"relation": relation, "matchType": "ANY", "values": [rule["condition"]]}
        )
    return [
        *collection.sources,
        Source(number=collection.number, title=collection.title, conditions=conditions),
    ]


def _holds(call: Call, collection: Collection | None, product: Product | None) -> bool:
    return product is not None and collection in membership.collections_of(call.shop, product)


resolvers.lookups(collection=Collection)
resolvers.queries(
    collectionByIdentifier=lambda call: pages.identified(call.shop, Collection, call.args["identifier"]),
    collections=_SEARCH.page,
    collectionsCount=_SEARCH.count,
)
resolvers.fields(
    "Collection",
    Collection,
    products=_products,
    sources=_sources,
    productsCount=lambda collection, call: counted(membership.members(call.shop, collection)),
    hasProduct=lambda collection, call: _holds(call, collection, call.shop.find(Product, call.args["id"])),
)
resolvers.fields(
    "Product",
    Product,
    collections=lambda product, call: _SEARCH.page_among(call, membership.collections_of(call.shop, product)),
    inCollection=lambda product, call: _holds(call, call.shop.find(Collection, call.args["id"]), product),
)
resolvers.fields("CollectionConditionsSource", Source, inclusion=lambda source, _: source)
resolvers.fields(
    "CollectionSourceInclusion", Source, selections=lambda source, call: page(list(source.selections), call)
)
resolvers.fields(
    "CollectionInclusionProductSelection",
    Product,
    product=lambda product, _: product,
    variantIds=lambda *_: None,
)
