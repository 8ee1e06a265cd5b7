"""Cells that only Shopify's CSV has. Each parser raises `ValueError` with the end of a sentence."""

import re
from decimal import Decimal

from catalog_sync.adapters.files.cells import boolean, code, is_boolean, number, one_of

_EXPONENT = re.compile(r"[0-9](?:[.,][0-9]{1,20})?E[+-]0?[0-9]", re.IGNORECASE)
_BARCODE_TYPES = ("ean:", "upc:", "isbn:", "gtin:", "asin:")


def inventory_policy(text: str) -> str:
    if is_boolean(text):
        return "continue" if boolean(text) else "deny"
    return one_of(text, "deny", "continue")


def grams(text: str, *, decimal_comma: bool) -> Decimal:
    if _EXPONENT.fullmatch(text):
        return Decimal(f"{Decimal(text.replace(',', '.')):f}")
    # Converted ounces do have three decimals, but only a thousands separator leaves a zero at the end.
    return number(text, three_decimals=not decimal_comma and not text.endswith("0"))


def barcodes(text: str) -> list[str]:
    """The first without its type, and the rest as they are written."""
    first, *rest = (part.strip() for part in code(text.strip()).split(";"))
    untyped = first.partition(":")[2] if first.lower().startswith(_BARCODE_TYPES) else first
    return [untyped, *filter(None, rest)]
