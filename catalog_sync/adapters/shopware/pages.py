"""The main storefront's URLs, and redirects to them."""

from collections.abc import Sequence
from typing import NamedTuple

from catalog_sync.adapters.shopware.client import Client
from catalog_sync.adapters.shopware.reader import Reader
from catalog_sync.adapters.shopware.rows import DETAIL_ROUTE, Json, SeoUrlRow
from catalog_sync.adapters.shopware.seo_urls import LONGEST_PATH, as_requested, readable
from catalog_sync.adapters.shopware.shop import Shop
from catalog_sync.canonical import Product
from catalog_sync.canonical.identity import derive_id, fold_sku
from catalog_sync.canonical.redirect import Page, PageKind, Redirect
from catalog_sync.errors import OutcomeUnknown

_ATTEMPTS = 6


class _Route(NamedTuple):
    name: str
    path: str
    """Before the id. It works with or without a SEO URL."""


_ROUTES: dict[PageKind, _Route] = {
    "product": _Route(DETAIL_ROUTE, "/detail/"),
    "category": _Route("frontend.navigation.page", "/navigation/"),
}


def pages(products: Sequence[Product], reader: Reader) -> list[Page]:
    """A variant's page counts as its product's."""
    shop = reader.shop
    owners: dict[str, tuple[PageKind, str]] = {product.id: ("product", product.id) for product in products}
    for product in products:
        owners |= {variant.id: ("product", product.id) for variant in product.variants}
        nodes = (node for category in product.categories for node in category.lineage)
        owners |= {shop.categories.id_for(node.key): ("category", node.key) for node in nodes}
    ranks = {id_: rank for rank, id_ in enumerate(owners)}
    urls = [
        url
        for url in reader.seo_urls((), owners)
        if url.is_canonical and not url.is_deleted and _is_main(url, shop) and url.language_id in shop.locales
    ]
    found = [
        Page(*owners[str(url.foreign_key)], shop.locales[url.language_id], f"/{readable(url.seo_path_info)}")
        for url in sorted(urls, key=lambda url: ranks[str(url.foreign_key)])
    ]
    bare = set(owners.values()) - {(page.kind, page.id) for page in found}
    return found + [
        Page(kind, id_, shop.default_locale, _ROUTES[kind].path + _row_id(kind, id_, shop))
        for kind, id_ in sorted(bare)
    ]


def redirect(redirects: Sequence[Redirect], client: Client, reader: Reader) -> list[str | None]:
    """A URL that is not canonical answers 301 with the one that is."""
    if reader.shop.main_channel is None:
        return ["the shop has no storefront"] * len(redirects)
    fitting = [each for each in redirects if len(as_requested(each.old)) <= LONGEST_PATH]
    faults = dict(zip(fitting, _write(fitting, client, reader), strict=True))
    too_long = f"percent-encoded, the path has over {LONGEST_PATH} characters"
    return [faults.get(each, too_long) for each in redirects]


def _write(redirects: Sequence[Redirect], client: Client, reader: Reader) -> list[str | None]:
    shop, fault = reader.shop, "the shop did not answer"
    for _ in range(_ATTEMPTS):
        known = reader.seo_urls({as_requested(each.old) for each in redirects})
        held = {(url.language_id, fold_sku(url.seo_path_info)): url for url in known if _is_main(url, shop)}
        rows = [_row(each, shop) for each in redirects]
        holders = [held.get((row["languageId"], fold_sku(row["seoPathInfo"]))) for row in rows]
        missing = [row for row, holder in zip(rows, holders, strict=True) if holder is None]
        try:
            faults = (
                client.sync({"redirects": {"entity": "seo_url", "action": "upsert", "payload": missing}})
                if missing
                else []
            )
        except OutcomeUnknown:
            continue
        fault = f"Shopware refused it: {faults[0].detail}" if faults else ""
        if not any(each.is_contention for each in faults):
            break
    return [
        (fault or None)
        if holder is None
        else None
        if holder.foreign_key == row["foreignKey"]
        else "another page of the shop has this URL"
        for row, holder in zip(rows, holders, strict=True)
    ]


def _row(each: Redirect, shop: Shop) -> Json:
    route, id_, path = _ROUTES[each.kind], _row_id(each.kind, each.id, shop), as_requested(each.old)
    language = shop.language_id(each.locale if each.locale in shop.locales.values() else shop.default_locale)
    return {
        "id": derive_id("seo_url", id_, shop.main_channel or "", language, path),
        "salesChannelId": shop.main_channel,
        "languageId": language,
        "foreignKey": id_,
        "routeName": route.name,
        "pathInfo": route.path + id_,
        "seoPathInfo": path,
        "isCanonical": None,
        "isModified": True,
        "isDeleted": False,
    }


def _row_id(kind: PageKind, id_: str, shop: Shop) -> str:
    return id_ if kind == "product" else shop.categories.id_for(id_)


def _is_main(url: SeoUrlRow, shop: Shop) -> bool:
    return url.sales_channel_id in (None, shop.main_channel)
