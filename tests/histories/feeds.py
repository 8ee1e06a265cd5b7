"""What a shop must hold after a job that only feeds some fields, such as stock or prices."""

from tests.histories.model import Fault, refusal
from tests.histories.outcome import GROUP_OF, Outcome


class Feed(Outcome):
    """A run of a job that cannot create products. It sets its own fields, and nothing else."""

    def check(self):
        for product, reason in self.refused.items():
            if self._is_in_step(product) and not product.lacks_a_price:
                raise refusal(product.handle, reason)
        if _layout(self.before) != _layout(self.after):
            raise Fault("a field that the job does not own changed", "the products or their variants differ")
        for old, new in zip(self.before, self.after, strict=True):
            for was, now in zip(old.variants, new.variants, strict=True):
                for field in ("price", "stock", "backorder"):
                    self._check_value(old, was, field, getattr(now, field))

    def remember(self):
        """A feed changes nobody's ownership. Its values count as edits for the job that creates products."""
        for old, new in zip(self.before, self.after, strict=True):
            if old != new:
                self.model.edits |= {(old.id, "price" if "prices" in self.job.fields else "stock")}

    def _check_value(self, home, held, field, found):
        old = getattr(held, field)
        if GROUP_OF[field] not in self.job.fields:
            if found != old:
                raise Fault(
                    "a field that the job does not own changed", f"{field} of {held.sku}: {old} → {found}"
                )
            return
        if held.sku not in self.offered:
            # The SKU may have been renamed in the source, and the variant be known by its link.
            renamed = [variant for sku, (_, variant) in self.offered.items() if sku not in self.old]
            self.require(home, f"fed {field}", held.sku, found, [old, *self._values(renamed, field, old)])
            return
        product, variant = self.offered[held.sku]
        allowed = self._values([variant], field, old)
        if field == "price" and (variant.colour != held.colour or not self._is_in_step(product)):
            # Until a swap of SKUs has arrived, a price may go with the variant as well as with the SKU.
            linked = [each for each in self.wanted if each == product or home in self.holders(each)]
            allowed += [one.price for each in linked for one in each.variants]
        may_wait = self.summary.is_incremental or (
            self.job.on_conflict == "target" and (home.id, field) in self.model.edits
        )
        says_nothing = getattr(variant, field) is None
        if product in self.refused or not self._is_in_step(product) or may_wait or says_nothing:
            allowed.append(old)
        self.require(home, f"fed {field}", held.sku, found, allowed)

    def _values(self, variants, field, old):
        if field == "stock":
            return [count for variant in variants for count in self.counts(variant)]
        values = [getattr(variant, field) for variant in variants]
        # A platform without a stock policy says nothing about it.
        return [True, False, None] if field == "backorder" and None in (old, *values) else values

    def _is_in_step(self, product):
        """Whether the shop has exactly this product's SKUs, in one product."""
        return [each.skus for each in self.holders(product)] == [product.skus]


def _layout(products):
    return [
        (
            each.id,
            each.handle,
            each.title,
            each.on_sale,
            [(one.id, one.sku, one.colour) for one in each.variants],
        )
        for each in products
    ]
