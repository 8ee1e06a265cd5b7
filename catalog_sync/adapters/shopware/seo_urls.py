"""Slugs, as the SEO URLs that a merchant set. Those that Shopware generates are its own business."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from urllib.parse import quote, unquote

from catalog_sync.adapters.shopware.rows import DETAIL_ROUTE, ProductRow, SeoUrlRow
from catalog_sync.adapters.shopware.shared import settings
from catalog_sync.adapters.shopware.shop import Shop
from catalog_sync.adapters.shopware.writes import Writes
from catalog_sync.canonical import LossKind
from catalog_sync.canonical.base import Localized
from catalog_sync.canonical.identity import derive_id, fold_sku
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.presentation import Presentation

Paths = dict[tuple[str, str], str]
"""By sales channel id and language id."""
LONGEST_PATH = 750
_UNSAFE = re.compile(r"[^!-~]+")
_ESCAPED = re.compile(r"(?:%20|%[89a-f][0-9a-f])+", re.IGNORECASE)
_REFUSED = r"[#\\\x00-\x1f\x7f]|%(?![0-9A-Fa-f]{2})"
"""No browser sends these as part of a path, and Shopware 6.7 refuses them."""
_UNREACHABLE = re.compile(rf"{_REFUSED}|\?|(?<![^/])\.\.?(?![^/])")
"""A question mark starts the query too, and browsers resolve the steps "." and ".." themselves."""
_OWN_PAGES = (
    *("account", "admin", "api", "bundles", "checkout", "maintenance", "media", "sitemap", "store-api"),
    *("theme", "thumbnail", "widgets", "wishlist", "_wdt", "_profiler", "_error"),
)
_OWN_FOLDERS = ("app-system", "customer-group-registration", "landingPage", "quickview")
_OWN_PATHS = (
    *("search", "suggest", r"sitemap\.xml", r"robots\.txt", r"index\.php", r"sw-domain-hash\.html"),
    *("newsletter-subscribe", "basic-captcha(-validate)?", "registration/confirm", "installer.*"),
    *("cookie/(offcanvas|permission)", "form/(contact|newsletter)", "payment/finalize-transaction.*"),
    *("(detail|navigation|product)/[0-9a-f]{32}(/.*)?", "storefront/script/.*"),
)
_RESERVED = re.compile(
    "|".join(
        [*_OWN_PATHS, *(f"{each}(/.*)?" for each in _OWN_PAGES), *(f"{each}/.+" for each in _OWN_FOLDERS)]
    ),
    re.IGNORECASE,
)
_ASIDE = "products/"


def as_requested(path: str) -> str:
    """Shopware looks a path up as the browser sends it, so one that is stored with an "ü" answers 404."""
    return _UNSAFE.sub(lambda match: quote(match[0]), path.lstrip("/"))


def as_redirected(path: str) -> str:
    """Spell another shop's path as a browser requests it, including what Shopware would refuse."""
    return re.sub(_REFUSED, lambda match: quote(match[0]), as_requested(path))


def is_reserved(path: str) -> bool:
    """Tell whether the storefront serves this path itself. A SEO URL would hide that page, or be hidden."""
    return _RESERVED.fullmatch(path.strip("/")) is not None


def readable(path: str) -> str:
    """The inverse of `as_requested`."""

    def text(match: re.Match[str]) -> str:
        try:
            return unquote(match[0], errors="strict")
        except UnicodeDecodeError:
            return match[0]

    return _ESCAPED.sub(text, path)


def admit_paths(paths: Localized, losses: Losses) -> Localized:
    admitted = {}
    for locale, slug in paths.items():
        given = readable(slug.lstrip("/"))
        path = _UNREACHABLE.sub("-", given)
        if path != given:
            reason = "it has characters that cannot be part of a path, so hyphens took their place"
            losses.add(LossKind.ADJUSTED, "slug", given, reason, "Change it in the source.")
        if is_reserved(path):
            path = _ASIDE + path
            reason = f'the storefront has a page of its own at this path, so "{_ASIDE}" was put before it'
            losses.add(LossKind.ADJUSTED, "slug", given, reason, "Change it in the source.")
        whole = path
        while len(as_requested(path)) > LONGEST_PATH or _UNREACHABLE.search(path):
            path = path[:-1]
        if path != whole:
            reason = f"it was cut to fit {LONGEST_PATH} characters when percent-encoded"
            losses.add(LossKind.ADJUSTED, "slug", whole, reason, "Shorten it in the source.")
        if path:
            admitted[locale] = path
    return admitted


