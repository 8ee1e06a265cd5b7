"""The text of a CSV cell as a value. Each parser raises `ValueError` with the end of a sentence."""

import re
import unicodedata
from decimal import Decimal

from catalog_sync.canonical.currencies import minor_digits, round_to_minor_unit

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_PLAIN = re.compile(r"(?P<whole>[0-9]{1,13})(?:[.,](?P<fraction>[0-9]+))?")
_GROUPED = re.compile(
    r"(?P<whole>[0-9]{1,3}(?P<group>[.,'\s])[0-9]{3}(?:(?P=group)[0-9]{3}){0,3})"
    r"(?!(?P=group))[.,](?P<fraction>[0-9]+)"
)
_GROUPED_WHOLE = re.compile(r"[1-9][0-9]{0,2}(?:(?:[' ][0-9]{3}){1,3}|([.,])[0-9]{3}(?:\1[0-9]{3}){1,2})")
_EXPONENT = re.compile(r"[0-9](?:[.,][0-9]+)?E[+-]0?[0-9]", re.IGNORECASE)
_MAYBE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_SCIENTIFIC = re.compile(r"[0-9][.,][0-9]+E\+[0-9]+|[0-9]E\+[0-9]{2}", re.IGNORECASE)


def code(text: str) -> str:
    """A SKU or barcode. Shopify puts an apostrophe before numeric ones, to protect them in spreadsheets."""
    if is_destroyed(text):
        raise ValueError("a spreadsheet has turned into a rounded number")
    return text.removeprefix("'")


def is_destroyed(text: str) -> bool:
    return bool(_SCIENTIFIC.fullmatch(text))


def boolean(text: str) -> bool:
    if text.lower() not in _TRUTH:
        raise ValueError("is neither true nor false")
    return _TRUTH[text.lower()]


def one_of(text: str, *words: str) -> str:
    if text.lower() not in words:
        raise ValueError(f"is not one of {', '.join(words)}")
    return text.lower()


def inventory_policy(text: str) -> str:
    if text.lower() in _TRUTH:
        return "continue" if boolean(text) else "deny"
    return one_of(text, "deny", "continue")


def integer(text: str) -> int:
    text = _ascii(text).removeprefix("'")
    try:
        amount = number(text.removeprefix("-"), three_decimals=False)
    except ValueError:
        amount = None
    if amount is None or amount % 1 or amount >= 10**9:
        raise ValueError("is not a plain whole number")
    return -int(amount) if text.startswith("-") else int(amount)


def grams(text: str, *, decimal_comma: bool) -> Decimal:
    if _EXPONENT.fullmatch(text):
        return Decimal(f"{Decimal(text.replace(',', '.')):f}")
    # Converted ounces do have three decimals, but only a thousands separator leaves a zero at the end.
    return number(text, three_decimals=not decimal_comma and not text.endswith("0"))


def number(text: str, *, three_decimals: bool) -> Decimal:
    text = _ascii(text)
    if _GROUPED_WHOLE.fullmatch(text):
        return Decimal(re.sub("[^0-9]", "", text))
    match = _PLAIN.fullmatch(text) or _GROUPED.fullmatch(text)
    if not match:
        raise ValueError("is not an amount")
    if _MAYBE_THOUSANDS.fullmatch(text) and ("," in text or not three_decimals):
        raise ValueError("could mean thousands or decimals. Write it without a thousands separator")
    whole = re.sub("[^0-9]", "", match["whole"])
    return Decimal(f"{whole}.{match['fraction']}" if match["fraction"] else whole)


def cost(text: str, currency: str) -> Decimal:
    """Unlike a price, it may hold fractions of a cent."""
    return number(text, three_decimals=minor_digits(currency) == 3)


def money(text: str, currency: str) -> Decimal:
    amount = cost(text, currency)
    if amount != round_to_minor_unit(amount, currency):
        raise ValueError(f"has more decimals than {currency} has")
    return amount


def _ascii(text: str) -> str:
    """Wide digits, typographic signs and no-break spaces as their plain forms."""
    if text.isascii():
        return text
    # NFKC alone would also turn "10²" into 102.
    plain = (
        unicodedata.normalize("NFKC", sign) if sign.isdecimal() or not sign.isnumeric() else sign
        for sign in text
    )
    return "".join(plain).replace("\u2212", "-").replace("\u2019", "'")
