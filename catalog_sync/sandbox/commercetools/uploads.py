"""Uploaded images. Their files stay in the project's CDN until an action removes the image."""

import secrets
import struct
from urllib.parse import quote

from catalog_sync.sandbox.commercetools import errors, writes
from catalog_sync.sandbox.commercetools.documents import Json
from catalog_sync.sandbox.commercetools.products import PRODUCT
from catalog_sync.sandbox.commercetools.shop import Shop

CDN = "https://images.cdn.sandbox.commercetools.com"
"""No such host exists. The sandbox itself serves each file, under the same path."""
_LONGEST_NAME = 20
_PNG_HEADER = struct.Struct(">8s8xII")


def upload(shop: Shop, product: Json, content: bytes, name: str, place: Json) -> Json:
    """Store a PNG under a name of its own, and add it to the variant that `place` names."""
    signature, width, height = _PNG_HEADER.unpack_from(content.ljust(_PNG_HEADER.size))
    if signature != b"\x89PNG\r\n\x1a\n":
        raise errors.unsupported("uploads of anything but PNG")
    stem = quote(name.removesuffix(".png")[:_LONGEST_NAME], safe="")
    url = f"{CDN}/uploads/{stem}-{secrets.token_urlsafe(6)}.png"
    addition = {"action": "addExternalImage", "image": {"url": url, "dimensions": {"w": width, "h": height}}}
    updated = writes.update(
        shop, PRODUCT, product, {"version": product["version"], "actions": [addition | place]}
    )
    shop.uploads[url] = product["id"], content
    return updated


def download(shop: Shop, path: str) -> bytes:
    if (url := CDN + quote(path)) not in shop.uploads:
        raise errors.not_found(f"file {path}")
    return shop.uploads[url][1]


def delete_removed(shop: Shop, product: Json, actions: list[Json]) -> None:
    """Delete the product's own files that these actions removed, even if it still links to them."""
    for url in (each["imageUrl"] for each in actions if each["action"] == "removeImage"):
        if url in shop.uploads and shop.uploads[url][0] == product["id"]:
            del shop.uploads[url]