def decode_paths(row: ProductRow, shop: Shop) -> tuple[Localized, dict[str, Localized]]:
    """The main storefront's paths, and the other channels' by channel."""
    by_channel: dict[str, Localized] = defaultdict(dict)
    for url in _canonical(row.seo_urls):
        if (
            url.is_modified
            and url.sales_channel_id in shop.channels.by_id
            and url.language_id in shop.locales
        ):
            by_channel[url.sales_channel_id][shop.locales[url.language_id]] = readable(url.seo_path_info)
    main = by_channel.pop(shop.main_channel or "", {})
    return main, {shop.channels.by_id[id_]: paths for id_, paths in by_channel.items()}


def changed_paths(
    wanted: Presentation, current: Presentation, shop: Shop
) -> Mapping[tuple[str, str], str | None]:
    before, after = _paths(current, shop), _paths(wanted, shop)
    return {
        place: after.get(place)
        for place in sorted(before.keys() | after.keys())
        if before.get(place) != after.get(place)
    }


def write_paths(
    changes: Mapping[tuple[str, str], str | None],
    row_id: str,
    stored: ProductRow | None,
    holders: Sequence[SeoUrlRow],
    shop: Shop,
    writes: Writes,
    losses: Losses,
) -> None:
    """`holders` are the shop's URLs that have one of the new paths already, or were left by a deleted row.

    This does by hand what the action `seo-url/canonical` does, which would take a path from another page.
    """
    own = stored.seo_urls if stored else [url for url in holders if url.foreign_key == row_id]
    canonical = {(url.sales_channel_id, url.language_id): url for url in _canonical(own)}
    held = {(url.sales_channel_id, url.language_id, fold_sku(url.seo_path_info)): url for url in holders}
    for (channel, language), path in changes.items():
        old = canonical.get((channel, language))
        if old and is_reserved(old.seo_path_info) and fold_sku(old.seo_path_info) != fold_sku(path or ""):
            # Even as a redirect it would hide the storefront's page. Deleting it takes another privilege.
            moved = {"seoPathInfo": _ASIDE + old.id, "isCanonical": None}
            writes.releases["seo_url"].append({"id": old.id, **moved})
            old = None
        if path is None:
            if old:
                writes.upsert("seo_url", old.id, {"isModified": False})
            continue
        holder = held.get((channel, language, fold_sku(path)))
        if holder and holder.foreign_key != row_id and holder.is_canonical and not holder.is_deleted:
            reason = "another page of the shop has this URL"
            losses.add(LossKind.KEPT, "slug", readable(path), reason, "Give one of the two another URL.")
            continue
        if old and (holder is None or holder.id != old.id):
            # It stays, and redirects to the new one.
            writes.releases["seo_url"].append({"id": old.id, "isCanonical": None})
        columns = {
            "salesChannelId": channel,
            "languageId": language,
            "foreignKey": row_id,
            "routeName": DETAIL_ROUTE,
            "pathInfo": f"/detail/{row_id}",
            "seoPathInfo": path,
            "isCanonical": True,
            "isModified": True,
            "isDeleted": False,
        }
        writes.upsert(
            "seo_url", holder.id if holder else derive_id("seo_url", row_id, channel, language, path), columns
        )


def _canonical(urls: Iterable[SeoUrlRow] | None) -> list[SeoUrlRow]:
    return [url for url in urls or () if url.is_canonical and url.route_name == DETAIL_ROUTE]


def _paths(shown: Presentation, shop: Shop) -> Paths:
    by_channel = {
        shop.channels.id_for(name): paths for name, paths in settings(shown).get("seoUrls", {}).items()
    }
    if shop.main_channel:
        by_channel[shop.main_channel] = shown.slug
    return {
        (channel, shop.language_id(locale)): as_requested(path)
        for channel, paths in by_channel.items()
        for locale, path in paths.items()
    }
