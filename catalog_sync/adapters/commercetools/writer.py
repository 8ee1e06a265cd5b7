"""Writing a batch: first what its products share, then each product on its own, side by side."""

from collections.abc import Callable, Collection, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import TypeVar

from catalog_sync.adapters.commercetools.client import Client, Declined, Unreadable
from catalog_sync.adapters.commercetools.decode import decode
from catalog_sync.adapters.commercetools.encode import ProductForm, encode, product_draft
from catalog_sync.adapters.commercetools.evolution import Evolution
from catalog_sync.adapters.commercetools.family import Family
from catalog_sync.adapters.commercetools.handover import (
    Handover,
    entangled,
    in_a_ring,
    stepped_aside,
    unblocked,
)
from catalog_sync.adapters.commercetools.keys import finished_key, stand_in_key
from catalog_sync.adapters.commercetools.layout import lay_out
from catalog_sync.adapters.commercetools.ledger import Ledger, Leftovers, by_channel
from catalog_sync.adapters.commercetools.offers import is_standalone
from catalog_sync.adapters.commercetools.reader import Reader
from catalog_sync.adapters.commercetools.resources import InventoryEntry, PriceResource, ProductResource
from catalog_sync.adapters.commercetools.settings import LiveSettings
from catalog_sync.adapters.commercetools.shared import Shared
from catalog_sync.adapters.commercetools.transaction import Transaction
from catalog_sync.adapters.commercetools.values import products_named
from catalog_sync.canonical import Product
from catalog_sync.canonical.change import Change, Create, Delete, Outcome, Outdated, Refused, Update, Written
from catalog_sync.canonical.loss import Losses
from catalog_sync.errors import OutcomeUnknown, Refusal

T = TypeVar("T")
Batch = Mapping[int, Create | Update]
"""Changes by their place in the caller's list."""
Strays = tuple[Mapping[str, list[PriceResource]], Mapping[str, list[InventoryEntry]]]
"""The standalone prices and inventory that the project already has under SKUs that are new to a product."""
_MAY_PASS = frozenset({"DuplicateField", "RequiredField", "ReferenceExists"})
"""Another product of the run may yet give up the value, or be the one that is missing or in the way."""


