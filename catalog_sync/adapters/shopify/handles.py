"""Handles, spelled as Shopify would respell them. Pure."""

import re
import unicodedata

_LONGEST = 255


def as_handle(text: str) -> str:
    """Empty for a text without letters or digits."""
    unquoted = re.sub("['\"\u2019]", "", unicodedata.normalize("NFC", text).lower())
    words = "".join(
        each if each == "_" or unicodedata.category(each)[0] in "LMN" else " " for each in unquoted
    )
    return "-".join(words.split())[:_LONGEST].rstrip("-")
