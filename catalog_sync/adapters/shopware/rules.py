"""The rules that prices depend on. A price goes only where its rule would mean the same."""

import json
import re
from collections.abc import Callable, Mapping
from typing import Any

from catalog_sync.adapters.shopware.conditions import reach
from catalog_sync.adapters.shopware.directory import without_id
from catalog_sync.adapters.shopware.rows import Json, RuleRow, plain
from catalog_sync.adapters.shopware.shop import Shop
from catalog_sync.adapters.shopware.writes import Writes, nonempty
from catalog_sync.canonical.identity import derive_id, fold_name

QUANTITY_RULE = "Quantity prices (catalog-sync)"
"""Shopware has tiers only under a rule. This one always holds, and yields to any other."""
QUANTITY_RULE_ID = derive_id("shopware", "quantity rule")
_ALWAYS: Json = {"priority": 0, "conditions": [{"type": "alwaysValid"}]}
_ID = re.compile(r"\b[0-9a-f]{32}\b")

_NAME_OF: Mapping[str, Callable[[Any], str | None]] = {
    "customer_group": lambda row: row.name,
    "sales_channel": lambda row: row.name,
    "country": lambda row: row.iso,
    "currency": lambda row: row.iso_code,
    "language": lambda row: row.locale.code,
}
"""What conditions may refer to, and the name by which another shop would know it."""


class Unportable(Exception):
    """The message is the reason of the loss."""


def definition(row: RuleRow, shop: Shop) -> Json:
    """The rule without this shop's ids for it. Empty if its conditions were not read."""
    if row.conditions is None:
        return {}
    conditions = _tree(row, None)
    names = {
        id_: [entity, name(shop.rows[entity][id_])]
        for id_ in _ID.findall(json.dumps(conditions))
        for entity, name in _NAME_OF.items()
        if id_ in shop.rows[entity]
    }
    # The shop passes over a rule whose conditions it cannot load.
    known = nonempty(names=names, matches=not row.invalid and reach(conditions, shop))
    return {"priority": row.priority, "conditions": conditions, **known}


def admit_rule(name: str, given: Json, shop: Shop) -> tuple[str, Json]:
    """The key and definition that the shop has, or will have, for the rule."""
    stored = shop.rules.find(name) or shop.rules.by_id.get(name)
    if not given:
        if stored is None:
            raise Unportable("the shop has no rule of this name, and the source does not give its conditions")
        return stored.key, definition(stored.row, shop)
    conditions, unknown = _translated(given, shop)
    if stored is None:
        if unknown:
            raise Unportable("its rule refers to something that the shop lacks")
        new = {"priority": given.get("priority", 0), "conditions": conditions}
        return name, new | nonempty(matches=reach(conditions, shop))
    known = definition(stored.row, shop)
    # An id that the source cannot put a name to is taken on the word of the rule's name.
    if unknown & given.get("names", {}).keys() or not _agree(conditions, known.get("conditions"), unknown):
        raise Unportable("the shop's rule of this name has other conditions")
    return stored.key, known


def rule_id(key: str, given: Json, shop: Shop, writes: Writes) -> str:
    if key == QUANTITY_RULE:
        id_, given = QUANTITY_RULE_ID, _ALWAYS
    else:
        id_ = key if key in shop.rules.by_id else shop.rules.id_for(key)
    if id_ not in shop.rules.by_id and given:
        write_rule(id_, without_id(key), given, writes)
    return id_


def write_rule(id_: str, name: str, given: Json, writes: Writes) -> None:
    conditions = _rows(given["conditions"], id_, id_)
    writes.upsert("rule", id_, {"name": name, "priority": given["priority"], "conditions": conditions})


def _tree(row: RuleRow, parent_id: str | None) -> list[Json]:
    level = [condition for condition in row.conditions or () if condition.parent_id == parent_id]
    nodes = [
        {"type": condition.type}
        | ({"value": plain(condition.value)} if condition.value else {})
        | ({"children": children} if (children := _tree(row, condition.id)) else {})
        for condition in level
    ]
    # The order of conditions changes nothing, and shops do not keep it.
    return sorted(nodes, key=lambda node: _ID.sub("", json.dumps(node, sort_keys=True)))


def _rows(nodes: list[Json], rule: str, parent: str) -> list[Json]:
    found = []
    for position, node in enumerate(nodes):
        id_ = derive_id("rule_condition", parent, str(position))
        row = {
            "id": id_,
            "ruleId": rule,
            "type": node["type"],
            "position": position,
            "value": node.get("value"),
        }
        found.append(row | ({"children": _rows(node["children"], rule, id_)} if node.get("children") else {}))
    return found


def _translated(given: Json, shop: Shop) -> tuple[list[Json], set[str]]:
    """The conditions with this shop's ids, and the ids for which it has none."""
    unknown = set()

    def local(match: re.Match[str]) -> str:
        if any(match[0] in shop.rows[entity] for entity in _NAME_OF):
            return match[0]
        entity, name = given.get("names", {}).get(match[0], (None, None))
        candidates = shop.rows[entity].values() if entity in _NAME_OF and name else ()
        ids = [row.id for row in candidates if fold_name(_NAME_OF[entity](row) or "") == fold_name(name)]
        if len(ids) != 1:
            unknown.add(match[0])
        return str(ids[0]) if len(ids) == 1 else match[0]

    return json.loads(_ID.sub(local, json.dumps(given.get("conditions", [])))), unknown


def _agree(wanted: Any, stored: Any, unknown: set[str]) -> bool:
    if isinstance(wanted, dict) and isinstance(stored, dict):
        # The value of this condition is a formality that some rules have and others lack.
        if wanted.get("type") == stored.get("type") == "alwaysValid":
            return True
        return wanted.keys() == stored.keys() and all(
            _agree(wanted[key], stored[key], unknown) for key in wanted
        )
    if isinstance(wanted, list) and isinstance(stored, list):
        return len(wanted) == len(stored) and all(
            _agree(*pair, unknown) for pair in zip(wanted, stored, strict=True)
        )
    return bool(wanted == stored) or (isinstance(wanted, str) and wanted in unknown)
