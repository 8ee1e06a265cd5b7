"""Column types that behave alike on SQLite and PostgreSQL."""

from datetime import UTC, datetime

from sqlalchemy import DateTime, Dialect, Text, TypeDecorator

_NUL, _STAND_IN = "\x00", "\uffff0"


class Moment(TypeDecorator[datetime]):
    """SQLite keeps no time zone."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.replace(tzinfo=value.tzinfo or UTC)


class _WithoutNul(TypeDecorator[str]):
    impl = Text
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | None:
        return value and value.replace(_NUL, _STAND_IN)

    def process_result_value(self, value: str | None, dialect: Dialect) -> str | None:
        return value and value.replace(_STAND_IN, _NUL)


AnyText = Text().with_variant(_WithoutNul(), "postgresql")
"""For text from a catalog. PostgreSQL refuses NUL."""
