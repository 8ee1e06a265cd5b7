"""What a source has that the target has no name for, and what the job could say about it."""

import json
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from catalog_sync.canonical import Product, Variant
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.identity import fold_name
from catalog_sync.config.job import Job
from catalog_sync.reconcile.languages import Languages
from catalog_sync.reconcile.mixed_tax import is_mixed
from catalog_sync.reconcile.public_channel import channels_to_choose_from, listed
from catalog_sync.reconcile.tax_sides import is_gross_for


@dataclass(frozen=True)
class Finding:
    text: str
    proposal: str | None = None
    """A line for the job's table."""

    def __str__(self) -> str:
        return f"{self.text} In the job: {self.proposal}" if self.proposal else self.text


def survey(products: Sequence[Product], job: Job, capabilities: Capabilities) -> list[Finding]:
    """The products have been through the job's rules."""
    if capabilities.holds_everything:
        return []
    variants = [variant for product in products for variant in product.variants]
    findings = list(_languages(products, capabilities))
    if job.owns("prices"):
        findings += [
            *_currencies(variants, job, capabilities),
            *_taxes(variants, job, capabilities),
            *_tax_sides(variants, job, capabilities),
            *_mixed_taxes(products, job, capabilities),
            *_public_channel(variants, job, capabilities),
            *_audiences(variants, job, capabilities),
        ]
    if job.owns("status") and capabilities.channels:
        shown = (entry for product in products for entry in product.visibility if entry.level != "hidden")
        findings += _unknown(
            "channel", {entry.channel for entry in shown if not entry.main}, capabilities.channels
        )
    if job.owns("stock") and capabilities.stock_locations:
        locations = {level.location for variant in variants for level in variant.stock if level.location}
        findings += _unknown("location", locations, capabilities.stock_locations)
    return list(dict.fromkeys(findings))


def _languages(products: Iterable[Product], capabilities: Capabilities) -> Iterator[Finding]:
    for product in products:
        languages = Languages(product, capabilities)
        if languages.stand_in:
            yield Finding(
                f"The source has no texts in {languages.default}, the target's default language, "
                f"so {languages.stand_in} stands in.",
                _entry("locales", languages.stand_in, languages.default),
            )
        for locale in (locale for locale in product.name if languages.route(locale) is None):
            yield Finding(
                f"The target lacks the language {locale}. Add it there, or leave it out.",
                _entry("locales", locale, ""),
            )


def _currencies(variants: Sequence[Variant], job: Job, capabilities: Capabilities) -> Iterator[Finding]:
    limits, prices = capabilities.prices, [price for variant in variants for price in variant.prices]
    given, required = sorted({price.currency for price in prices}), limits.required_currency
    if required and given and required not in given:
        text = f"The target sells in {required}, and the source has only {', '.join(given)} prices."
        yield Finding(text, f"exchange_rates.{given[0]} = <the worth of 1 {given[0]} in {required}>")
    for currency in (currency for currency in given if currency not in limits.currencies):
        text = f"The target lacks the currency {currency}. Add it there, or leave it out."
        yield Finding(text, _entry("currencies", currency, ""))
    own = [price for price in prices if price.currency == required]
    countries = sorted({price.country for price in own if price.country})
    if countries and not job.country and all(price.scope for price in own):
        yield Finding(
            "The target has one base price, and the source's depend on the country.",
            f'country = "{countries[0]}"',
        )


def _taxes(variants: Sequence[Variant], job: Job, capabilities: Capabilities) -> Iterator[Finding]:
    limits = capabilities.prices
    if not limits.holds_tax_rates:
        return
    if any(variant.prices and not variant.tax for variant in variants):
        yield Finding("The target needs a tax rate, and the source gives none.", "tax_rate = <percent>")
    for tax in (variant.tax for variant in variants if variant.tax):
        rate = tax.rate_in(job.country)
        if rate is None and tax.countries and limits.tax_countries is None:
            text = "The target has one tax rate for a product, and the source's depends on the country."
            yield Finding(text, f'country = "{tax.countries[0].country}"')
        alike = [
            known.name for known in limits.tax_classes if known.name and known.rate_in(job.country) == rate
        ]
        if tax.name and rate is not None and alike and fold_name(tax.name) not in map(fold_name, alike):
            text = f'The target has no tax class "{tax.name}", and "{alike[0]}" has its rate.'
            yield Finding(text, _entry("tax_classes", tax.name, alike[0]))


