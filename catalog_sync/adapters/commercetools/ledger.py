"""Standalone prices and inventory. They belong to a SKU, and know nothing of variants."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from catalog_sync.adapters.commercetools.client import Client, Declined
from catalog_sync.adapters.commercetools.encode import VariantForm
from catalog_sync.adapters.commercetools.keys import finished_key, unfinished_key
from catalog_sync.adapters.commercetools.money import read_money
from catalog_sync.adapters.commercetools.prices import Scope, by_scope
from catalog_sync.adapters.commercetools.resources import (
    InventoryEntry,
    Json,
    PriceResource,
    custom_draft,
    link,
    present,
)
from catalog_sync.adapters.commercetools.variant_actions import action

_PRICES, _INVENTORY = "standalone-prices", "inventory"
Entries = dict[str | None, InventoryEntry]
"""One SKU's, by the id of the supply channel."""


class Holdings(NamedTuple):
    prices: dict[Scope, PriceResource]
    stock: Entries


class Leftovers(NamedTuple):
    """The standalone prices and inventory entries that go when their product is deleted."""

    prices: Sequence[PriceResource]
    stock: Sequence[InventoryEntry]


class Ledger:
    """Those of one product, kept up to date as they are written. One SKU's prices must be written in turn."""

    def __init__(
        self,
        client: Client,
        prices: Mapping[str, Sequence[PriceResource]] | None,
        stock: Mapping[str, Sequence[InventoryEntry]],
        adopted: Collection[str],
    ) -> None:
        """`prices` is `None` for a product that embeds its own. Those of `adopted` SKUs were there first."""
        self._adopted = adopted
        self._client, self._has_prices = client, prices is not None
        self._prices = {sku: by_scope(found) for sku, found in (prices or {}).items()}
        self._stock = {sku: by_channel(found) for sku, found in stock.items()}

    def put(self, variant: VariantForm, former: Holdings | None = None) -> None:
        """`former` is what the variant had under another SKU, whose settings and custom fields it keeps."""
        if variant.sku is None:
            return
        former = former or Holdings({}, {})
        prices, stock = self._prices.setdefault(variant.sku, {}), self._stock.setdefault(variant.sku, {})
        for scope, draft in variant.prices.items() if self._has_prices else ():
            if scope not in prices:
                whole = draft | {"sku": variant.sku, "active": True} | _others_data(former.prices.get(scope))
                prices[scope] = self._client.create(_PRICES, PriceResource, whole)
                continue
            kept = present(key=prices[scope].key) if variant.sku in self._adopted else {}
            if actions := _price_actions(kept | draft, prices[scope]):
                prices[scope] = self._client.update(_PRICES, PriceResource, prices[scope], actions)
        for channel, quantity in variant.stock.items():
            predecessor = former.stock.get(channel)
            key = self._key_after(predecessor)
            if channel not in stock:
                draft = _entry_draft(variant.sku, channel, quantity, predecessor) | present(key=key)
                stock[channel] = self._client.create(_INVENTORY, InventoryEntry, draft)
            elif actions := _entry_actions(quantity, key, stock[channel]):
                stock[channel] = self._client.update(_INVENTORY, InventoryEntry, stock[channel], actions)

    def finish_keys(self, sku: str | None) -> None:
        """Give the entries of a renamed SKU the keys that those of its former SKU have now given up."""
        stock = self._stock.get(sku or "", {})
        for channel, entry in stock.items():
            if (key := finished_key(entry.key)) != entry.key and not self._is_taken(key):
                change = [action("setKey", key=key)]
                stock[channel] = self._client.update(_INVENTORY, InventoryEntry, entry, change)

    def _key_after(self, predecessor: InventoryEntry | None) -> str | None:
        """Return the key for an entry that replaces another. While that one has it, it is marked instead."""
        key = predecessor.key if predecessor else None
        candidates = (key, unfinished_key(key)) if key else ()
        return next((each for each in candidates if not self._is_taken(each)), None)

    def _is_taken(self, key: str | None) -> bool:
        return any(entry.key == key for stock in self._stock.values() for entry in stock.values())

    @contextmanager
    def clearing(self, leftovers: Leftovers) -> Iterator[None]:
        """Delete what a product would leave behind. If its own deletion is refused, the stock returns."""
        deleted = []
        try:
            for price in leftovers.prices:
                self._client.delete(_PRICES, price)
            for entry in leftovers.stock:
                self._client.delete(_INVENTORY, entry)
                deleted.append(entry)
            yield
        except Declined:
            for entry in deleted:
                draft = _entry_draft(entry.sku, _channel_of(entry), entry.sellable, entry)
                self._client.create(_INVENTORY, InventoryEntry, draft | present(key=entry.key))
            raise

    def release_keys(self, old: VariantForm) -> None:
        prices = self._prices.get(old.sku or "", {})
        for scope in [scope for scope in old.prices if scope in prices and prices[scope].key]:
            prices[scope] = self._client.update(_PRICES, PriceResource, prices[scope], [action("setKey")])

    def drop_prices(self, old: VariantForm, kept: Collection[object] = ()) -> None:
        """Left behind, a price would apply to whichever variant gets the SKU next."""
        prices = self._prices.get(old.sku or "", {})
        for scope in [scope for scope in old.prices if scope in prices and scope not in kept]:
            self._client.delete(_PRICES, prices.pop(scope))

    def drop_stock(self, old: VariantForm, kept: Collection[object] = ()) -> None:
        stock = self._stock.get(old.sku or "", {})
        for channel in [channel for channel in old.stock if channel in stock and channel not in kept]:
            self._client.delete(_INVENTORY, stock.pop(channel))

    def holdings(self, sku: str | None) -> Holdings:
        return Holdings(dict(self._prices.get(sku or "", {})), dict(self._stock.get(sku or "", {})))


