"""Sales channels, and what is published on them."""

from catalog_sync.sandbox.shopify import products
from catalog_sync.sandbox.shopify.calls import Call, Resolvers
from catalog_sync.sandbox.shopify.errors import reject
from catalog_sync.sandbox.shopify.handles import normalised
from catalog_sync.sandbox.shopify.paging import Connection, counted, page, sorted_page
from catalog_sync.sandbox.shopify.records import AppCatalog, Json, Page, Product, Publication, Record, Variant
from catalog_sync.sandbox.shopify.shop import DOMAIN, Shop

resolvers = Resolvers()


def _of_type(shop: Shop, catalog_type: str | None) -> list[Publication]:
    if catalog_type == "MARKET" and not shop.switches.market_selection:
        return []
    return [each for each in shop.all(Publication) if each.catalog_type == (catalog_type or "APP")]


def _is_published(shop: Shop, item: Page | Variant, publication: Publication | None) -> bool:
    """A draft remembers its channels, but is on none of them."""
    if isinstance(item, Variant):
        return publication not in item.withheld and _is_published(shop, item.product, publication)
    if publication not in item.published or (
        isinstance(item, Product) and item.status in ("DRAFT", "ARCHIVED")
    ):
        return False
    return publication is not None and item.published[publication] <= shop.now()


def _listed(item: Page | Variant, call: Call) -> list[Json]:
    owner, withheld = (item.product, item.withheld) if isinstance(item, Variant) else (item, set())
    entries = [
        {
            "publication": publication,
            "publishable": item,
            "isPublished": _is_published(call.shop, item, publication),
            "publishDate": since,
        }
        for publication, since in owner.published.items()
        if publication.catalog_type == (call.args.get("catalogType") or "APP") and publication not in withheld
    ]
    return [entry for entry in entries if entry["isPublished"] or not call.args["onlyPublished"]]


def _unpublished(item: Page, call: Call) -> Connection:
    return sorted_page((p for p in _of_type(call.shop, "APP") if not _is_published(call.shop, item, p)), call)


def _online_since(product: Product, call: Call) -> int | None:
    store = call.shop.all(Publication)[0]
    return product.published[store] if _is_published(call.shop, product, store) else None


def _address(product: Product, _call: Call) -> str:
    return f"https://{DOMAIN}/products/{product.handle}"


def _chosen(call: Call) -> tuple[Page | Variant, list[tuple[Publication, int | None]]]:
    item = call.shop.find(Record, call.args["id"])
    if not isinstance(item, Page | Variant):
        reject(["id"], "No such product, variant or collection.")
    chosen = []
    for index, entry in enumerate(call.args["input"]):
        publication = call.shop.find(Publication, entry.get("publicationId"))
        if publication is None:
            reject(["input", index, "publicationId"], "No such publication.", publishable=item)
        since = entry.get("publishDate")
        if since and since > call.shop.now() and not publication.supports_future_publishing:
            reject(
                ["input", index, "publishDate"],
                "The channel cannot publish at a later time.",
                publishable=item,
            )
        chosen.append((publication, since))
    return item, chosen


@resolvers.mutation("publishablePublish")
def _publish(call: Call) -> Json:
    item, chosen = _chosen(call)
    now = call.shop.now()
    for publication, since in chosen:
        if isinstance(item, Variant):
            item.withheld.discard(publication)
        else:
            item.published[publication] = since or min(item.published.get(publication, now), now)
    return {"publishable": item}


@resolvers.mutation("publishableUnpublish")
def _unpublish(call: Call) -> Json:
    item, chosen = _chosen(call)
    for publication, _ in chosen:
        if isinstance(item, Variant):
            item.withheld.add(publication)
        else:
            item.published.pop(publication, None)
    return {"publishable": item}


def _app(publication: Publication) -> Json:
    handle = normalised(publication.name).replace("-", "_")
    return {"id": f"gid://shopify/App/{publication.number}", "title": publication.name, "handle": handle}


def _channels(publication: Publication, call: Call) -> Connection:
    app = _app(publication)
    channel = {"id": f"gid://shopify/Channel/{publication.number}", "name": publication.name, "app": app}
    return page([{**channel, "handle": app["handle"]}], call)


def _products(publication: Publication, call: Call) -> Connection:
    published = (p for p in call.shop.all(Product) if _is_published(call.shop, p, publication))
    return products.SEARCH.page_among(call, published)


def _publications(call: Call) -> Connection:
    return sorted_page(_of_type(call.shop, call.args.get("catalogType")), call)


resolvers.lookups(publication=Publication)
resolvers.queries(publications=_publications)
resolvers.fields("Publication", Publication, channels=_channels, products=_products)
resolvers.fields(
    "AppCatalog", AppCatalog, apps=lambda c, call: page([_app(c.publication)] if c.publication else [], call)
)
resolvers.fields(
    "Publishable",
    Page,
    publishedOnPublication=lambda item, call: _is_published(
        call.shop, item, call.shop.find(Publication, call.args["publicationId"])
    ),
    resourcePublications=lambda item, call: page(_listed(item, call), call),
    resourcePublicationsV2=lambda item, call: page(_listed(item, call), call),
    resourcePublicationsCount=lambda item, call: counted(_listed(item, call)),
    unpublishedPublications=_unpublished,
)
resolvers.fields(
    "Product",
    Product,
    publishedAt=_online_since,
    onlineStoreUrl=lambda product, call: _address(product, call) if _online_since(product, call) else None,
    onlineStorePreviewUrl=_address,
)
