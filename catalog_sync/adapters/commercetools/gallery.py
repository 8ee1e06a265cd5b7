"""Images and assets. Both belong to variants, and link to files that stay where they are."""

import mimetypes
from collections.abc import Collection, Iterable, Sequence
from typing import Literal

from pydantic import ValidationError

from catalog_sync.adapters.commercetools.held_files import HeldFiles, is_merchants_upload
from catalog_sync.adapters.commercetools.project import Project, extension, particulars
from catalog_sync.adapters.commercetools.resources import Asset, Image, Json, Size, VariantData, present
from catalog_sync.canonical import LossKind, Media, Product
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.media import encoded_url
from catalog_sync.canonical.presentation import Presentation
from catalog_sync.errors import Refusal
from catalog_sync.validation import explain

_KINDS: dict[str, Literal["image", "video", "model"]] = {"image": "image", "video": "video", "model": "model"}


def decode_gallery(variant: VariantData, project: Project, losses: Losses) -> tuple[Media, ...]:
    for asset in (asset for asset in variant.assets if asset.custom):
        reason = "custom fields of assets are not copied"
        losses.add(LossKind.UNREADABLE, "media", asset.sources[0].uri, reason, "Set them in the target.")
    return _gallery(variant.images, variant.assets, project)


def admit_galleries(product: Product, current: Product | None, project: Project, losses: Losses) -> Product:
    """Give each variant its own files, followed by the product's."""
    if not any(shown.states("media") for shown in (product, *product.variants)):
        return product.without("cover").map_variants(lambda variant: variant.without("cover"))
    held = HeldFiles(product, current)
    stored = {variant.id: variant.media for variant in current.variants} if current else {}
    galleries = {
        variant.id: _admit(
            [*_cover_first(variant), *_cover_first(product)],
            held,
            stored.get(variant.id, ()),
            project,
            losses,
        )
        for variant in product.variants
    }
    in_use = {file.key for files in galleries.values() for file in files}
    return product.without("media", "cover").map_variants(
        lambda variant: variant.without("cover").but(
            media=_with_uploads(galleries[variant.id], stored.get(variant.id, ()), in_use, losses)
        )
    )


def _admit(
    files: Sequence[Media], held: HeldFiles, stored: Sequence[Media], project: Project, losses: Losses
) -> tuple[Media, ...]:
    """Return one variant's files as they read back. `stored` are those that it has now."""
    own = {file.url: file for file in stored if not _is_asset(file)}
    linked: dict[str, Media] = {}
    adopted: dict[str, str] = {}
    for file in _distinct(files):
        if not _is_asset(file):
            _report_captions(file, project, losses)
        found = held.counterpart(file)
        url = found.url if found else encoded_url(file.url)
        if found and (is_merchants_upload(found) or encoded_url(url) != encoded_url(file.url)):
            adopted[url] = file.url
        link = file.but(url=url, origin=None)
        linked.setdefault(file.key if _is_asset(file) else url, _sized(link, own.get(url, found), losses))
    images, assets = gallery_drafts(list(linked.values()), project)
    try:
        gallery = _gallery(
            [Image.model_validate(each) for each in images.values()],
            [Asset.model_validate(each) for each in assets],
            project,
        )
    except ValidationError as error:
        raise Refusal(f'In the "commercetools" extension of one of its files, {explain(error)}.') from None
    # With an origin, the next run still knows the file as the merchant's.
    return tuple(
        file.but(url=adopted[file.url], origin=file.key) if file.url in adopted else file for file in gallery
    )


def _distinct(files: Sequence[Media]) -> Iterable[Media]:
    first: dict[str, Media] = {}
    for file in files:
        first.setdefault(file.key, file)
    return first.values()


def _sized(file: Media, found: Media | None, losses: Losses) -> Media:
    """Keep the size that an image has. Only removing it could change that, and would delete an upload."""
    size = particulars(found).get("dimensions") if found and not _is_asset(file) else None
    if size is None:
        return file
    if particulars(file).get("dimensions", size) != size:
        reason = "the project has this image in other dimensions, and replacing it could delete its file"
        losses.add(
            LossKind.KEPT, "media", file.url, reason, "Remove the image in the project, and sync again."
        )
    return file.but(extensions=extension(dimensions=size))


def _with_uploads(
    gallery: tuple[Media, ...], stored: Sequence[Media], in_use: Collection[str], losses: Losses
) -> tuple[Media, ...]:
    """Leave an uploaded image with a variant for as long as another variant shows the same file."""
    keys = {file.key for file in gallery}
    staying = [
        file.but(origin=file.key)
        for file in stored
        if file.key in in_use and file.key not in keys and is_merchants_upload(file) and not _is_asset(file)
    ]
    for file in staying:
        reason = "taking this uploaded image off one variant would delete the file that another shows"
        losses.add(LossKind.KEPT, "media", file.url, reason, "Upload it to each variant that should show it.")
    return tuple(sorted([*gallery, *staying], key=_is_asset))


def gallery_drafts(files: Sequence[Media], project: Project) -> tuple[dict[str, Json], list[Json]]:
    """Return the images by URL, and the assets. An admitted image with an origin is the one at that URL."""
    images = {
        file.key: present(
            url=file.key,
            label=project.text(file.alt),
            dimensions=particulars(file).get("dimensions") or Size().draft(),
        )
        for file in files
        if not _is_asset(file)
    }
    assets = [
        present(
            name=file.title or {project.locale: file.file_name or file.url},
            description=file.alt,
            **particulars(file).get("asset") or {"sources": [{"uri": file.url}]},
        )
        for file in files
        if _is_asset(file)
    ]
    return images, assets


def _gallery(images: Sequence[Image], assets: Sequence[Asset], project: Project) -> tuple[Media, ...]:
    files = {
        image.url: Media(
            url=image.url,
            alt={project.locale: image.label} if image.label else {},
            extensions=extension(dimensions=None if image.dimensions == Size() else image.dimensions.draft()),
        )
        for image in images
    }
    for position, asset in enumerate(assets):
        source = asset.sources[0]
        content_type = source.content_type or mimetypes.guess_type(source.uri.partition("?")[0])[0] or ""
        file = Media(
            url=source.uri,
            origin=f"{source.uri}#asset-{position}" if source.uri in files else None,
            kind=_KINDS.get(content_type.partition("/")[0], "document"),
            title=asset.name,
            alt=asset.description or {},
            extensions=extension(asset=present(**asset.draft("id", "name", "description", "custom"))),
        )
        files[file.key] = file
    return tuple(files.values())


def _is_asset(file: Media) -> bool:
    return file.kind != "image" or "asset" in particulars(file)


def _cover_first(shown: Presentation) -> list[Media]:
    return sorted(shown.media, key=lambda file: file.key != shown.cover)


def _report_captions(file: Media, project: Project, losses: Losses) -> None:
    for field, texts in (("media.alt", file.alt), ("media.title", file.title)):
        for text in sorted(set(texts.values()) - {project.text(file.alt)}):
            reason = "a commercetools image has one label, in one language"
            losses.add(LossKind.UNSUPPORTED, field, text, reason, "Keep it in an attribute, if it matters.")
