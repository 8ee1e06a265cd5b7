"""Amounts, in minor units or in high precision."""

from fractions import Fraction
from math import ceil, floor
from typing import Annotated

from iso4217 import Currency

from catalog_sync.sandbox.commercetools import errors
from catalog_sync.sandbox.commercetools.documents import Json
from catalog_sync.sandbox.commercetools.forms import tagged
from catalog_sync.sandbox.commercetools.shop import Shop

_WITHOUT_MINOR_UNITS = frozenset({"CZK0", "HUF0", "ILS0", "KZT0", "TRY0", "TWD0"})
_MAX_DIGITS = 20


def minor_digits(code: str) -> int:
    """Raises ValueError if the code is no currency."""
    if code in _WITHOUT_MINOR_UNITS:
        return 0
    return int(Currency(code).exponent or 0)


def _project_digits(shop: Shop, code: str) -> int:
    if code not in shop.project["currencies"]:
        raise errors.invalid_input(f'"{code}" is not among the currencies of the project.')
    return minor_digits(code)


def _int64(amount: int) -> int:
    if not -(2**63) <= amount < 2**63:
        raise errors.refusal("MoneyOverflow", "The amount does not fit into 64 bits.")
    return amount


def _cents(shop: Shop, *, currency_code: str, cent_amount: int, fraction_digits: int | None = None) -> Json:
    digits = _project_digits(shop, currency_code)
    if fraction_digits not in (None, digits):
        raise errors.invalid_field("fractionDigits", fraction_digits, f"must be {digits} for {currency_code}")
    return {"currencyCode": currency_code, "centAmount": _int64(cent_amount), "fractionDigits": digits}


def _precise(
    shop: Shop,
    *,
    currency_code: str,
    precise_amount: int,
    fraction_digits: int,
    cent_amount: int | None = None,
) -> Json:
    digits = _project_digits(shop, currency_code)
    if not digits < fraction_digits <= _MAX_DIGITS:
        reason = f"must be {digits + 1} to {_MAX_DIGITS} for {currency_code}"
        raise errors.invalid_field("fractionDigits", fraction_digits, reason)
    cents = Fraction(_int64(precise_amount), 10 ** (fraction_digits - digits))
    if cent_amount not in (None, floor(cents), ceil(cents)):
        raise errors.invalid_field("centAmount", cent_amount, "must be preciseAmount, rounded up or down")
    return {
        "currencyCode": currency_code,
        "centAmount": round(cents) if cent_amount is None else cent_amount,
        "preciseAmount": precise_amount,
        "fractionDigits": fraction_digits,
    }


Money = Annotated[Json, tagged("type", {"centPrecision": _cents, "highPrecision": _precise}, "centPrecision")]
CentMoney = Annotated[Json, tagged("type", {"centPrecision": _cents}, "centPrecision")]
