"""What the model knows beyond what the shop shows: whose each product is, and what a job can remember."""

import re
from dataclasses import dataclass, field

from tests.histories.catalog import by_sku

GROUPS = ("content", "seo", "attributes", "variants", "prices", "stock", "media", "categories", "status")
MERCHANT = "merchant"


class Fault(AssertionError):
    """A guarantee is broken. Faults with a like cause have the same kind, by which they are grouped."""

    def __init__(self, kind, detail):
        super().__init__(f"{kind}: {detail}")
        self.kind = kind


def refusal(product, reason):
    """Return the fault of a product that failed, or was skipped, for no cause that the model sees."""
    gist = re.sub(r'"[^"]*"', "…", reason)[:60]
    return Fault(f"refused without a cause ({gist})", f"{product}: {reason}")


@dataclass(frozen=True)
class Job:
    source: str
    target: str
    fields: tuple[str, ...] = GROUPS
    on_missing: str = "archive"
    on_conflict: str = "source"

    @property
    def creates(self):
        """Whether it can create products. A job that cannot only feeds fields to those that are there."""
        return {"content", "variants", "prices"} <= set(self.fields)


@dataclass
class Links:
    """What the jobs of one source have stored about the shop. It goes when the state is lost."""

    products: dict = field(default_factory=dict)
    """By the id of a source product: the id of the shop's product, and the source's as it was synced."""
    skus: set = field(default_factory=set)
    """The SKUs that the source brought, which must go off sale when they leave it."""

    def home_of(self, product):
        return self.products.get(product.id, (None,))[0]

    def as_synced(self, product):
        return self.products.get(product.id, (None, None))[1]

    @property
    def homes(self):
        return {home for home, _ in self.products.values()}


@dataclass
class Model:
    owners: dict = field(default_factory=dict)
    """By the id of a shop's product: the source that put it there. Any other product is the merchant's."""
    links: dict = field(default_factory=dict)
    handles: set = field(default_factory=set)
    """(shop product id, handle) for each one synced. It may be held as a key or URL that is not read."""
    adopted: set = field(default_factory=set)
    """Ids of the shop's products that a run found there without a link."""
    edits: set = field(default_factory=set)
    """(shop product id, field) for each value that was edited in the shop, and no run has set right."""
    unnoticed: set = field(default_factory=set)
    """Ids of source products that may wait for a full pass, such as one that was deleted in the shop."""
    counts: dict = field(default_factory=dict)
    """The last count of each SKU that the shop has held."""
    reported: set = field(default_factory=set)
    """(source, product id, field) for each loss that a run has named."""
    interrupted: dict = field(default_factory=dict)
    """By source: the catalogs that killed runs were writing, since the last run that ended."""

    has_killed_run: bool = False
    """Such a run may have finished its work and named its losses, and the model has not seen its report."""
    has_mirror: bool = False
    """Another job carries edits in the shop back to the source, so they may stand until it runs."""

    def links_of(self, source):
        return self.links.setdefault(source, Links())

    def owner(self, product):
        return self.owners.get(product.id, MERCHANT)

    def note_arrivals(self, source, before, after):
        """Make what a run has added to the shop its source's."""
        known, held = {product.id for product in before}, by_sku(before)
        self.owners |= {product.id: source for product in after if product.id not in known}
        self.links_of(source).skus |= by_sku(after).keys() - held.keys()

    def note_counts(self, products):
        self.counts |= {sku: variant.stock for sku, (_, variant) in by_sku(products).items()}
