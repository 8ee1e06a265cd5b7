"""What embedded and standalone prices share, and the rules among a variant's embedded prices."""

from collections.abc import Sequence
from typing import Annotated

from catalog_sync.sandbox.commercetools import errors
from catalog_sync.sandbox.commercetools.documents import Json, new_id, present, repeated
from catalog_sync.sandbox.commercetools.forms import built_by
from catalog_sync.sandbox.commercetools.money import Money
from catalog_sync.sandbox.commercetools.shop import Shop
from catalog_sync.sandbox.commercetools.values import (
    ChannelLink,
    Country,
    Custom,
    CustomerGroupLink,
    Int32,
    Key,
    Moment,
    RecurrencePolicyLink,
    identifier,
)


def _tier(shop: Shop, *, minimum_quantity: Int32, value: Money) -> Json:
    if minimum_quantity < 2:
        raise errors.invalid_field("minimumQuantity", minimum_quantity, "must be at least 2")
    return {"minimumQuantity": minimum_quantity, "value": value}


def _discounted(
    shop: Shop, *, value: Money, discount: Annotated[Json, identifier("product-discount")]
) -> Json:
    return {"value": value, "discount": discount}


Tier = Annotated[Json, built_by(_tier)]
Discounted = Annotated[Json, built_by(_discounted)]


def new_price(
    shop: Shop,
    *,
    value: Money,
    key: Key | None = None,
    country: Country | None = None,
    customer_group: CustomerGroupLink | None = None,
    channel: ChannelLink | None = None,
    valid_from: Moment | None = None,
    valid_until: Moment | None = None,
    tiers: list[Tier] | None = None,
    discounted: Discounted | None = None,
    recurrence_policy: RecurrencePolicyLink | None = None,
    custom: Custom | None = None,
) -> Json:
    if channel:
        require_role(shop, channel, "ProductDistribution")
    price = present(
        id=new_id(),
        key=key,
        value=value,
        country=country,
        customerGroup=customer_group,
        channel=channel,
        validFrom=valid_from,
        validUntil=valid_until,
        tiers=tiers or None,
        discounted=discounted,
    )
    check_price(price)
    return price


Price = Annotated[Json, built_by(new_price)]


def require_role(shop: Shop, channel: Json, role: str) -> None:
    if channel["id"] not in shop["channel"].ids_with("role", role):
        message = f"The channel {channel['id']} lacks the role {role}."
        raise errors.refusal("MissingRoleOnChannel", message, channel=channel, missingRole=role)


def check_price(price: Json) -> None:
    start, end = _window(price)
    if start >= end:
        raise errors.invalid_field("validFrom", start, "must be at least 1 ms before validUntil")
    tiers = price.get("tiers", [])
    for quantity in repeated(tier["minimumQuantity"] for tier in tiers):
        raise errors.invalid_field("minimumQuantity", quantity, "must differ between tiers")
    for tier in tiers:
        if tier["value"]["currencyCode"] != price["value"]["currencyCode"]:
            raise errors.invalid_field("tiers", tier, "must be in the currency of the price")


def audience(price: Json) -> str:
    """A price's scope without its dates."""
    group, channel = (price.get(name, {}).get("id", "") for name in ("customerGroup", "channel"))
    return f"{price['value']['currencyCode']}/{price.get('country', '')}/{group}/{channel}"


def _window(price: Json) -> tuple[str, str]:
    # The open ends sort before and after every timestamp.
    return price.get("validFrom", ""), price.get("validUntil", "~")


def same_dates(one: Json, other: Json) -> bool:
    return _window(one) == _window(other)


def overlap(one: Json, other: Json) -> bool:
    """Windows that share an instant overlap. An undated price is the fallback, and overlaps nothing."""
    (start, end), (other_start, other_end) = windows = _window(one), _window(other)
    return _window({}) not in windows and start <= other_end and other_start <= end


def scope_fields(price: Json) -> Json:
    names = ("country", "customerGroup", "channel", "validFrom", "validUntil")
    return {"currency": price["value"]["currencyCode"], **{name: price.get(name) for name in names}}


def conflicting_dates(other: Json) -> Json:
    return {"conflictingValidFrom": other.get("validFrom"), "conflictingValidUntil": other.get("validUntil")}


def check_embedded(shop: Shop, prices: Sequence[Json]) -> None:
    if len(prices) > (limit := shop.limits.embedded_prices):
        raise errors.limit_exceeded("product-price", limit, "embedded prices in a variant")
    by_key: dict[str, Json] = {}
    by_audience: dict[str, list[Json]] = {}
    for price in prices:
        if "key" in price and (other := by_key.setdefault(price["key"], price)) is not price:
            message = f'Two prices of a variant have the key "{price["key"]}".'
            raise errors.refusal("DuplicatePriceKey", message, conflictingPrice=other)
        rivals = by_audience.setdefault(audience(price), [])
        for other in rivals:
            if same_dates(price, other):
                message = "Two prices of a variant have the same scope."
                raise errors.refusal("DuplicatePriceScope", message, conflictingPrice=other)
            if overlap(price, other):
                raise errors.refusal(
                    "OverlappingPriceValidity",
                    "Two prices of one scope are valid at the same time.",
                    conflictingPrice=other["id"],
                    **scope_fields(price),
                    **conflicting_dates(other),
                )
        rivals.append(price)
