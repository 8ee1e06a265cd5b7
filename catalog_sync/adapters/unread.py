"""Report the columns and fields of a source that hold a value and that catalog-sync does not read."""

import json
from collections.abc import Mapping

from catalog_sync.canonical import LossKind
from catalog_sync.canonical.loss import Losses


def has_value(value: object) -> bool:
    """Tell a value from a blank. Zero and `False` are values, and a container of blanks is blank."""
    if isinstance(value, Mapping):
        return any(map(has_value, value.values()))
    if isinstance(value, list | tuple):
        return any(map(has_value, value))
    return bool(value.strip()) if isinstance(value, str) else value is not None


def report_unread(
    losses: Losses, name: str, value: object, remedy: str = "Set it in the target, if it matters there."
) -> None:
    """Add a loss for the column or field `name` of one product, unless its value is blank.

    A product gets one such loss for a name, however many of its variants have a value, so that a report's
    count is a number of products.
    """
    if not has_value(value) or any(loss.kind is LossKind.UNREAD and loss.field == name for loss in losses):
        return
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)
    losses.add(LossKind.UNREAD, name, text, "catalog-sync does not read this column or field", remedy)
