"""What is remembered of a product between runs."""

from typing import Literal

from catalog_sync.canonical.base import EMPTY, Model
from catalog_sync.canonical.loss import Loss
from catalog_sync.canonical.product import Product
from catalog_sync.canonical.stock import StockLevel, StockPolicy

Need = Literal["sku", "name", "nothing"]
"""What one product needs another to give up: only a SKU, a key or slug, or nothing as it keeps those."""


class Link(Model):
    """Which of the target's products and variants a source product is."""

    target_id: str
    variant_ids: dict[str, str] = EMPTY
    """The target's id for each variant, by the source's."""
    archived: bool = False
    """It left the source, and was withdrawn from sale."""


class Rewrite(Model):
    """What the target made of a value that we sent. Sending it again would change nothing."""

    digest: str
    loss: Loss | None = None
    may_pass: bool = False
    """Its cause may be gone by now, such as an image that could not be fetched."""


class Baseline(Model):
    """The third side of the comparison: it tells a change in the source from an edit in the target."""

    sent: Product
    rewrites: dict[str, Rewrite] = EMPTY
    """By the value's path in the product."""
    pending: Product | None = None
    """What we were sending when we last looked, and have not yet read back."""
    is_tentative: bool = False
    """`sent` is the first write to a product that was there already, and has not been read back."""
    is_unconfirmed: bool = False
    """`sent` was to create the product. It has not been read back, so its id in the target may be unknown."""


class Undo(Model):
    """A product around a run's write. `None` is a product that did not exist."""

    before: Product | None
    after: Product | None
    is_read_back: bool = False
    """Until then, `after` is what was sent."""
    link: Link
    """As it was before, like the baseline."""
    baseline: Baseline | None = None


class HeldStock(Model):
    """The stock that a variant gets together with its SKU."""

    stock: tuple[StockLevel, ...]
    stock_policy: StockPolicy | None = None
    holder: tuple[str, str] | None = None
    """The ids of the target's product and variant that had the SKU. Without them, the source gave it."""
