"""Tax categories. They alone say whether a price includes tax."""

from decimal import Decimal

from catalog_sync.adapters.commercetools.keys import as_key
from catalog_sync.adapters.commercetools.project import Project
from catalog_sync.adapters.commercetools.resources import Json, TaxCategory, present
from catalog_sync.canonical import CountryRate, LossKind, Product, TaxClass
from catalog_sync.canonical.loss import Losses
from catalog_sync.errors import Refusal


def decode_tax(category: TaxCategory) -> TaxClass:
    rates = (
        CountryRate(
            country=rate.country,
            state=rate.state or None,
            rate=_percent(rate.amount),
            included_in_price=rate.included_in_price,
        )
        for rate in category.rates
    )
    return TaxClass(name=category.name, key=category.key, countries=tuple(sorted(rates, key=_place)))


def said_by_rates(tax: TaxClass | None, country: str | None) -> bool | None:
    """Tell whether a price for this country, or for any, includes tax, if the rates that apply agree."""
    if tax is None:
        return None
    return tax.is_included_in(country if any(rate.country == country for rate in tax.countries) else None)


def includes_tax(tax: TaxClass | None, country: str | None, project: Project) -> bool | None:
    """Like `said_by_rates`, with the connection's answer where the rates give none."""
    said = said_by_rates(tax, country)
    return project.settings.prices_include_tax if said is None else said


def stated_tax(product: Product) -> TaxClass | None:
    """Return the one tax of a product's variants, and refuse a product whose variants differ in it."""
    taxes = [variant.tax for variant in product.variants if variant.tax]
    # Some sources mark only what is exempt, which must not exempt the other variants too.
    is_partly_exempt = (
        bool(taxes)
        and taxes[0].is_exempt
        and any(variant.prices and not variant.tax for variant in product.variants)
    )
    if is_partly_exempt or len({_rates(tax) for tax in taxes}) > 1:
        raise Refusal(
            "Its variants have different tax rates, and commercetools has one tax category for a product. "
            'Set "mixed_tax" in the job to "split", for a product per rate, or to "highest", to tax all '
            "variants at the highest rate and keep their gross prices."
        )
    return next(iter(taxes), None)


def _rates(tax: TaxClass) -> object:
    return tax.rate, frozenset((rate.key, rate.rate) for rate in tax.countries if rate.rate != tax.rate)


def admit_tax(
    wanted: TaxClass, current: TaxClass | None, project: Project, losses: Losses, *, is_gross: bool
) -> TaxClass:
    """A category is reused, and gains the countries that it lacks. `is_gross` is how the source prices."""
    if project.settings.prices_include_tax is not None:
        is_gross = project.settings.prices_include_tax
    if wanted.name is None and (same := _with_rate(wanted, current, project)):
        return same
    name = wanted.name or f"{(wanted.rate or Decimal(0)).normalize():f} %"
    found = (wanted.key and project.taxes.by_source_key(wanted.key)) or project.taxes.find(name)
    stored = decode_tax(found) if found else TaxClass(name=name, key=as_key(wanted.key or name))
    held = {rate.key: rate for rate in stored.countries}
    # Rates that disagree would leave prices without a country neither gross nor net.
    usual = includes_tax(stored, None, project) if held else None
    for rate in wanted.countries:
        included = next(flag for flag in (rate.included_in_price, usual, is_gross) if flag is not None)
        if held.setdefault(rate.key, rate.but(included_in_price=included)).rate != rate.rate:
            reason = "the project's tax category has another rate there, and other products may share it"
            value = f"{name}, {rate.key}: {rate.rate:f} %"
            losses.add(LossKind.KEPT, "tax", value, reason, "Edit the tax category in the project.")
    return stored.but(countries=tuple(sorted(held.values(), key=_place)))


def rate_name(rate: CountryRate) -> str:
    return f"{rate.key} {rate.rate.normalize():f} %"


def rate_draft(rate: CountryRate) -> Json:
    return present(
        name=rate_name(rate),
        amount=rate.rate / 100,
        includedInPrice=bool(rate.included_in_price),
        country=rate.country,
        state=rate.state,
    )


def _with_rate(wanted: TaxClass, current: TaxClass | None, project: Project) -> TaxClass | None:
    """A bare rate says nothing against a category that the merchant made."""

    def agreement(tax: TaxClass) -> list[bool]:
        held = {rate.key: rate.rate for rate in tax.countries}
        return [held.get(rate.key) == rate.rate for rate in wanted.countries]

    if current and any(agreement(current)):
        return current
    return next((tax for tax in map(decode_tax, project.taxes) if all(agreement(tax))), None)


def _percent(fraction: Decimal) -> Decimal:
    return Decimal(f"{(fraction * 100).normalize():f}")


def _place(rate: CountryRate) -> str:
    return rate.key
