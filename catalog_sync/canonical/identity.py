"""When two spellings are one thing, and ids that need no memory."""

import json
import unicodedata
from hashlib import blake2b


def derive_id(*parts: str) -> str:
    """32 hex digits that depend on these parts alone.

    Shops hold ids made here, so changing the formula would duplicate catalogs whose state was lost.
    """
    return blake2b(json.dumps(parts).encode(), digest_size=16).hexdigest()


def fold_name(name: str) -> str:
    """Names that differ only in case or spacing are one name."""
    return " ".join(unicodedata.normalize("NFC", name).casefold().split())


def fold_sku(sku: str) -> str:
    """SKUs that a database's collation may take for one: it ignores accents as well as case."""
    if sku.isascii():
        return sku.strip().lower()
    letters = unicodedata.normalize("NFKD", sku.strip().casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
