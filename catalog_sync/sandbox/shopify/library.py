"""The shop's files: taking them in, naming them, and attaching them to products."""

import re
from collections.abc import Iterator
from pathlib import PurePosixPath
from urllib.parse import unquote
from uuid import uuid4

from catalog_sync.sandbox.shopify.errors import Problem, too_long
from catalog_sync.sandbox.shopify.files import stem
from catalog_sync.sandbox.shopify.records import ExternalVideo, File, GenericFile, Json, MediaImage, Product
from catalog_sync.sandbox.shopify.shop import BACKGROUND_SECONDS, Shop

MEDIA_LIMIT = 250

_SOURCE = re.compile(r"https?://(?P<host>[^\s/?#]+)(?P<path>/[^?#]*)?([?#].*)?", re.IGNORECASE)
_UNENCODED = re.compile(r"//[^/?#]*[/?#].*?([^!-~]|%(?![0-9A-Fa-f]{2}))")
_VIDEO_HOST = re.compile(r"(.+\.)?(youtube\.com|youtu\.be|vimeo\.com)")
_IMAGE_EXTENSIONS = ("", ".jpg", ".jpeg", ".png", ".gif", ".webp", ".heic", ".avif", ".svg", ".tif", ".tiff")
_CLASSES: dict[str, type[File]] = {"IMAGE": MediaImage, "FILE": GenericFile, "EXTERNAL_VIDEO": ExternalVideo}


def extension(filename: str) -> str:
    return PurePosixPath(filename).suffix.lower()


def source_name(source: str) -> str | None:
    """The filename that a source leads to, or None if it is no URL that Shopify would fetch."""
    match = _SOURCE.fullmatch(source)
    if not match or len(source) > 2048:
        return None
    return _safe(PurePosixPath(unquote(match["path"] or "")).name) or "file"


def _safe(filename: str) -> str:
    return re.sub(r"[^\w.-]+", "_", filename)


def named(shop: Shop, filename: str) -> File | None:
    return next(
        (f for f in shop.stems.get(stem(filename), ()) if f.filename.lower() == filename.lower()), None
    )


def content_type(entry: Json) -> str:
    stated: str | None = entry.get("contentType") or entry.get("mediaContentType")
    name = source_name(entry.get("originalSource") or "") or ""
    return stated or ("IMAGE" if extension(name) in _IMAGE_EXTENSIONS else "FILE")


def alt_problems(entry: Json) -> list[Problem]:
    return too_long(["alt"], entry.get("alt"), "ALT_VALUE_LIMIT_EXCEEDED", 512)


def problems(shop: Shop, entry: Json) -> Iterator[Problem]:
    yield from alt_problems(entry)
    source, kind = entry.get("originalSource") or "", content_type(entry)
    name, asked = source_name(source), entry.get("filename")
    if name is None:
        yield Problem(["originalSource"], "The source is not an http or https URL.", "INVALID")
        return
    if _UNENCODED.search(source):
        yield Problem(
            ["originalSource"], "The source has characters that are not percent-encoded.", "INVALID"
        )
    if kind not in _CLASSES:
        yield Problem(["originalSource"], "A video or 3D model must come from a staged upload.", "INVALID")
    if kind == "EXTERNAL_VIDEO" and not _VIDEO_HOST.fullmatch(source.split("/")[2].lower()):
        yield Problem(["originalSource"], "An external video must be on YouTube or Vimeo.", "INVALID")
    if asked and extension(name) not in ("", extension(asked)):
        message = "The filename must have the extension of the source."
        yield Problem(["filename"], message, "MISMATCHED_FILENAME_AND_ORIGINAL_SOURCE")
    mode = entry.get("duplicateResolutionMode")
    if mode == "REPLACE" and not asked:
        yield Problem(
            ["filename"], "Replacing needs a filename.", "MISSING_FILENAME_FOR_DUPLICATE_MODE_REPLACE"
        )
    taken = named(shop, _safe(asked or name))
    if taken and (mode == "RAISE_ERROR" or (mode == "REPLACE" and type(taken) is not _CLASSES.get(kind))):
        yield Problem(["filename"], "A file of this name exists.", "FILENAME_ALREADY_EXISTS")


def media_problems(shop: Shop, entry: Json) -> Iterator[Problem]:
    yield from problems(shop, entry)
    if content_type(entry) == "FILE":
        yield Problem(["contentType"], "A product shows only images, videos and 3D models.", "INVALID")


def take_in(shop: Shop, entry: Json) -> File:
    filename = _safe(entry.get("filename") or source_name(entry["originalSource"]) or "")
    file = named(shop, filename)
    if file is None or entry.get("duplicateResolutionMode") != "REPLACE":
        if file:
            path = PurePosixPath(filename)
            filename = f"{path.stem}_{uuid4()}{path.suffix}"
        file = shop.add(_CLASSES[content_type(entry)]())
        rename(shop, file, filename)
    file.alt = entry.get("alt") or ""
    fetch(shop, file, entry["originalSource"])
    return file


def fetch(shop: Shop, file: File, source: str) -> None:
    file.source, file.uploaded_in, file.first_seen_in = source, shop.request, None
    file.ready_at = shop.clock() + BACKGROUND_SECONDS
    shop.touch(file)


def rename(shop: Shop, file: File, filename: str) -> None:
    shop.stems.get(stem(file.filename), set()).discard(file)
    file.filename = _safe(filename)
    shop.stems.setdefault(stem(file.filename), set()).add(file)


def show(shop: Shop, product: Product, media: list[File]) -> None:
    """Makes these the product's media. A variant loses an image that the product no longer has."""
    kept = dict.fromkeys(media)
    for file in product.media:
        file.products.discard(product)
    for file in kept:
        file.products.add(product)
    product.media = list(kept)
    for variant in product.variants:
        if variant.file not in kept:
            variant.file = None
    shop.touch(product)


def discard(shop: Shop, file: File) -> None:
    for product in list(file.products):
        show(shop, product, [other for other in product.media if other is not file])
    shop.stems[stem(file.filename)].discard(file)
    shop.remove(file)
