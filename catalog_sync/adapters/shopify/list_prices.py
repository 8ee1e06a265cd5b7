"""Writing fixed prices and quantity breaks to the markets' price lists."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from catalog_sync.adapters.shopify.batch import Batch, Draft
from catalog_sync.adapters.shopify.nodes import Json
from catalog_sync.adapters.shopify.prices import price_on, value_of
from catalog_sync.adapters.shopify.shop import PriceList, Shop
from catalog_sync.canonical import Amount, Price

_VARIANTS_WITH_BREAKS = 25
"""With ten breaks each, these fill the 250 entries of an input."""


@dataclass(frozen=True)
class _Repricing:
    variant_id: str
    new: Price | None
    old: Price | None

    @property
    def has_breaks(self) -> bool:
        return any(price.tiers for price in (self.new, self.old) if price)


def write_list_prices(batch: Batch, shop: Shop) -> None:
    for price_list in shop.public_lists:
        _write(batch, price_list)


def _write(batch: Batch, price_list: PriceList) -> None:
    due: list[tuple[Draft, _Repricing]] = [
        (draft, change)
        for draft in batch
        for id_, variant, before in draft.variants()
        if (change := _Repricing(id_, price_on(price_list, variant), price_on(price_list, before))).new
        != change.old
    ]

    def on_list(entries: list[object]) -> Json:
        return {"list": price_list.id, "entries": entries}

    def with_breaks(changes: list[Any]) -> Json:
        return {"list": price_list.id, "input": _quantity_pricing(changes)}

    plain = [(draft, each) for draft, each in due if not each.has_breaks]
    batch.pool(
        "FixPrices",
        ((draft, _fixed(each.variant_id, each.new)) for draft, each in plain if each.new),
        on_list,
    )
    batch.pool("UnfixPrices", ((draft, each.variant_id) for draft, each in plain if not each.new), on_list)
    tiered = ((draft, each) for draft, each in due if each.has_breaks)
    batch.pool("SetQuantityPricing", tiered, with_breaks, _VARIANTS_WITH_BREAKS)


def _quantity_pricing(changes: Sequence[_Repricing]) -> Json:
    """A price and its breaks change at once, so no buyer sees the new one beside the old ones."""
    prices = [(each.variant_id, each.new) for each in changes if each.new]
    return {
        "pricesToAdd": [_fixed(id_, price) for id_, price in prices],
        "pricesToDeleteByVariantId": [each.variant_id for each in changes if not each.new],
        "quantityPriceBreaksToAdd": [
            {"variantId": id_, "minimumQuantity": tier.min_quantity, "price": _money(tier.amount, price)}
            for id_, price in prices
            for tier in price.tiers
        ],
        "quantityPriceBreaksToDeleteByVariantId": [
            each.variant_id for each in changes if each.old and each.old.tiers
        ],
        "quantityPriceBreaksToDelete": [],
        "quantityRulesToAdd": [],
        "quantityRulesToDeleteByVariantId": [],
    }


def _fixed(variant_id: str, price: Price) -> Json:
    struck = price.compare_at and _money(price.compare_at, price)
    return {"variantId": variant_id, "price": _money(price.amount, price), "compareAtPrice": struck}


def _money(amount: Amount, price: Price) -> Json:
    return {"amount": value_of(amount), "currencyCode": price.currency}
