"""Tax classes. Rates are in percent."""

from decimal import Decimal
from typing import Annotated

from pydantic import Field

from catalog_sync.canonical.base import Country, Key, Model

Percent = Annotated[Decimal, Field(ge=0)]


class CountryRate(Model):
    country: Country
    state: Key | None = None
    rate: Percent
    included_in_price: bool | None = None
    """Whether buyers there are shown gross prices, where the source says so by country."""

    @property
    def key(self) -> str:
        return f"{self.country}-{self.state}" if self.state else self.country


class TaxClass(Model):
    name: Key | None = None
    key: Key | None = None
    rate: Percent | None = None
    """The rate wherever `countries` has none."""
    countries: tuple[CountryRate, ...] = ()

    @property
    def is_exempt(self) -> bool:
        """It has rates, and all of them are zero."""
        return {self.rate, *(each.rate for each in self.countries)} - {None} == {0}

    def rate_in(self, country: str | None) -> Decimal | None:
        """Without a country: the general rate, or else the one that all countries have."""
        whole = {rate.country: rate.rate for rate in self.countries if not rate.state}
        if country in whole:
            return whole[country]
        if self.rate is None and country is None and len(set(whole.values())) == 1:
            return whole.popitem()[1]
        return self.rate

    def is_included_in(self, country: str | None) -> bool | None:
        """Tell whether prices include the tax in a country, or without one, in all countries alike.

        A rate for a whole country outranks those of its states. The answer is `None` if the rates disagree,
        or none of them says.
        """
        rates = [rate for rate in self.countries if country in (None, rate.country)]
        answers = {rate.included_in_price for rate in [rate for rate in rates if not rate.state] or rates}
        return answers.pop() if len(answers) == 1 else None


def same_value(one: object, other: object) -> bool:
    """Equality, except that a tax class with a rate goes by rate and name, whatever its countries."""
    if isinstance(one, TaxClass) and isinstance(other, TaxClass) and one.rate is not None:
        return (one.name, one.rate) == (other.name, other.rate)
    return one == other
