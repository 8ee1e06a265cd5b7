"""Price arrays and rule prices, both ways."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import zip_longest
from typing import Any

from catalog_sync.adapters.shopware.audiences import audience_of_rule, audience_rule
from catalog_sync.adapters.shopware.rows import Json, PriceEntry, ProductRow, RulePriceRow, Sum
from catalog_sync.adapters.shopware.rules import (
    QUANTITY_RULE,
    QUANTITY_RULE_ID,
    Unportable,
    admit_rule,
    definition,
    rule_id,
)
from catalog_sync.adapters.shopware.shared import settings
from catalog_sync.adapters.shopware.shop import Shop, extension
from catalog_sync.adapters.shopware.writes import Writes, nonempty
from catalog_sync.canonical import Amount, Cost, LossKind, Price, Tier
from catalog_sync.canonical.audiences import restated
from catalog_sync.canonical.identity import derive_id
from catalog_sync.canonical.loss import Losses

Prices = tuple[Price, ...]


def decode_prices(entries: Iterable[PriceEntry], shop: Shop, losses: Losses) -> Prices:
    prices: dict[str, Price] = {}
    for entry in entries:
        currency, amount = shop.currencies.get(entry.currency_id), _amount(entry)
        if currency is None or amount is None:
            fault = "its currency is known by id only" if amount else "it has no amount"
            remedy = "Correct it in the shop, or export the currencies beside the products."
            losses.add(LossKind.UNREADABLE, "prices", f"{amount} in {entry.currency_id}", fault, remedy)
            continue
        lowest = _amount(entry.regulation_price)
        particulars = nonempty(regulationPrice=lowest and lowest.model_dump(mode="json"))
        prices[currency] = Price(
            currency=currency,
            amount=amount,
            compare_at=_amount(entry.list_price),
            extensions=extension(particulars | ({} if entry.linked else {"linked": False})),
        )
    return _ordered(prices.values())


def decode_rule_prices(found: Iterable[RulePriceRow], shop: Shop, losses: Losses) -> Prices:
    by_rule = defaultdict(list)
    for row in found:
        by_rule[row.rule_id].append(row)
    prices = []
    for id_, tiers in by_rule.items():
        key, rule = _rule_key(id_, shop), shop.rules.by_id.get(id_)
        if rule and (audience := audience_of_rule(rule.row, shop)):
            prices += [price.but(**audience) for price in _tiered(tiers, shop, losses)]
            continue
        particulars = nonempty(rule=rule and id_ != QUANTITY_RULE_ID and definition(rule.row, shop))
        for price in _tiered(tiers, shop, losses):
            prices.append(price.but(rule=key, extensions=extension({**settings(price), **particulars})))
    return in_cart_order(_ordered(prices), shop)


def rule_of(price: Price) -> Mapping[str, Any]:
    """Return the definition of a price's rule, which is empty for our own rules and for unknown ones."""
    found: Mapping[str, Any] = settings(price).get("rule", {})
    return found


def in_cart_order(prices: Iterable[Price], shop: Shop) -> Prices:
    """Sort prices as the cart tries their rules: by falling priority, and then by the rule's id."""

    def rank(price: Price) -> tuple[int, str]:
        rule = rule_of(price)
        return -rule.get("priority", 0), shop.rules.id_for(price.rule) if rule and price.rule else ""

    return tuple(sorted(prices, key=rank))


def joined(base: Prices, ruled: Prices) -> Prices:
    """Tiers under our own rule are the public price's. That rule replaces the base price from 1 up."""
    tiered = {price.currency: price for price in ruled if price.rule == QUANTITY_RULE}
    public = []
    for price in base:
        source = tiered.get(price.currency, price)
        public.append(price.but(amount=source.amount, compare_at=source.compare_at, tiers=source.tiers))
    return tuple(restated([*public, *(price for price in ruled if price.rule != QUANTITY_RULE)]))


def split(prices: Prices) -> tuple[Prices, Prices]:
    """The inverse of `joined`."""
    public = [price for price in prices if not price.scope]
    # The cart takes one rule's prices whatever the currency, and a currency that is left out of that rule
    # sells at the default price times its factor.
    ruled = [price for price in restated(prices, whole_rows=True) if price.scope]
    if any(price.tiers for price in public):
        ruled += [price.but(rule=QUANTITY_RULE, extensions={}) for price in public]
    return _ordered(price.but(tiers=()) for price in public), _ordered(ruled)


def admit_prices(prices: Prices, shop: Shop, losses: Losses) -> Prices:
    complete = {price.rule for price in prices if price.currency == shop.default_currency}
    admitted: dict[str, Price] = {}
    for price in prices:
        try:
            if price.rule is not None and price.rule not in complete:
                raise Unportable("Shopware needs a rule's prices in the shop's default currency too")
            local = price if price.rule is None else _under_local_rule(price, price.rule, shop, losses)
            admitted.setdefault(local.key, local)
        except Unportable as reason:
            remedy = "Create the rule in the shop under the same name, with the same conditions."
            losses.add(LossKind.UNSUPPORTED, "prices", f"{price.amount} {price.key}", str(reason), remedy)
    return tuple(restated(list(admitted.values())))


def price_column(prices: Sequence[Price] | Sequence[Cost], shop: Shop) -> list[Json]:
    """Shopware replaces the whole array, so it must hold the currencies that we do not own too."""
    return [_entry(price if isinstance(price, Price) else Price(**dict(price)), 1, shop) for price in prices]


