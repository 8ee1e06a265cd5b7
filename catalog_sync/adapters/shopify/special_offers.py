"""Keep the subscriptions and bundles of CSV and REST files off sale, as those of a live shop are."""

from typing import TypeVar

from catalog_sync.adapters.shopify.shop import SUBSCRIPTION_ONLY, extension, own
from catalog_sync.adapters.shopify.source_view import BUNDLE, SUBSCRIPTION, withhold
from catalog_sync.canonical import LossKind, Product
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.presentation import Presentation

P = TypeVar("P", bound=Presentation)
_MARKS = {SUBSCRIPTION_ONLY: SUBSCRIPTION, "requires_components": BUNDLE}
"""The keys of our extension that mark such an offer, each with the reason to withhold it."""


def without_special_offers(product: Product, losses: Losses) -> Product:
    """Make a draft of a product that is marked as a whole, and otherwise withdraw its marked variants."""
    whole, reasons = _why(product), [_why(variant) for variant in product.variants]
    if not (whole or any(reasons)):
        return product
    product = _unmarked(product).map_variants(_unmarked)
    if why := whole or (all(reasons) and reasons[0]):
        return withhold(product, why, losses)
    variants = list(product.variants)
    for index, why in enumerate(reasons):
        if why:
            reason = f"{why}, which is not carried over, so the variant is kept off sale"
            losses.add(LossKind.ADJUSTED, "active", variants[index].label, reason, "Set it up in the target.")
            variants[index] = variants[index].but(active=False)
    return product.but(variants=tuple(variants))


def _why(shown: Presentation) -> str | None:
    return next((why for key, why in _MARKS.items() if own(shown.extensions).get(key) is True), None)


def _unmarked(shown: P) -> P:
    rest = {key: value for key, value in own(shown.extensions).items() if key not in _MARKS}
    return shown.but(extensions=extension(rest))
