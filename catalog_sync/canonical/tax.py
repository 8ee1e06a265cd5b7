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
    rate: Percent | None = None
    """The rate wherever `countries` has none."""
    countries: tuple[CountryRate, ...] = ()


def same_value(one: object, other: object) -> bool:
    """Equality, except that a tax class goes by name and rate: its countries are the shop's own."""
    if isinstance(one, TaxClass) and isinstance(other, TaxClass):
        return (one.name, one.rate) == (other.name, other.rate)
    return one == other