class Writer:
    def __init__(self, client: Client, reader: Reader, settings: LiveSettings) -> None:
        self._client, self._reader, self._settings = client, reader, settings
        self._attempts: dict[str, tuple[str, dict[str, str]]] = {}
        """The key and slug of each product that we may have created, by the id proposed for it."""
        self._waiting: dict[str, Update] = {}
        """Updates that were refused a value which a product of a later batch may give up."""

    def write(self, changes: Sequence[Change]) -> list[Outcome]:
        for id_ in _stored_ids(changes):
            self._waiting.pop(id_, None)
        # Two products that swap a SKU can only be written together, whatever their batches.
        changes, asked = [*changes, *entangled(self._waiting.values(), changes)], len(changes)
        outcomes = self._write_batch(_with_passed_skus(changes))
        for change, outcome in zip(changes, outcomes, strict=True):
            if isinstance(change, Update):
                self._waiting.pop(change.current.id, None)
                if isinstance(outcome, Refused) and outcome.waiting and Handover.of(change).frees:
                    self._waiting[change.current.id] = change
        return outcomes[:asked]

    def _write_batch(self, changes: Sequence[Change]) -> list[Outcome]:
        """Starts from a fresh read, so that nothing which may have succeeded is repeated blindly."""
        try:
            stored = {family.product.id: family for family in self._reader.by_id(_stored_ids(changes))}
        except Unreadable as fault:
            if len(changes) == 1:
                return [Refused(str(fault))]
            return [outcome for change in changes for outcome in self._write_batch([change])]
        outcomes = {
            index: outcome
            for index, change in enumerate(changes)
            if (outcome := _judged(partial(self._overtaken, change, stored)))
        }
        due = {
            i: each for i, each in enumerate(changes) if i not in outcomes and not isinstance(each, Delete)
        }
        self._reader.learn_products(name for each in due.values() for name in products_named(each.wanted))
        outcomes |= self._provide(due)
        outcomes |= self._in_turn({i: each for i, each in enumerate(changes) if i not in outcomes}, stored)
        return [outcomes[index] for index in range(len(changes))]

    def _in_turn(self, changes: dict[int, Change], stored: dict[str, Family]) -> dict[int, Outcome]:
        """A product gives up a SKU, key or slug before another takes it. In a ring, one steps aside."""
        due = {index: Handover.of(change) for index, change in changes.items()}
        outcomes: dict[int, Outcome] = {}
        aside: dict[int, Product] = {}
        while due:
            if wave := unblocked(due):
                outcomes |= self._side_by_side({index: changes[index] for index in wave}, stored)
                due = {index: each for index, each in due.items() if index not in outcomes}
                continue
            change, handover = changes[index := in_a_ring(due)], due.pop(index)
            assert isinstance(change, Update)
            needed = {claim for each in due.values() for claim in each.takes} & handover.frees
            outcome = self._rewrite(stepped_aside(change, needed), stored)
            if isinstance(outcome, Written):
                aside.setdefault(index, change.current)
                changes[index] = Update(change.wanted, self._read_again(change.current, stored))
                due[index] = replace(handover, frees=handover.frees - needed)
            else:
                outcomes[index] = outcome
        for index in (index for index in aside if not isinstance(outcomes[index], Written)):
            # It made way in vain, and gets back what nobody has taken.
            self._read_again(aside[index], stored)
            self._rewrite(aside[index], stored)
        return outcomes

    def _side_by_side(
        self, changes: Mapping[int, Change], stored: Mapping[str, Family]
    ) -> dict[int, Outcome]:
        strays = self._strays([change for change in changes.values() if not isinstance(change, Delete)])
        with ThreadPoolExecutor(self._settings.concurrency) as pool:
            done = pool.map(
                lambda each: _judged(partial(self._write, each, stored, strays)), changes.values()
            )
            return dict(zip(changes, done, strict=True))

    def _rewrite(self, wanted: Product, stored: Mapping[str, Family]) -> Outcome:
        update = Update(wanted, decode(stored[wanted.id], self._reader.project))
        return self._side_by_side({0: update}, stored)[0]

    def _read_again(self, product: Product, stored: dict[str, Family]) -> Product:
        stored.update((family.product.id, family) for family in self._reader.by_id([product.id]))
        return decode(stored[product.id], self._reader.project)

    def created_as(self, proposed_ids: Collection[str]) -> dict[str, Family]:
        """The products that were created for these ids, whether or not we heard of it."""
        tried = {id_: self._attempts.get(id_, (stand_in_key(id_), None)) for id_ in proposed_ids}
        families = self._reader.by_key([key for key, _ in tried.values()])
        found = {finished_key(each.product.key): each for each in families}
        # The source's key alone could be that of someone else's product, had the reply been a refusal.
        return {
            id_: found[key]
            for id_, (key, slug) in tried.items()
            if key in found and slug in (None, found[key].data.slug)
        }

    def _overtaken(self, change: Change, stored: Mapping[str, Family]) -> Outcome | None:
        if isinstance(change, Create):
            return None
        family = stored.get(change.current.id)
        if family is None and isinstance(change, Delete):
            self._reader.project.product_ids.clear()
            return Written(change.current.id)
        if family and decode(family, self._reader.project) == change.current:
            return None
        return Outdated("the product keeps changing in the project")

    def _provide(self, batch: Batch) -> dict[int, Outcome]:
        """Returns the outcomes of the products that cannot go on."""
        shared = Shared(self._client, self._reader.whole_project)
        failed: dict[int, Outcome] = {}
        for index, change in batch.items():
            if outcome := _judged(partial(shared.provide, change.wanted, _current(change)), races=True):
                failed[index] = outcome
        return failed | self._evolve({i: each for i, each in batch.items() if i not in failed}, shared)

    def _evolve(self, batch: Batch, shared: Shared) -> dict[int, Outcome]:
        """One request for each product type, or for each product if that fails."""
        evolution = Evolution(self._reader.project, Losses())
        failed: dict[int, Outcome] = {}
        for index, change in batch.items():
            before = dict(evolution.types)
            try:
                lay_out(change.wanted, _current(change), evolution)
            except Refusal as refusal:
                # It was planned before another product took one of its attributes' names.
                failed[index], evolution.types = Outdated(str(refusal)), before
        rest = {index: change for index, change in batch.items() if index not in failed}
        outcome = _judged(partial(shared.evolve, evolution), races=True)
        if isinstance(outcome, Refused) and len(rest) > 1:
            for index, change in rest.items():
                failed |= self._evolve({index: change}, shared)
            return failed
        return failed | (dict.fromkeys(rest, outcome) if outcome else {})

    def _strays(self, changes: Sequence[Create | Update]) -> Strays:
        new = [
            (change, variant)
            for change in changes
            for known in [_skus(_current(change))]
            for variant in change.wanted.variants
            if variant.sku and variant.sku not in known
        ]
        return (
            self._reader.prices(str(each.sku) for change, each in new if is_standalone(change.wanted)),
            # A rename that was cut short may have left an entry under the new SKU only.
            self._reader.inventory(str(each.sku) for change, each in new if each.stock or _current(change)),
        )

    def _leftovers(self, family: Family, passed_on: frozenset[str]) -> Leftovers:
        skus = family.every_sku
        prices = (self._reader.prices if family.has_standalone_prices else self._reader.unused_prices)(skus)
        inventory = self._reader.inventory(skus - passed_on)
        return Leftovers(list(chain(*prices.values())), list(chain(*inventory.values())))

    def _write(self, change: Change, stored: Mapping[str, Family], strays: Strays) -> Outcome:
        project = self._reader.project
        if isinstance(change, Create):
            form = _with_held_stock(encode(change.wanted, None, project), change, strays[1])
            transaction = self._begin(self._create(form, change.wanted.id), form, strays)
            ids = transaction.complete(form)
            return Written(transaction.family.product.id, ids, waiting=form.is_incomplete)
        before = encode(change.current, change.current, project)
        if isinstance(change, Delete):
            family = stored[change.current.id]
            self._begin(family, before, strays).delete(before, self._leftovers(family, change.passed_on))
            project.product_ids.clear()
            return Written(change.current.id)
        inventory = {**strays[1], **(stored[change.current.id].inventory or {})}
        after = _with_held_stock(encode(change.wanted, change.current, project), change, inventory)
        if holder := self._in_the_way(change):
            return Refused(holder, waiting=True)
        transaction = self._begin(stored[change.current.id], after, strays)
        ids = transaction.update(before, after)
        is_futile = after.is_incomplete and replace(after, is_incomplete=False) == before
        return Written(change.current.id, ids, changed=not is_futile, waiting=after.is_incomplete)

    def _create(self, form: ProductForm, proposed_id: str) -> Family:
        is_modular = self._reader.project.is_modular
        draft = product_draft(form, proposed_id, is_modular=is_modular)
        self._attempts[proposed_id] = form.key or stand_in_key(proposed_id), draft["slug"]
        try:
            return Family(self._client.create("products", ProductResource, draft), [] if is_modular else None)
        except Declined:
            del self._attempts[proposed_id]
            raise

    def _begin(self, family: Family, form: ProductForm, strays: Strays) -> Transaction:
        skus = [variant.sku for variant in form.variants.values() if variant.sku]
        prices = {sku: strays[0][sku] for sku in skus if sku in strays[0]}
        stock = {sku: strays[1][sku] for sku in skus if sku in strays[1]}
        ledger = Ledger(
            self._client,
            {**prices, **(family.prices or {})} if form.is_standalone else None,
            {**stock, **(family.inventory or {})},
            adopted=prices.keys() - (family.prices or {}).keys(),
        )
        return Transaction(self._client, family, ledger, may_publish_staged=self._settings.publish_staged)

    def _in_the_way(self, change: Update) -> str | None:
        """Stock and prices reach a new SKU before its variant does, so that SKU must be nobody else's."""
        new = _skus(change.wanted) - _skus(change.current)
        for holder in (each for each in self._reader.holders(new) if each.id != change.current.id):
            name = holder.key or holder.id
            return f'The target\'s product "{name}" has one of its new SKUs. Give each variant its own.'
        return None


