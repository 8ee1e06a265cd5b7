"""A product's gallery, which holds its variants' images too. Pure."""

import re
from collections import Counter
from pathlib import PurePosixPath
from typing import TypeVar

from catalog_sync.canonical import LossKind, Media, Product, Variant
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.media import encoded_url
from catalog_sync.canonical.presentation import Presentation

_MOST_FILES = 250
_EMBEDDED = re.compile(r"https?://([\w-]+\.)?(youtube\.com|youtu\.be|vimeo\.com)/", re.IGNORECASE)
_UUID_SUFFIX = re.compile(r"_[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$")

_Shown = TypeVar("_Shown", bound=Presentation)


def admit_gallery(product: Product, current: Product | None, locale: str, losses: Losses) -> Product:
    product = _under_stored_keys(product, current)
    owners: tuple[Presentation, ...] = (product, *product.variants)
    stored = {file.key: file for file in current.media} if current else {}
    files: dict[str, Media] = {}
    for file in (file for owner in owners for file in _cover_first(owner) if file.key not in files):
        if obstacle := None if file.key in stored else _obstacle(file, len(files)):
            losses.add(LossKind.UNSUPPORTED, "media", file.url, obstacle, "Add it in the shop.")
        else:
            files[file.key] = _described(file, stored.get(file.key), locale, losses)

    def with_one_image(variant: Variant) -> Variant:
        images = [
            files[each.key] for each in _cover_first(variant) if each.key in files and each.kind == "image"
        ]
        if len(images) > 1 and len(product.variants) > 1:
            reason = "a Shopify variant has one image, so its others are in the product's gallery only"
            losses.add(LossKind.ADJUSTED, "media", variant.label, reason, "Nothing, if the theme shows them.")
        return variant.without("cover").revised(media=tuple(images[:1]))

    product = product.without("cover").map_variants(with_one_image)
    return product.but(media=tuple(files.values())) if files or product.states("media") else product


def is_embedded(file: Media) -> bool:
    return file.kind == "video" and _EMBEDDED.match(file.url) is not None


def image_of(variant: Variant, before: Variant | None) -> Media | None:
    """A merge keeps the merchant's image beside ours. There is room for one: the new one."""
    former = {file.key for file in before.media} if before else set()
    return next(iter(sorted(variant.media, key=lambda file: file.key in former)), None)


def _under_stored_keys(product: Product, current: Product | None) -> Product:
    """Give each file the key under which the shop shows it, or will, so that it is not added again.

    Shopify renames what a merchant uploads or imports, and shows an embedded video's URL as it was sent.
    """
    mine = {file.key: file for owner in (product, *product.variants) for file in owner.media}
    stored = {file.key: file for file in current.media} if current else {}
    new = [file for key, file in mine.items() if key not in stored]
    keys = {file.key: encoded_url(file.url) for file in new if is_embedded(file) and file.origin is None}
    theirs = [file for key, file in stored.items() if file.origin is None and key not in mine]
    if theirs:
        ours, others = _by_plain_name(new), _by_plain_name(theirs)
        keys |= {key: others[name] for name, key in ours.items() if name in others}
    keys = {old: key for old, key in keys.items() if key not in mine}

    def renamed(shown: _Shown) -> _Shown:
        media = tuple(file.but(origin=keys[file.key]) if file.key in keys else file for file in shown.media)
        return shown.revised(media=media, cover=keys.get(shown.cover or "", shown.cover))

    return renamed(product).map_variants(renamed) if keys else product


def _by_plain_name(files: list[Media]) -> dict[str, str]:
    """Return the keys of the images whose names no other of them has."""
    names = {file.key: _plain_name(file) for file in files if file.kind == "image"}
    counts = Counter(names.values())
    return {name: key for key, name in names.items() if counts[name] == 1}


def _plain_name(file: Media) -> str:
    """Undo Shopify's renaming: it replaces spaces and signs, and adds a UUID to a name that is taken."""
    path = PurePosixPath(file.file_name.casefold())
    return re.sub(r"[\W_]+", "_", _UUID_SUFFIX.sub("", path.stem)).strip("_") + path.suffix


def _cover_first(owner: Presentation) -> list[Media]:
    return sorted(owner.media, key=lambda file: file.key != owner.cover)


def _obstacle(file: Media, count: int) -> str | None:
    if not file.url.lower().startswith(("http://", "https://")):
        return "Shopify fetches files from http and https addresses only"
    if file.kind != "image" and not is_embedded(file):
        return "by address, Shopify takes only images, and videos on YouTube or Vimeo"
    return f"a Shopify product has {_MOST_FILES} files at most" if count >= _MOST_FILES else None


def _described(file: Media, stored: Media | None, locale: str, losses: Losses) -> Media:
    for title in file.title.values():
        losses.add(
            LossKind.UNSUPPORTED, "media.title", title, "a file in Shopify has no title", "Use its alt text."
        )
    alt = {language: text.strip() for language, text in file.alt.items()}
    if alt and locale not in alt:
        # Shopify translates only what the primary language has.
        alt[locale] = (stored.alt.get(locale) if stored else None) or next(iter(alt.values()))
    if file.kind != "image":
        alt = {language: text for language, text in alt.items() if language == locale}
    return file.without("title", "extensions").revised(alt=alt)
