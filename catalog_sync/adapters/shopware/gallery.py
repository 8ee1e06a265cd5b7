"""A product's images and cover."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import PurePosixPath
from typing import Any, Literal, TypeVar
from urllib.parse import urlsplit

from catalog_sync.adapters.shopware.rows import SYSTEM_LANGUAGE, GalleryRow, Json, MediaRow, ProductRow
from catalog_sync.adapters.shopware.shared import settings
from catalog_sync.adapters.shopware.shop import Shop, extension
from catalog_sync.adapters.shopware.writes import Writes, nonempty, translations
from catalog_sync.canonical import LossKind, Media, Product, Variant
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.media import encoded_url
from catalog_sync.canonical.presentation import Presentation

P = TypeVar("P", bound=Presentation)

ORIGIN = "catalog_sync_origin"
"""The custom field in which a file remembers the URL that it was copied from."""
_OWNER = "catalog_sync_owner"
"""The one product that sets a file's texts. Two that disagree would otherwise take turns for ever."""
_KINDS: Mapping[str, Literal["image", "video", "model"]] = {
    "image": "image",
    "video": "video",
    "model": "model",
}
_ANSWERS = frozenset({"text/html", "application/xhtml+xml", "application/x-empty", "inode/x-empty"})
"""The types of what a web server sends with a redirect, or in place of a file."""
_TEXT_TYPES = ("text/", "application/json", "application/xml")
_TEXT_FILES = frozenset({".csv", ".gltf", ".json", ".svg", ".txt", ".vtt", ".xml"})
_NO_FILE = "noFile"
"""Marks, in a file's extension, a gallery entry that holds such an answer."""
_WITHOUT_GALLERY = "withoutGallery"
"""Marks, in the extension of a variant's first file, that its page leaves out the product's gallery."""
NO_FILE_REASON = "the URL redirects or gives a web page, and the shop stored that in place of the file"
NO_FILE_REMEDY = "Give the source the URL of the file itself. Shopware follows no redirect."


def is_web_page(row: MediaRow) -> bool:
    """Tell whether an upload stored a server's answer. Shopware takes the type from the content."""
    mime_type, suffix = row.mime_type or "", PurePosixPath((row.url or "").partition("?")[0]).suffix.lower()
    if suffix in (".htm", ".html"):
        return False
    return mime_type in _ANSWERS or (mime_type.startswith(_TEXT_TYPES) and suffix not in _TEXT_FILES)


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
        **({"extensions": extension({_NO_FILE: True})} if is_web_page(row) else {}),
    )


def stored_files(family: ProductRow | None, shop: Shop) -> dict[str, MediaRow]:
    entries = (entry for row in (family.family if family else ()) for entry in row.media or ())
    return {key: entry.media for key, entry in _keyed(entries, shop) if entry.media}


def galleries_as_offered(product: Product, losses: Losses) -> Product:
    """Undo `admit_galleries` in a source, and mark the variants whose pages leave out the gallery."""

    def with_files_only(shown: P) -> P:
        broken = [file for file in shown.media if _NO_FILE in settings(file)]
        for file in broken:
            reason = "the gallery entry holds a web page in place of a file"
            losses.add(LossKind.UNREADABLE, "media", file.url, reason, "Upload the image in the shop.")
        return _showing(shown, [file for file in shown.media if file not in broken]) if broken else shown

    def own_files(variant: Variant) -> Variant:
        files, whole = variant.media, _followed_by(variant.media, product.media)
        if len(whole) > len(files):
            marked = files[0].but(extensions=extension({_WITHOUT_GALLERY: True}))
            return variant.but(media=(marked, *files[1:]))
        starts = (files[:count] for count in range(1, len(files) + 1))
        own = next(start for start in starts if _followed_by(start, product.media) == files or start == files)
        return variant if variant.cover else variant.but(media=own)

    product = with_files_only(product).map_variants(with_files_only)
    return product.map_variants(lambda each: own_files(each) if each.media and product.media else each)


def admit_galleries(product: Product, current: Product | None, losses: Losses) -> Product:
    """Give each variant that has files of its own the product's gallery after them.

    The storefront shows a variant's gallery rows in place of its parent's, and not beside them.
    """
    held = [file for shown in ((current, *current.variants) if current else ()) for file in shown.media]
    broken = {file.key for file in held if _NO_FILE in settings(file)}
    stored = {variant.id: variant for variant in current.variants} if current else {}

    def admitted(shown: P) -> P:
        media = []
        for file in map(_as_fetched, shown.media):
            if reason := _obstacle(file):
                losses.add(LossKind.UNSUPPORTED, "media", file.url, reason, "Upload the file in the shop.")
            elif file.key in broken:
                losses.add(LossKind.UNSUPPORTED, "media", file.url, NO_FILE_REASON, NO_FILE_REMEDY)
            else:
                media.append(file)
        return _showing(shown, media)

    def with_gallery(variant: Variant) -> Variant:
        own = admitted(variant)
        if not own.media:
            _report_hidden_gallery(product.media, stored.get(variant.id), losses)
        if not own.media or _WITHOUT_GALLERY in settings(variant.media[0]):
            return own
        return own.but(media=_followed_by(own.media, gallery))

    product = admitted(product)
    gallery = (product if product.states("media") or current is None else current).media
    return product.map_variants(with_gallery)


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


def _followed_by(own: Sequence[Media], gallery: Sequence[Media]) -> tuple[Media, ...]:
    keys = {file.key for file in own}
    return (*own, *(file for file in gallery if file.key not in keys))


def _showing(shown: P, media: Sequence[Media]) -> P:
    cover = shown.cover if shown.cover in [file.key for file in media[1:]] else None
    return shown.revised(media=tuple(media), cover=cover)


def _as_fetched(file: Media) -> Media:
    """Percent-encode the URL, as the shop needs it. The file's key stays, and with it its id in the shop."""
    url = encoded_url(file.url)
    return (file if url in (file.url, "") else file.but(url=url, origin=file.key)).without("extensions")


def _report_hidden_gallery(gallery: Sequence[Media], stored: Variant | None, losses: Losses) -> None:
    """Report a variant that should show the product's gallery, and has files that the merchant uploaded."""
    files = stored.media if stored else ()
    if stored and any(file.origin is None for file in files) and _followed_by(files, gallery) != files:
        reason = "the variant has images of its own in the shop, which hide the product's gallery"
        remedy = "Remove them in the shop, or add the product's images to the variant there."
        losses.add(LossKind.OBSTRUCTED, "media", stored.label, reason, remedy)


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
