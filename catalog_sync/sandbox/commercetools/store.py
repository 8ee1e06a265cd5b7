"""The resources of one type, with indexes."""

from bisect import bisect_left, insort
from collections.abc import Callable, Iterable, Iterator, Set

from pydantic_core import from_json, to_json

from catalog_sync.sandbox.commercetools.documents import Json

# An index's name and a value in it, such as ("sku", "MUG-1").
Term = tuple[str, str]

# Kept parsed, so that a query on these alone opens only the resources that it returns.
HEAD_FIELDS = frozenset({"id", "key", "sku", "version", "createdAt", "lastModifiedAt"})


class Table:
    """Holds resources as bytes. That is compact, and a reader's changes count only once they are put back."""

    def __init__(self, terms: Callable[[Json], Iterable[Term]]) -> None:
        self.ids: list[str] = []  # Sorted.
        self.heads: dict[str, Json] = {}
        self._bodies: dict[str, bytes] = {}
        self._index: dict[Term, set[str]] = {}
        self._own_terms = terms

    def __len__(self) -> int:
        return len(self.ids)

    def __contains__(self, resource_id: str) -> bool:
        return resource_id in self._bodies

    def __getitem__(self, resource_id: str) -> Json:
        resource: Json = from_json(self._bodies[resource_id])
        return resource

    def ids_with(self, index: str, value: str) -> Set[str]:
        if index == "id":
            return {value} if value in self else set()
        return self._index.get((index, value), frozenset())

    def having(self, index: str, value: str) -> Iterator[Json]:
        return (self[resource_id] for resource_id in sorted(self.ids_with(index, value)))

    def first(self, index: str, value: str) -> Json | None:
        return next(self.having(index, value), None)

    def put(self, resource: Json) -> None:
        resource_id = resource["id"]
        if resource_id in self:
            self._unindex(resource_id)
        else:
            insort(self.ids, resource_id)
        self._bodies[resource_id] = to_json(resource)
        self.heads[resource_id] = {name: resource[name] for name in HEAD_FIELDS if name in resource}
        for term in self._terms(resource):
            self._index.setdefault(term, set()).add(resource_id)

    def remove(self, resource_id: str) -> None:
        self._unindex(resource_id)
        del self._bodies[resource_id], self.heads[resource_id], self.ids[bisect_left(self.ids, resource_id)]

    def _terms(self, resource: Json) -> set[Term]:
        return {*self._own_terms(resource), *terms_of("key", resource.get("key"))}

    def _unindex(self, resource_id: str) -> None:
        for term in self._terms(self[resource_id]):
            self._index[term].remove(resource_id)
            if not self._index[term]:
                del self._index[term]


def terms_of(index: str, *values: str | None) -> list[Term]:
    return [(index, value) for value in values if value is not None]


def links(*references: Json | None) -> list[Term]:
    """A resource cannot be deleted while it is in another's "link" index."""
    return [("link", reference["id"]) for reference in references if reference]
