"""Refuse a product that lacks what the target needs in order to sell it."""

from catalog_sync.canonical import Product
from catalog_sync.errors import Refusal
from catalog_sync.reconcile.fit_prices import NO_TAX
from catalog_sync.reconcile.languages import Languages
from catalog_sync.reconcile.step import Situation


def require_sellable(product: Product, current: Product | None, situation: Situation) -> None:
    capabilities = situation.capabilities
    if capabilities.holds_everything:
        return
    if not Languages(product, capabilities).suffice(product.name):
        raise Refusal("It has no name. Give it one in the source.")
    most = capabilities.variants.most
    if most is not None and len(product.variants) > max(most, len(current.variants) if current else 0):
        raise Refusal(
            f"It has {len(product.variants)} variants, and {capabilities.title} holds {most} in a product. "
            'Set "too_many_variants" in the job to "split" or "skip".'
        )
    currency = capabilities.prices.required_currency
    taxed = any(variant.tax for variant in current.variants) if current else False
    for variant in product.variants:
        if currency and not any(price.currency == currency and not price.scope for price in variant.prices):
            raise Refusal(
                f"The target sells in {currency}, and the source has no {currency} price for every buyer. "
                f'Add {currency} prices, set "exchange_rates" in the job, '
                'or check its "country" and the "currency" of the source.'
            )
        if capabilities.prices.needs_gross_and_net and variant.tax is None and not taxed:
            raise Refusal(NO_TAX)
