"""Responses in JSON:API form, put back into the nested rows of plain JSON."""

from collections.abc import Sequence
from typing import Any

from catalog_sync.adapters.files.spool import Spool
from catalog_sync.adapters.shopware.harvest import associations_of
from catalog_sync.adapters.shopware.rows import Json

_ALSO_READ = frozenset({"translations", "locale", "rules", "conditions", "downloads"})
_MOST_NESTED = {"product": 2, "category": 30}


def is_resource(value: Any) -> bool:
    return isinstance(value, dict) and isinstance(value.get("attributes"), dict) and "type" in value


class Resources:
    """What is included follows the rows that refer to it, so all must be added before one is resolved."""

    def __init__(self, spool: Spool[Json]) -> None:
        self._spool = spool
        self._requested: set[tuple[str, bool, str]] = set()

    def add(self, resource: Json) -> None:
        self._spool.add(_key(resource), resource)
        self._requested.update(_role(resource, name) for name, data in _links(resource).items() if data)

    def resolve(self, resource: Json, above: Sequence[str] = ()) -> Json:
        """`above` holds the types that it is nested in."""
        kind = str(resource["type"])
        row = {**resource["attributes"], "id": resource.get("id")}
        # Resources refer to each other in circles. Only variants and parent categories repeat a type.
        if above.count(kind) >= _MOST_NESTED.get(kind, 1):
            return row
        wanted = associations_of(kind) | _ALSO_READ | ({"children"} if kind == "product" else set())
        for name, data in _links(resource).items():
            # An association that was not requested is an empty list too, and must not read as "has none".
            if name in wanted and data is not None and _role(resource, name) in self._requested:
                row[name] = self._follow(data, (*above, kind))
            elif data and kind == "product" and name not in row and not above[1:]:
                # The decoder names what it does not read, such as reviews or a plugin's association.
                row[name] = self._unfollowed(data) if name == "extensions" else data
        return row

    def _unfollowed(self, link: Any) -> Json:
        """Return the plugins' associations, which JSON:API puts in a resource of their own."""
        found = self._spool.get(_key(link)) if isinstance(link, dict) else []
        return found[0]["attributes"] | _links(found[0]) if found else {}

    def _follow(self, link: Any, above: Sequence[str]) -> Any:
        if isinstance(link, list):
            return [self._follow(each, above) for each in link]
        if not isinstance(link, dict):
            return link
        found = self._spool.get(_key(link))
        return self.resolve(found[0], above) if found else {"id": link.get("id")}


def _links(resource: Json) -> Json:
    relationships = resource.get("relationships")
    entries = relationships.items() if isinstance(relationships, dict) else ()
    return {name: entry.get("data") for name, entry in entries if isinstance(entry, dict)}


def _role(resource: Json, name: str) -> tuple[str, bool, str]:
    """Variants are requested with associations of their own."""
    return str(resource["type"]), bool(resource["attributes"].get("parentId")), name


def _key(resource: Json) -> str:
    return f"{resource.get('type')} {resource.get('id')}"
