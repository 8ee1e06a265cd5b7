"""The update actions of a product that concern its embedded variants. A Modular catalog has none."""

from copy import deepcopy
from functools import wraps
from typing import Any

from catalog_sync.sandbox.commercetools import errors
from catalog_sync.sandbox.commercetools.attributes import definitions_of, set_attribute
from catalog_sync.sandbox.commercetools.documents import Json, assign, find
from catalog_sync.sandbox.commercetools.forms import exactly_one
from catalog_sync.sandbox.commercetools.kinds import Edit, actions, sets
from catalog_sync.sandbox.commercetools.media import ASSET_CHANGES, IMAGE_CHANGES
from catalog_sync.sandbox.commercetools.prices import Discounted, Price, check_embedded
from catalog_sync.sandbox.commercetools.product_data import (
    change_sku,
    embed,
    staged_or_both,
    variant_draft,
    variants_of,
    versions_of,
)
from catalog_sync.sandbox.commercetools.values import Filled, Key


def _embedded(data: Json) -> list[Json]:
    if variants := variants_of(data):
        return variants
    raise errors.invalid_operation("In a Modular catalog, variants are changed through /variants.")


def _variant_in(data: Json, variant_id: int | None, sku: str | None) -> Json:
    variants = _embedded(data)
    name, value = exactly_one(id=variant_id, sku=sku)
    if variant := find(variants, name, value):
        return variant
    raise errors.invalid_operation(f'The product has no variant with the {name} "{value}".')


def _one_variant(
    product: Json, *, variant_id: int | None = None, sku: str | None = None, staged: bool = True
) -> list[Json]:
    return [_variant_in(data, variant_id, sku) for data in staged_or_both(product, staged=staged)]


def _variant_by_id(product: Json, *, variant_id: int, staged: bool = True) -> list[Json]:
    return _one_variant(product, variant_id=variant_id, staged=staged)


def _all_variants(product: Json, *, staged: bool = True) -> list[Json]:
    return [variant for data in staged_or_both(product, staged=staged) for variant in _embedded(data)]


def _all_at_once(product: Json, *, staged: bool = True) -> list[Json]:
    """One target for both versions, since the new variant takes one id."""
    return [{"versions": staged_or_both(product, staged=staged)}]


# The action's fields are those of a draft.
@wraps(variant_draft)
def _add_variant(edit: Edit, **fields: Any) -> None:
    _embedded(edit.target["versions"][0])
    variant = embed(edit.shop, edit.resource, variant_draft(edit.shop, **fields))
    for data in edit.target["versions"]:
        data["variants"].append(deepcopy(variant))


def _remove_variant(edit: Edit, *, id_: int | None = None, sku: str | None = None) -> None:
    variant = _variant_in(edit.target, id_, sku)
    if variant is edit.target["masterVariant"]:
        raise errors.invalid_operation("The master variant cannot be removed. Choose another master first.")
    edit.target["variants"].remove(variant)


def _change_master(edit: Edit, *, variant_id: int | None = None, sku: str | None = None) -> None:
    data, variant = edit.target, _variant_in(edit.target, variant_id, sku)
    if variant is not data["masterVariant"]:
        data["variants"].remove(variant)
        data["variants"].append(data["masterVariant"])
        data["masterVariant"] = variant


def _revert_variant(edit: Edit, *, variant_id: int) -> None:
    staged, current = versions_of(edit.resource)
    original, edited = (find(_embedded(data), "id", variant_id) for data in (current, staged))
    if original is None:
        _remove_variant(Edit(edit.shop, edit.resource, staged), id_=variant_id)
    elif edited is None:
        staged["variants"].append(deepcopy(original))
    else:
        edited.clear()
        edited.update(deepcopy(original))


def _set_sku(edit: Edit, *, sku: Filled | None = None) -> None:
    change_sku(edit.shop, edit.target, sku)


def _set_attribute(edit: Edit, *, name: str, value: Any = None) -> None:
    definitions = definitions_of(edit.shop, edit.resource["productType"])
    set_attribute(edit.shop, definitions, "Variant", edit.target, name, value)


def _add_price(edit: Edit, *, price: Price) -> None:
    _set_prices(edit, prices=[*edit.target["prices"], price])


def _set_prices(edit: Edit, *, prices: list[Price]) -> None:
    check_embedded(edit.shop, prices)
    edit.target["prices"] = prices


def _price_in(data: Json, price_id: str) -> tuple[list[Json], Json]:
    for variant in _embedded(data):
        if price := find(variant["prices"], "id", price_id):
            return variant["prices"], price
    raise errors.invalid_operation(f"The product has no price {price_id}.")


def _change_price(edit: Edit, *, price_id: str, price: Price) -> None:
    prices, old = _price_in(edit.target, price_id)
    price["id"] = price_id
    check_embedded(edit.shop, [*(other for other in prices if other is not old), price])
    prices[prices.index(old)] = price


def _remove_price(edit: Edit, *, price_id: str) -> None:
    prices, price = _price_in(edit.target, price_id)
    prices.remove(price)


def _key_price(edit: Edit, *, price_id: str, key: Key | None = None) -> None:
    price = dict(_price_in(edit.target, price_id)[1])
    assign(price, "key", key)
    _change_price(edit, price_id=price_id, price=price)


def _discount_price(edit: Edit, *, price_id: str, discounted: Discounted | None = None) -> None:
    assign(_price_in(edit.target, price_id)[1], "discounted", discounted)


EMBEDDED_ACTIONS = {
    **actions({"addVariant": _add_variant}, _all_at_once),
    **actions({"revertStagedVariantChanges": _revert_variant}),
    **actions({"setSku": _set_sku}, _variant_by_id),
    **actions({"setAttributeInAllVariants": _set_attribute}, _all_variants),
    **actions(
        {"setAttribute": _set_attribute, "setProductVariantKey": sets("key", Filled | None)}, _one_variant
    ),
    **actions(
        {"addPrice": _add_price, "setPrices": _set_prices, **IMAGE_CHANGES, **ASSET_CHANGES},
        _one_variant,
        recheck=False,
    ),
    **actions(
        {
            "removeVariant": _remove_variant,
            "changeMasterVariant": _change_master,
            "changePrice": _change_price,
            "removePrice": _remove_price,
            "setPriceKey": _key_price,
            "setDiscountedPrice": _discount_price,
        },
        staged_or_both,
        recheck=False,
    ),
}