def by_channel(entries: Collection[InventoryEntry]) -> Entries:
    return {_channel_of(entry): entry for entry in entries}


def _channel_of(entry: InventoryEntry) -> str | None:
    return entry.supply_channel.id if entry.supply_channel else None


def _others_data(former: PriceResource | None) -> Json:
    """Return what a price has that no sync sets, as a draft takes it."""
    if former is None:
        return {}
    staged = former.staged and {"value": former.staged["value"]}
    return present(custom=custom_draft(former.custom), staged=staged)


def _entry_actions(quantity: int, key: str | None, stored: InventoryEntry) -> list[Json]:
    actions = []
    if missing := quantity - stored.sellable:
        # The count includes what is reserved, so that comes on top of what is to be sold.
        actions.append(action("changeQuantity", quantity=stored.quantity_on_stock + missing))
    if key and stored.key is None:
        actions.append(action("setKey", key=key))
    return actions


def _entry_draft(sku: str, channel: str | None, quantity: int, former: InventoryEntry | None) -> Json:
    kept = former.draft("id", "version", "key", "available_quantity", "custom") if former else {}
    return kept | present(
        sku=sku,
        supplyChannel=channel and link("channel", channel),
        quantityOnStock=quantity,
        custom=custom_draft(former.custom) if former else None,
    )


def _price_actions(draft: Json, stored: PriceResource) -> list[Json]:
    wanted = PriceResource.model_validate(draft)
    tiers = [
        {tier.minimum_quantity: read_money(tier.value) for tier in each.tiers} for each in (wanted, stored)
    ]
    actions = []
    if read_money(wanted.value) != read_money(stored.value):
        actions.append(action("changeValue", value=draft["value"], staged=False))
    if tiers[0] != tiers[1]:
        actions.append(action("setPriceTiers") | {"tiers": draft.get("tiers", [])})
    if wanted.key != stored.key:
        actions.append(action("setKey", key=wanted.key))
    if not stored.active:
        actions.append(action("changeActive", active=True))
    return actions
