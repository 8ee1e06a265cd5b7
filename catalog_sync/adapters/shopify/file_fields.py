"""Name the fields of a saved query's product that the node models do not read."""

from collections.abc import Iterator
from functools import cache
from typing import Any, get_args

from pydantic import AliasChoices, AliasPath, BaseModel

from catalog_sync.adapters.shopify.nodes import Json, ProductNode
from catalog_sync.adapters.unread import report_unread
from catalog_sync.canonical.loss import Losses

Shape = dict[str, "Shape | None"]
"""The keys that are read, each with those below it. `None` stands for a value that is read whole."""
_BOOKKEEPING = frozenset(
    {"__typename", "__parentId", "id", "legacyResourceId", "storefrontId", "cursor", "defaultCursor"}
    | {"createdAt", "updatedAt", "compareDigest", "ownerType", "currencyCode", "precision"}
)
_WORKED_OUT = frozenset(
    {
        "priceRange",
        "priceRangeV2",
        "compareAtPriceRange",
        "totalInventory",
        "totalVariants",
        "tracksInventory",
    }
    | {
        "hasOnlyDefaultVariant",
        "hasOutOfStockVariants",
        "mediaCount",
        "onlineStoreUrl",
        "onlineStorePreviewUrl",
    }
    | {"options.position", "options.optionValues.hasVariants", "metafields.jsonValue"}
    | {"variants.title", "variants.displayName", "variants.product", "variants.metafields.jsonValue"}
    | {f"{owner}.{name}" for owner in ("images", "media", "media.image") for name in ("width", "height")}
    | {f"variants.{owner}.{name}" for owner in ("image", "media.image") for name in ("width", "height")}
)
"""What Shopify works out from fields that we read."""
_ORDINARY = {"availableForSale": True, "publishedOnCurrentPublication": True}
"""Other flags are ordinarily false."""


def report_unread_fields(product: Json, losses: Losses) -> None:
    for path, value in _unread(product, _shape(ProductNode), ""):
        report_unread(losses, path, value)


def _unread(node: Any, shape: Shape, prefix: str) -> Iterator[tuple[str, Any]]:
    if isinstance(node, list):
        for member in node:
            yield from _unread(member, shape, prefix)
    for key, value in node.items() if isinstance(node, dict) else ():
        path = prefix + key
        if key in shape:
            yield from _unread(value, below, f"{path}.") if (below := shape[key]) else ()
        elif key not in _BOOKKEEPING and path not in _WORKED_OUT and value is not _ORDINARY.get(key, False):
            yield path, value


@cache
def _shape(model: type[BaseModel]) -> Shape:
    shape: Shape = {}
    for name, field in model.model_fields.items():
        inner = next(_models(field.annotation), None)
        alias = field.validation_alias or field.alias or name
        for choice in alias.choices if isinstance(alias, AliasChoices) else [alias]:
            steps = choice.path if isinstance(choice, AliasPath) else [choice]
            below: Any = _shape(inner) if inner else None
            for step in reversed([step for step in steps if isinstance(step, str)]):
                below = {step: below}
            shape = _joined(shape, below)
    return shape


def _joined(one: Shape, other: Shape) -> Shape:
    both = one | other
    for key in one.keys() & other.keys():
        ours, theirs = one[key], other[key]
        both[key] = None if ours is None or theirs is None else _joined(ours, theirs)
    return both


def _models(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models(argument)
