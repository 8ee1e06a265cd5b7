"""Work out whom a rule matches, as far as its conditions can be judged outside the shop."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta
from typing import Any, Literal

from catalog_sync.adapters.shopware.rows import Json
from catalog_sync.adapters.shopware.shop import Shop

_STANDARD_GROUP = "cfbd5018d38d41d8adca10d94fc8bdd6"
"""The customer group that every installation starts with."""

Reach = Literal["everyone", "visitors"]
"""A rule matches every buyer at all times, or at least those who browse the main storefront as guests."""


@dataclass(frozen=True)
class Shopper:
    """What is known of a buyer. A condition on anything that is `None` cannot be judged."""

    group_id: str | None
    channel_id: str | None
    is_logged_in: bool | None = None
    at: datetime | None = None


def visitor(shop: Shop, channel_id: str | None, at: datetime | None = None) -> Shopper:
    """Describe a guest of this sales channel, who has the channel's customer group."""
    channel = shop.rows["sales_channel"].get(channel_id or "")
    return Shopper((channel and channel.customer_group_id) or _STANDARD_GROUP, channel_id, False, at)


def reach(conditions: Sequence[Json], shop: Shop) -> Reach | None:
    if not matches(conditions, visitor(shop, shop.main_channel)):
        return None
    groups: Iterable[str | None] = shop.rows["customer_group"] or [None]
    channels: Iterable[str | None] = shop.rows["sales_channel"] or [None]
    shoppers = (Shopper(group, channel) for group in groups for channel in channels)
    return "everyone" if all(matches(conditions, shopper) for shopper in shoppers) else "visitors"


def matches(conditions: Sequence[Json], shopper: Shopper) -> bool:
    """Tell whether the rule is sure to match. A rule without conditions is not taken to."""
    return bool(conditions) and all(_holds(condition, shopper) for condition in conditions)


def _holds(condition: Json, shopper: Shopper) -> bool:
    value, children = condition.get("value") or {}, condition.get("children", ())
    match condition.get("type"):
        case "alwaysValid":
            return True
        case "andContainer":
            return all(_holds(child, shopper) for child in children)
        case "orContainer":
            return any(_holds(child, shopper) for child in children)
        case "cartCartAmount":
            return value.get("operator") == ">=" and value.get("amount") in (0, "0")
        case "customerCustomerGroup":
            return _is_among(shopper.group_id, value.get("operator"), value.get("customerGroupIds"))
        case "salesChannel":
            return _is_among(shopper.channel_id, value.get("operator"), value.get("salesChannelIds"))
        case "customerLoggedIn":
            return shopper.is_logged_in is not None and value.get("isLoggedIn") == shopper.is_logged_in
        case "dateRange":
            return shopper.at is not None and _is_within(shopper.at, value)
    return False


def _is_among(id_: str | None, operator: Any, ids: Any) -> bool:
    return id_ is not None and isinstance(ids, list) and operator == ("=" if id_ in ids else "!=")


def _is_within(at: datetime, value: Json) -> bool:
    with suppress(KeyError, TypeError, ValueError, OverflowError):
        start, end = (datetime.fromisoformat(value[name]) for name in ("fromDate", "toDate"))
        if not value.get("useTime"):
            start, end = (datetime.combine(day, time(), UTC) for day in (start, end + timedelta(days=1)))
        return start <= at < end
    return False
