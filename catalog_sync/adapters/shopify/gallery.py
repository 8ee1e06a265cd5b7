"""A product's gallery, which holds its variants' images too. Pure."""

import re

from catalog_sync.canonical import LossKind, Media, Product, Variant
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.presentation import Presentation

_MOST_FILES = 250
_EMBEDDED = re.compile(r"https?://([\w-]+\.)?(youtube\.com|youtu\.be|vimeo\.com)/", re.IGNORECASE)


def admit_gallery(product: Product, current: Product | None, locale: str, losses: Losses) -> Product:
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
