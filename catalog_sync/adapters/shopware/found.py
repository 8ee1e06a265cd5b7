"""A row, as any of Shopware's file formats gives it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from catalog_sync.adapters.shopware.shop import TABLES
from catalog_sync.canonical import Loss

SIDE_TABLES = ("custom_field_set", *TABLES, "media")
"""The entities that products refer to."""


@dataclass(frozen=True)
class Found:
    entity: str
    row: Any
    """In the form of the Admin API's plain JSON."""
    file: str
    place: str
    losses: Sequence[Loss] = ()
    fault: str | None = None
    """Why no more of it than its ids, and perhaps its status, could be read."""
    is_resolved: bool = False
    """It comes from the Store API, where a variant repeats what it inherits and may lack its parent."""
