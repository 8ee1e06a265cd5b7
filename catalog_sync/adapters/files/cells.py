"""The text of a table's cell as a value. Each parser raises `ValueError` with the end of a sentence."""

import re
import unicodedata
from decimal import Decimal

import iso4217

from catalog_sync.canonical.currencies import minor_digits, round_to_minor_unit
from catalog_sync.canonical.loss import Losses, LossKind

ANY_CURRENCY = "XXX"
"""ISO 4217's code for "no currency". It stands in where a file is only looked at."""
_TRUTH = {
    **dict.fromkeys(("true", "yes", "1", "1.0"), True),
    **dict.fromkeys(("false", "no", "0", "0.0"), False),
    # A spreadsheet saves these two in its own language.
    **dict.fromkeys(("wahr", "vrai", "waar", "verdadero", "vero", "verdadeiro", "sant", "prawda"), True),
    **dict.fromkeys(("falsch", "faux", "onwaar", "falso", "falskt", "fałsz"), False),
    **dict.fromkeys(("sand", "sann", "tosi", "pravda", "igaz", "doğru", "истина"), True),
    **dict.fromkeys(
        ("falsk", "usann", "epätosi", "nepravda", "hamis", "yanliş", "yanl\u0131ş", "ложь"), False
    ),
}
_PLAIN = re.compile(r"(?P<whole>[0-9]{1,13}|(?=[.,]))(?:[.,](?P<fraction>[0-9]{1,30}))?")
_GROUPED = re.compile(
    r"(?P<whole>[0-9]{1,3}(?P<group>[.,'\s])[0-9]{3}(?:(?P=group)[0-9]{3}){0,3})"
    r"(?!(?P=group))[.,](?P<fraction>[0-9]{1,30})"
)
_GROUPED_WHOLE = re.compile(r"[1-9][0-9]{0,2}(?:(?:[' ][0-9]{3}){1,3}|([.,])[0-9]{3}(?:\1[0-9]{3}){1,2})")
_MAYBE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_AMBIGUOUS = "could mean thousands or decimals. Write it without a thousands separator"
_SCIENTIFIC = re.compile(r"[0-9][.,][0-9]+E\+[0-9]+|[0-9]E\+[0-9]{2}", re.IGNORECASE)
_MARKED = re.compile(
    r"(?P<before>[^0-9.,\s-]*) ?(?P<amount>[0-9][0-9.,' ]*?)(?:[.,]-)? ?(?P<after>[^0-9.,\s-]*)"
)
_SIGNS = {
    "€": "EUR", "£": "GBP EGP", "¥": "JPY CNY", "円": "JPY", "₹": "INR", "₩": "KRW", "₪": "ILS", "₴": "UAH",
    "₺": "TRY", "₽": "RUB", "฿": "THB", "₫": "VND", "₱": "PHP", "ZŁ": "PLN", "KČ": "CZK", "FT": "HUF",
    "KR": "SEK NOK DKK ISK", "FR": "CHF", "R": "ZAR", "R$": "BRL", "US$": "USD", "CA$": "CAD", "C$": "CAD",
    "A$": "AUD", "AU$": "AUD", "NZ$": "NZD", "$": "USD CAD AUD NZD SGD HKD TWD MXN ARS CLP COP",
}  # fmt: skip
_ERRORS = frozenset({
    "#N/A", "#NAME?", "#REF!", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!",
    "#NV", "#WERT!", "#BEZUG!", "#ZAHL!", "#NOM?", "#VALEUR!", "#NOMBRE!", "#N/D", "#¿NOMBRE?", "#¡VALOR!",
    "#¡REF!", "#¡DIV/0!", "#NOME?", "#VALORE!", "#RIF!", "#N/B", "#NAAM?", "#WAARDE!", "#VERW!",
    *(f"Err:{number}" for number in range(501, 540)),
})  # fmt: skip
_PANDAS_BLANKS = ("nan", "<NA>")
_AS_FLOAT = re.compile(r"[1-9][0-9]*\.0")
_BARCODE_LENGTHS = range(7, 15)
_LONGEST_IN_EXCEL = 32_767
_DAY_AND_MONTH = re.compile(r"[0-9]{1,2}(-|\. )(Jan|Feb|Mar|Mrz|Apr|Ma[yi]|Ju[nl]|Aug|Sep|O[ck]t|Nov|De[cz])")


class WasNumber(str):
    """A workbook holds this cell as a number, which has no leading zeros."""


class WasDate(str):
    """A workbook holds this cell as a date or a time, whatever was typed into it."""


class Uncalculated(str):
    """A workbook holds this formula without a value, as it does until a spreadsheet has saved it."""


def intact(cell: str) -> str:
    """The trimmed text, unless it is what a spreadsheet leaves of a value that it has destroyed."""
    if is_error(cell):
        raise ValueError("is a spreadsheet's error in place of the value")
    if len(cell) == _LONGEST_IN_EXCEL:
        raise ValueError(f"a spreadsheet has cut off at {_LONGEST_IN_EXCEL:,} characters")
    return "" if cell in _PANDAS_BLANKS else cell.strip()


def code(text: str) -> str:
    """A SKU or barcode. An apostrophe before it, or ="…" around it, protects it in spreadsheets."""
    if is_destroyed(text):
        raise ValueError("a spreadsheet has turned into a rounded number")
    # pandas reads a column of barcodes with a blank in it as floating-point numbers.
    if _AS_FLOAT.fullmatch(text) and _has_check_digit(text[:-2]):
        return text[:-2]
    formula = re.fullmatch('="([^"]*)"', text)
    return formula[1] if formula else text.removeprefix("'")


