"""What a file can add to a reading."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from catalog_sync.canonical.reading import Extracted, Gap, Reading


@dataclass(frozen=True, kw_only=True)
class Located(Extracted):
    place: str
    """Such as `products.csv, rows 2-5`."""
    variant_places: Mapping[str, str] = field(default_factory=dict)
    """By variant id, where a variant has a row of its own."""


@dataclass(frozen=True)
class Doubt(Gap):
    """Nothing is wrong with the file, but it may not be the whole catalog."""


def located(reading: Reading, place: str, variant_places: Mapping[str, str] | None = None) -> Reading:
    if not isinstance(reading, Extracted):
        return reading
    return Located(reading.product, reading.losses, place=place, variant_places=variant_places or {})
