"""Embedded and standalone prices, both ways. A price is known by its scope."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from catalog_sync.adapters.commercetools.money import money_draft, read_money
from catalog_sync.adapters.commercetools.project import Project, extension, label_of, particulars
from catalog_sync.adapters.commercetools.resources import Json, PriceResource, instant, link, present
from catalog_sync.adapters.commercetools.tax_sides import UNKNOWN_SIDE, admit_amounts, as_read
from catalog_sync.adapters.commercetools.taxes import includes_tax
from catalog_sync.canonical import Amount, LossKind, Price, TaxClass, Tier
from catalog_sync.canonical.loss import Losses
from catalog_sync.errors import Refusal

_DAWN = datetime.min.replace(tzinfo=UTC)


class Scope(NamedTuple):
    currency: str
    country: str | None
    customer_group_id: str | None
    channel_id: str | None
    valid_from: datetime | None
    valid_until: datetime | None


def scope_of(price: PriceResource) -> Scope:
    group, channel = (each.id if each else None for each in (price.customer_group, price.channel))
    return Scope(
        price.value.currency_code, price.country, group, channel, price.valid_from, price.valid_until
    )


def by_scope(prices: Iterable[PriceResource]) -> dict[Scope, PriceResource]:
    """Subscription prices are a world of their own, which no sync touches."""
    return {scope_of(price): price for price in prices if price.recurrence_policy is None}


def decode_prices(
    stored: Iterable[PriceResource], tax: TaxClass | None, project: Project, losses: Losses, *, strict: bool
) -> tuple[Price, ...]:
    """With `strict`, refuse a product that has no tax category, unless the connection says its side."""
    prices = []
    for price in stored:
        value = f"{read_money(price.value):f} {price.value.currency_code}"
        if obstacle := _obstacle(price, project):
            losses.add(LossKind.UNREADABLE, "prices", value, *obstacle)
            continue
        for name, reason in _LEFT_BEHIND.items():
            if getattr(price, name):
                losses.add(LossKind.UNREADABLE, f"prices.{name}", value, reason, "Set it up in the target.")
        if strict and tax is None and includes_tax(tax, price.country, project) is None:
            raise Refusal(UNKNOWN_SIDE)
        prices.append(as_read(_decode(price, project), tax, project))
    return tuple(prices)


_LEFT_BEHIND = {
    "discounted": "a discount comes from a Product Discount, and is not part of the price",
    "custom": "custom fields of prices are not copied",
    "staged": "the price has a staged change, and only its current value is copied",
}


def _obstacle(price: PriceResource, project: Project) -> tuple[str, str] | None:
    if price.recurrence_policy:
        return "it is a subscription price", "Set it in the target."
    if not price.active:
        return "it is not active", "Activate it, if it should apply."
    if not re.fullmatch("[A-Z]{3}", price.value.currency_code):
        return "its currency is not one of ISO 4217", "Set it in the target."
    for reference, table in ((price.customer_group, project.groups), (price.channel, project.channels)):
        if reference and reference.id not in table.by_id:
            return "its customer group or channel is known by id only", "Export them beside the products."
    return None


def _decode(price: PriceResource, project: Project) -> Price:
    """Return the price with its figures as gross amounts, which `as_read` puts right."""
    tiers = (
        Tier(min_quantity=tier.minimum_quantity, amount=Amount(gross=read_money(tier.value)))
        for tier in sorted(price.tiers, key=lambda tier: tier.minimum_quantity)
    )
    return Price(
        currency=price.value.currency_code,
        amount=Amount(gross=read_money(price.value)),
        tiers=tuple(tiers),
        country=price.country,
        customer_group=label_of(project.groups.by_id[group.id]) if (group := price.customer_group) else None,
        channel=project.channels.by_id[price.channel.id].key if price.channel else None,
        valid_from=_to_the_millisecond(price.valid_from),
        valid_until=_to_the_millisecond(price.valid_until),
        extensions=extension(key=price.key),
    )


def admit_prices(
    prices: Iterable[Price], stated: TaxClass | None, tax: TaxClass | None, project: Project, losses: Losses
) -> tuple[Price, ...]:
    """`stated` is the tax in the source, and `tax` the category that the product will have."""
    admitted: dict[str, Price] = {}
    for price in prices:
        held = _admit(price, stated, tax, project, losses)
        if admitted.setdefault(held.key, held) is not held:
            raise Refusal(f"Two of its prices would be for the same buyers in the target ({held.key}).")
    return tuple(_in_sequence(price, admitted.values(), losses) for price in admitted.values())


def _in_sequence(price: Price, prices: Iterable[Price], losses: Losses) -> Price:
    """The periods of one scope must not share even an instant."""
    if not (price.valid_from or price.valid_until):
        return price
    start, end = price.valid_from or _DAWN, price.valid_until
    later = [
        other.valid_from or _DAWN
        for other in prices
        if other is not price
        and (other.valid_from or other.valid_until)
        and _buyers(other) == _buyers(price)
        and (other.valid_from or _DAWN) >= start
    ]
    if not later or (end and end < min(later)):
        return price
    if end != min(later):
        raise Refusal(
            f"Two of its prices for the same buyers overlap in time ({price.key}), which commercetools does "
            "not allow. Change their dates in the source."
        )
    reason = "it ends at the instant at which another price begins, so it ends a millisecond earlier"
    losses.add(LossKind.ADJUSTED, "prices.valid_until", price.key, reason, "Nothing: no gap is left.")
    return price.but(valid_until=min(later) - timedelta(milliseconds=1))


def _buyers(price: Price) -> tuple[str | None, ...]:
    return price.currency, price.country, price.customer_group, price.channel


def _admit(
    price: Price, stated: TaxClass | None, tax: TaxClass | None, project: Project, losses: Losses
) -> Price:
    for tier in (tier for tier in price.tiers if tier.compare_at):
        reason = "commercetools has no compare-at price for a tier"
        losses.add(LossKind.UNSUPPORTED, "prices.tiers", tier.compare_at, reason, "Do without it.")
    price = price.revised(tiers=tuple(tier.without("compare_at") for tier in price.tiers))
    name = price.customer_group
    group = name and (project.groups.find(name) or project.groups.by_source_key(name))
    return admit_amounts(price, stated, tax, project, losses).revised(
        customer_group=label_of(group) if group else name,
        channel=price.channel and channel_key(price.channel, project),
        valid_from=_to_the_millisecond(price.valid_from),
        valid_until=_to_the_millisecond(price.valid_until),
    )


def channel_key(name: str, project: Project) -> str:
    """Return the key of the project's channel for this one. A new channel's key can be any text.

    Release 0.1.0 held channel keys to the pattern of other keys, and the channels that it made are reused.
    """
    found = project.channels.find(name) or project.channels.by_source_key(name)
    return found.key if found else name


def price_draft(price: Price, project: Project) -> Json:
    def money(amount: Amount) -> Json:
        return money_draft(value_of(amount), price.currency)

    group, channel = price.customer_group, price.channel
    return present(
        key=particulars(price).get("key"),
        value=money(price.amount),
        tiers=[{"minimumQuantity": tier.min_quantity, "value": money(tier.amount)} for tier in price.tiers],
        country=price.country,
        customerGroup=group and link("customer-group", project.groups.id_for(group)),
        channel=channel and link("channel", project.channels.id_for(channel)),
        validFrom=price.valid_from and instant(price.valid_from),
        validUntil=price.valid_until and instant(price.valid_until),
    )


def value_of(amount: Amount) -> Decimal:
    """Of an amount that has one side."""
    return amount.figure


def _to_the_millisecond(moment: datetime | None) -> datetime | None:
    return moment and moment.astimezone(UTC).replace(microsecond=moment.microsecond // 1000 * 1000)
