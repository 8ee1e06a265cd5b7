"""A product's images and cover."""

from collections.abc import Iterable, Mapping
from pathlib import PurePosixPath
from typing import Any, Literal
from urllib.parse import urlsplit

from catalog_sync.adapters.shopware.rows import SYSTEM_LANGUAGE, GalleryRow, Json, MediaRow, ProductRow
from catalog_sync.adapters.shopware.shop import Shop
from catalog_sync.adapters.shopware.writes import Writes, nonempty, translations
from catalog_sync.canonical import LossKind, Media
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.presentation import Presentation

ORIGIN = "catalog_sync_origin"
"""The custom field in which a file remembers the URL that it was copied from."""
_OWNER = "catalog_sync_owner"
"""The one product that sets a file's texts. Two that disagree would otherwise take turns for ever."""
_KINDS: Mapping[str, Literal["image", "video", "model"]] = {
    "image": "image",
    "video": "video",
    "model": "model",
}


def decode_gallery(row: ProductRow, shop: Shop, losses: Losses) -> dict[str, Any]:
    if row.media is None:
        return {}
    media: dict[str, Media] = {}
    cover = None
    for entry in sorted(row.media, key=lambda entry: (entry.position, entry.id)):
        if entry.media is None or (file := decode_media(entry.media, shop)) is None:
            reason = "the gallery entry has no file" if entry.media else "the image is known by id only"
            losses.add(LossKind.UNREADABLE, "media", entry.media_id, reason, "Upload the image in the shop.")
            continue
        media.setdefault(file.key, file)
        cover = file.key if entry.id == row.cover_id else cover
    return {"media": tuple(media.values()), "cover": None if cover == next(iter(media), None) else cover}


def decode_media(row: MediaRow, shop: Shop) -> Media | None:
    if not row.url:
        return None
    origin = row.system.custom_fields.get(ORIGIN)
    texts: dict[str, Any] = {
        field: shop.localized(row, field) for field in ("alt", "title") if row.has_text(field)
    }
    return Media(
        # The time stamp changes whenever the row does.
        url=row.url.partition("?ts=")[0],
        origin=origin if origin and isinstance(origin, str) else None,
        kind=_KINDS.get((row.mime_type or "image").partition("/")[0], "document"),
        **texts,
    )


def stored_files(family: ProductRow | None, shop: Shop) -> dict[str, MediaRow]:
    entries = (entry for row in (family.family if family else ()) for entry in row.media or ())
    return {key: entry.media for key, entry in _keyed(entries, shop) if entry.media}


def admit_gallery(shown: Presentation, losses: Losses) -> dict[str, Any]:
    media = []
    for file in shown.media:
        if reason := _obstacle(file):
            losses.add(LossKind.UNSUPPORTED, "media", file.url, reason, "Upload the file in the shop.")
        else:
            media.append(file)
    return {
        "media": tuple(media),
        "cover": shown.cover if shown.cover in [file.key for file in media[1:]] else None,
    }


def gallery_columns(
    wanted: Presentation,
    current: Presentation,
    row_id: str,
    stored: ProductRow | None,
    files: Mapping[str, MediaRow],
    shop: Shop,
    writes: Writes,
) -> Json:
    """`files` has what the shop holds by now, so an image that it could not fetch is left out."""
    keys = [file.key for file in wanted.media if file.key in files]
    if keys == [file.key for file in current.media] and wanted.cover == current.cover:
        return {}
    before = [(key, entry.id) for key, entry in _keyed((stored and stored.media) or (), shop)]
    after = {key: {"mediaId": files[key].id, "position": position} for position, key in enumerate(keys)}
    entries = writes.replace_rows("product_media", row_id, before, after)
    cover = entries[keys.index(wanted.cover) if wanted.cover in keys else 0]["id"] if entries else None
    return {**nonempty(media=entries), "coverId": cover}


def write_captions(
    media: Iterable[Media], owner: str, files: Mapping[str, MediaRow], shop: Shop, writes: Writes
) -> None:
    for file in media:
        row = files.get(file.key)
        if row is None or row.system.custom_fields.get(_OWNER, owner) != owner:
            continue
        wanted = file.stated(("alt", "title"))
        if columns := translations(shop, wanted, {field: shop.localized(row, field) for field in wanted}):
            writes.upsert("media", row.id, columns)
            writes.upsert(
                "media", row.id, {"translations": {SYSTEM_LANGUAGE: {"customFields": {_OWNER: owner}}}}
            )


def _keyed(entries: Iterable[GalleryRow], shop: Shop) -> Iterable[tuple[str, GalleryRow]]:
    for entry in entries:
        if entry.media and (file := decode_media(entry.media, shop)):
            yield file.key, entry


def _obstacle(file: Media) -> str | None:
    try:
        scheme = urlsplit(file.url).scheme
    except ValueError:
        scheme = ""
    if scheme not in ("http", "https"):
        return "it is not a web address from which the shop could fetch it"
    if file.kind != "image" and not PurePosixPath(file.file_name).suffix:
        return "Shopware's gallery holds files, and this is a link"
    return None
