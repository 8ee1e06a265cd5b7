"""The last part of a product's or collection's address."""

import re
import unicodedata
from typing import TypeVar

from catalog_sync.sandbox.shopify.records import Json, Page
from catalog_sync.sandbox.shopify.shop import Shop

P = TypeVar("P", bound=Page)


def normalised(text: str) -> str:
    unquoted = re.sub("['\"\u2019]", "", text.lower())
    # Real shops have handles with a trade mark sign in them.
    kept = (c if c in "_\u2122" or unicodedata.category(c)[0] in "LMN" else " " for c in unquoted)
    return "-".join("".join(kept).split())


def holder(shop: Shop, cls: type[P], handle: str) -> P | None:
    found = shop.handles.get((cls.folder, handle.lower()))
    return found if isinstance(found, cls) else None


def holders(shop: Shop, cls: type[P], listed: str) -> list[P | None]:
    return [holder(shop, cls, handle) for handle in listed.split(",")]


def chosen(shop: Shop, page: Page, values: Json) -> str:
    """The handle that the input leads to. Only one that the client spelled out can be another page's."""
    asked = values.get("handle")
    if asked is None and page.handle:
        return page.handle
    if spelled := normalised(asked or ""):
        return spelled
    source = asked if asked and asked.strip() else values.get("title") or page.title
    handle = normalised(source) or page.kind.lower()
    numbered = re.fullmatch(r"(.+)-([0-9]{1,18})", handle)
    stem, number = (numbered[1], int(numbered[2])) if numbered else (handle, 0)
    while holder(shop, type(page), handle) not in (None, page):
        number += 1
        handle = f"{stem}-{number}"
    return handle


def move(shop: Shop, page: Page, handle: str) -> None:
    shop.handles.pop((page.folder, page.handle), None)
    shop.handles[page.folder, handle] = page
    page.handle = handle
