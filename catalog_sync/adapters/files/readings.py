"""What a file can add to a reading."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from catalog_sync.canonical import Loss, LossKind
from catalog_sync.canonical.reading import CatalogLoss, Extracted, Gap, Reading


@dataclass(frozen=True, kw_only=True)
class Located(Extracted):
    place: str
    """Such as `products.csv, rows 2-5`."""
    variant_places: Mapping[str, str] = field(default_factory=dict)
    """By variant id, where a variant has a row of its own."""


@dataclass(frozen=True)
class Doubt(Gap):
    """Nothing is wrong with the file, but it may not be the whole catalog."""


def unread_file(name: str, content: str = "") -> list[CatalogLoss]:
    """Return the loss for a file, or for some of its content, that is not read.

    A name that starts with an underscore sets a file aside on purpose, and gives no loss.
    """
    loss = Loss(
        kind=LossKind.UNREAD,
        field="files",
        value=content or name,
        reason="catalog-sync does not read this file, or this part of it",
        remedy="Set what it holds in the target, if it matters there.",
    )
    return [] if name.startswith("_") else [CatalogLoss(f'file "{name}"', loss)]


def located(reading: Reading, place: str, variant_places: Mapping[str, str] | None = None) -> Reading:
    if not isinstance(reading, Extracted):
        return reading
    return Located(reading.product, reading.losses, place=place, variant_places=variant_places or {})
