"""The job's `mixed_tax`: products whose variants differ in tax, for a target with one tax class a product."""

from decimal import Decimal

from catalog_sync.canonical import Amount, LossKind, Price, Product, TaxClass, Variant
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.loss import Losses
from catalog_sync.config.job import Job
from catalog_sync.errors import Refusal
from catalog_sync.reconcile.merge import with_options_in_use
from catalog_sync.reconcile.tax_sides import settle_tax_sides

_USUAL_RATE = Decimal("Infinity")
"""Ranks the variants that are taxed at a rate which the source does not give."""


def with_one_tax(product: Product, job: Job, capabilities: Capabilities, losses: Losses) -> list[Product]:
    """Return the product, or its parts, with one tax each. Under "fail", the target refuses it later."""
    if not capabilities.prices.one_tax_per_product or len(product.variants) == 1:
        return [product]
    has_unpriced = not all(map(_is_taxable, product.variants))
    if job.mixed_tax == "fail" and not has_unpriced:
        return [product]
    groups = _groups(product, job.country)
    if len(groups) > 1 and job.mixed_tax == "split":
        return _split(product, groups, job.country, losses)
    if len(groups) > 1 and job.mixed_tax == "highest" and job.owns("prices"):
        return [_at_highest(product, groups, job.country, losses)]
    if len(groups) == 1 and has_unpriced:
        return [_part(product, groups[0], with_unpriced=True)]
    return [product]


def is_mixed(product: Product) -> bool:
    return len(_groups(product, None)) > 1


def _is_taxable(variant: Variant) -> bool:
    """An inactive variant without a price is never sold, so its tax does not count."""
    return variant.active or bool(variant.prices)


def _groups(product: Product, country: str | None) -> list[list[Variant]]:
    """Group the variants by their rates, the highest first."""
    variants = list(filter(_is_taxable, product.variants)) or [product.variants[0]]
    # Some sources mark only what is exempt. Otherwise, a variant without a tax shares that of the others.
    taxes = [variant.tax for variant in variants if variant.tax]
    unstated = next((tax for tax in taxes if not tax.is_exempt), None)
    groups: dict[tuple[Decimal, str], list[Variant]] = {}
    for variant in variants:
        groups.setdefault(_rank(variant.tax or unstated, country), []).append(variant)
    return [groups[rank] for rank in sorted(groups, reverse=True)]


def _rank(tax: TaxClass | None, country: str | None) -> tuple[Decimal, str]:
    """Return the rate to order by, and a text that is the same for classes with the same rates."""
    if tax is None:
        return _USUAL_RATE, ""
    rates = {each.key: each.rate for each in tax.countries if each.rate != tax.rate}
    rates |= {} if tax.rate is None else {"": tax.rate}
    local = tax.rate_in(country)
    return (
        max(rates.values(), default=Decimal(0)) if local is None else local,
        str(sorted((place, rate.normalize()) for place, rate in rates.items())),
    )


def _tax_of(group: list[Variant]) -> TaxClass | None:
    return next((variant.tax for variant in group if variant.tax), None)


def _in_words(tax: TaxClass | None, country: str | None) -> str:
    return f"{_rank(tax, country)[0].normalize():f} %" if tax else "the usual rate"


def _at_highest(
    product: Product, groups: list[list[Variant]], country: str | None, losses: Losses
) -> Product:
    highest, lower = _tax_of(groups[0]), {variant.id for group in groups[1:] for variant in group}
    if highest is None:
        raise Refusal(
            "Some of its variants are exempt from tax, and the source gives no rate for the others. "
            'Set "tax_rate" in the job.'
        )

    def retaxed(variant: Variant) -> Variant:
        if variant.id not in lower:
            return variant.but(tax=highest)
        reason = (
            "the target has one tax class for a product, so the variant is taxed at the highest rate of its "
            "product. Its gross price stays, so less of it is net"
        )
        value = f"{variant.label}: {_in_words(variant.tax, country)} → {_in_words(highest, country)}"
        losses.add(LossKind.ADJUSTED, "tax", value, reason, 'To keep its rate, set "mixed_tax" to "split".')
        variant = settle_tax_sides(variant, country, losses)
        prices = tuple(_gross_only(price, variant.tax, country) for price in variant.prices)
        return variant.revised(prices=prices).but(tax=highest)

    return product.map_variants(retaxed)


def _gross_only(price: Price, tax: TaxClass | None, country: str | None) -> Price:
    rate = tax.rate_in(price.country or country) if tax else None

    def gross(amount: Amount) -> Amount:
        value = (amount if rate is None else amount.completed(rate, price.currency)).gross
        if value is None:
            raise Refusal('Its gross price depends on the country. Set "country" in the job.')
        return Amount(gross=value)

    return price.map_amounts(gross)


def _split(
    product: Product, groups: list[list[Variant]], country: str | None, losses: Losses
) -> list[Product]:
    """The part with the highest rate is the product itself, and the others are numbered from 2.

    No part is named after its rate, so a change of rates changes no id, key or address. A product that is
    split later, or ceases to be, keeps those too.
    """
    reason = "the target has one tax class for a product, so it was split by tax rate"
    value = ", ".join(_in_words(_tax_of(group), country) for group in groups)
    losses.add(LossKind.ADJUSTED, "tax", value, reason, "Nothing: every variant keeps its price and rate.")
    parts = [_part(product, groups[0], with_unpriced=True)]
    for number, group in enumerate(groups[1:], 2):
        parts.append(
            _part(product, group, with_unpriced=False).revised(
                id=f"{product.id} (tax {number})",
                key=product.key and f"{product.key}-tax-{number}",
                slug={locale: f"{slug}-tax-{number}" for locale, slug in product.slug.items()},
            )
        )
    return parts


def _part(product: Product, group: list[Variant], *, with_unpriced: bool) -> Product:
    ids, tax = {variant.id for variant in group}, _tax_of(group)
    variants = tuple(
        variant if variant.id in ids else variant.but(tax=tax) if tax else variant.without("tax")
        for variant in product.variants
        if variant.id in ids or (with_unpriced and not _is_taxable(variant))
    )
    return with_options_in_use(product.but(variants=variants))
