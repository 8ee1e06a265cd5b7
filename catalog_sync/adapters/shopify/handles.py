"""Handles, spelled as Shopify would respell them. Pure."""

import re
import unicodedata

from catalog_sync.canonical.identity import derive_id

_LONGEST = 255


def as_handle(text: str) -> str:
    """Empty for a text without letters or digits."""
    unquoted = re.sub("['\"\u2019]", "", unicodedata.normalize("NFC", text).lower())
    words = "".join(each if _is_kept(each) else " " for each in unquoted)
    return "-".join(words.split())[:_LONGEST].rstrip("-")


def made_up_handle(proposed_id: str) -> str:
    """Return the handle by which a product without slug, key and custom id is found again."""
    return f"product-{derive_id(proposed_id)[:12]}"


def _is_kept(character: str) -> bool:
    """Letters and digits of any script, and the trade mark sign, as real shops' handles show."""
    return character in "_\u2122" or unicodedata.category(character)[0] in "LMN"
