"""Amounts in major units, and the API's integers."""

from decimal import ROUND_HALF_EVEN, Decimal

from catalog_sync.adapters.commercetools.resources import Json, MoneyValue
from catalog_sync.canonical.currencies import minor_digits

_MOST_DIGITS = 18
"""What always fits into the API's 64 bits."""


def read_money(money: MoneyValue) -> Decimal:
    """The `centAmount` of a high-precision amount is only its rounding."""
    units = money.cent_amount if money.precise_amount is None else money.precise_amount
    digits = minor_digits(money.currency_code) if money.fraction_digits is None else money.fraction_digits
    return Decimal(units or 0).scaleb(-digits)


def storable(amount: Decimal) -> Decimal:
    room = max(0, _MOST_DIGITS - max(amount.adjusted() + 1, 0))
    return round(amount, room) if _decimals(amount) > room else amount


def money_draft(amount: Decimal, currency: str) -> Json:
    cents = int(amount.scaleb(minor_digits(currency)).to_integral_value(ROUND_HALF_EVEN))
    draft = {"currencyCode": currency, "centAmount": cents}
    if (digits := _decimals(amount)) <= minor_digits(currency):
        return draft
    precise = {"type": "highPrecision", "fractionDigits": digits, "preciseAmount": int(amount.scaleb(digits))}
    return draft | precise


def _decimals(amount: Decimal) -> int:
    return max(0, -int(amount.normalize().as_tuple().exponent))