def _tax_sides(variants: Sequence[Variant], job: Job, capabilities: Capabilities) -> Iterator[Finding]:
    if capabilities.prices.includes_tax_by_country:
        return
    for variant in variants:
        undecided = (price for price in variant.prices if price.tax_by_country)
        if (
            variant.tax
            and (countries := dict.fromkeys(rate.country for rate in variant.tax.countries))
            and any(is_gross_for(price, variant.tax, job.country) is None for price in undecided)
        ):
            text = "The source's prices include tax in some countries only, and the target's are all alike."
            yield Finding(text, f"country = <where its buyers are: {listed(countries)}>")


def _mixed_taxes(products: Sequence[Product], job: Job, capabilities: Capabilities) -> Iterator[Finding]:
    is_refused = capabilities.prices.one_tax_per_product and job.mixed_tax == "fail"
    if is_refused and (mixed := next(filter(is_mixed, products), None)):
        yield Finding(
            f'The target has one tax class for a product, and the variants of "{mixed.label}" differ in '
            'tax. Split such products, or tax all their variants at the "highest" rate.',
            'mixed_tax = "split"',
        )


def _public_channel(variants: Sequence[Variant], job: Job, capabilities: Capabilities) -> Iterator[Finding]:
    """The choice is left to the user, since the wrong one would show trade prices to everyone."""
    if channels := _public_candidates(variants, job, capabilities):
        yield Finding(
            "The target needs a price for every buyer, and the source has prices by channel only.",
            f"public_channel = <the one whose prices are public: {listed(channels)}>",
        )


def _public_candidates(variants: Sequence[Variant], job: Job, capabilities: Capabilities) -> list[str]:
    """List the channels that `public_channel` could name, the one that prices most variants first."""
    currency = None if job.public_channel else capabilities.prices.required_currency
    on_sale = (variant for variant in variants if variant.active and currency)
    found = Counter(name for variant in on_sale for name in channels_to_choose_from(variant, currency))
    return [name for name, _ in found.most_common()]


def _audiences(variants: Sequence[Variant], job: Job, capabilities: Capabilities) -> Iterator[Finding]:
    limits, prices = capabilities.prices, [price for variant in variants for price in variant.prices]
    for field in ("customer_group", "channel"):
        if field in limits.audiences or field not in limits.scopes:
            names = {name for price in prices if (name := getattr(price, field))}
            if field == "channel":
                # Until one is chosen, advice to leave these out would leave the products without a price.
                names.difference_update(_public_candidates(variants, job, capabilities))
            yield from _unknown(field, names, limits.audiences.get(field, ()))
    for rule in sorted({price.rule for price in prices if price.rule and "rule" not in limits.scopes}):
        text = f'The target cannot evaluate the price rule "{rule}". Say whom it is for, or leave it out.'
        yield Finding(
            text, f'map.rules.{json.dumps(rule, ensure_ascii=False)} = {{ customer_group = "<name>" }}'
        )


def _unknown(kind: str, names: Collection[str], known: Sequence[str]) -> Iterator[Finding]:
    folded = {fold_name(name): name for name in known}
    for name in sorted(name for name in names if fold_name(name) not in folded):
        close = get_close_matches(fold_name(name), folded, n=1)
        offer = f" It has: {', '.join(known)}." if known else ""
        text = f'The target has no {kind.replace("_", " ")} "{name}".{offer}'
        yield Finding(text, _entry(f"{kind}s", name, folded[close[0]] if close else ""))


def _entry(table: str, old: str, new: str) -> str:
    return f"map.{table}.{json.dumps(old, ensure_ascii=False)} = {json.dumps(new, ensure_ascii=False)}"
