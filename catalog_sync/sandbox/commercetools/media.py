"""Images and assets, and the actions on whatever holds them."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import AfterValidator, Field

from catalog_sync.sandbox.commercetools import errors
from catalog_sync.sandbox.commercetools.documents import Json, assign, find, new_id, present, repeated
from catalog_sync.sandbox.commercetools.forms import built_by, exactly_one
from catalog_sync.sandbox.commercetools.kinds import Change, Edit
from catalog_sync.sandbox.commercetools.shop import Shop
from catalog_sync.sandbox.commercetools.values import Custom, Filled, Int32, Key, Localized, Name


def _dimensions(shop: Shop, *, w: Int32, h: Int32) -> Json:
    return {"w": w, "h": h}


_Dimensions = Annotated[Json, built_by(_dimensions)]


def _image(shop: Shop, *, url: Filled, dimensions: _Dimensions, label: str | None = None) -> Json:
    return present(url=url, label=label, dimensions=dimensions)


def _source(
    shop: Shop,
    *,
    uri: Filled,
    key: Key | None = None,
    dimensions: _Dimensions | None = None,
    content_type: str | None = None,
) -> Json:
    return present(uri=uri, key=key, dimensions=dimensions, contentType=content_type)


_Sources = Annotated[list[Annotated[Json, built_by(_source)]], Field(min_length=1)]


def _asset(
    shop: Shop,
    *,
    sources: _Sources,
    name: Name,
    key: Key | None = None,
    description: Localized | None = None,
    tags: Sequence[str] = (),
    custom: Custom | None = None,
) -> Json:
    return present(id=new_id(), key=key, sources=sources, name=name, description=description, tags=[*tags])


def _distinct_urls(images: list[Json]) -> list[Json]:
    for url in repeated(image["url"] for image in images):
        raise errors.invalid_operation(f'The variant has the image "{url}" already.')
    return images


def _distinct_keys(assets: list[Json]) -> list[Json]:
    for key in repeated(asset.get("key") for asset in assets):
        raise errors.invalid_operation(f'Two assets have the key "{key}".')
    return assets


_Image = Annotated[Json, built_by(_image)]
_Asset = Annotated[Json, built_by(_asset)]
Images = Annotated[list[_Image], AfterValidator(_distinct_urls)]
Assets = Annotated[list[_Asset], AfterValidator(_distinct_keys)]


def _image_at(edit: Edit, url: str) -> Json:
    if image := find(edit.target["images"], "url", url):
        return image
    raise errors.invalid_operation(f'The variant has no image "{url}".')


def _check_position(position: int, last: int) -> None:
    if not 0 <= position <= last:
        raise errors.invalid_operation(f"The position is {position}, but must be 0 to {last}.")


def _add_image(edit: Edit, *, image: _Image) -> None:
    edit.target["images"] = _distinct_urls([*edit.target["images"], image])


def _remove_image(edit: Edit, *, image_url: str) -> None:
    edit.target["images"].remove(_image_at(edit, image_url))


def _move_image(edit: Edit, *, image_url: str, position: int) -> None:
    images, image = edit.target["images"], _image_at(edit, image_url)
    _check_position(position, len(images) - 1)
    images.remove(image)
    images.insert(position, image)


def _label_image(edit: Edit, *, image_url: str, label: str | None = None) -> None:
    assign(_image_at(edit, image_url), "label", label)


IMAGE_CHANGES: dict[str, Change] = {
    "addExternalImage": _add_image,
    "removeImage": _remove_image,
    "moveImageToPosition": _move_image,
    "setImageLabel": _label_image,
}


def _asset_at(edit: Edit, asset_id: str | None, asset_key: str | None) -> Json:
    name, value = exactly_one(assetId=asset_id, assetKey=asset_key)
    if asset := find(edit.target["assets"], "id" if name == "assetId" else "key", value):
        return asset
    raise errors.invalid_operation(f'There is no asset "{value}".')


def _add_asset(edit: Edit, *, asset: _Asset, position: int | None = None) -> None:
    assets = edit.target["assets"]
    if position is not None:
        # The end of the list is no position: an asset gets there by naming none.
        _check_position(position, len(assets) - 1)
    assets.insert(len(assets) if position is None else position, asset)
    _distinct_keys(assets)


def _remove_asset(edit: Edit, *, asset_id: str | None = None, asset_key: str | None = None) -> None:
    edit.target["assets"].remove(_asset_at(edit, asset_id, asset_key))


def _order_assets(edit: Edit, *, asset_order: list[str]) -> None:
    by_id = {asset["id"]: asset for asset in edit.target["assets"]}
    if sorted(asset_order) != sorted(by_id):
        raise errors.invalid_operation("The new order must name each asset's id once.")
    edit.target["assets"] = [by_id[asset_id] for asset_id in asset_order]


def _key_asset(edit: Edit, *, asset_id: str, asset_key: Key | None = None) -> None:
    assign(_asset_at(edit, asset_id, None), "key", asset_key)
    _distinct_keys(edit.target["assets"])


def _name_asset(edit: Edit, *, name: Name, asset_id: str | None = None, asset_key: str | None = None) -> None:
    _asset_at(edit, asset_id, asset_key)["name"] = name


def _describe_asset(
    edit: Edit,
    *,
    description: Localized | None = None,
    asset_id: str | None = None,
    asset_key: str | None = None,
) -> None:
    assign(_asset_at(edit, asset_id, asset_key), "description", description)


def _tag_asset(
    edit: Edit, *, tags: Sequence[str] = (), asset_id: str | None = None, asset_key: str | None = None
) -> None:
    _asset_at(edit, asset_id, asset_key)["tags"] = [*tags]


def _source_asset(
    edit: Edit, *, sources: _Sources, asset_id: str | None = None, asset_key: str | None = None
) -> None:
    _asset_at(edit, asset_id, asset_key)["sources"] = sources


ASSET_CHANGES: dict[str, Change] = {
    "addAsset": _add_asset,
    "removeAsset": _remove_asset,
    "changeAssetOrder": _order_assets,
    "setAssetKey": _key_asset,
    "changeAssetName": _name_asset,
    "setAssetDescription": _describe_asset,
    "setAssetTags": _tag_asset,
    "setAssetSources": _source_asset,
}
