"""Minor units, and the one rounding rule."""

from decimal import ROUND_HALF_UP, Decimal
from functools import cache

import iso4217


@cache
def minor_digits(currency: str) -> int:
    """By ISO 4217. Codes that it does not list, or lists without digits, get two."""
    digits = iso4217.Currency(currency).exponent if currency in iso4217.raw_table else None
    return 2 if digits is None else int(digits)


def round_to_minor_unit(value: Decimal, currency: str) -> Decimal:
    """Half up, as tills do."""
    return value.quantize(Decimal(1).scaleb(-minor_digits(currency)), ROUND_HALF_UP)
