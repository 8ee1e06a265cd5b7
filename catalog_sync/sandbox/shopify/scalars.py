"""How amounts, times and counts look on the wire. Inside the shop a time is whole seconds since 1970."""

import re
from collections.abc import Callable
from datetime import UTC, datetime
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Any

from graphql import GraphQLScalarType, GraphQLSchema, assert_scalar_type

AMOUNT_LIMIT = 10**18

# Wide enough for every amount that `parse_decimal` lets in.
_ROUNDING = Context(prec=100, rounding=ROUND_HALF_UP)


def cents(amount: Decimal) -> Decimal:
    return amount.quantize(Decimal("0.01"), context=_ROUNDING)


def money(amount: Decimal | None, currency: str) -> dict[str, object] | None:
    return None if amount is None else {"amount": amount, "currencyCode": currency}


def parse_decimal(value: object) -> Decimal:
    if not re.fullmatch(r"-?\d{1,40}(\.\d{1,40})?", str(value), re.ASCII):
        raise ValueError(f"{value!r} is not a decimal number")
    return Decimal(str(value))


def show_decimal(amount: Decimal) -> str:
    """Without trailing zeros, but with at least one place: 12.5, 12.0."""
    whole, _, fraction = f"{amount:f}".partition(".")
    return f"{whole}.{fraction.rstrip('0') or '0'}"


def parse_time(value: object) -> int:
    moment = datetime.fromisoformat(str(value))
    return int(moment.replace(tzinfo=moment.tzinfo or UTC).timestamp())


def _show_time(seconds: int) -> str:
    return datetime.fromtimestamp(seconds, UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def _parse_count(value: object) -> int:
    if not isinstance(value, str) or not value.isdecimal():
        raise ValueError("an UnsignedInt64 is a string of digits")
    return int(value)


def attach_scalars(schema: GraphQLSchema) -> None:
    def attach(name: str, parse: Callable[[Any], object], show: Callable[[Any], object]) -> None:
        scalar: GraphQLScalarType = assert_scalar_type(schema.type_map[name])
        vars(scalar).update(coerce_input_value=parse, coerce_output_value=show)

    attach("Money", parse_decimal, lambda amount: f"{cents(amount):f}")
    attach("Decimal", parse_decimal, show_decimal)
    attach("DateTime", parse_time, _show_time)
    attach("UnsignedInt64", _parse_count, str)
