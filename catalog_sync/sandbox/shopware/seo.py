"""SEO URLs: the generated ones and those set by hand."""

import re
import unicodedata
from collections.abc import Iterator

from catalog_sync.sandbox.shopware import errors
from catalog_sync.sandbox.shopware.schema import Row
from catalog_sync.sandbox.shopware.shop import HEADLESS_TYPE, Context, Shop, is_id, new_id, timestamp
from catalog_sync.sandbox.shopware.validators import check_seo_path
from catalog_sync.sandbox.shopware.view import View

_PRODUCT_ROUTE = "frontend.detail.page"
_CATEGORY_ROUTE = "frontend.navigation.page"
_ROUTES = {_PRODUCT_ROUTE: "product", _CATEGORY_ROUTE: "category"}
_SPELT_OUT = str.maketrans(
    {"ä": "ae", "ö": "oe", "ü": "ue", "ß": "ss", "æ": "ae", "ø": "oe", "@": "at"}
    | {"Ä": "AE", "Ö": "OE", "Ü": "UE", "Æ": "AE", "Ø": "OE"}
)


def generate_for_products(shop: Shop, ids: list[str]) -> None:
    entity = shop.schema["product"]
    for view, channel in _audiences(shop):
        for key in ids:
            row = shop.store["product"].rows[key]
            shown_in = view.related(entity, row, entity.associations["visibilities"])
            if view.value(entity, row, "active") and any(
                v["salesChannelId"] == channel["id"] for v in shown_in
            ):
                path = f"{_slug(view.value(entity, row, 'name'))}/{_slug(row['productNumber'])}"
                _offer(view, channel, _PRODUCT_ROUTE, key, f"/detail/{key}", path)
            else:
                _mark_deleted(shop, key, channel["id"], True)


def generate_for_categories(shop: Shop, ids: list[str]) -> None:
    entity = shop.schema["category"]
    for view, channel in _audiences(shop):
        roots = [channel.get(f"{menu}CategoryId") for menu in ("navigation", "footer", "service")]
        for key in ids:
            row = shop.store["category"].rows[key]
            names = view.value(entity, row, "breadcrumb") or {}
            depth = next((at for at, ancestor in enumerate(names, 1) if ancestor in roots), None)
            below = list(names.values())[depth:] if depth else []
            if below and row.get("active") and row["type"] not in ("folder", "link"):
                path = "".join(f"{_slug(name)}/" for name in below)
                _offer(view, channel, _CATEGORY_ROUTE, key, f"/navigation/{key}", path)
            else:
                _mark_deleted(shop, key, channel["id"], True)


def retire(shop: Shop, ids: list[str]) -> None:
    """The URLs of deleted rows stay, and keep their paths occupied."""
    for _, channel in _audiences(shop):
        for key in ids:
            _mark_deleted(shop, key, channel["id"], True)


def set_canonical(shop: Shop, context: Context, body: Row) -> None:
    """The language is the request header's; a `languageId` in the body is ignored."""
    _check(shop, body)
    channel = shop.store["sales_channel"].rows[body["salesChannelId"]]
    if channel["typeId"] == HEADLESS_TYPE and not shop.release.headless_seo_urls:
        return
    names = ("foreignKey", "routeName", "pathInfo", "salesChannelId")
    url = {name: body[name] for name in names} | {
        "languageId": context.languages[0],
        "seoPathInfo": body["seoPathInfo"].lstrip("/"),
        "isCanonical": None if body.get("isCanonical") is False else True,
        "isModified": body.get("isModified") is not False,
    }
    with shop.store.transaction():
        _persist(shop, url)


def _check(shop: Shop, body: Row) -> None:
    if not body.get("routeName"):
        raise errors.refusal(400, "FRAMEWORK__ROUTE_NAME_PARAMETER_IS_MISSING", "The routeName is missing.")
    entity = _ROUTES.get(str(body["routeName"]))
    if entity is None:
        raise errors.refusal(
            404, "FRAMEWORK__SEO_URL_ROUTE_NOT_FOUND", f'No route is named "{body["routeName"]}".'
        )
    problems = [
        errors.violation(
            "VIOLATION::IS_BLANK_ERROR", "This value must be a text that is not blank.", f"/{name}"
        )
        for name in ("foreignKey", "pathInfo", "seoPathInfo", "salesChannelId")
        if not body.get(name) or not isinstance(body[name], str)
    ]
    for name, target in (("foreignKey", entity), ("salesChannelId", "sales_channel")):
        if not problems and not is_id(body[name]):
            raise errors.invalid_id(body[name])
        if not problems and body[name] not in shop.store[target].rows:
            detail = f'There is no {target} with id "{body[name]}".'
            problems.append(errors.violation("VIOLATION::ENTITY_DOES_NOT_EXISTS", detail, f"/{name}"))
    if problems := problems or list(check_seo_path(shop, body, "")):
        raise errors.ApiError(*problems)
    if len(body["seoPathInfo"]) > 750:
        raise errors.crash("SQLSTATE[22001]: 1406 Data too long for column 'seo_path_info'", "1406")


def _audiences(shop: Shop) -> Iterator[tuple[View, Row]]:
    """URLs are generated for the languages of a channel's domains, not for all of its languages."""
    domains = shop.store["sales_channel_domain"].rows.values()
    for channel_id, language in dict.fromkeys((row["salesChannelId"], row["languageId"]) for row in domains):
        channel = shop.store["sales_channel"].rows[channel_id]
        if channel.get("active") and (channel["typeId"] != HEADLESS_TYPE or shop.release.headless_seo_urls):
            yield View(shop, Context(shop.fallbacks(language), inheritance=True)), channel


def _offer(view: View, channel: Row, route: str, key: str, target: str, path: str) -> None:
    url = {
        "foreignKey": key,
        "routeName": route,
        "pathInfo": target,
        "salesChannelId": channel["id"],
        "languageId": view.context.languages[0],
        "seoPathInfo": path.lstrip("/"),
        "isCanonical": True,
        "isModified": False,
    }
    _persist(view.shop, url)


def _persist(shop: Shop, url: Row) -> None:
    table = shop.store["seo_url"]

    def alike(column: str) -> list[Row]:
        rows = table.where(column, url[column])
        return [
            row
            for row in rows
            if all(row.get(name) == url[name] for name in ("salesChannelId", "languageId"))
        ]

    _mark_deleted(shop, url["foreignKey"], url["salesChannelId"], False)
    for current in alike("foreignKey"):
        if current.get("isCanonical") and current["routeName"] == url["routeName"]:
            if current["seoPathInfo"] == url["seoPathInfo"] or (
                current.get("isModified") and not url["isModified"]
            ):
                return
            table.update(current["id"], {"isCanonical": None})
    # Shopware writes with REPLACE, so whoever had the path loses it without a word.
    for holder in alike("seoPathInfo"):
        table.remove(holder["id"])
    table.put(url | {"id": new_id(), "isDeleted": False, "createdAt": timestamp()})


def _mark_deleted(shop: Shop, key: str, channel_id: str, is_deleted: bool) -> None:
    for row in shop.store["seo_url"].where("foreignKey", key):
        if row.get("salesChannelId") == channel_id and row.get("isDeleted") != is_deleted:
            shop.store["seo_url"].update(row["id"], {"isDeleted": is_deleted})


def _slug(text: str | None) -> str:
    letters = unicodedata.normalize("NFKD", (text or "").translate(_SPELT_OUT))
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.sub(r"[^A-Za-z0-9.]+", "-", plain).strip("-")
