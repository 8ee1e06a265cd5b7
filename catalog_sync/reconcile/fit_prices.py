"""Fitting prices, costs and tax to the target. A restricted price never becomes the public one."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from catalog_sync.canonical import (
    Amount,
    Cost,
    CountryRate,
    LossKind,
    Price,
    Product,
    TaxClass,
    Tier,
    Variant,
)
from catalog_sync.canonical.capabilities import Capabilities, PriceLimits
from catalog_sync.canonical.currencies import round_to_minor_unit
from catalog_sync.canonical.identity import fold_name
from catalog_sync.canonical.loss import Losses
from catalog_sync.errors import Refusal
from catalog_sync.reconcile.tax_sides import settle_tax_sides

NO_TAX = 'The source gives no tax rate. Set "tax_rate" in the job.'
_DATES = ("valid_from", "valid_until")
_DISPLACED = "a price for the job's country, or for today, takes its place", "Nothing, if that is meant."


@dataclass(frozen=True)
class Market:
    """Whose prices fill a target that cannot tell countries or dates apart."""

    country: str | None
    now: datetime


def fit_money(
    variant: Variant, current: Variant | None, limits: PriceLimits, market: Market, losses: Losses
) -> Variant:
    if not limits.includes_tax_by_country:
        variant = settle_tax_sides(variant, market.country, losses)
    stored_tax = current.tax if current else None
    tax = _tax(variant.tax, stored_tax, limits, market) if variant.tax else None
    # Where a target knows only whether a variant is taxed, no class at all means the usual rate.
    variant = variant.revised(tax=tax) if tax or not limits.holds_tax_rates else variant.without("tax")
    prices = _with_base(_expressible(variant.prices, limits, market, losses), limits, market, losses)
    costs = _costs(variant.costs, limits, losses)
    if limits.needs_gross_and_net:
        taxed = tax or stored_tax

        def rate(country: str | None = None) -> Decimal | None:
            local = taxed.rate_in(country or market.country) if taxed else None
            return taxed.rate if taxed and local is None else local

        stored = {price.key: price for price in current.prices} if current else {}
        stored_costs = {cost.key: cost.amount for cost in current.costs} if current else {}
        prices = [_completed(price, stored.get(price.key), rate(price.country)) for price in prices]
        costs = [
            cost.but(amount=_both_sides(cost.amount, stored_costs.get(cost.key), rate(), cost.currency))
            for cost in costs
        ]
    return variant.revised(prices=tuple(map(_without_idle_tiers, prices)), costs=tuple(costs))


def next_switch(product: Product, capabilities: Capabilities, now: datetime) -> datetime | None:
    """When a target without dated prices next needs another price, though the source stays the same."""
    if capabilities.holds_everything or capabilities.prices.scopes.issuperset(_DATES):
        return None
    prices = (price for variant in product.variants for price in variant.prices)
    edges = (
        edge for price in prices for edge in (price.valid_from, price.valid_until) if edge and edge > now
    )
    return min(edges, default=None)


def _tax(tax: TaxClass, stored: TaxClass | None, limits: PriceLimits, market: Market) -> TaxClass:
    rate = tax.rate_in(market.country) if tax.rate is None else tax.rate
    if limits.tax_countries is not None:
        return _by_country(tax, [market.country] if market.country else limits.tax_countries).but(rate=rate)
    if not limits.holds_tax_rates:
        return tax.but(rate=rate)
    if rate is None:
        raise Refusal(
            'Its tax rate depends on the country. Set "country" in the job to one that it has a rate for.'
        )
    tax = tax.but(rate=rate)
    # A bare rate says nothing against the class that the merchant chose.
    return tax.but(name=stored.name) if stored and tax.name is None and tax.rate == stored.rate else tax


def _by_country(tax: TaxClass, countries: Sequence[str]) -> TaxClass:
    if tax.rate is None:
        return tax
    covered = {rate.key for rate in tax.countries}
    added = [CountryRate(country=country, rate=tax.rate) for country in countries if country not in covered]
    if not (added or covered):
        raise Refusal('The target has tax rates by country only. Set "country" in the job.')
    return tax.but(countries=(*tax.countries, *added))


def _expressible(prices: Sequence[Price], limits: PriceLimits, market: Market, losses: Losses) -> list[Price]:
    chosen: dict[str, Price] = {}
    # The most particular price comes first, and takes the place of those that it would beat at the till.
    for price in sorted(
        prices, key=lambda price: (price.country is None, not (price.valid_from or price.valid_until))
    ):
        amounts = [price.amount, *(tier.amount for tier in price.tiers)]
        if any((side or 0) < 0 for amount in amounts for _, side in amount):
            raise Refusal("It has a negative price. Correct it in the source.")
        local = _local_names(price, limits)
        beyond = (price.scope.keys() - limits.scopes) | {field for field, name in local.items() if not name}
        if "rule" in beyond and _repeats_public_price(price, prices):
            continue
        if obstacle := _obstacle(price, beyond, limits, market):
            _lose(price, *obstacle, losses)
            continue
        general = price.but(**local).without(*beyond)
        if chosen.setdefault(general.key, general) is not general:
            _lose(price, *_DISPLACED, losses)
    return list(chosen.values())


def _repeats_public_price(price: Price, prices: Sequence[Price]) -> bool:
    """Tell whether leaving the price out costs its buyers nothing, since the public one is the same."""
    terms = price.amount, price.compare_at, price.tiers
    return any(
        each.key == price.currency and (each.amount, each.compare_at, each.tiers) == terms for each in prices
    )


def _local_names(price: Price, limits: PriceLimits) -> dict[str, str | None]:
    return {
        field: next((known for known in names if fold_name(known) == fold_name(name)), None)
        for field, names in limits.audiences.items()
        if (name := getattr(price, field))
    }


def _with_base(prices: list[Price], limits: PriceLimits, market: Market, losses: Losses) -> list[Price]:
    """The job's country fills the price that the target shows where nothing else applies."""
    at_home = {"country": market.country}
    home = next((p for p in prices if p.currency == limits.required_currency and p.scope == at_home), None)
    if home is None:
        return prices
    base = home.without("country")
    for price in prices:
        if price.key == base.key and (price.amount, price.tiers) != (base.amount, base.tiers):
            _lose(price, *_DISPLACED, losses)
    return [base, *(price for price in prices if price.key not in (base.key, home.key))]


