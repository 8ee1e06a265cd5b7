"""The job's `public_channel`: one channel's prices become those for every buyer."""

from collections.abc import Iterable, Sequence

from catalog_sync.canonical import LossKind, Price, Product, Variant
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.loss import Losses
from catalog_sync.config.job import Job
from catalog_sync.validation import did_you_mean


def public_channel_of(job: Job, capabilities: Capabilities) -> str | None:
    """Return the job's public channel, if the target is one that needs a base price."""
    return job.public_channel if capabilities.prices.required_currency and job.owns("prices") else None


def make_public(variant: Variant, channel: str, losses: Losses) -> Variant:
    """Let a buyer without a channel pay what one in this channel pays in the source."""
    public = [price.without("channel") for price in variant.prices if price.channel == channel]
    if not public:
        return variant
    kept = []
    for price in (price for price in variant.prices if price.channel != channel):
        winner = None if price.channel else next((each for each in public if _hides(each, price)), None)
        if winner is None:
            kept.append(price)
        elif (winner.amount, winner.tiers) != (price.amount, price.tiers):
            reason = 'the price in the job\'s "public_channel" takes its place'
            value = f"{price.amount} {price.key}"
            losses.add(LossKind.ADJUSTED, "prices", value, reason, "Nothing, if that is meant.")
    prices: dict[str, Price] = {}
    for price in (*public, *_by_country(public, kept), *kept):
        prices.setdefault(price.key, price)
    return variant.but(prices=tuple(prices.values()))


def _competes(one: Price, other: Price) -> bool:
    return (one.currency, one.customer_group, one.rule) == (other.currency, other.customer_group, other.rule)


def _hides(public: Price, other: Price) -> bool:
    """Tell whether no buyer in the channel ever pays the other price: a channel outranks a country."""
    period = public.valid_from, public.valid_until
    return (
        _competes(public, other)
        and public.country in (None, other.country)
        and period in ((None, None), (other.valid_from, other.valid_until))
    )


def _by_country(public: Sequence[Price], kept: Sequence[Price]) -> list[Price]:
    """Repeat the channel's dated prices for the countries whose own price would otherwise beat them."""
    return [
        price.without("extensions").but(country=other.country)
        for price in public
        if price.country is None
        for other in kept
        if other.country and not other.channel and _competes(price, other)
    ]


def channels_to_choose_from(variant: Variant, currency: str | None) -> list[str]:
    """List the channels that price the variant in this currency, if no price is open to every channel."""
    open_to_all = (
        price
        for price in variant.prices
        if price.currency == currency and not (price.customer_group or price.rule)
    )
    channels = {price.channel for price in open_to_all}
    return [] if None in channels else sorted(filter(None, channels))


def listed(names: Iterable[str]) -> str:
    *first, last = (f'"{name}"' for name in names)
    return f"{', '.join(first)} or {last}" if first else last


class ChannelCheck:
    """Goes through a source's products, to tell whether any has a price in the job's public channel.

    A mistyped key would otherwise pass unnoticed wherever products also have a price without a channel.
    """

    def __init__(self, job: Job, capabilities: Capabilities) -> None:
        self._wanted = public_channel_of(job, capabilities)
        self._seen: set[str | None] = set()

    def note(self, product: Product) -> None:
        if self._wanted and self._wanted not in self._seen:
            self._seen.update(price.channel for variant in product.variants for price in variant.prices)

    @property
    def fault(self) -> str | None:
        """What is wrong with the key. A source without any prices gives nothing to judge it by."""
        if not (self._wanted and self._seen) or self._wanted in self._seen:
            return None
        channels = sorted(filter(None, self._seen))
        advice = f"Choose {listed(channels)}." if channels else "No price has a channel, so remove the key."
        return (
            f'The job\'s "public_channel" is "{self._wanted}", and the source has no price in such a channel'
            f"{did_you_mean(self._wanted, channels)}. {advice}"
        )
