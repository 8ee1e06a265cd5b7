"""Where a page of the old shop is in the new one."""

from dataclasses import dataclass
from typing import Literal

PageKind = Literal["product", "category"]


@dataclass(frozen=True)
class Page:
    kind: PageKind
    id: str
    """A product's id, or a category's key."""
    locale: str
    path: str


@dataclass(frozen=True)
class Redirect:
    old: str
    """A path, with its leading slash and not percent-encoded. So is `new`."""
    new: str
    kind: PageKind
    id: str
    """The target's id for the product, or its key for the category."""
    locale: str
