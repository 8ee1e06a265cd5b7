"""Images and assets. Both belong to variants, and link to files that stay where they are."""

import mimetypes
from collections.abc import Sequence
from typing import Literal

from pydantic import ValidationError

from catalog_sync.adapters.commercetools.project import Project, extension, particulars
from catalog_sync.adapters.commercetools.resources import Asset, Image, Json, Size, VariantData, present
from catalog_sync.canonical import LossKind, Media, Product
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.presentation import Presentation
from catalog_sync.errors import Refusal
from catalog_sync.validation import explain

_KINDS: dict[str, Literal["image", "video", "model"]] = {"image": "image", "video": "video", "model": "model"}


def decode_gallery(variant: VariantData, project: Project, losses: Losses) -> tuple[Media, ...]:
    for asset in (asset for asset in variant.assets if asset.custom):
        reason = "custom fields of assets are not copied"
        losses.add(LossKind.UNREADABLE, "media", asset.sources[0].uri, reason, "Set them in the target.")
    return _gallery(variant.images, variant.assets, project)


def admit_galleries(product: Product, project: Project, losses: Losses) -> Product:
    """A variant shows its own files and those of the product that no variant has to itself."""
    if not any(shown.states("media") for shown in (product, *product.variants)):
        return product.without("cover").map_variants(lambda variant: variant.without("cover"))
    whole = _cover_first(product)
    particular = {file.key for variant in product.variants for file in variant.media}
    general = [file for file in whole if file.key not in particular]

    def gallery(variant: Presentation) -> tuple[Media, ...]:
        files = [*_cover_first(variant), *general] if variant.media else whole
        for file in (file for file in files if not _is_asset(file)):
            _report_captions(file, project, losses)
        images, assets = gallery_drafts(files, project)
        try:
            return _gallery(
                [Image.model_validate(each) for each in images.values()],
                [Asset.model_validate(each) for each in assets],
                project,
            )
        except ValidationError as error:
            raise Refusal(
                f'In the "commercetools" extension of one of its files, {explain(error)}.'
            ) from None

    return product.without("media", "cover").map_variants(
        lambda variant: variant.without("cover").but(media=gallery(variant))
    )


def gallery_drafts(files: Sequence[Media], project: Project) -> tuple[dict[str, Json], list[Json]]:
    """The images by URL, and the assets."""
    images = {
        file.url: present(
            url=file.url,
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
