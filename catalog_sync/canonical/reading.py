"""What a source yields."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from catalog_sync.canonical.groups import FieldGroup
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
    is_off_sale: bool = field(default=False, kw_only=True)
    """So much could be read: the source does not offer it. Then it is taken off sale in the target too."""
    skus: tuple[str, ...] = field(default=(), kw_only=True)
    """Those of its SKUs that could be read. They keep another product from being taken for this one."""


@dataclass(frozen=True)
class Skipped(Rejected):
    """A product that the source itself says to pass over. It is named, and does not fail."""

    withdraws: bool = False
    """It counts as having left the source. Otherwise, what the target has of it stays as it is."""


@dataclass(frozen=True)
class Gap:
    """Products or variants may be missing from this read, so the run must remove nothing."""

    reason: str


@dataclass(frozen=True)
class CatalogLoss:
    """A loss that belongs to no product, such as that of an empty category. A full read yields these."""

    label: str
    """What reports call the thing, such as `category "Sale"`."""
    loss: Loss

    @property
    def reason(self) -> str:
        return f"{self.label}: {self.loss.reason}"


@dataclass(frozen=True)
class Scope:
    """The source speaks for these field groups only, as an inventory export does for stock.

    It comes before the first product. Whatever else the products state only serves to find their
    counterparts. The run owns no other group, so it creates and removes nothing.
    """

    fields: tuple[FieldGroup, ...]
    reason: str
    """A sentence that says what the source is, and how to get whole products."""


Reading = Extracted | Rejected | Gap | CatalogLoss | Scope


@dataclass(frozen=True)
class Skimmed:
    """A product as text, and the little that is needed of it if that text has not changed."""

    id: str
    key: str | None
    skus: Sequence[str | None]
    text: str
    read: Callable[[], Iterable[Reading]]

    @classmethod
    def of(cls, reading: Extracted) -> "Skimmed":
        product = reading.product
        skus = [variant.sku for variant in product.variants]
        return cls(product.id, product.key, skus, product.to_json(), lambda: [reading])

    @property
    def label(self) -> str:
        return self.key or self.skus[0] or self.id
