"""What products and collections share: title, handle, description, SEO and metafields."""

import html
import re
from collections.abc import Iterator
from typing import TypeVar

from catalog_sync.sandbox.shopify import definitions, handles, metafields, redirects
from catalog_sync.sandbox.shopify.calls import Call, Resolvers, assign
from catalog_sync.sandbox.shopify.errors import Problem, failure, too_long, under
from catalog_sync.sandbox.shopify.records import Json, Page
from catalog_sync.sandbox.shopify.shop import Shop

P = TypeVar("P", bound=Page)

resolvers = Resolvers()

_DESCRIPTION_BYTES = 512 * 1024
# Shopify keeps the SEO texts in these metafields, so whatever replaces the metafields takes them too.
_SEO = {
    "title": (("global", "title_tag"), "single_line_text_field"),
    "description": (("global", "description_tag"), "multi_line_text_field"),
}


def identified(shop: Shop, cls: type[P], identifier: Json) -> P | None:
    if custom := identifier.get("customId"):
        definition = definitions.of_custom_id(shop, cls.owner_type, custom)
        if definition is None:
            raise failure('A custom id needs a metafield definition of type "id".', "NOT_FOUND")
        found = definition.holders.get(custom["value"])
        return found if isinstance(found, cls) else None
    if "handle" in identifier:
        return handles.holder(shop, cls, identifier["handle"])
    return shop.find(cls, identifier["id"])


def problems(shop: Shop, page: Page, values: Json) -> Iterator[Problem]:
    title = values.get("title", page.title) or ""
    if not title.strip():
        yield Problem(["title"], "The title is blank.")
    yield from too_long(["title"], title)
    handle = handles.chosen(shop, page, values)
    yield from too_long(["handle"], handle)
    if handles.holder(shop, type(page), handle) not in (None, page):
        yield Problem(["handle"], f'The handle "{handle}" is taken.', "HANDLE_NOT_UNIQUE")
    if len((values.get("descriptionHtml") or "").encode()) > _DESCRIPTION_BYTES:
        yield Problem(["descriptionHtml"], "The description is larger than 512 KB.")
    yield from under(
        [], metafields.problems(shop, page, values.get("metafields"), set()), "INVALID_METAFIELD"
    )


def apply(shop: Shop, page: Page, values: Json, *, replace_metafields: bool = False) -> None:
    old_handle = page.handle
    handles.move(shop, page, handles.chosen(shop, page, values))
    if not page.number:
        shop.add(page)
    elif values.get("redirectNewHandle") and page.handle != old_handle:
        redirects.follow(shop, f"/{page.folder}/{old_handle}", f"/{page.folder}/{page.handle}")
    page.title = (values.get("title") or page.title).strip()
    if "descriptionHtml" in values:
        page.description_html = _tidied(values["descriptionHtml"] or "")
    assign(page, values, required=(), nullable=("templateSuffix",))
    metafields.store_all(shop, page, values.get("metafields"), replace=replace_metafields)
    if values.get("seo") is not None:
        _set_seo(shop, page, values["seo"])
    shop.touch(page)


def discard(shop: Shop, page: Page) -> None:
    del shop.handles[page.folder, page.handle]
    metafields.discard_owner(shop, page)


def seo(page: Page) -> dict[str, str | None]:
    found = {name: page.metafields.get(key) for name, (key, _) in _SEO.items()}
    return {name: metafield.value if metafield else None for name, metafield in found.items()}


def _set_seo(shop: Shop, page: Page, texts: Json) -> None:
    for name, (key, kind) in _SEO.items():
        text = (texts.get(name) or "").strip()
        # The page's own title is the default, and a default is not stored.
        if text and (name, text) != ("title", page.title):
            metafields.store(shop, page, metafields.Write(key, kind, text))
        else:
            metafields.discard(shop, page, key)


def _tidied(markup: str) -> str:
    """Shopify parses a description and writes it out again. This is a small part of what that changes."""
    return re.sub(r"<(br|hr|img)\b([^<>]*?) ?/>", r"<\1\2>", markup.strip())


def _plain_description(page: Page, call: Call) -> str:
    text = " ".join(html.unescape(re.sub(r"<[^<>]*>", " ", page.description_html)).split())
    limit = call.args.get("truncateAt")
    return text if limit is None or len(text) <= limit else f"{text[: max(0, limit - 3)]}..."


for _name in ("Product", "Collection"):
    resolvers.fields(_name, Page, description=_plain_description, seo=lambda page, _: seo(page))