def guarded(text: str) -> str:
    """The inverse of `code`. Only a text that would be misread gets an apostrophe."""
    is_misread = is_destroyed(text) or is_error(text) or text in _PANDAS_BLANKS or code(text) != text
    return f"'{text}" if is_misread else text


def is_error(text: str) -> bool:
    return text in _ERRORS


def is_destroyed(text: str) -> bool:
    return bool(_SCIENTIFIC.fullmatch(text))


def check_code(cell: str, field: str, place: str, losses: Losses) -> None:
    """For a cell that names something, such as a SKU or a size, and that a spreadsheet may have retyped."""
    remedy = "Compare it with the shop. In a spreadsheet, import the column as text."
    if isinstance(cell, WasDate):
        raise ValueError("a spreadsheet has turned into a date or a time")
    if _DAY_AND_MONTH.fullmatch(cell):
        reason = "it is read as it stands, but looks like the date that a spreadsheet makes of 3-4 or 1/2"
        losses.add(LossKind.UNREADABLE, field, f"{cell} ({place})", reason, remedy)
    if field != "options" and _AS_FLOAT.fullmatch(cell) and len(code(cell)) != 13:
        reason = 'its ".0" looks as if a tool has saved it as a number, so any leading zeros are gone'
        losses.add(LossKind.UNREADABLE, field, f"{cell} ({place})", reason, remedy)
    if isinstance(cell, WasNumber) and field != "options" and not (field == "barcode" and len(cell) == 13):
        reason = "the workbook holds it as a number, so any leading zeros are gone"
        losses.add(LossKind.UNREADABLE, field, f"{cell} ({place})", reason, remedy)


def is_boolean(text: str) -> bool:
    return text.lower() in _TRUTH


def boolean(text: str) -> bool:
    if not is_boolean(text):
        raise ValueError("is neither true nor false")
    return _TRUTH[text.lower()]


def one_of(text: str, *words: str) -> str:
    if text.lower() not in words:
        raise ValueError(f"is not one of {', '.join(words)}")
    return text.lower()


def integer(text: str) -> int:
    text = _ascii(text).removeprefix("'")
    if _MAYBE_THOUSANDS.fullmatch(text.removeprefix("-")):
        raise ValueError(_AMBIGUOUS)
    try:
        amount = number(text.removeprefix("-"), three_decimals=False)
    except ValueError:
        amount = None
    if amount is None or amount % 1 or amount >= 10**9:
        raise ValueError("is not a plain whole number")
    return -int(amount) if text.startswith("-") else int(amount)


def number(text: str, *, three_decimals: bool) -> Decimal:
    """`three_decimals` says that 1.234 is meant as it stands. 1,234 never is."""
    text = _ascii(text)
    if _GROUPED_WHOLE.fullmatch(text):
        return Decimal(re.sub("[^0-9]", "", text))
    match = _PLAIN.fullmatch(text) or _GROUPED.fullmatch(text)
    if not match:
        raise ValueError(
            "is in scientific notation, and may be rounded" if is_destroyed(text) else "is not an amount"
        )
    if _MAYBE_THOUSANDS.fullmatch(text) and ("," in text or not three_decimals):
        raise ValueError(_AMBIGUOUS)
    whole = re.sub("[^0-9]", "", match["whole"]) or "0"
    return Decimal(f"{whole}.{match['fraction']}" if match["fraction"] else whole)


def spelled(value: Decimal) -> str:
    """So that no reader can take its decimals for thousands."""
    text = f"{value:f}"
    return f"{text}0" if _MAYBE_THOUSANDS.fullmatch(text) else text


def amount(text: str, currency: str, *, three_decimals: bool = False) -> Decimal:
    """A sum that may hold fractions of a cent, with or without its currency's sign or code."""
    match = _MARKED.fullmatch(_ascii(text).replace("\u2013", "-"))
    for mark in filter(None, (match["before"].upper(), match["after"].upper())) if match else ():
        meant = [mark] if mark in iso4217.raw_table else _SIGNS.get(mark, "").split()
        if not meant:
            raise ValueError("is not an amount")
        if currency not in (*meant, ANY_CURRENCY):
            raise ValueError(f"is not in {currency}, the currency that the file is said to have")
    bare = match["amount"].strip() if match else text
    return number(bare, three_decimals=three_decimals or minor_digits(currency) == 3)


def money(text: str, currency: str) -> Decimal:
    """A sum that a buyer can pay."""
    value = amount(text, currency)
    if value != round_to_minor_unit(value, currency):
        raise ValueError(f"has more decimals than {'a price' if currency == ANY_CURRENCY else currency} has")
    return value


def fault_in(header: str, cell: str, error: ValueError) -> str:
    text = cell.strip()
    return f'"{header}" is "{text if len(text) <= 60 else text[:59] + "…"}", which {error}'


def _has_check_digit(digits: str) -> bool:
    """Tell a GTIN, with or without its leading zeros."""
    weighted = (int(digit) * (3 if place % 2 else 1) for place, digit in enumerate(reversed(digits)))
    return len(digits) in _BARCODE_LENGTHS and sum(weighted) % 10 == 0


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
