"""Standalone prices."""

from functools import wraps
from typing import Annotated, Any

from catalog_sync.sandbox.commercetools import errors, fields, prices
from catalog_sync.sandbox.commercetools.documents import Json, assign, find, present, reference_to
from catalog_sync.sandbox.commercetools.forms import Form, built_by
from catalog_sync.sandbox.commercetools.kinds import Edit, Kind, actions, sets
from catalog_sync.sandbox.commercetools.money import Money
from catalog_sync.sandbox.commercetools.prices import Discounted, Tier
from catalog_sync.sandbox.commercetools.shop import Shop
from catalog_sync.sandbox.commercetools.store import Term, links
from catalog_sync.sandbox.commercetools.values import Filled, Key, Moment


def _staged(shop: Shop, *, value: Money) -> Json:
    return {"value": value}


# The draft has the fields of an embedded price, and three more.
@wraps(prices.new_price)
def _create(shop: Shop, sku: str, active: bool, staged: Json | None, **price: Any) -> Json:
    if len(shop["standalone-price"].ids_with("sku", sku)) >= (limit := shop.limits.standalone_prices):
        raise errors.limit_exceeded("standalone-price", limit, "standalone prices for a SKU")
    return present(sku=sku, **prices.new_price(shop, **price), active=active, staged=staged)


def _audience(price: Json) -> str:
    return f"{prices.audience(price)}/{price['sku']}"


def _terms(price: Json) -> list[Term]:
    linked = links(price.get("channel"), price.get("customerGroup"))
    return [("sku", price["sku"]), ("audience", _audience(price)), *linked]


def _check(shop: Shop, price: Json) -> None:
    prices.check_price(price)
    if "staged" in price:
        _require_currency(price, price["staged"]["value"])
    for other in shop["standalone-price"].having("audience", _audience(price)):
        if other["id"] == price["id"]:
            continue
        details = {
            "conflictingStandalonePrice": reference_to("standalone-price", other),
            "sku": price["sku"],
            **prices.scope_fields(price),
        }
        if prices.same_dates(price, other):
            message = f'The SKU "{price["sku"]}" has a price of this scope already.'
            raise errors.refusal("DuplicateStandalonePriceScope", message, **details)
        if prices.overlap(price, other):
            message = f'The SKU "{price["sku"]}" has a price of this scope for part of that time.'
            details |= prices.conflicting_dates(other)
            raise errors.refusal("OverlappingStandalonePriceValidity", message, **details)


def _require_currency(price: Json, value: Json) -> None:
    if value["currencyCode"] != (currency := price["value"]["currencyCode"]):
        raise errors.invalid_operation(f"The price is in {currency}, and its currency cannot change.")


def _change_value(edit: Edit, *, value: Money, staged: bool = False) -> None:
    _require_currency(edit.target, value)
    edit.target.update({"staged": {"value": value}} if staged else {"value": value})


def _remove_staged(edit: Edit) -> None:
    if edit.target.pop("staged", None) is None:
        raise errors.invalid_operation("The price has no staged changes.")


def _apply_staged(edit: Edit) -> None:
    edit.target.update(edit.target.get("staged", {}))
    _remove_staged(edit)


def _set_window(edit: Edit, *, valid_from: Moment | None = None, valid_until: Moment | None = None) -> None:
    assign(edit.target, "validFrom", valid_from)
    assign(edit.target, "validUntil", valid_until)


def _set_tiers(edit: Edit, *, tiers: list[Tier]) -> None:
    assign(edit.target, "tiers", tiers or None)


def _add_tier(edit: Edit, *, tier: Tier) -> None:
    _set_tiers(edit, tiers=[*edit.target.get("tiers", []), tier])


def _remove_tier(edit: Edit, *, minimum_quantity: int) -> None:
    tiers = edit.target.get("tiers", [])
    if not (tier := find(tiers, "minimumQuantity", minimum_quantity)):
        raise errors.invalid_operation(f"The price has no tier from {minimum_quantity}.")
    _set_tiers(edit, tiers=[other for other in tiers if other is not tier])


STANDALONE_PRICE = Kind(
    type_id="standalone-price",
    path="standalone-prices",
    scopes=("standalone_prices",),
    fields={
        **fields.RESOURCE,
        **fields.PRICE,
        "sku": "text",
        "active": "boolean",
        "staged": {"value": fields.MONEY},
    },
    draft=Form(
        _create,
        sku=(Filled, ...),
        active=(bool, True),
        staged=(Annotated[Json, built_by(_staged)] | None, None),
    ),
    actions=actions(
        {
            "setKey": sets("key", Key | None),
            "changeValue": _change_value,
            "changeActive": sets("active", bool),
            "applyStagedChanges": _apply_staged,
            "removeStagedChanges": _remove_staged,
            "setValidFrom": sets("valid_from", Moment | None),
            "setValidUntil": sets("valid_until", Moment | None),
            "setValidFromAndUntil": _set_window,
            "setPriceTiers": _set_tiers,
            "addPriceTier": _add_tier,
            "removePriceTier": _remove_tier,
            "setDiscountedPrice": sets("discounted", Discounted | None),
        }
    ),
    terms=_terms,
    check=_check,
)
