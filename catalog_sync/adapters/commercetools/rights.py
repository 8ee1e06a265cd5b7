"""The scopes that an API client needs. Pure."""

from collections.abc import Collection

_SUBJECTS = {
    "": "project_settings",
    "standalone-prices": "standalone_prices",
    "customer-groups": "customer_groups",
    "products": "products",
}
"""By path. The scopes for products cover all other resources of a catalog."""
_BROADER = {"customer_groups": "customers"}


def scope_for(path: str, *, to_write: bool) -> str:
    verb = "manage" if to_write and path else "view"
    return f"{verb}_{_SUBJECTS.get(path, 'products')}"


def missing_rights(granted: Collection[str], project_key: str, *, to_write: bool) -> list[str]:
    needed = (scope_for(path, to_write=to_write) for path in _SUBJECTS)
    return [
        f"{scope}:{project_key}"
        for scope in needed
        if not any(f"{each}:{project_key}" in granted for each in _covering(scope))
    ]


def _covering(scope: str) -> set[str]:
    verb, _, subject = scope.partition("_")
    subjects = subject, _BROADER.get(subject, subject)
    return {"manage_project", *(f"{each}_{name}" for each in (verb, "manage") for name in subjects)}
