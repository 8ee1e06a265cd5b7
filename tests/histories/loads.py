"""What a shop must hold after a job that creates products, value by value."""

from functools import cached_property

from tests.histories.catalog import on_sale
from tests.histories.model import Fault, refusal
from tests.histories.outcome import GROUP_OF, Outcome


class Load(Outcome):
    """A run of a job that creates products."""

    def check(self):
        self.model.adopted |= {product.id for product, _ in self.old.values()} - self.links.homes
        self._require_causes()
        for product in self.wanted:
            if product in self.refused:
                self._check_refused(product)
            elif not self._may_be_absent(product):
                self._check_product(product)
        self._check_departures()

    def remember(self):
        stuck = {each.id for product in self.refused for each in self.holders(product)}
        for product in self.wanted:
            if product not in self.refused and (found := self.new.get(product.variants[0].sku)):
                home = found[0].id
                self.links.products = {
                    id_: link for id_, link in self.links.products.items() if link[0] != home
                }
                self.links.products[product.id] = home, product
                self.links.skus |= product.skus
                self.model.owners[home] = self.job.source
                self.model.handles.add((home, product.handle))
        if not self.summary.is_incremental:
            self.model.unnoticed -= {product.id for product in self.wanted if product not in self.refused}
            if self.job.on_conflict == "source" and not self.model.has_mirror:
                done = {self.links.home_of(product) for product in self.wanted} - stuck
                self.model.edits -= {
                    (id_, field)
                    for id_, field in self.model.edits
                    if id_ in done and GROUP_OF.get(field) in self.job.fields
                }
        if not self.refused:
            self.model.interrupted.pop(self.job.source, None)

    def _require_causes(self):
        excused = {product for product in self.refused if self._has_cause(product)}
        # A product that fails keeps its SKUs and its handle, and so holds up those that are to take them.
        for _ in self.refused:
            stuck = [each for product in excused for each in self.holders(product)]
            excused |= {
                product for product in self.refused if any(each.names & product.names for each in stuck)
            }
        for product, reason in self.refused.items():
            if product not in excused:
                raise refusal(product.handle, reason)
        for failure in self.summary.failures:
            if not any(failure.product in product.names for product in self.wanted):
                raise Fault("a removal failed", f"{failure.product}: {failure.reason}")

    def _has_cause(self, product):
        if product.lacks_a_price or any(each.skus & product.skus for each in self.theirs):
            return True
        holders = self.holders(product)
        homes = {self.links.home_of(each) for each in self.wanted}
        if (
            self.job.on_missing == "keep"
            and len(holders) > 1
            and any(each.id not in homes for each in holders)
        ):
            return True  # A product that has left the source is kept, and one of the SKUs with it.
        colours = {(variant.colour or "").lower() for variant in product.variants}
        for variant in (
            variant for each in holders for variant in each.variants if variant.sku not in product.skus
        ):
            # A variant that the job may not remove is in the way of one with the same option values.
            if self._may_stay(variant.sku) and (
                product.is_simple or (variant.colour or "").lower() in {"", *colours}
            ):
                return True
        # Without a link, products that are grouped otherwise on the two sides cannot be matched.
        others = self.offered.keys() - product.skus
        is_regrouped = len(holders) > 1 or any(each.skus & others for each in holders)
        synced = self.links.as_synced(product)
        lost_its_handle = not self.source.has_ids and (synced is None or synced.handle != product.handle)
        return is_regrouped and (lost_its_handle or any(each.id not in self.links.homes for each in holders))

    def _may_stay(self, sku):
        return self.job.on_missing == "keep" or sku not in self.links.skus

    def _may_be_absent(self, product):
        is_repeated = sum(bool(each.skus & product.skus) for each in self.after) > 1
        others_stay = self.job.on_missing == "keep" or product.skus & self._stuck_skus
        if not product.on_sale and is_repeated and others_stay:
            return True  # A draft may share a SKU with a product that stays, which is then the one found.
        is_unread = self.summary.is_incremental and product.id in self.model.unnoticed
        return is_unread and not product.skus <= self.new.keys()

    def _check_refused(self, product):
        synced = self.links.as_synced(product)
        if product.on_sale or not product.lacks_a_price or not synced:
            return
        home = next((each for each in self.after if each.id == self.links.home_of(product)), None)
        is_known = self.source.has_ids or (synced.handle == product.handle and synced.skus == product.skus)
        if home and home.on_sale and is_known and (home.id, "on_sale") not in self.model.edits:
            raise Fault(
                "withdrawn but on sale", f"{product.handle} is off sale in the source, and has no price"
            )

    def _check_product(self, product):
        if missing := product.skus - self.new.keys():
            raise Fault("missing SKU", f"{min(missing)} of {product.handle} is not in the shop")
        home = self.new[product.variants[0].sku][0]
        if any(self.new[sku][0] != home for sku in product.skus):
            raise Fault("wrong grouping", f"the SKUs of {product.handle} are in several products")
        if strays := home.skus & self.offered.keys() - product.skus - self._stuck_skus:
            raise Fault("wrong grouping", f"{min(strays)} is sold as a variant of {product.handle}")
        earlier = [each for each in self.before if each.id == home.id]
        for field in ("title", "on_sale"):
            old = [getattr(each, field) for each in earlier]
            allowed = self.owned(product, field, home, old, getattr(product, field))
            self.require(product, field, "the product", getattr(home, field), allowed)
        self._check_handle(product, home)
        for variant in product.variants:
            self._check_variant(product, variant, home, [one for each in earlier for one in each.variants])

    def _check_handle(self, product, home):
        # Shopware's address for a product is not its number, which stands for the handle here.
        if home.handle in (None, product.handle) or self.source.connection["platform"] == "shopware":
            return
        is_taken = any(
            each.id != home.id
            and (each.handle == product.handle or (each.id, product.handle) in self.model.handles)
            for each in (*self.before, *self.after)
        )
        is_as_before = any((each.id, each.handle) == (home.id, home.handle) for each in self.before)
        if (
            is_as_before
            and home.id in self.model.adopted
            and self.target.connection["platform"] == "shopware"
        ):
            return  # An adopted family keeps its number.
        was_named = (self.job.source, product.id, "handle") in self.model.reported
        if is_taken or (is_as_before and (was_named or self.job.source in self.model.interrupted)):
            if self.is_named(product, "handle") or is_as_before:
                return
            raise Fault("handle changed in silence", f"{product.handle} is at {home.handle}")
        self.require(product, "handle", "the product", home.handle, [product.handle])

    def _check_variant(self, product, variant, home, earlier):
        sku, found = variant.sku, self.new[variant.sku][1]
        same = [each for each in earlier if each.id == found.id or each.sku == sku]
        prices = self.owned(product, "price", home, [each.price for each in same], variant.price)
        if variant.price is None and not self._was_sent(product, variant, "price"):
            prices += [each.price for each in same]
        self.require(product, "price", sku, found.price, prices)
        is_respelled = (found.colour or "").lower() == (variant.colour or "").lower()
        if found.colour != variant.colour and not (is_respelled and self.is_named(product, "colour")):
            kind = "letter case" if is_respelled else "colour"
            self.require(product, kind, sku, found.colour, [variant.colour])
        # Other goods may have taken over the page, and then its tax is not theirs.
        is_same_product = any(each.sku in product.skus for each in earlier)
        if (
            is_same_product
            and not self.source.states_tax
            and (taxes := [each.tax for each in earlier if each.id == found.id])
        ):
            self.require(product, "tax", sku, found.tax, taxes)
        if "stock" in self.job.fields:
            old = [each.stock for each in same] + ([self.old[sku][1].stock] if sku in self.old else [])
            counts = [
                count
                for each in self.counts(variant)
                for count in self.owned(product, "stock", home, old, each)
            ]
            if variant.stock is None and not self._was_sent(product, variant, "stock"):
                counts += old
            policies = [variant.backorder]
        else:
            counts, policies = self._left_alone(product, variant, earlier)
        self.require(product, f"stock {self._situation(variant, earlier)}", sku, found.stock, counts)
        if None not in (found.backorder, *policies):
            self.require(product, "stock policy", sku, found.backorder, policies)

    def _was_sent(self, product, variant, field):
        """Whether the job remembers sending a value. It takes away only what it has put there."""
        synced = self.links.as_synced(product)
        variants = synced.variants if synced else ()
        return any(each.sku == variant.sku and getattr(each, field) is not None for each in variants)

    def _situation(self, variant, earlier):
        """Say what happened to a variant, so that wrong counts are grouped by their likely cause."""
        if "stock" in self.job.fields:
            return "that the job owns" if variant.stock is not None else "that vanished from the source"
        if variant.sku not in self.old:
            return "of a new or renamed SKU"
        return (
            "of a SKU that stayed in its product"
            if self.old[variant.sku][1] in earlier
            else "of a SKU that moved"
        )

    def _left_alone(self, product, variant, earlier):
        """Return the counts and policies allowed for a variant whose stock the job does not own."""
        sku = variant.sku
        if self.job.source in self.model.interrupted:
            # The killed run may or may not have got to this variant, as the source had it then.
            versions = [
                one
                for catalog in self.model.interrupted[self.job.source]
                for each in catalog
                for one in each.variants
            ]
            related = {sku, *(each.sku for each in versions if each.id == variant.id)}
            candidates = [variant, *earlier, *(each for each in versions if each.sku in related)]
            candidates += [self.old[each][1] for each in related if each in self.old]
            held = [self.model.counts[each] for each in related if each in self.model.counts]
            return [*self.counts(variant), *held, *(each.stock for each in candidates)], [None]
        if sku in self.old:
            held = self.old[sku][1]
            return [held.stock] if held.stock is not None else [None, 0], [held.backorder]
        vanished = [each for each in earlier if each.sku not in self.offered]
        if renamed := [each for each in vanished if each.sku == self._former_sku(product, variant)]:
            return [renamed[0].stock], [renamed[0].backorder]
        # A new SKU in the place of one that vanished cannot be told from a renamed one.
        colour = (variant.colour or "").lower()
        alike = [each for each in vanished if not (colour and each.colour) or each.colour.lower() == colour]
        alike += [
            each for each in vanished if each.id == self.new[sku][1].id and not self.links.as_synced(product)
        ]
        returning = [self.model.counts[sku]] if sku in self.model.counts else []
        counts = [*self.counts(variant), *returning, *(each.stock for each in alike)]
        return counts, [each.backorder for each in (variant, *alike)]

    def _former_sku(self, product, variant):
        """Return the SKU that a variant was last synced with, if the source lets a run know that."""
        synced = self.links.as_synced(product)
        for each in synced.variants if synced else ():
            is_recognised = self.source.has_ids or (synced.handle, each.colour) == (
                product.handle,
                variant.colour,
            )
            if each.id == variant.id and is_recognised:
                return each.sku
        return None

    @cached_property
    def _stuck_skus(self):
        return {
            sku for product in self.refused for each in (product, *self.holders(product)) for sku in each.skus
        }

    def _check_departures(self):
        """What left the source is off sale. A variant that the job did not bring is as it was."""
        selling = on_sale(product for product, _ in self.new.values())
        for sku, (home, variant) in self.old.items():
            if sku in self.offered or sku in self._stuck_skus:
                continue
            if not self._may_stay(sku) and sku in selling and (home.id, "on_sale") not in self.model.edits:
                raise Fault("left the source but on sale", f"{sku} of {home.handle}")
            is_merchants = (variant.id, "added") in self.model.edits
            # A source variant with the same option values is taken for the merchant's under a new SKU.
            now = [one for each in self.after if each.id == home.id for one in each.variants]
            is_adopted = any(one.id == variant.id and one.sku in self.offered for one in now)
            if is_merchants and now and not is_adopted and variant not in now:
                raise Fault("the merchant's variant changed", f"{sku} of {home.handle}")
