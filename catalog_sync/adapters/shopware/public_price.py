"""The public price is what a visitor of the main storefront pays, which is not always the base price.

An advanced price replaces the base price when its rule matches, and some rules match every visitor. In a
currency that has no base price, the shop converts the default currency's.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime

from catalog_sync.adapters.shopware.audiences import names, priority
from catalog_sync.adapters.shopware.conditions import Shopper, matches, visitor
from catalog_sync.adapters.shopware.prices import Prices, admit_prices, in_cart_order, rule_of
from catalog_sync.adapters.shopware.shared import settings
from catalog_sync.adapters.shopware.shop import Shop, extension
from catalog_sync.canonical import LossKind, Price, Tier, Variant
from catalog_sync.canonical.loss import Losses

BASE_RULE = "Base price, where no advanced price applies"
"""The rule under which a source gives a base price that visitors do not pay."""
_REPEATS_BASE = "repeatsBase"


def visitors_prices(prices: Iterable[Price]) -> list[Price]:
    """Return the prices under the first rule that matches every visitor. They must be in the cart's order."""
    ruled = [price for price in prices if rule_of(price).get("matches")]
    return [price for price in ruled if price.rule == ruled[0].rule]


def as_paid(prices: Prices, shop: Shop, losses: Losses) -> Prices:
    """Make the price that visitors pay the public one, in a source.

    The advanced prices stay, and the base price moves under `BASE_RULE`, so that another Shopware can be
    given both as they were. Groups and channels that the rule does not match keep the base price.
    """
    paid = visitors_prices(prices)
    if not paid:
        return prices
    rule, base = rule_of(paid[0]), [price for price in prices if not price.scope]
    rest = []
    for price in (price for price in prices if price.scope):
        is_matched = rule["matches"] == "everyone" or price.scope.keys() == {"country"}
        if price.rule is None and is_matched and priority(price.scope) < rule["priority"]:
            reason = "no buyer pays it, because an advanced price of a higher priority applies"
            remedy = "Remove that advanced price in the source, if this one is meant."
            losses.add(LossKind.ADJUSTED, "prices", f"{price.amount} {price.key}", reason, remedy)
        else:
            rest.append(price)
    if _offers(paid) == _offers(base):
        return (*base, *rest)
    public = [_without(price, "rule").without("rule") for price in paid]
    others = (
        price.but(**audience, extensions=extension({_REPEATS_BASE: True}))
        for audience in _unmatched(rule["conditions"], shop)
        for price in base
    )
    found = (*public, *others, *rest, *(price.but(rule=BASE_RULE) for price in base))
    return tuple({price.key: price for price in found}.values())


def admit_public_prices(prices: Prices, shop: Shop, losses: Losses) -> Prices:
    """Admit prices so that visitors pay the public ones, in every currency that the source has."""
    if base := [price.without("rule") for price in prices if price.rule == BASE_RULE]:
        prices = tuple(price for price in prices if price.rule != BASE_RULE)
        scoped = (price for price in prices if price.scope and _REPEATS_BASE not in settings(price))
        found = Losses()
        restored = admit_prices((*base, *scoped), shop, found)
        public = [price for price in prices if not price.scope]
        # The base price is safe only behind the advanced price that hides it in the source.
        if _offers(visitors_prices(in_cart_order(restored, shop))) == _offers(public):
            losses.extend(found)
            return restored
        for price in base:
            reason = "the advanced price that hides this base price in the source would not hide it here"
            remedy = "Nothing: the price that visitors pay in the source is the base price."
            losses.add(LossKind.ADJUSTED, "prices", f"{price.amount} {price.key}", reason, remedy)
        prices = tuple(_without(price, _REPEATS_BASE) for price in prices)
    return admit_prices((*prices, *_missing_base_prices(prices, shop, losses)), shop, losses)


def report_hidden_price(
    given: Variant, admitted: Variant, current: Variant, family_id: str, shop: Shop, losses: Losses
) -> None:
    """Report an advanced price that is not ours to remove, and that visitors pay in place of the source's."""
    ours = {price.rule for price in admitted.prices}
    theirs = [
        price
        for price in current.prices
        if price.rule
        and price.rule not in ours
        and (family_id, shop.rules.id_for(price.rule)) not in shop.synced_rules
    ]
    if not theirs:
        return
    today = visitor(shop, shop.main_channel, datetime.now(UTC))
    ruled = in_cart_order((*theirs, *admitted.prices), shop)
    first = next((price for price in ruled if matches(rule_of(price).get("conditions", ()), today)), None)
    paid = {price.currency: price for price in theirs if first and price.rule == first.rule}
    for price in (price for price in given.prices if paid and not price.scope):
        found = paid.get(price.currency)
        if found is None or _offers([found]) != _offers([price]):
            amount = found.amount if found else "a converted price"
            value = (
                f'{current.label}: {amount} under "{first and first.rule}", not {price.amount} {price.key}'
            )
            reason = "an advanced price in the shop applies to every visitor, who pays that and not ours"
            remedy = "Remove the advanced price in the shop, or narrow its rule."
            losses.add(LossKind.OBSTRUCTED, "prices", value, reason, remedy)


def _missing_base_prices(prices: Prices, shop: Shop, losses: Losses) -> Iterator[Price]:
    """Give a base price to each foreign currency that the source prices by country only.

    A buyer picks a currency long before giving an address, so a country's rule seldom matches in time.
    """
    covered = {shop.default_currency, *(price.currency for price in prices if not price.scope)}
    by_currency = defaultdict(list)
    for price in prices:
        if price.currency not in covered and price.scope.keys() == {"country"}:
            by_currency[price.currency].append(price)
    for currency, found in by_currency.items():
        # A national currency's code starts with that of its country.
        chosen = max(found, key=lambda price: (price.country == currency[:2], price.amount.gross or 0))
        if any(price.amount.gross != chosen.amount.gross for price in found):
            reason = "the source prices this currency by country only, so other buyers pay this country's"
            remedy = "Give the source a price in this currency for everyone, if another is meant."
            losses.add(LossKind.GENERATED, "prices", f"{currency}: {chosen.country}", reason, remedy)
        yield chosen.without("country")


def _unmatched(conditions: list[dict[str, object]], shop: Shop) -> Iterator[dict[str, str]]:
    """Name the customer groups and the sales channels that the rule is not sure to match."""
    for id_, name in names("customer_group", shop).items():
        if id_ != visitor(shop, shop.main_channel).group_id and not matches(
            conditions, Shopper(id_, shop.main_channel)
        ):
            yield {"customer_group": name}
    for id_, name in names("channel", shop).items():
        if not matches(conditions, visitor(shop, id_)):
            yield {"channel": name}


def _offers(prices: Iterable[Price]) -> dict[str, object]:
    """Reduce prices to the gross amounts that a buyer sees, by currency."""

    def seen(step: Price | Tier) -> object:
        return step.amount.gross, step.compare_at and step.compare_at.gross

    return {
        price.currency: (seen(price), {tier.min_quantity: seen(tier) for tier in price.tiers})
        for price in prices
    }


def _without(price: Price, setting: str) -> Price:
    kept = {name: value for name, value in settings(price).items() if name != setting}
    return price.revised(extensions=extension(kept))
