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

    def rate_in(self, country: str | None) -> Decimal | None:
        """Without a country: the general rate, or else the one that all countries have."""
        whole = {rate.country: rate.rate for rate in self.countries if not rate.state}
        if country in whole:
            return whole[country]
        if self.rate is None and country is None and len(set(whole.values())) == 1:
            return whole.popitem()[1]
        return self.rate


def same_value(one: object, other: object) -> bool:
    """Equality, except that a tax class with a rate goes by rate and name, whatever its countries."""
    if isinstance(one, TaxClass) and isinstance(other, TaxClass) and one.rate is not None:
        return (one.name, one.rate) == (other.name, other.rate)
    return one == other
