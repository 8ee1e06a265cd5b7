"""Decide whether a price is gross or net, where the source's tax rates say that by country."""

from catalog_sync.canonical import Amount, LossKind, Price, Product, TaxClass, Variant
from catalog_sync.canonical.loss import Losses
from catalog_sync.errors import Refusal


def is_gross_for(price: Price, tax: TaxClass | None, country: str | None) -> bool | None:
    """Judge a price with `tax_by_country` by its own country, or else by this one.

    If neither has a rate, the side that the source was told to assume counts, if there is one.
    """
    said = (tax.is_included_in(each) for each in (price.country, country) if tax and each)
    return next((answer for answer in said if answer is not None), price.amount.includes_tax)


def on_one_side(price: Price, *, is_gross: bool) -> Price:
    """Return the price with the same figures, all gross or all net."""
    return price.without("tax_by_country").map_amounts(
        lambda amount: Amount.of(amount.figure, includes_tax=is_gross)
    )


def settle_tax_sides(variant: Variant, country: str | None, losses: Losses) -> Variant:
    """Make each price gross or net, for a target that cannot leave that to the buyer's country."""
    if not any(price.tax_by_country for price in variant.prices):
        return variant

    def settled(price: Price) -> Price:
        is_gross = is_gross_for(price, variant.tax, country)
        if is_gross is None:
            raise Refusal(_undecided(variant.tax, country))
        _report_other_countries(variant.tax, losses, is_gross=is_gross)
        return on_one_side(price, is_gross=is_gross)

    return variant.but(
        prices=tuple(settled(each) if each.tax_by_country else each for each in variant.prices)
    )


def stating_tax_sides(product: Product, current: Product | None) -> Product:
    """State `tax_by_country` even where it is false, lest a stored mark outlive the amount it described."""
    stored = (price for variant in (current.variants if current else ()) for price in variant.prices)
    if not any(price.tax_by_country for price in stored):
        return product
    return product.map_variants(
        lambda variant: variant.revised(
            prices=tuple(price.but(tax_by_country=price.tax_by_country) for price in variant.prices)
        )
    )


def _countries(tax: TaxClass | None, *, is_included: bool) -> str:
    rates = tax.countries if tax else ()
    return ", ".join(rate.key for rate in rates if rate.included_in_price is is_included)


def _undecided(tax: TaxClass | None, country: str | None) -> str:
    included, added = _countries(tax, is_included=True), _countries(tax, is_included=False)
    if not (included and added):
        return (
            "No tax rate says whether its prices include tax, and the target needs to know. "
            'Set "prices_include_tax" in the source\'s connection.'
        )
    unhelpful = f", since {country} does not settle it" if country else ""
    return (
        f"Its prices include tax in {included} and not in {added}, and the target needs them gross or net. "
        f'Set "country" in the job to the one of these that the target sells to{unhelpful}.'
    )


def _report_other_countries(tax: TaxClass | None, losses: Losses, *, is_gross: bool) -> None:
    if others := _countries(tax, is_included=not is_gross):
        taken, there = ("gross", "adds tax to") if is_gross else ("net", "includes tax in")
        reason = f"a price without a country was taken as {taken}, though the source {there} it in these"
        remedy = "Nothing, unless the target sells there. Then give those countries prices of their own."
        losses.add(LossKind.ADJUSTED, "tax", others, reason, remedy)
