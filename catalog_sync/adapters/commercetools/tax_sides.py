"""Whether a price is gross or net. commercetools stores one figure, and each country's tax rate says which.

So a price without a country can be gross in Germany and net in the US. Such a price is never converted: it
goes to a tax category that treats it alike, or the product is refused.
"""

from collections.abc import Sequence
from decimal import Decimal

from catalog_sync.adapters.commercetools.money import storable
from catalog_sync.adapters.commercetools.project import Project
from catalog_sync.adapters.commercetools.taxes import includes_tax, said_by_rates
from catalog_sync.canonical import Amount, CountryRate, LossKind, Price, TaxClass
from catalog_sync.canonical.currencies import minor_digits
from catalog_sync.canonical.loss import Losses
from catalog_sync.errors import ConfigError, Refusal

UNKNOWN_SIDE = (
    "nothing says whether its prices include tax, since it has no tax rates. "
    'Set "prices_include_tax" in the commercetools connection'
)
_OWN_CATEGORY = "Make the rates agree, or give the source's a category of its own with map.tax_classes."
RatePairs = Sequence[tuple[CountryRate, CountryRate]]
"""The source's rate and the target's, for each place in which a price applies."""


def as_read(price: Price, tax: TaxClass | None, project: Project) -> Price:
    """Put a stored price's figures on the side that its tax category gives them."""
    is_gross = includes_tax(tax, price.country, project)
    if tax is None or said_by_rates(tax, price.country) is not None:
        price, is_gross = price.without("tax_by_country"), is_gross is not False
    else:
        price = price.but(tax_by_country=True)
    if is_gross is None:
        return price.map_amounts(lambda amount: Amount(gross=amount.figure, net=amount.figure))
    if is_gross and price.amount.net is None and not (price.compare_at or price.tiers):
        return price
    return price.map_amounts(lambda amount: Amount.of(amount.figure, includes_tax=is_gross))


def admit_amounts(
    price: Price, stated: TaxClass | None, tax: TaxClass | None, project: Project, losses: Losses
) -> Price:
    """Return the price with the figures to store.

    `stated` is the tax in the source, and `tax` the category that the product will have.
    """
    pairs = _rate_pairs(stated, tax, price.country)
    if _is_by_country(price, stated) and (pairs or not (tax and tax.countries)):
        _require_same_treatment(price, tax, pairs, project)
        held = price.map_amounts(lambda amount: Amount(gross=storable(amount.figure)))
    else:
        is_gross = _side(price, tax, pairs, project)
        # Tax is added at the rate that the source's buyer paid, and taken off at the one the target adds.
        rate = _rate(price, *((stated, tax) if is_gross else (tax, stated)), pairs=() if is_gross else pairs)
        held = price.map_amounts(
            lambda amount: _one_side(amount, rate, price.currency, losses, is_gross=is_gross)
        )
    _report_other_totals(price, stated, held.amount.figure, pairs, losses)
    return as_read(held, tax, project)


def _rate_pairs(stated: TaxClass | None, tax: TaxClass | None, country: str | None) -> RatePairs:
    held = {rate.key: rate for rate in tax.countries} if tax else {}
    pairs = [(rate, held[rate.key]) for rate in (stated.countries if stated else ()) if rate.key in held]
    if any(rate.country == country for rate in held.values()):
        return [pair for pair in pairs if pair[0].country == country]
    return pairs


def _is_by_country(price: Price, stated: TaxClass | None) -> bool:
    if price.tax_by_country:
        return True
    # A canonical file of release 0.1.0 has such a price on one side, and only its rates tell.
    flags = {rate.included_in_price for rate in stated.countries} if stated else set()
    return (
        flags == {True, False}
        and price.amount.includes_tax is not None
        and said_by_rates(stated, price.country) is None
    )


def _require_same_treatment(price: Price, tax: TaxClass | None, pairs: RatePairs, project: Project) -> None:
    name = tax.name if tax else None
    if places := [ours.key for ours, theirs in pairs if _is_treated_otherwise(ours, theirs)]:
        raise Refusal(
            "Its prices include tax in some countries only, and the target's tax category "
            f'"{name}" has another includedInPrice than the source\'s in {", ".join(places)}, so buyers '
            f"there would pay another price. {_OWN_CATEGORY}"
        )
    if {price.amount.includes_tax, project.settings.prices_include_tax} == {True, False}:
        source, target = ("true", "false") if price.amount.includes_tax else ("false", "true")
        raise ConfigError(
            f'"prices_include_tax" is {source} for the source and {target} for the target, but their prices '
            f'have one and the same tax category, "{name}". Converting them would change what buyers pay. '
            "Remove the key from both connections: the amounts and rates then go across as they are."
        )


