"""The requests that write one product, in an order that is safe to stop at any point."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby

from catalog_sync.adapters.commercetools import actions
from catalog_sync.adapters.commercetools.client import Client, Declined
from catalog_sync.adapters.commercetools.encode import ProductForm, VariantForm
from catalog_sync.adapters.commercetools.family import Family
from catalog_sync.adapters.commercetools.keys import finished_key, stand_in_key, unfinished_key
from catalog_sync.adapters.commercetools.ledger import Holdings, Ledger, Leftovers
from catalog_sync.adapters.commercetools.resources import (
    Json,
    ProductResource,
    VariantResource,
    link,
    present,
)
from catalog_sync.adapters.commercetools.staged_edits import keeping_product_edits, keeping_variant_edits
from catalog_sync.adapters.commercetools.variant_actions import action
from catalog_sync.errors import Refusal


class Transaction:
    """Raises `Declined` or `OutcomeUnknown`. The next plan starts from whatever was written until then."""

    def __init__(self, client: Client, family: Family, ledger: Ledger, *, may_publish_staged: bool) -> None:
        self._client, self._ledger, self._may_publish_staged = client, ledger, may_publish_staged
        self.family = replace(family, was_published=family.is_published)
        self._modules = {str(module.variant_id): module for module in family.modules or ()}
        self._is_staged = family.product.master_data.has_staged_changes and not family.is_published

    def complete(self, form: ProductForm) -> dict[str, str]:
        """What a draft cannot hold, for a product just created. Returns the id of each variant."""
        if self.family.modules is None:
            ids = dict(zip(form.variants, (str(each.id) for each in self.family.variants), strict=True))
        else:
            ids = self._add_modules(form, form.variants)
        for variant in form.variants.values():
            self._ledger.put(variant)
        self._conclude(form, ids)
        return ids

    def update(self, before: ProductForm, after: ProductForm) -> dict[str, str]:
        """Returns the id of each variant."""
        heirs = actions.successors(before, after)
        ids = self._update(
            before, replace(after, variants={heirs[id_]: each for id_, each in after.variants.items()})
        )
        return {id_: ids[heir] for id_, heir in heirs.items()}

    def _update(self, before: ProductForm, after: ProductForm) -> dict[str, str]:
        old, new = before.variants, after.variants
        self._withdraw(after)
        renamed = [id_ for id_ in new if id_ in old and old[id_].sku != new[id_].sku]
        held = {id_: self._ledger.holdings(old[id_].sku) for id_ in renamed}
        vacated = {each.sku for each in old.values()}
        # Stock and prices reach the new SKU before the variant does, so that it is never without them.
        # A SKU that has an inventory entry cannot change, and no two prices can have the same key.
        for id_ in renamed:
            self._ledger.release_keys(old[id_])
            if new[id_].sku not in vacated:
                self._ledger.put(new[id_], held[id_])
            self._ledger.drop_stock(old[id_])
        for id_ in (id_ for id_ in new if id_ not in old and new[id_].sku not in vacated):
            # Its keys may still be those of a variant that is about to leave.
            self._ledger.put(_without_price_keys(new[id_]))
        try:
            ids = (
                self._classic(before, after) if self.family.modules is None else self._modular(before, after)
            )
        except Declined:
            for id_ in renamed:
                if new[id_].sku not in vacated:
                    self._ledger.release_keys(new[id_])
                self._ledger.put(old[id_], held[id_])
            raise
        self._settle(old, new, held)
        self._conclude(after, ids)
        return ids

    def delete(self, form: ProductForm, leftovers: Leftovers) -> None:
        """Delete the product last, so that after a crash it still leads to whatever is left."""
        self._withdraw(replace(form, is_active=False))
        with self._ledger.clearing(leftovers):
            self._remove_modules(list(self._modules))
            self._client.delete("products", self.family.product)

    def _withdraw(self, form: ProductForm) -> None:
        """What goes off sale does so first: nobody may buy it on a draft's terms."""
        for id_ in self._modules:
            if not (form.is_active and (id_ not in form.variants or form.variants[id_].is_active)):
                self._switch(id_, on=False)
        self._apply([] if form.is_active else self._publishing(form))

    def _classic(self, before: ProductForm, after: ProductForm) -> dict[str, str]:
        self._apply(list(actions.classic_actions(before, after, self.family)))
        added = [id_ for id_ in after.variants if id_ not in before.variants]
        # Ids count up, so the new variants have the highest.
        given = sorted((each.id for each in self.family.variants), reverse=True)
        ids = {id_: id_ for id_ in after.variants} | dict(zip(reversed(added), map(str, given), strict=False))
        self._apply(actions.master_actions([int(id_) for id_ in ids.values()], self.family))
        return ids

    def _modular(self, before: ProductForm, after: ProductForm) -> dict[str, str]:
        stored = {str(variant.id): variant for variant in self.family.variants}
        self._apply(list(actions.product_actions(before, after)))
        self._remove_modules([id_ for id_ in stored if id_ not in after.variants])
        old, new = (
            {
                id_: replace(each, attributes=form.same_for_all | each.attributes)
                for id_, each in form.variants.items()
                if id_ in self._modules
            }
            for form in (before, after)
        )
        for id_, steps in groupby(
            actions.variant_steps(old, new, after, stored, "setKey"), lambda step: step[0]
        ):
            module = self._modules[id_]
            is_staged = module.staged is not None and not module.published
            due = actions.staged_as([each for _, each in steps], staged=is_staged)
            self._change(id_, due if is_staged else keeping_variant_edits(due, module))
        return {id_: id_ for id_ in new} | self._add_modules(after, after.variants.keys() - new.keys())

    def _add_modules(self, form: ProductForm, due: Iterable[str]) -> dict[str, str]:
        ids, owner, wanted = {}, link("product", self.family.product.id), set(due)
        for id_ in (id_ for id_ in form.variants if id_ in wanted):
            is_on = form.is_active and form.variants[id_].is_active and self.family.is_published
            draft = form.variant_draft(id_) | {"product": owner, "publish": is_on}
            module = self._client.create("variants", VariantResource, draft)
            ids[id_] = str(module.variant_id)
            self._modules[ids[id_]] = module
        return ids

    def _remove_modules(self, ids: list[str]) -> None:
        default = self.family.data.default_variant
        if default and any(self._modules[id_].id == default.id for id_ in ids):
            # Deleting it would do this too, and leave us with an old version of the product.
            self._apply([action("setDefaultVariant")])
        for id_ in ids:
            self._switch(id_, on=False)
            self._client.delete("variants", self._modules.pop(id_))

    def _settle(
        self, old: dict[str, VariantForm], new: dict[str, VariantForm], held: dict[str, Holdings]
    ) -> None:
        successors = {variant.sku: variant for variant in new.values()}
        for variant in old.values():
            successor = successors.get(variant.sku)
            self._ledger.drop_prices(variant, successor.prices if successor else ())
            if successor:
                self._ledger.drop_stock(variant, successor.stock)
        for id_, variant in new.items():
            self._ledger.put(variant, held.get(id_))
            self._ledger.finish_keys(variant.sku)

    def _conclude(self, form: ProductForm, ids: dict[str, str]) -> None:
        """Publish what is now complete. A variant can be published only while its product is."""
        if self.family.modules is None:
            self._apply([*self._finishing(), *self._publishing(form)])
            return
        wanted = {ids[id_]: form.is_active and each.is_active for id_, each in form.variants.items()}
        due = [id_ for id_, module in self._modules.items() if wanted[id_] and not module.published]
        self._require_consent(any(self._modules[id_].staged for id_ in due))
        product, publishing = self.family.product, self._publishing(form)
        if publishing and not self.family.is_unfinished:
            key = unfinished_key(product.key or stand_in_key(product.id))
            publishing.insert(0, action("setKey", key=key))
        self._apply([*self._leading(next(iter(wanted))), *publishing])
        for id_ in due:
            self._switch(id_, on=True)
        self._apply(self._finishing())

    def _finishing(self) -> list[Json]:
        key, borrowed = finished_key(self.family.product.key), stand_in_key(self.family.product.id)
        return [action("setKey", key=None if key == borrowed else key)] if self.family.is_unfinished else []

    def _leading(self, id_: str) -> list[Json]:
        variants = replace(self.family, modules=list(self._modules.values())).variants
        if id_ not in self._modules or str(variants[0].id) == id_:
            return []
        return [action("setDefaultVariant", variant=link("variant", self._modules[id_].id))]

    def _publishing(self, form: ProductForm) -> list[Json]:
        if form.is_active == self.family.is_published:
            return []
        self._require_consent(form.is_active and self._is_staged)
        return [action("publish" if form.is_active else "unpublish")]

    def _switch(self, id_: str, *, on: bool) -> None:
        if self._modules[id_].published != on:
            self._change(id_, [action("publish" if on else "unpublish")])

    def _require_consent(self, would_publish_staged: bool) -> None:
        if would_publish_staged and not self._may_publish_staged:
            raise Refusal(
                "Publishing it would also publish edits that someone has staged. "
                'Publish or revert them in the project, or set "publish_staged".'
            )

    def _apply(self, due: list[Json]) -> None:
        if not due:
            return
        product, due = self.family.product, actions.staged_as(due, staged=self._is_staged)
        if product.master_data.has_staged_changes and not self._is_staged:
            due = keeping_product_edits(due, product.master_data)
        try:
            product = self._client.update("products", ProductResource, product, due)
        except Declined as refusal:
            if self._is_staged or not product.master_data.has_staged_changes:
                raise
            advice = "It has staged edits, which may be in the way. Publish or revert them in the project."
            raise Declined(f"{refusal} {advice}", refusal.codes, refusal.status) from None
        self.family = replace(self.family, product=product)

    def _change(self, id_: str, due: list[Json]) -> None:
        self._modules[id_] = self._client.update("variants", VariantResource, self._modules[id_], due)


def _without_price_keys(variant: VariantForm) -> VariantForm:
    return replace(
        variant, prices={scope: present(**each | {"key": None}) for scope, each in variant.prices.items()}
    )