def _obstacle(price: Price, beyond: set[str], limits: PriceLimits, market: Market) -> tuple[str, str] | None:
    if price.currency not in limits.currencies:
        return f"the target does not have the currency {price.currency}", "Add the currency, and sync again."
    if "rule" in beyond:
        return "the target cannot evaluate its rule", "Say in map.rules of the job whom the rule is for."
    for scope in sorted(beyond - {"country", *_DATES}):
        thing = scope.replace("_", " ")
        if scope in limits.scopes:
            return f"the target has no {thing} of this name", f"Add it, or name another in map.{scope}s."
        return f"the target has no prices by {thing}", "Set it in the target."
    if "country" in beyond and price.country != market.country:
        if "country" in limits.scopes:
            return "the target does not have this country", "Add the country, and sync again."
        return (
            "the target has no prices by country",
            'Set "country" in the job to the one whose prices it should have.',
        )
    if not beyond.isdisjoint(_DATES) and not price.is_valid(market.now):
        reason = "the target has no dated prices, and this one is not valid now"
        return reason, "Nothing: a sync sets it while it is valid."
    return None


def _lose(price: Price, reason: str, remedy: str, losses: Losses) -> None:
    losses.add(LossKind.UNSUPPORTED, "prices", f"{price.amount} {price.key}", reason, remedy)


def _costs(costs: Sequence[Cost], limits: PriceLimits, losses: Losses) -> list[Cost]:
    is_complete = limits.required_currency in (None, *(cost.currency for cost in costs))
    kept = [cost for cost in costs if is_complete and cost.currency in limits.currencies]
    for cost in (cost for cost in costs if cost not in kept):
        reason = "the target needs costs in its own currencies, the default one among them"
        losses.add(
            LossKind.UNSUPPORTED, "costs", f"{cost.amount} {cost.currency}", reason, "Set it in the target."
        )
    return kept


def _completed(price: Price, stored: Price | None, rate: Decimal | None) -> Price:
    def complete(step: Price | Tier, before: Price | Tier | None) -> dict[str, Amount | None]:
        return {
            name: amount and _both_sides(amount, getattr(before, name, None), rate, price.currency)
            for name, amount in (("amount", step.amount), ("compare_at", step.compare_at))
        }

    stored_tiers = {tier.min_quantity: tier for tier in stored.tiers} if stored else {}
    tiers = tuple(tier.revised(**complete(tier, stored_tiers.get(tier.min_quantity))) for tier in price.tiers)
    return price.revised(**complete(price, stored), tiers=tiers)


def _both_sides(amount: Amount, stored: Amount | None, rate: Decimal | None, currency: str) -> Amount:
    if amount.gross is not None and amount.net is not None:
        return amount
    if rate is None:
        raise Refusal(NO_TAX)
    given, missing = ("gross", "net") if amount.net is None else ("net", "gross")
    value, derived = getattr(amount, given), getattr(amount.completed(rate, currency), missing)
    # The target's own, unrounded result for the same price is as good as ours.
    held = getattr(stored, missing) if stored and getattr(stored, given) == value else None
    is_same = held is not None and round_to_minor_unit(held, currency) == derived
    return amount.but(**{missing: held if is_same else derived})


def _without_idle_tiers(price: Price) -> Price:
    steps: list[Price | Tier] = [price, *price.tiers]
    tiers = tuple(
        tier
        for before, tier in zip(steps, price.tiers, strict=False)
        if (tier.amount, tier.compare_at) != (before.amount, before.compare_at)
    )
    return price.revised(tiers=tiers)