def _is_treated_otherwise(ours: CountryRate, theirs: CountryRate) -> bool:
    return ours.included_in_price != theirs.included_in_price and bool(ours.rate or theirs.rate)


def _side(price: Price, tax: TaxClass | None, pairs: RatePairs, project: Project) -> bool:
    """Tell whether the target takes the price as gross, in the countries for which the source has a rate."""
    if price.tax_by_country and price.amount.includes_tax is None:
        raise Refusal(
            "No tax rate of the source says whether its prices include tax, and the target's tax category "
            'needs to know. Set "prices_include_tax" in the source\'s connection.'
        )
    is_gross = said_by_rates(tax, price.country)
    if is_gross is None:
        is_gross = TaxClass(countries=tuple(theirs for _, theirs in pairs)).is_included_in(None)
    if is_gross is None:
        is_gross = project.settings.prices_include_tax
    if is_gross is not None:
        return is_gross
    if not (tax and tax.countries):
        raise Refusal(f'In the target, {UNKNOWN_SIDE}, or "tax_rate" in the job.')
    raise Refusal(
        f'The target\'s tax category "{tax.name}" includes tax in some countries only, so no one amount '
        'costs every buyer what it does in the source. Set "country" and "tax_rate" in the job if the '
        "source has no rates by country, or else give its tax a category of its own with map.tax_classes."
    )


def _rate(price: Price, *taxes: TaxClass | None, pairs: RatePairs) -> Decimal | None:
    """Return the target's rate in the source's countries if that is one, or else that of the first tax."""
    local = TaxClass(countries=tuple(theirs for _, theirs in pairs))
    rates = (each.rate_in(price.country) for each in (local, *taxes) if each)
    return next((rate for rate in rates if rate is not None), None)


def _one_side(
    amount: Amount, rate: Decimal | None, currency: str, losses: Losses, *, is_gross: bool
) -> Amount:
    value = amount.gross if is_gross else amount.net
    if value is None:
        if rate is None:
            raise Refusal(
                f"The target's prices are {'gross' if is_gross else 'net'}, the source's are not, and no "
                'one tax rate applies. Set "country" in the job, and "tax_rate" if the source has no tax.'
            )
        both = amount.completed(rate, currency)
        value = (both.gross if is_gross else both.net) or Decimal(0)
        paid = Amount(net=value).completed(rate, currency).gross
        if not is_gross and paid != amount.gross:
            reason = "the target's prices are net, and no whole net amount gives this gross one"
            remedy = "Nothing, if that is close enough."
            losses.add(LossKind.ADJUSTED, "prices", f"{amount} {currency} → {paid}", reason, remedy)
    return Amount.of(storable(value), includes_tax=is_gross)


def _report_other_totals(
    price: Price, stated: TaxClass | None, figure: Decimal, pairs: RatePairs, losses: Losses
) -> None:
    """Name the places in which a buyer's total with tax differs from the source's by more than rounding."""
    amount, rounding = price.amount, Decimal(1).scaleb(-minor_digits(price.currency))
    said = said_by_rates(stated, price.country)
    follows_rates = _is_by_country(price, stated) or (said is not None and said == amount.includes_tax)

    def totals_in_source(rate: CountryRate) -> list[Decimal]:
        if follows_rates:
            return [_total(amount.figure, rate)]
        # A source that has both sides charges some buyers by the one, and some by the other.
        from_net = [] if amount.net is None else [amount.net * (1 + rate.rate / 100)]
        return from_net if amount.gross is None else [amount.gross, *from_net]

    places = [
        ours.key
        for ours, theirs in pairs
        if all(abs(_total(figure, theirs) - due) > rounding for due in totals_in_source(ours))
    ]
    if places:
        reason = "the target's tax category makes buyers there pay another price, with tax, than the source's"
        losses.add(LossKind.OBSTRUCTED, "tax", ", ".join(places), reason, _OWN_CATEGORY)


def _total(figure: Decimal, rate: CountryRate) -> Decimal:
    return figure if rate.included_in_price else figure * (1 + rate.rate / 100)