def rule_price_rows(
    wanted: Prices, current: Prices, row_id: str, stored: ProductRow | None, shop: Shop, writes: Writes
) -> list[Json]:
    """Rows for the rules whose prices changed. The others are not touched."""

    new, old = _by_rule(wanted), _by_rule(current)
    changed = sorted(scope for scope in new.keys() | old.keys() if new.get(scope) != old.get(scope))
    ids = {scope: _rule_id((new.get(scope) or old[scope])[0], shop, Writes()) for scope in changed}
    found: dict[str, Json] = {}
    for prices in (new[scope] for scope in changed if scope in new):
        id_ = _rule_id(prices[0], shop, writes)
        starts = sorted({1, *(tier.min_quantity for price in prices for tier in price.tiers)})
        for start, following in zip_longest(starts, starts[1:]):
            found[f"{id_} {start}"] = {
                "ruleId": id_,
                "quantityStart": start,
                "quantityEnd": following and following - 1,
                "price": [_entry(price, start, shop) for price in prices],
            }
    before = [row for row in (stored and stored.prices) or () if row.rule_id in ids.values()]
    keyed = [(f"{row.rule_id} {row.quantity_start}", row.id) for row in before]
    return writes.replace_rows("product_price", row_id, keyed, found)


def synced_rules(row: ProductRow) -> set[str]:
    """Return the ids of the rules under which a sync wrote this row's prices, as told by the rows' ids."""
    return {
        price.rule_id
        for price in row.prices or ()
        if price.id == derive_id("product_price", row.id, f"{price.rule_id} {price.quantity_start}")
    }


def _by_rule(prices: Prices) -> dict[str, list[Price]]:
    found = defaultdict(list)
    for price in prices:
        found[str(price.scope)].append(price)
    return found


def _rule_id(price: Price, shop: Shop, writes: Writes) -> str:
    if price.rule is None:
        return audience_rule(price.scope, shop, writes)
    return rule_id(price.rule, settings(price).get("rule", {}), shop, writes)


def _ordered(prices: Iterable[Price]) -> Prices:
    """The rule of the highest priority first."""
    return tuple(
        sorted(
            prices,
            key=lambda price: (
                -rule_of(price).get("priority", 0),
                str(price.scope),
                price.currency,
            ),
        )
    )


def _amount(value: Sum | None) -> Amount | None:
    if value is None or (value.gross is None and value.net is None):
        return None
    return Amount(gross=value.gross, net=value.net)


def _rule_key(id_: str, shop: Shop) -> str:
    if id_ == QUANTITY_RULE_ID:
        return QUANTITY_RULE
    return shop.rules.by_id[id_].key if id_ in shop.rules.by_id else id_


def _tiered(found: Sequence[RulePriceRow], shop: Shop, losses: Losses) -> Iterable[Price]:
    """The cart takes the first row whose end is not exceeded, whatever its start says."""
    steps: list[tuple[int, dict[str, Price]]] = []
    start = 1
    for row in sorted(found, key=lambda row: row.quantity_start):
        if row.quantity_end is not None and row.quantity_end < start:
            continue
        steps.append((start, {price.currency: price for price in decode_prices(row.price, shop, losses)}))
        if row.quantity_end is None:
            break
        start = row.quantity_end + 1
    for currency in sorted({currency for _, prices in steps for currency in prices}):
        if any(currency not in prices for _, prices in steps):
            reason = "only some of the rule's quantities have a price in this currency"
            losses.add(LossKind.UNREADABLE, "prices", currency, reason, "Complete the tiers in the shop.")
            continue
        first = last = steps[0][1][currency]
        tiers = []
        for quantity, prices in steps[1:]:
            price = prices[currency]
            if "regulationPrice" in settings(price):
                reason = "a tier has no place for its lowest price of the last 30 days"
                losses.add(
                    LossKind.UNREADABLE,
                    "prices",
                    settings(price)["regulationPrice"],
                    reason,
                    "Set it in the shop.",
                )
            if (price.amount, price.compare_at) != (last.amount, last.compare_at):
                tiers.append(Tier(min_quantity=quantity, amount=price.amount, compare_at=price.compare_at))
            last = price
        yield first.but(tiers=tuple(tiers))


def _under_local_rule(price: Price, name: str, shop: Shop, losses: Losses) -> Price:
    given = settings(price).get("rule", {})
    key, local = admit_rule(name, given, shop)
    if given.get("priority", local["priority"]) != local["priority"]:
        reason = "the shop's rule of this name has another priority, so another rule may win"
        losses.add(
            LossKind.KEPT, "prices", f"{name}: {given['priority']}", reason, "Edit the rule in the shop."
        )
    return price.but(rule=key, extensions=extension({**settings(price), "rule": local}))


def _entry(price: Price, quantity: int, shop: Shop) -> Json:
    reached = [tier for tier in price.tiers if tier.min_quantity <= quantity]
    step: Price | Tier = reached[-1] if reached else price
    currency = shop.currency_id(price.currency)

    def sum_of(amount: Amount) -> Json:
        linked = settings(price).get("linked", True)
        return {"currencyId": currency, "gross": amount.gross, "net": amount.net, "linked": linked}

    entry = sum_of(step.amount)
    if step.compare_at:
        entry["listPrice"] = sum_of(step.compare_at)
    if not reached and (lowest := settings(price).get("regulationPrice")):
        entry["regulationPrice"] = sum_of(
            Amount(**{side: Decimal(value or 0) for side, value in lowest.items()})
        )
    return entry
