"""Categories."""

import random
from typing import Annotated

from catalog_sync.sandbox.commercetools import errors, fields
from catalog_sync.sandbox.commercetools.documents import Json, present, reference_to
from catalog_sync.sandbox.commercetools.forms import Form
from catalog_sync.sandbox.commercetools.kinds import Edit, Kind, actions, sets
from catalog_sync.sandbox.commercetools.media import ASSET_CHANGES, Assets
from catalog_sync.sandbox.commercetools.shop import Shop
from catalog_sync.sandbox.commercetools.store import Term, links
from catalog_sync.sandbox.commercetools.values import (
    CategoryLink,
    Custom,
    Key,
    Localized,
    Name,
    Slug,
    order_hint,
)

# The platform's own demo catalog leaves out the leading zero. Unlike a product's, it may end in 0.
_OrderHint = Annotated[str, order_hint(r"0?\.[0-9]+|0|1(\.0+)?", "must be a decimal from 0 to 1")]


def _create(
    shop: Shop,
    *,
    name: Name,
    slug: Slug,
    key: Key | None = None,
    description: Localized | None = None,
    parent: CategoryLink | None = None,
    order_hint: _OrderHint | None = None,
    external_id: str | None = None,
    meta_title: Localized | None = None,
    meta_description: Localized | None = None,
    meta_keywords: Localized | None = None,
    assets: Assets | None = None,
    custom: Custom | None = None,
) -> Json:
    if len(shop["category"]) >= shop.limits.categories:
        raise errors.limit_exceeded("category", shop.limits.categories, "categories")
    return present(
        key=key,
        name=name,
        slug=slug,
        description=description,
        ancestors=_lineage(shop, parent) if parent else [],
        parent=parent,
        orderHint=order_hint or f"0.{random.randrange(10**12):012}1",
        externalId=external_id,
        metaTitle=meta_title,
        metaDescription=meta_description,
        metaKeywords=meta_keywords,
        assets=assets or [],
    )


def _lineage(shop: Shop, parent: Json) -> list[Json]:
    return [*shop["category"][parent["id"]]["ancestors"], parent]


def _terms(category: Json) -> list[Term]:
    return [*links(*category["ancestors"]), *((f"slug.{k}", text) for k, text in category["slug"].items())]


def _check(shop: Shop, category: Json) -> None:
    shop.claim_slug("category", category, category["slug"])


def _change_parent(edit: Edit, *, parent: CategoryLink) -> None:
    ancestors = _lineage(edit.shop, parent)
    if reference_to("category", edit.target) in ancestors:
        raise errors.invalid_operation("A category cannot be moved below itself.")
    edit.target.update(parent=parent, ancestors=ancestors)


def _spread(shop: Shop, old: Json | None, category: Json) -> None:
    if old and old["ancestors"] != category["ancestors"]:
        for descendant in shop["category"].having("link", category["id"]):
            descendant["ancestors"][: len(old["ancestors"])] = category["ancestors"]
            shop["category"].put(descendant)


def _release(shop: Shop, category: Json) -> None:
    descendants = [*shop["category"].ids_with("link", category["id"])]
    if any(shop["product"].ids_with("link", each) for each in (category["id"], *descendants)):
        raise errors.still_referenced("category", "product")
    for descendant in descendants:
        shop["category"].remove(descendant)


CATEGORY = Kind(
    type_id="category",
    path="categories",
    scopes=("categories", "products"),
    fields={
        **fields.RESOURCE,
        **fields.PAGE_TEXTS,
        "parent": fields.LINK,
        "ancestors": fields.LINK,
        "orderHint": "text",
        "externalId": "text",
        "assets": fields.ASSET,
    },
    draft=Form(_create),
    actions=actions(
        {
            "setKey": sets("key", Key | None),
            "changeName": sets("name", Name),
            "changeSlug": sets("slug", Slug),
            "setDescription": sets("description", Localized | None),
            "changeParent": _change_parent,
            "changeOrderHint": sets("order_hint", _OrderHint),
            "setExternalId": sets("external_id", str | None),
            "setMetaTitle": sets("meta_title", Localized | None),
            "setMetaDescription": sets("meta_description", Localized | None),
            "setMetaKeywords": sets("meta_keywords", Localized | None),
            **ASSET_CHANGES,
        }
    ),
    terms=_terms,
    check=_check,
    spread=_spread,
    release=_release,
)
