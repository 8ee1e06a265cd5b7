"""The tables of a job that choose and change products: filters, maps, price adjustments."""

from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from catalog_sync.canonical.product import Status
from catalog_sync.config.values import CountryCode, CurrencyCode, LocaleTag, as_list

LeftOut = Literal[""]
Names = Annotated[tuple[str, ...], BeforeValidator(as_list)]
Rate = Annotated[Decimal, Field(gt=0)]


class Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class Filter(Table):
    """Names match in any letter case, with `*` for any text."""

    status: Annotated[tuple[Status, ...], BeforeValidator(as_list)] = ()
    skus: Names = ()
    keys: Names = ()
    tags: Names = ()
    brands: Names = ()
    categories: Names = ()
    product_types: Names = ()


class RuleMeaning(Table):
    """The buyers for whom a price rule of the source holds."""

    customer_group: str | None = Field(default=None, min_length=1)
    channel: str | None = Field(default=None, min_length=1)
    country: CountryCode | None = None

    @model_validator(mode="after")
    def _names_someone(self) -> Self:
        if not (self.customer_group or self.channel or self.country):
            raise ValueError('needs a customer_group, channel or country. For all buyers, write "everyone"')
        return self


class Maps(Table):
    """The target's name for each of the source's. An empty name leaves the thing out."""

    locales: dict[LocaleTag, LocaleTag | LeftOut] = {}
    currencies: dict[CurrencyCode, CurrencyCode | LeftOut] = {}
    categories: dict[str, str] = {}
    attributes: dict[str, str] = {}
    tax_classes: dict[str, Annotated[str, Field(min_length=1)]] = {}
    channels: dict[str, str] = {}
    customer_groups: dict[str, str] = {}
    locations: dict[str, str] = {}
    rules: dict[str, RuleMeaning | Literal["everyone", ""]] = {}


class Adjustment(Table):
    currency: CurrencyCode | None = None
    percent: Decimal = Field(default=Decimal(0), gt=-100)
    ending: Decimal | None = Field(default=None, ge=0)
    """Prices go up to the next amount that ends so, such as 0.99 or 90."""
