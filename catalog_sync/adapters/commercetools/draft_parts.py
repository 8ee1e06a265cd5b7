"""Put together the products whose variants and prices the Import API takes in requests of their own."""

from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any

from catalog_sync.adapters.commercetools.listing import Listing
from catalog_sync.adapters.commercetools.resources import Json
from catalog_sync.adapters.files.spool import Spool
from catalog_sync.adapters.unread import report_unread
from catalog_sync.canonical import Loss, LossKind
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.reading import CatalogLoss
from catalog_sync.errors import InputError

_OF_THE_REQUEST = ("product", "productVariant", "isMasterVariant", "publish", "staged")


class ImportedParts:
    """The variants and embedded prices in a set of files, by the key of their product."""

    def __init__(self, variants: Listing | None, prices: Listing | None, stack: ExitStack) -> None:
        self._variants, self._prices = (_by_product(each, stack) for each in (variants, prices))
        self._has_prices = prices is not None
        self._claimed: set[str] = set()

    def joined(self, draft: Json, losses: Losses) -> Json:
        """Return a product's draft with its variants and prices. Of two with one key, the later stands."""
        key, others = draft.get("key"), draft.get("variants") or []
        if not isinstance(key, str) or not isinstance(others, list):
            return draft
        variants, prices = self._variants.get(key), self._prices.get(key)
        self._claimed.update([key] if variants or prices else ())
        held = [each for each in (draft.get("masterVariant"), *others) if each is not None]
        if not (variants or prices) or not all(isinstance(each, dict) for each in held):
            return draft
        by_key = {str(each.get("key") or position): each for position, each in enumerate(held)}
        for variant in variants:
            name = str(variant.get("key") or variant.get("sku"))
            own = by_key.get(name, {}) | _content(variant, losses)
            by_key[name] = own
            if variant.get("isMasterVariant"):
                by_key = {name: own} | by_key
        for price in prices:
            if (owner := by_key.get(_key_in(price.get("productVariant")) or "")) is None:
                reason, remedy = "the price's variant is not in the files", "Put its request beside them."
                losses.add(LossKind.UNREADABLE, "prices", price.get("key"), reason, remedy)
            elif isinstance(earlier := owner.get("prices", []), list):
                kept = [each for each in earlier if _key_in(each) is None or _key_in(each) != _key_in(price)]
                owner["prices"] = [*kept, _content(price, losses)]
        master, *others = by_key.values() or [None]
        return draft | {"masterVariant": master, "variants": others}

    def is_silent_on_prices(self, draft: Json) -> bool:
        """Tell whether a product's variants are imported without prices, which then say nothing of them."""
        return (
            not self._has_prices and not draft.get("masterVariant") and str(draft.get("key")) in self._claimed
        )

    def orphans(self) -> Iterator[CatalogLoss]:
        """Yield a loss for each product that has variants or prices in the files, and is not there itself."""
        for field, spool in (("variants", self._variants), ("prices", self._prices)):
            for key, parts in spool.groups():
                if key not in self._claimed:
                    yield orphaned(field, key, [str(each.get("key")) for each in parts])


def orphaned(field: str, product: str, keys: list[str]) -> CatalogLoss:
    """Return the loss of the variants or prices with these keys, whose product the files lack."""
    loss = Loss(
        kind=LossKind.UNREADABLE,
        field=field,
        value=", ".join(keys[:20]),
        reason="their product is not in the files",
        remedy="Put the product beside them.",
    )
    return CatalogLoss(f'product "{product}"', loss)


def _by_product(listing: Listing | None, stack: ExitStack) -> Spool[Json]:
    spool = stack.enter_context(Spool[Json]())
    for file, position, body in listing or ():
        if (key := _key_in(body.get("product") if isinstance(body, dict) else None)) is None:
            raise InputError(f'{file.name}, entry {position}: "product" should name a product by its "key".')
        spool.add(key, body)
    return spool


def _key_in(value: Any) -> str | None:
    return value["key"] if isinstance(value, dict) and isinstance(value.get("key"), str) else None


def _content(part: Json, losses: Losses) -> Json:
    report_unread(losses, "staged", part.get("staged") or None, "Check whether buyers should see it yet.")
    return {name: value for name, value in part.items() if name not in _OF_THE_REQUEST}
