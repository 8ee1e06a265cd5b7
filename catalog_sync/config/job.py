"""A `[jobs.x]` table."""

from decimal import Decimal
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator

from catalog_sync.canonical.groups import ALL_GROUPS, FieldGroup
from catalog_sync.config.values import CountryCode

ConflictPolicy = Literal["source", "target", "fail"]


class Job(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    source: str
    target: str
    tax_rate: Decimal | None = Field(default=None, ge=0, le=100)
    country: CountryCode | None = None
    fields: tuple[FieldGroup, ...] = Field(default=ALL_GROUPS, min_length=1)
    on_missing: Literal["archive", "delete", "keep"] = "archive"
    on_conflict: ConflictPolicy = "source"
    schedule: str | None = None

    @field_validator("tax_rate")
    @classmethod
    def _is_a_percentage(cls, rate: Decimal | None) -> Decimal | None:
        if rate is not None and 0 < rate < 1:
            raise ValueError(f"is in percent: for {(rate * 100).normalize():f} %, write that number")
        return rate

    def owns(self, *groups: FieldGroup) -> bool:
        return all(group in self.fields for group in groups)
