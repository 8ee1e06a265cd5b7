"""The names of metafields."""

import re
from collections.abc import Iterator

from catalog_sync.sandbox.shopify.errors import Problem
from catalog_sync.sandbox.shopify.records import Json, MetafieldKey
from catalog_sync.sandbox.shopify.shop import APP_NUMBER

_OWN = f"app--{APP_NUMBER}"


def resolved(namespace: str | None) -> str:
    """No namespace, "$app" and "$app:name" stand for those that are reserved for the app."""
    if namespace is None or namespace == "$app":
        return _OWN
    return f"{_OWN}--{namespace.removeprefix('$app:')}" if namespace.startswith("$app:") else namespace


def key_of(values: Json) -> MetafieldKey:
    return resolved(values.get("namespace")), values.get("key") or ""


def is_own(namespace: str) -> bool:
    return namespace == _OWN or namespace.startswith(f"{_OWN}--")


def problems(key: MetafieldKey, reserved_code: str) -> Iterator[Problem]:
    for name, text, least, most in (("namespace", key[0], 3, 255), ("key", key[1], 2, 64)):
        if not least <= len(text) <= most:
            code = "TOO_SHORT" if len(text) < least else "TOO_LONG"
            yield Problem([name], f"The {name} must have {least} to {most} characters.", code)
        elif not re.fullmatch(r"[\w-]+", text, re.ASCII):
            yield Problem([name], f"The {name} may hold only letters, digits, - and _.", "INVALID")
    if (key[0] == "shopify" or key[0].startswith(("app--", "shopify--"))) and not is_own(key[0]):
        yield Problem(["namespace"], "The namespace is reserved for another app.", reserved_code)
