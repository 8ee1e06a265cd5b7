"""Prices by customer group, sales channel and country, which Shopware has only under rules."""

from collections.abc import Iterable, Mapping
from itertools import product
from typing import NamedTuple

from catalog_sync.adapters.shopware.rows import RuleRow
from catalog_sync.adapters.shopware.rules import write_rule
from catalog_sync.adapters.shopware.shop import Shop
from catalog_sync.adapters.shopware.writes import Writes
from catalog_sync.canonical.identity import derive_id


class _Condition(NamedTuple):
    type: str
    ids: str
    weight: int
    """Added up, these make the rule of the more particular price win."""


_CONDITIONS = {
    "country": _Condition("customerShippingCountry", "countryIds", 1),
    "customer_group": _Condition("customerCustomerGroup", "customerGroupIds", 4),
    "channel": _Condition("salesChannel", "salesChannelIds", 2),
}
_LONGEST_NAME = 500


def names(field: str, shop: Shop) -> dict[str, str]:
    """What a price may be restricted to, by id. Of two with one name, the older is meant."""
    if field == "channel":
        return shop.channels.by_id
    rows = sorted(shop.rows[field].values(), key=lambda row: (row.created_at or "", row.id))
    if field == "country":
        return {row.id: row.iso.upper() for row in rows if len(row.iso or "") == 2 and row.iso.isalpha()}
    return {row.id: row.name for row in rows if row.name}


def priority(fields: Iterable[str]) -> int:
    return sum(_CONDITIONS[field].weight for field in fields)


def audience_rule(audience: Mapping[str, str], shop: Shop, writes: Writes) -> str:
    """The id of our rule for these buyers, which is written if the shop lacks it."""
    ids = {
        field: next(id_ for id_, known in names(field, shop).items() if known == name)
        for field, name in audience.items()
    }
    if _id(ids) not in shop.rules.by_id:
        conditions = [
            {"type": _CONDITIONS[field].type, "value": {"operator": "=", _CONDITIONS[field].ids: [id_]}}
            for field, id_ in ids.items()
        ]
        # The administration shows only rules of this shape.
        tree = [{"type": "orContainer", "children": [{"type": "andContainer", "children": conditions}]}]
        name = f"Prices for {', '.join(audience.values())} (catalog-sync)"[:_LONGEST_NAME]
        write_rule(_id(ids), name, {"priority": priority(ids), "conditions": tree}, writes)
    return _id(ids)


def audience_of_rule(row: RuleRow, shop: Shop) -> dict[str, str] | None:
    """For a rule that we wrote, and whose conditions nobody has changed."""
    leaves = [each for each in row.conditions or () if not each.type.endswith("Container")]
    ids = {}
    for (field, condition), leaf in product(_CONDITIONS.items(), leaves):
        value = leaf.value if leaf.type == condition.type and isinstance(leaf.value, dict) else {}
        if value.get("operator") == "=":
            ids[field] = " ".join(map(str, value.get(condition.ids) or ()))
    if len(ids) != len(leaves) or row.id != _id(ids):
        return None
    audience = {field: names(field, shop).get(id_, "") for field, id_ in ids.items()}
    return audience if all(audience.values()) else None


def _id(ids: Mapping[str, str]) -> str:
    return derive_id("shopware", "audience rule", *(ids.get(field, "") for field in _CONDITIONS))
