"""A variant's quantities at its locations, as the inventory export and Matrixify give them."""

from collections.abc import Mapping

from catalog_sync.canonical import LossKind, StockLevel
from catalog_sync.canonical.loss import Losses

Quantities = Mapping[str, int | None]
"""The cells of one location that are not blank, by state. `None` stands for "not stocked"."""
SELLABLE_STATES = ("available", "on hand", "on hand (new)")
"""The states from which `sellable` can tell a quantity."""
OTHER_STATES_REMEDY = "Nothing, unless the target must know more than what is available now."
_HELD_BACK = ("committed", "unavailable", "reserved", "damaged", "safety stock", "quality control")


def sellable(quantities: Quantities, location: str, losses: Losses) -> int | None:
    """Return what buyers can order at a location, or `None` if the variant is not stocked there."""
    available, on_hand, counted = (quantities.get(state) for state in SELLABLE_STATES)
    held = [quantities[state] or 0 for state in _HELD_BACK if state in quantities]
    if available is not None and on_hand is not None:
        held = [on_hand - available]
    if counted is not None and (available is None or counted != on_hand):
        # Someone has entered a new count, which an import would put in the place of the old one.
        if available is not None:
            reason = '"On hand (new)" holds a new count, which is used in place of "Available"'
            value = f"{location}: {available} → {counted - sum(held)}"
            losses.add(LossKind.ADJUSTED, "stock", value, reason, "Clear that column, if it is out of date.")
        available, on_hand = None, counted
    if available is not None or on_hand is None:
        return available
    if not held:
        reason = "the file has only what is on hand, which includes what open orders hold"
        remedy = "Export the available quantities too."
        losses.add(LossKind.ADJUSTED, "stock", f"{location}: {on_hand}", reason, remedy)
    return on_hand - sum(held)


def stock_levels(by_location: Mapping[str, int | None]) -> tuple[StockLevel, ...]:
    """Leave out the locations that do not stock the variant. If none does, there are 0 at the first."""
    stocked = {location: quantity for location, quantity in by_location.items() if quantity is not None}
    levels = stocked or dict.fromkeys(list(by_location)[:1], 0)
    return tuple(StockLevel(location=name or None, quantity=quantity) for name, quantity in levels.items())
