"""Cells that only Shopify's CSV has. Each parser raises `ValueError` with the end of a sentence."""

import re
from decimal import Decimal

from catalog_sync.adapters.files.cells import boolean, code, integer, is_boolean, number, one_of
from catalog_sync.adapters.shopify.decode import GRAMS

_EXPONENT = re.compile(r"[0-9](?:[.,][0-9]{1,20})?E[+-]0?[0-9]", re.IGNORECASE)
_BARCODE_TYPES = ("ean:", "upc:", "isbn:", "gtin:", "asin:")
_NEXT_URL = re.compile(r"\s*[;,|\s]\s*(?=https?://)|\s*;\s*$", re.IGNORECASE)
_WITH_UNIT = re.compile(r"(?P<amount>.*[0-9])\s*(?P<unit>[a-z]+)\.?", re.IGNORECASE)
_UNITS = {
    **dict.fromkeys(("g", "gr", "gram", "grams"), "g"),
    **dict.fromkeys(("kg", "kgs", "kilogram", "kilograms"), "kg"),
    **dict.fromkeys(("oz", "ounce", "ounces"), "oz"),
    **dict.fromkeys(("lb", "lbs", "pound", "pounds"), "lb"),
}
# Feed apps and scripts use the words of other platforms.
_SHOWN = {
    **dict.fromkeys(("published", "publish", "active", "enabled", "visible"), True),
    **dict.fromkeys(("unpublished", "draft", "inactive", "disabled", "hidden"), False),
}
_UNTRACKED = ("none", "not tracked", "untracked")
_MEDIA_KINDS = {"image": "image", "video": "video", "external_video": "video", "model_3d": "model"}


def published(text: str) -> bool:
    return _SHOWN[text.lower()] if text.lower() in _SHOWN else boolean(text)


def status(text: str) -> str:
    if is_boolean(text) or text.lower() in _SHOWN:
        return "active" if published(text) else "draft"
    return one_of(text, "active", "draft", "archived", "unlisted")


def tracker(text: str) -> str | None:
    """Return who keeps the count, or `None` if the cell says in words that no one does."""
    is_untracked = text.lower() in _UNTRACKED or (is_boolean(text) and not boolean(text))
    return None if is_untracked else text


def inventory_policy(text: str) -> str:
    if is_boolean(text):
        return "continue" if boolean(text) else "deny"
    return "continue" if text.lower() == "allow" else one_of(text, "deny", "continue")


def count(text: str) -> int | None:
    """Return the quantity at a location, or `None` if the variant is not stocked there."""
    return None if " ".join(text.lower().replace("_", " ").split()) == "not stocked" else integer(text)


def weight_unit(text: str) -> str:
    return _UNITS.get(text.lower(), text.lower())


def weight(text: str, *, decimal_comma: bool) -> Decimal:
    if _EXPONENT.fullmatch(text):
        return Decimal(f"{Decimal(text.replace(',', '.')):f}")
    # Converted ounces do have three decimals, but only a thousands separator leaves a zero at the end.
    return number(text, three_decimals=not decimal_comma and not text.endswith("0"))


def grams(text: str, *, decimal_comma: bool) -> Decimal:
    """Read a weight in grams, unless the cell names another unit."""
    match = _WITH_UNIT.fullmatch(text)
    if match and match["unit"].lower() in _UNITS:
        return weight(match["amount"], decimal_comma=decimal_comma) * GRAMS[weight_unit(match["unit"])]
    return weight(text, decimal_comma=decimal_comma)


def urls(text: str) -> list[str]:
    """Split a cell that lists several images. A separator inside a URL stays."""
    return list(filter(None, _NEXT_URL.split(text)))


def media_kind(text: str) -> str:
    return _MEDIA_KINDS[one_of(text.replace(" ", "_"), *_MEDIA_KINDS)]


def barcodes(text: str) -> list[str]:
    """The first without its type, and the rest as they are written."""
    first, *rest = (part.strip() for part in code(text.strip()).split(";"))
    untyped = first.partition(":")[2] if first.lower().startswith(_BARCODE_TYPES) else first
    return [untyped, *filter(None, rest)]
