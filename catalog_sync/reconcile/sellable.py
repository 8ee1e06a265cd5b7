"""Refuse a product that lacks what the target needs in order to sell it, unless it is not for sale."""

from catalog_sync.canonical import LossKind, Product, Variant
from catalog_sync.canonical.buyer import Buyer, most_particular
from catalog_sync.canonical.loss import Losses
from catalog_sync.errors import Refusal
from catalog_sync.reconcile.fit_prices import NO_TAX
from catalog_sync.reconcile.languages import Languages
from catalog_sync.reconcile.merge import keyed, with_options_in_use
from catalog_sync.reconcile.public_channel import channels_to_choose_from, listed
from catalog_sync.reconcile.step import Situation

NOTHING_TO_SELL = "none of its variants is active or has a price, and the target needs a price"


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


def require_distinct_options(product: Product, sent: Product, situation: Situation) -> None:
    """Refuse a product if a variant that must stay in it does not go with the source's options."""
    limits, ids = situation.capabilities.variants, keyed(sent.variants)
    ours = {frozenset(variant.options.items()) for variant in sent.variants if variant.options}
    options = {option.key for option in product.options}
    for variant in (variant for variant in product.variants if variant.id not in ids):
        has_twin = limits.needs_distinct_options and frozenset(variant.options.items()) in ours
        has_other_options = variant.options.keys() != options or _lacks(sent, options)
        if has_twin or (limits.needs_every_option and has_other_options):
            raise Refusal(
                f"Beside the source's variants, the target's \"{variant.label}\" has no option values of its "
                "own. Remove it there, or give it the source's options with other values."
            )


def _lacks(sent: Product, options: set[str]) -> bool:
    return any(variant.states("options") and variant.options.keys() != options for variant in sent.variants)


def require_public_price(
    product: Product, current: Product | None, sent: Product | None, situation: Situation
) -> None:
    """Refuse a product that has prices by channel only, unless the merchant gave it a base price."""
    currency, chosen = situation.capabilities.prices.required_currency, situation.job.public_channel
    for variant in product.variants if currency else ():
        channels = channels_to_choose_from(variant, currency)
        if not channels or (_has_base(current, variant, currency) and not _has_base(sent, variant, currency)):
            continue
        fault = f'The target needs a {currency} price for every buyer, and "{variant.label}" has {currency} '
        if chosen is None:
            raise Refusal(
                f'{fault}prices by channel only. Set "public_channel" in the job to the channel whose '
                f"prices are the public ones: {listed(channels)}."
            )
        raise Refusal(
            f'{fault}prices only in {listed(channels)}, not in the "public_channel", which is "{chosen}". '
            "Give it a price in that channel, or choose another."
        )


def has_nothing_to_sell(product: Product, situation: Situation) -> bool:
    """Tell whether the product could be created only by making up a price."""
    return all(_is_unpriced(variant, situation) for variant in product.variants)


def without_unpriced(
    product: Product, current: Product | None, situation: Situation, losses: Losses
) -> Product:
    """Leave out the inactive variants that lack the price which the target needs.

    One that the target has already keeps its prices there, and is switched off.
    """
    unpriced = {variant.id for variant in product.variants if _is_unpriced(variant, situation)}
    if not unpriced:
        return product
    stored, kept = keyed(current.variants if current else ()), []
    for variant in product.variants:
        if variant.id not in unpriced:
            kept.append(variant)
        elif variant.id in stored:
            kept.append(variant.without("prices"))
        else:
            reason = "the variant is inactive and lacks the price that the target needs, so it is left out"
            remedy = "Nothing: it is added once it has a price."
            losses.add(LossKind.UNSUPPORTED, "variants", variant.label, reason, remedy)
    if not kept:
        raise Refusal(f"{NOTHING_TO_SELL.capitalize()}. Give it one in the source.")
    return with_options_in_use(product.but(variants=tuple(kept)))


def _is_unpriced(variant: Variant, situation: Situation) -> bool:
    currency = situation.capabilities.prices.required_currency
    if variant.active or currency is None:
        return False
    return most_particular(variant.prices, Buyer(currency, situation.now, situation.job.country)) is None


def _has_base(product: Product | None, variant: Variant, currency: str | None) -> bool:
    held = next((each for each in product.variants if each.id == variant.id), None) if product else None
    return held is not None and any(price.key == currency for price in held.prices)
