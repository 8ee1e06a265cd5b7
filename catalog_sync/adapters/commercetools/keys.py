"""Keys, slugs and attribute names, which all follow one pattern."""

import re

from slugify import slugify

from catalog_sync.canonical.identity import derive_id

_KEY = re.compile(r"[A-Za-z0-9_-]{2,256}")
_STAND_IN = re.compile(r"sync-[0-9a-f-]{32,36}")
_UNFINISHED = "sync-unfinished-"


def is_key(text: str) -> bool:
    return bool(_KEY.fullmatch(text))


def as_key(text: str) -> str:
    return text if is_key(text) else distinct_key(text, text)


def distinct_key(text: str, identity: str) -> str:
    """A readable key that nothing of another identity gets."""
    return f"{slugify(text, max_length=200) or 'item'}-{derive_id(identity)[:8]}"


def as_name(text: str) -> str:
    """An attribute's name. "Size" and "size" are meant to meet, so it gets no suffix."""
    name = slugify(text, max_length=200)
    return name if is_key(name) else distinct_key(text, text)


def stand_in_key(proposed_id: str) -> str:
    """For a product that brings no key. It finds the product again after a lost reply or a lost state."""
    return f"sync-{proposed_id}"


def own_key(key: str | None) -> str | None:
    key = finished_key(key)
    return None if key is None or _STAND_IN.fullmatch(key) else key


def unfinished_key(key: str) -> str:
    """Marks a product that takes several requests to go on sale. After a crash, it is not a mere draft."""
    return _UNFINISHED + key if is_key(_UNFINISHED + key) else key


def finished_key(key: str | None) -> str | None:
    return key and key.removeprefix(_UNFINISHED)
