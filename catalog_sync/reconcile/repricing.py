"""The job's exchange rates and price adjustments."""

from collections.abc import Callable, Iterator, Sequence
from decimal import ROUND_CEILING, Decimal

from catalog_sync.canonical import Amount, LossKind, Price, Variant
from catalog_sync.canonical.currencies import round_to_minor_unit
from catalog_sync.canonical.loss import Losses
from catalog_sync.config.job import Job
from catalog_sync.config.rules import Adjustment
from catalog_sync.errors import Refusal


def reprice(variant: Variant, job: Job, default_currency: str | None, losses: Losses) -> Variant:
    prices = list(variant.prices)
    for old, new, rate in _rates(job, default_currency):
        # A variant's own prices in a currency are never mixed with converted ones.
        is_due = job.map.currencies.get(old) == new or all(price.currency != new for price in prices)
        converted = [_converted(price, new, rate) for price in variant.prices if price.currency == old]
        if is_due and converted:
            prices = [*(price for price in prices if price.currency != new), *converted]
            reason = f"the {new} prices were worked out from the {old} ones, at the job's exchange rate"
            value = f"1 {old} = {rate:f} {new}"
            losses.add(LossKind.GENERATED, "prices", value, reason, "Keep the rate current.")
    gone = {old for old, new in job.map.currencies.items() if new != old} - set(job.map.currencies.values())
    return variant.revised(
        prices=tuple(_adjusted(price, job.adjust_prices) for price in prices if price.currency not in gone)
    )


def _rates(job: Job, default_currency: str | None) -> Iterator[tuple[str, str, Decimal]]:
    for old, rates in job.exchange_rates.items():
        if isinstance(rates, dict):
            yield from ((old, new, rate) for new, rate in rates.items())
        elif default_currency:
            yield old, default_currency, rates
        else:
            raise Refusal(
                "The target has no default currency, so an exchange rate must name both: "
                f"exchange_rates.{old}.EUR = {rates:f}."
            )


def _converted(price: Price, currency: str, rate: Decimal) -> Price:
    # What only the source's platform keeps of a price, such as its key, is not the new one's.
    own = price if price.rule else price.without("extensions")
    return _restated(own.but(currency=currency), lambda value: round_to_minor_unit(value * rate, currency))


def _adjusted(price: Price, adjustments: Sequence[Adjustment]) -> Price:
    fitting = [each for each in adjustments if each.currency in (None, price.currency)]
    if not fitting:
        return price
    adjustment = min(fitting, key=lambda each: each.currency is None)
    return _restated(price, lambda value: _adjust(value, adjustment, price.currency))


def _adjust(value: Decimal, adjustment: Adjustment, currency: str) -> Decimal:
    value, ending = round_to_minor_unit(value * (1 + adjustment.percent / 100), currency), adjustment.ending
    # What is free stays free, and yen have no .99.
    if ending is None or value <= 0 or ending != round_to_minor_unit(ending, currency):
        return value
    step = Decimal(10) ** len(str(int(ending))) if ending >= 1 else Decimal(1)
    return round_to_minor_unit(
        ((value - ending) / step).to_integral_value(ROUND_CEILING) * step + ending, currency
    )


def _restated(price: Price, change: Callable[[Decimal], Decimal]) -> Price:
    def restate(amount: Amount) -> Amount:
        """The change is made to what a consumer pays, and the net amount follows."""
        if amount.gross is None:
            return amount.but(net=change(amount.net or Decimal(0)))
        gross = change(amount.gross)
        if amount.net is None or not amount.gross:
            return amount.but(gross=gross)
        return Amount(gross=gross, net=round_to_minor_unit(amount.net * gross / amount.gross, price.currency))

    return price.map_amounts(restate)
