"""The update actions within variants, which are alike in both catalog models. Pure.

They are ordered so that SKUs, keys and constrained attributes are unique after every single one.
"""

import operator
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

from catalog_sync.adapters.commercetools.encode import VariantForm
from catalog_sync.adapters.commercetools.resources import Asset, Definition, Json, present

Step = tuple[str, Json]
"""A variant's id, and an action on it."""
Forms = Mapping[str, VariantForm]
ASSET_ACTIONS = {
    "name": "changeAssetName",
    "description": "setAssetDescription",
    "sources": "setAssetSources",
    "tags": "setAssetTags",
}


def action(name: str, /, **fields: Any) -> Json:
    return {"action": name, **present(**fields)}


def identity_steps(before: Forms, after: Forms, key_action: str) -> Iterator[Step]:
    for field, name in (("sku", "setSku"), ("key", key_action)):
        held = {id_: getattr(before[id_], field) for id_ in after}
        due = {id_: value for id_ in after if (value := getattr(after[id_], field)) != held[id_]}
        while due:
            occupied = set(held.values()) - {None}
            id_ = next((id_ for id_, value in due.items() if value not in occupied), None)
            if id_ is None:
                # They form a ring, so one steps aside.
                id_ = next(id_ for id_ in due if held[id_] in due.values())
                held[id_] = f"{held[id_][:200]}-was-{id_}"
            else:
                held[id_] = due.pop(id_)
            yield id_, action(name, **{field: held[id_]})


def attribute_steps(before: Forms, after: Forms, definitions: Mapping[str, Definition]) -> Iterator[Step]:
    rows = _Rows({id_: dict(before[id_].attributes) for id_ in after}, definitions)
    due = [
        (id_, name)
        for id_, form in after.items()
        for name in {**rows.values[id_], **form.attributes}
        if rows.values[id_].get(name) != form.attributes.get(name)
    ]
    while due:
        blocked = []
        for id_, name in due:
            if rows.allows(id_, name, value := after[id_].attributes.get(name)):
                yield rows.set(id_, name, value)
            else:
                blocked.append((id_, name))
        if len(blocked) == len(due):
            aside = (pair for pair in blocked if pair[1] in rows.values[pair[0]] and rows.allows(*pair, None))
            # If none can step aside, the API may still take them, should it check only the end result.
            id_, name = pair = next(aside, None) or blocked.pop(0)
            yield rows.set(id_, name, None if pair in blocked else after[id_].attributes.get(name))
        due = blocked


class _Rows:
    """The variants' attributes as the actions so far leave them."""

    def __init__(self, values: dict[str, dict[str, Any]], definitions: Mapping[str, Definition]) -> None:
        self.values, self._definitions = values, definitions
        constraints = {name: each.attribute_constraint for name, each in definitions.items()}
        self._axes = [name for name, constraint in constraints.items() if constraint == "CombinationUnique"]
        self._unique = [name for name, constraint in constraints.items() if constraint == "Unique"]
        self._marks = Counter(mark for row in values.values() for mark in self._marks_of(row))

    def allows(self, id_: str, name: str, value: Any) -> bool:
        if value is None and self._definitions[name].is_required:
            return False
        new = self._marks_of(self.values[id_] | {name: value}) - self._marks_of(self.values[id_])
        return not any(self._marks[mark] for mark in new)

    def set(self, id_: str, name: str, value: Any) -> Step:
        self._marks.subtract(self._marks_of(self.values[id_]))
        self.values[id_] = {
            key: each for key, each in (self.values[id_] | {name: value}).items() if each is not None
        }
        self._marks.update(self._marks_of(self.values[id_]))
        return id_, action("setAttribute", name=name, value=value)

    def _marks_of(self, row: Mapping[str, Any]) -> frozenset[Hashable]:
        """What no other variant may have as well."""
        unique = [(name, _spelling(row[name])) for name in self._unique if row.get(name) is not None]
        combination = [_spelling([row.get(name) for name in self._axes])] if self._axes else []
        return frozenset([*unique, *combination])


def _spelling(value: Any) -> Hashable:
    if isinstance(value, dict):
        return frozenset((key, _spelling(item)) for key, item in value.items())
    return tuple(map(_spelling, value)) if isinstance(value, list) else repr(value)


def image_actions(before: Mapping[str, Json], after: Mapping[str, Json]) -> Iterator[Json]:
    order = []
    for url, image in before.items():
        # An image gets a size by being added anew. One that has a size may be an upload, and would be lost.
        if url in after and (
            any(image["dimensions"].values()) or after[url]["dimensions"] == image["dimensions"]
        ):
            order.append(url)
        else:
            yield action("removeImage", imageUrl=url)
    for url, image in after.items():
        if url not in order:
            order.append(url)
            yield action("addExternalImage", image=image)
        elif image.get("label") != before[url].get("label"):
            yield action("setImageLabel", imageUrl=url, label=image.get("label"))
    yield from image_moves(order, list(after))


def image_moves(before: list[str], after: list[str]) -> Iterator[Json]:
    """Yield the actions that bring the same URLs into another order."""
    order = list(before)
    for position, url in enumerate(after):
        if order[position] != url:
            order.remove(url)
            order.insert(position, url)
            yield action("moveImageToPosition", imageUrl=url, position=position)


def asset_actions(before: list[Json], after: list[Json], stored: tuple[Asset, ...]) -> Iterator[Json]:
    """Yield the actions on a variant's assets. `before` is `stored`, as drafts.

    An asset that stays is changed in place, so that it keeps its id and its custom fields.
    """
    held = dict(zip((asset.id for asset in stored), before, strict=True))
    unmatched = dict(held)
    kept: dict[int, str] = {}
    for is_same in (operator.eq, _have_one_key, _have_one_file):
        for position, draft in enumerate(after):
            candidates = (id_ for id_, old in unmatched.items() if is_same(old, draft))
            if position not in kept and (id_ := next(candidates, None)):
                kept[position] = id_
                del unmatched[id_]
    yield from (action("removeAsset", assetId=id_) for id_ in unmatched)
    for position, id_ in kept.items():
        old, new = held[id_], after[position]
        if old.get("key") != new.get("key"):
            yield action("setAssetKey", assetId=id_, assetKey=new.get("key"))
        for field in (field for field in ASSET_ACTIONS if old.get(field) != new.get(field)):
            yield action(ASSET_ACTIONS[field], assetId=id_, **{field: new.get(field)})
    order = [kept[position] for position in sorted(kept)]
    if order != [id_ for id_ in held if id_ not in unmatched]:
        yield action("changeAssetOrder", assetOrder=order)
    last_kept = max(kept, default=-1)
    for position, draft in enumerate(after):
        if position not in kept:
            # A position must be that of an existing asset. Without one, the new asset goes last.
            yield action("addAsset", asset=draft, position=position if position < last_kept else None)


def _have_one_key(one: Json, other: Json) -> bool:
    return "key" in one and one["key"] == other.get("key")


def _have_one_file(one: Json, other: Json) -> bool:
    return bool(one["sources"][0]["uri"] == other["sources"][0]["uri"])
