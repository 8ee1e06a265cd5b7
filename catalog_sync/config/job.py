"""A `[jobs.x]` table."""

from datetime import timedelta
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from catalog_sync.canonical.groups import ALL_GROUPS, FieldGroup
from catalog_sync.config.rules import Adjustment, Filter, Maps, Rate, Table
from catalog_sync.config.values import (
    CountryCode,
    CurrencyCode,
    Duration,
    FunctionName,
    Schedule,
    TimeZone,
    UrlPattern,
    as_list,
)

ConflictPolicy = Literal["source", "target", "fail"]


class Guards(Table):
    removed_percent: Decimal = Field(default=Decimal(20), ge=0, le=100)
    price_move_percent: Decimal = Field(default=Decimal(50), ge=0)
    zero_prices: bool = True
    small_catalog: int = Field(default=10, ge=0)
    """Up to so many products, a percentage says little."""


class Urls(Table):
    """The paths of a storefront's pages, where they are not the platform's own."""

    old_product: UrlPattern | None = None
    old_category: UrlPattern | None = None
    new_product: UrlPattern | None = None
    new_category: UrlPattern | None = None


class Job(Table):
    source: str
    target: str
    tax_rate: Decimal | None = Field(default=None, ge=0, le=100)
    country: CountryCode | None = None
    public_channel: str | None = Field(default=None, min_length=1)
    """The source's channel whose prices are the public ones, in a target that needs a base price."""
    mixed_tax: Literal["fail", "highest", "split"] = "fail"
    """For a product whose variants differ in tax, in a target that has one tax class for a product."""
    fields: tuple[FieldGroup, ...] = Field(default=ALL_GROUPS, min_length=1)
    on_missing: Literal["archive", "delete", "keep"] = "archive"
    on_conflict: ConflictPolicy = "source"
    too_many_options: Literal["fold", "skip"] = "fold"
    too_many_variants: Literal["fail", "skip", "split"] = "fail"
    split_by: str | None = None

    include: Filter = Filter()
    exclude: Filter = Filter()
    map: Maps = Maps()
    exchange_rates: dict[CurrencyCode, Rate | dict[CurrencyCode, Rate]] = {}
    """What one unit is worth in the target's default currency, or in each of those named."""
    adjust_prices: Annotated[tuple[Adjustment, ...], BeforeValidator(as_list)] = ()
    hook: FunctionName | None = None

    strict: bool = False
    guards: Guards = Guards()
    urls: Urls = Urls()
    schedule: Schedule | None = None
    timezone: TimeZone = "UTC"
    overlap: Duration = timedelta(minutes=2)
    full_every: Duration = timedelta(days=1)
    check_deletions_every: Duration | None = None
    retention: Duration = timedelta(days=30)
    workers: int = Field(default=1, ge=1, le=32)
    dask_scheduler: str | None = None

    @field_validator("tax_rate")
    @classmethod
    def _is_a_percentage(cls, rate: Decimal | None) -> Decimal | None:
        if rate is not None and 0 < rate < 1:
            raise ValueError(f"is in percent: for {(rate * 100).normalize():f} %, write that number")
        return rate

    @model_validator(mode="after")
    def _converts_what_it_maps(self) -> Self:
        for old, new in self.map.currencies.items():
            rates = self.exchange_rates.get(old)
            if new and new != old and not (isinstance(rates, dict) and new in rates):
                raise ValueError(
                    f"map.currencies turns {old} into {new}, which needs a rate: "
                    f"exchange_rates.{old}.{new} = …"
                )
        if self.split_by and self.too_many_variants != "split":
            raise ValueError('"split_by" needs too_many_variants = "split"')
        return self

    def owns(self, *groups: FieldGroup) -> bool:
        return all(group in self.fields for group in groups)

    @property
    def is_plain(self) -> bool:
        """It has no rule that chooses or changes products."""
        return self.model_fields_set.isdisjoint(_RULES)

    @property
    def effect(self) -> str:
        """All of the job that bears on what is written. When it changes, every product is due again."""
        return self.model_dump_json(exclude=_HOW_AND_WHEN, exclude_defaults=True)


_RULES = {"tax_rate", "include", "exclude", "map", "exchange_rates", "adjust_prices", "hook"}
_HOW_AND_WHEN = {
    *("strict", "guards", "urls", "schedule", "timezone", "overlap", "full_every"),
    *("check_deletions_every", "retention", "workers", "dask_scheduler"),
}
