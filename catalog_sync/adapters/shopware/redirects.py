"""The main storefront's URLs, and redirects to them."""

from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import urlsplit

from catalog_sync.adapters.shopware.client import Client
from catalog_sync.adapters.shopware.reader import Reader
from catalog_sync.adapters.shopware.rows import DETAIL_ROUTE, SYSTEM_LANGUAGE, Json, SeoUrlRow
from catalog_sync.adapters.shopware.seo_urls import LONGEST_PATH, as_redirected, is_reserved, readable
from catalog_sync.adapters.shopware.shop import Shop
from catalog_sync.canonical import Product
from catalog_sync.canonical.identity import derive_id, fold_sku
from catalog_sync.canonical.redirect import Page, PageKind, Redirect
from catalog_sync.errors import OutcomeUnknown, Refusal

_ATTEMPTS = 6
_TAKEN = "another page of the shop has this URL"


class _Route(NamedTuple):
    name: str
    path: str
    """Before the id. It works with or without a SEO URL."""


_ROUTES: dict[PageKind, _Route] = {
    "product": _Route(DETAIL_ROUTE, "/detail/"),
    "category": _Route("frontend.navigation.page", "/navigation/"),
}


class _Domain(NamedTuple):
    """A domain decides a request's language, and its path is no part of a SEO URL."""

    path: str
    """Such as "/de", or empty."""
    language_id: str


def pages(products: Sequence[Product], reader: Reader) -> list[Page]:
    """A variant's page counts as its product's."""
    shop = reader.shop
    owners: dict[str, tuple[PageKind, str]] = {product.id: ("product", product.id) for product in products}
    for product in products:
        owners |= {variant.id: ("product", product.id) for variant in product.variants}
        nodes = (node for category in product.categories for node in category.lineage)
        owners |= {shop.categories.id_for(node.key): ("category", node.key) for node in nodes}
    ranks = {id_: rank for rank, id_ in enumerate(owners)}
    domains = _domains(reader)
    prefixes = {domain.language_id: domain.path for domain in reversed(domains)}
    urls = [
        url
        for url in reader.seo_urls((), owners)
        if url.is_canonical and not url.is_deleted and _is_main(url, shop) and url.language_id in prefixes
    ]
    found = [
        Page(
            *owners[str(url.foreign_key)],
            shop.locales[url.language_id],
            readable(f"{prefixes[url.language_id]}/{url.seo_path_info}"),
        )
        for url in sorted(urls, key=lambda url: ranks[str(url.foreign_key)])
    ]
    bare = set(owners.values()) - {(page.kind, page.id) for page in found}
    prefix, locale = readable(domains[0].path), shop.locales[domains[0].language_id]
    return found + [
        Page(kind, id_, locale, prefix + _ROUTES[kind].path + _row_id(kind, id_, shop))
        for kind, id_ in sorted(bare)
    ]


def redirect(redirects: Sequence[Redirect], client: Client, reader: Reader) -> list[str | None]:
    """A URL that is not canonical answers 301 with the one that is."""
    if reader.shop.main_channel is None:
        return ["the shop has no storefront"] * len(redirects)
    domains = _domains(reader)
    rows: dict[Redirect, Json] = {}
    faults: dict[Redirect, str | None] = {}
    for each in redirects:
        try:
            rows[each] = _row(each, domains, reader.shop)
        except Refusal as reason:
            faults[each] = str(reason)
    faults.update(zip(rows, _write(list(rows.values()), client, reader), strict=True))
    return [faults[each] for each in redirects]


def _write(rows: Sequence[Json], client: Client, reader: Reader) -> list[str | None]:
    places = [(row["languageId"], fold_sku(row["seoPathInfo"])) for row in rows]
    firsts = dict(reversed(list(zip(places, rows, strict=True))))
    fault: str | None = "the shop did not answer"
    for _ in range(_ATTEMPTS):
        held = {
            (url.language_id, fold_sku(url.seo_path_info)): url.foreign_key
            for url in reader.seo_urls({row["seoPathInfo"] for row in rows})
            if _is_main(url, reader.shop)
        }
        missing = {place: row for place, row in firsts.items() if place not in held}
        operation = {"entity": "seo_url", "action": "upsert", "payload": list(missing.values())}
        try:
            faults = client.sync({"redirects": operation}) if missing else []
        except OutcomeUnknown:
            continue
        if not faults:
            held |= {place: row["foreignKey"] for place, row in missing.items()}
            break
        fault = f"Shopware refused it: {faults[0].detail}"
        if not any(each.is_contention for each in faults):
            break

    def outcome(place: tuple[str, str], row: Json) -> str | None:
        if place not in held:
            return fault
        return None if held[place] == row["foreignKey"] else _TAKEN

    return list(map(outcome, places, rows))


def _domains(reader: Reader) -> list[_Domain]:
    """The shortest path first. A headless channel has no real ones, and is taken to serve every language."""
    known = reader.shop.locales
    addresses = [(urlsplit(row.url), row.language_id) for row in reader.domains if row.language_id in known]
    found = [_Domain(url.path.rstrip("/"), language) for url, language in addresses if url.netloc]
    return sorted(
        found or (_Domain("", language) for language in known),
        key=lambda domain: (len(domain.path), domain.language_id != SYSTEM_LANGUAGE, domain),
    )


def _row(each: Redirect, domains: Sequence[_Domain], shop: Shop) -> Json:
    old = f"/{as_redirected(each.old)}"
    serving = [domain for domain in domains if old.startswith(f"{domain.path}/")]
    if not serving:
        raise Refusal("the path lies outside the storefront's domains")
    prefix, language = max(
        serving, key=lambda domain: (len(domain.path), shop.locales[domain.language_id] == each.locale)
    )
    route, id_, path = _ROUTES[each.kind], _row_id(each.kind, each.id, shop), old.removeprefix(f"{prefix}/")
    if not path or is_reserved(path):
        raise Refusal(_TAKEN)
    if len(path) > LONGEST_PATH:
        raise Refusal(f"percent-encoded, the path has over {LONGEST_PATH} characters")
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
