"""What a source yields."""

from collections.abc import Sequence
from dataclasses import dataclass

from catalog_sync.canonical.loss import Loss
from catalog_sync.canonical.product import Product


@dataclass(frozen=True)
class Extracted:
    product: Product
    losses: Sequence[Loss] = ()


@dataclass(frozen=True)
class Rejected:
    """A product that is in the source but cannot be read. It fails, and is not taken for removed."""

    id: str
    reason: str
    label: str | None = None


@dataclass(frozen=True)
class Gap:
    """Products or variants may be missing from this read, so the run must remove nothing."""

    reason: str


Reading = Extracted | Rejected | Gap
