"""The variants of a Modular catalog, which are resources of their own."""

from collections.abc import Iterator, Sequence
from copy import deepcopy
from typing import Any

from catalog_sync.sandbox.commercetools import errors, fields
from catalog_sync.sandbox.commercetools.attributes import (
    Attribute,
    Definitions,
    definitions_of,
    read_attributes,
    set_attribute,
)
from catalog_sync.sandbox.commercetools.constraints import check_constraints, constrained
from catalog_sync.sandbox.commercetools.documents import Json, present, reference_to, timestamp
from catalog_sync.sandbox.commercetools.forms import Form
from catalog_sync.sandbox.commercetools.kinds import Edit, Kind, actions, sets
from catalog_sync.sandbox.commercetools.media import ASSET_CHANGES, IMAGE_CHANGES, Assets, Images
from catalog_sync.sandbox.commercetools.product_data import change_sku, versions_of
from catalog_sync.sandbox.commercetools.shop import Shop
from catalog_sync.sandbox.commercetools.store import Term, links, terms_of
from catalog_sync.sandbox.commercetools.values import Filled, ProductLink


def _create(
    shop: Shop,
    *,
    product: ProductLink,
    key: Filled | None = None,
    sku: Filled | None = None,
    images: Images | None = None,
    attributes: Sequence[Attribute] = (),
    assets: Assets | None = None,
    publish: bool = False,
) -> Json:
    if shop.catalog_model == "Classic":
        raise errors.invalid_operation("In a Classic catalog, variants are part of their product.")
    if len(shop["variant"].ids_with("link", product["id"])) >= (limit := shop.limits.modular_variants):
        raise errors.limit_exceeded("variant", limit, "variants of a product")
    if publish:
        _require_published(shop, product)
    parent = shop["product"][product["id"]]
    values = read_attributes(shop, definitions_of(shop, parent["productType"]), "Variant", attributes)
    return present(
        key=key,
        variantId=parent["lastVariantId"] + 1,
        product=product,
        published=publish,
        current=present(sku=sku, images=images or [], attributes=values, assets=assets or []),
    )


def _require_published(shop: Shop, product: Json) -> None:
    if product["id"] not in shop["product"].ids_with("published", "true"):
        raise errors.invalid_operation("A variant can be published only after its product.")


def _definitions(shop: Shop, variant: Json) -> Definitions:
    return definitions_of(shop, shop["product"][variant["product"]["id"]]["productType"])


def _latest(variant: Json) -> Json:
    data: Json = variant.get("staged") or variant["current"]
    return data


def _terms(variant: Json) -> Iterator[Term]:
    yield from links(variant["product"])
    yield from terms_of("sku", variant["current"].get("sku"), _latest(variant).get("sku"))
    if variant["published"]:
        yield "publishedIn", variant["product"]["id"]


def _check(shop: Shop, variant: Json) -> None:
    for data in (variant["current"], _latest(variant)):
        shop.claim("variant", variant, "sku", data.get("sku"))
    definitions = _definitions(shop, variant)
    if constrained(definitions):
        siblings = shop["variant"].having("link", variant["product"]["id"])
        family = [*(other for other in siblings if other["id"] != variant["id"]), variant]
        check_constraints(definitions, [_latest(each) for each in family])
        if any("staged" in each for each in family):
            check_constraints(definitions, [each["current"] for each in family])


def _settle(shop: Shop, old: Json, variant: Json) -> None:
    if variant.get("staged") == variant["current"]:
        del variant["staged"]


def _spread(shop: Shop, old: Json | None, variant: Json) -> None:
    if old is None:
        shop["product"].put(
            {**shop["product"][variant["product"]["id"]], "lastVariantId": variant["variantId"]}
        )


def _release(shop: Shop, variant: Json) -> None:
    if variant["published"]:
        raise errors.invalid_operation("A published variant cannot be deleted. Unpublish it first.")
    product, link = shop["product"][variant["product"]["id"]], reference_to("variant", variant)
    staged, current = versions = versions_of(product)
    if defaulting := [data for data in versions if data.get("defaultVariant") == link]:
        for data in defaulting:
            del data["defaultVariant"]
        product["masterData"]["hasStagedChanges"] = staged != current
        shop["product"].put({**product, "version": product["version"] + 1, "lastModifiedAt": timestamp()})
        message = "The product has no default variant now."
        variant["warnings"] = [{"code": "DefaultVariantDeleted", "message": message}]


def _staged_or_both(variant: Json, *, staged: bool = True) -> list[Json]:
    if "staged" not in variant:
        variant["staged"] = deepcopy(variant["current"])
    return [variant["staged"]] if staged else [variant["staged"], variant["current"]]


def _publish(edit: Edit) -> None:
    _require_published(edit.shop, edit.target["product"])
    edit.target.update(current=edit.target.pop("staged", edit.target["current"]), published=True)


def _unpublish(edit: Edit) -> None:
    edit.target["published"] = False


def _remove_staged(edit: Edit) -> None:
    edit.target.pop("staged", None)


def _set_sku(edit: Edit, *, sku: Filled | None = None) -> None:
    change_sku(edit.shop, edit.target, sku)


def _set_attribute(edit: Edit, *, name: str, value: Any = None) -> None:
    set_attribute(edit.shop, _definitions(edit.shop, edit.resource), "Variant", edit.target, name, value)


def _set_attributes(edit: Edit, *, attributes: list[Attribute]) -> None:
    definitions = _definitions(edit.shop, edit.resource)
    edit.target["attributes"] = read_attributes(edit.shop, definitions, "Variant", attributes)


VARIANT = Kind(
    type_id="variant",
    path="variants",
    scopes=("products",),
    fields={
        **fields.RESOURCE,
        "variantId": "number",
        "product": fields.LINK,
        "published": "boolean",
        "current": fields.VARIANT_DATA,
        "staged": fields.VARIANT_DATA,
    },
    draft=Form(_create),
    actions={
        **actions(
            {
                "setKey": sets("key", Filled | None),
                "publish": _publish,
                "unpublish": _unpublish,
                "removeStagedChanges": _remove_staged,
            },
            recheck=False,
        ),
        **actions(
            {"setSku": _set_sku, "setAttribute": _set_attribute, "setAttributes": _set_attributes},
            _staged_or_both,
        ),
        **actions(
            {
                "setImages": sets("images", Images),
                "setAssets": sets("assets", Assets),
                **IMAGE_CHANGES,
                **ASSET_CHANGES,
            },
            _staged_or_both,
            recheck=False,
        ),
    },
    terms=_terms,
    check=_check,
    settle=_settle,
    spread=_spread,
    release=_release,
)
