"""Handles, spelled as Shopify would respell them. Pure."""

import re
import unicodedata

_LONGEST = 255


def as_handle(text: str) -> str:
    """Empty for a text without letters or digits."""
    unquoted = re.sub("['\"\u2019]", "", unicodedata.normalize("NFC", text).lower())
    words = "".join(each if _is_kept(each) else " " for each in unquoted)
    return "-".join(words.split())[:_LONGEST].rstrip("-")


def _is_kept(character: str) -> bool:
    """Letters and digits of any script, and the trade mark sign, as real shops' handles show."""
    return character in "_\u2122" or unicodedata.category(character)[0] in "LMN"
