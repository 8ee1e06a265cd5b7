"""A run with the source and the shop around it: what was whose, and what the run named.

A product may fail, and a value may differ, only if the run says so and the model sees a cause for it.
"""

from dataclasses import dataclass
from functools import cached_property

from tests.histories.catalog import by_sku
from tests.histories.model import MERCHANT, Fault, Job, Model

GROUP_OF = {
    "price": "prices",
    "stock": "stock",
    "backorder": "stock",
    "title": "content",
    "on_sale": "status",
}
_LOSS_FIELDS = {
    "price": ("prices",),
    "stock": ("stock",),
    "colour": ("options",),
    "handle": ("key", "slug"),
    "title": ("name",),
    "on_sale": ("status",),
}


@dataclass
class Outcome:
    """One run that came to its end, with the source and the shop around it."""

    model: Model
    job: Job
    source: object
    target: object
    wanted: list
    before: list
    after: list
    summary: object

    def __post_init__(self):
        self.links = self.model.links_of(self.job.source)
        self.offered = by_sku(self.wanted)
        self.theirs = [product for product in self.before if not self._is_ours(product)]
        foreign = {product.id for product in self.theirs}
        self.old = by_sku(product for product in self.before if product.id not in foreign)
        self.new = by_sku(product for product in self.after if product.id not in foreign)

    def _is_ours(self, product):
        """A job adopts the merchant's product by SKU. One that only feeds fields finds anyone's that way."""
        owner, shares_a_sku = self.model.owner(product), product.skus & self.offered.keys()
        may_adopt = owner == MERCHANT or not self.job.creates
        return owner == self.job.source or product.id in self.links.homes or (may_adopt and shares_a_sku)

    def holders(self, product):
        """Return the shop's products that stood for a source product before the run."""
        homes = {self.links.home_of(product)}
        if not self.source.has_ids:
            homes |= {
                home for home, synced in self.links.products.values() if synced.handle == product.handle
            }
            homes |= {
                each.id for each in self.before if each.handle == product.handle and each not in self.theirs
            }
        return [each for each in self.before if each.id in homes or each.skus & product.skus]

    @cached_property
    def refused(self):
        """The source's products that failed or were skipped, with the reason that the run gave."""
        reasons = {each.product: each.reason for each in self.summary.failures}
        reasons |= {
            each.product: str(each.details) for each in self.summary.changes if each.action == "skipped"
        }
        return {
            product: reasons[name] for product in self.wanted for name in product.names if name in reasons
        }

    def is_named(self, product, field):
        """Whether this run, or an earlier one that last read the product, reported a loss in that field."""
        key = self.job.source, product.id, field
        for group in self.summary.loss_report:
            if (
                group.field.startswith(_LOSS_FIELDS[field])
                and {each.product for each in group.values} & product.names
            ):
                self.model.reported.add(key)
                return True
        return self.summary.is_incremental and (key in self.model.reported or self.model.has_killed_run)

    def require(self, product, field, sku, found, allowed):
        if found not in allowed:
            expected = " or ".join(sorted(map(str, set(allowed))))
            raise Fault(
                f"wrong {field}", f"{sku} of {product.handle} has {found}, and should have {expected}"
            )

    def owned(self, product, field, home, old, wanted):
        """Return the values allowed in a field that the job owns, given what was edited in the shop."""
        if self.summary.is_incremental and product.id in self.model.unnoticed:
            return [wanted, *old]
        if (home.id, field) not in self.model.edits:
            return [wanted]
        if self.model.has_mirror:
            return [wanted, *old]
        may_stay = self.summary.is_incremental or (
            self.job.on_conflict == "target" and self.is_named(product, field)
        )
        return [wanted, *old] if may_stay else [wanted]

    def counts(self, variant):
        """Return the counts that stand for the source's. One that has vanished is 0."""
        if variant.stock is not None:
            return [variant.stock]
        had_a_count = variant.sku in self.old and self.old[variant.sku][1].stock is not None
        return [0] if had_a_count and not self.target.can_lack_a_count else [0, None]
