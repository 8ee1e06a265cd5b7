"""The access scopes that an app needs. Pure."""

_READ_SCOPES = ("products", "inventory", "locations", "publications", "locales", "translations", "markets")
_WRITE_SCOPES = ("products", "inventory", "publications", "translations", "files", "online_store_navigation")


def missing_rights(granted: set[str], *, to_write: bool) -> list[str]:
    """A scope to write includes the one to read."""
    to_change = _WRITE_SCOPES if to_write else ()
    readable = {scope.partition("_")[2] for scope in granted if scope.startswith(("read_", "write_"))}
    return [
        *(f"write_{name}" for name in to_change if f"write_{name}" not in granted),
        *(f"read_{name}" for name in _READ_SCOPES if name not in readable and name not in to_change),
    ]
