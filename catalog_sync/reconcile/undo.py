"""Taking back what a run changed in a product, value by value, except where someone has edited it since."""

from dataclasses import dataclass, field
from typing import Any

from catalog_sync.canonical import Brand, Category, Product, ProductType, Variant
from catalog_sync.canonical.base import Model
from catalog_sync.reconcile.merge import (
    COLLECTIONS,
    MISSING,
    Difference,
    Place,
    is_same_thing,
    keyed,
    with_options_in_use,
)


@dataclass
class Undone:
    product: Product
    changes: list[Difference] = field(default_factory=list)
    left: list[Difference] = field(default_factory=list)
    """What the run changed, and someone changed again."""


def undo(before: Product, after: Product, current: Product) -> Undone:
    undone = Undone(current)
    product: Product = _value(undone, Place(), before, after, current)
    # A variant that stays, or returns, needs the option values that it has.
    options = {option.key: option for option in product.options}
    for option in (*current.options, *before.options):
        held = options.setdefault(option.key, option)
        lacking = (value for value in option.values if value.key not in keyed(held.values))
        options[option.key] = held.but(values=(*held.values, *lacking))
    if undone.changes:
        undone.product = with_options_in_use(product.revised(options=tuple(options.values())))
    return undone


def _value(undone: Undone, place: Place, before: Any, after: Any, current: Any) -> Any:
    if _essence(before) in (_essence(after), _essence(current)):
        return current
    if is_same_thing(before, after) and is_same_thing(after, current):
        return _model(undone, place, before, after, current)
    difference = Difference(place, before, current)
    if _unsold(_essence(current)) != _unsold(_essence(after)):
        undone.left.append(difference)
        return current
    undone.changes.append(difference)
    return before


def _model(undone: Undone, place: Place, *sides: Model) -> Model:
    changes: dict[str, Any] = {}
    for name in type(sides[0]).model_fields:
        inner, values = place.attribute(name), [getattr(side, name) for side in sides]
        if name == "id" or values[0] == values[1]:
            continue
        if name in COLLECTIONS and all(isinstance(value, tuple) for value in values):
            changes[name] = tuple(_members(undone, inner, *map(keyed, values)).values())
        elif name != "options" and all(isinstance(value, dict) for value in values):
            changes[name] = _members(undone, inner, *values)
        else:
            changes[name] = _value(undone, inner, *values)
    return sides[-1].but(**changes)


def _members(
    undone: Undone, place: Place, before: dict[str, Any], after: dict[str, Any], current: dict[str, Any]
) -> dict[str, Any]:
    is_in_place = [key for key in current if key in after] == [key for key in after if key in current]
    old, new = ([key for key in one if key in other] for one, other in ((before, after), (after, before)))
    if is_in_place and old != new:
        undone.changes.append(Difference(place.attribute("order"), old, new))
    members = {
        key: _value(undone, place.member(key), *(side.get(key, MISSING) for side in (before, after, current)))
        for key in (before | current if is_in_place else current | before)
    }
    return {key: member for key, member in members.items() if member is not MISSING}


def _essence(value: Any) -> Any:
    """What products share is not one product's to take back."""
    return value.key if isinstance(value, Brand | Category | ProductType) else value


def _unsold(value: Any) -> Any:
    """An order is no edit."""
    return value.without("stock") if isinstance(value, Variant) else value