def _judged(write: Callable[[], T], *, races: bool = False) -> T | Outcome:
    """With `races`, a value that is taken means that someone else has just created the same thing."""
    try:
        return write()
    except OutcomeUnknown as doubt:
        return Outdated(str(doubt))
    except (Refusal, Unreadable) as refusal:
        return Refused(str(refusal))
    except Declined as refusal:
        reason = f"commercetools refused it: {refusal}"
        if refusal.is_stale or (races and "DuplicateField" in refusal.codes):
            return Outdated(reason)
        return Refused(reason, waiting=not refusal.codes.isdisjoint(_MAY_PASS))


def _stored_ids(changes: Sequence[Change]) -> list[str]:
    return [change.current.id for change in changes if not isinstance(change, Create)]


def _current(change: Create | Update) -> Product | None:
    return change.current if isinstance(change, Update) else None


def _with_held_stock(
    form: ProductForm, change: Create | Update, inventory: Mapping[str, Sequence[InventoryEntry]]
) -> ProductForm:
    """Put the project's own counts in place of those that are only a start, for the SKUs that have any."""
    variants = dict(form.variants)
    for id_ in change.starting_stock & variants.keys():
        if entries := by_channel(inventory.get(variants[id_].sku or "", ())):
            counts = {channel: entry.sellable for channel, entry in entries.items()}
            variants[id_] = replace(variants[id_], stock=counts)
    return replace(form, variants=variants)


def _with_passed_skus(changes: Sequence[Change]) -> list[Change]:
    """Tell each deletion which SKUs the other changes want. A rollback has no source that could say so."""
    wanted = {sku for each in changes if not isinstance(each, Delete) for sku in _skus(each.wanted)}
    return [
        replace(each, passed_on=each.passed_on | wanted) if isinstance(each, Delete) else each
        for each in changes
    ]


def _skus(product: Product | None) -> set[str]:
    return {variant.sku for variant in product.variants if variant.sku} if product else set()
