"""Rows as JSON:API, which every client gets that does not ask for plain JSON."""

from typing import Any

from catalog_sync.sandbox.shopware.criteria import Criteria
from catalog_sync.sandbox.shopware.render import Renderer
from catalog_sync.sandbox.shopware.schema import Entity, Row, snake_case

MEDIA_TYPE = "application/vnd.api+json"


class Document:
    def __init__(self, renderer: Renderer) -> None:
        self._renderer = renderer
        self._included: dict[tuple[str, str], Row] = {}

    @property
    def included(self) -> list[Row]:
        return list(self._included.values())

    def resource(self, entity: Entity, row: Row, criteria: Criteria) -> Row:
        identifier = "-".join(row[name] for name in entity.primary)
        address = f"{self._renderer.view.shop.url}/api/{entity.path}/{identifier}"
        attributes = _without_aliases(self._renderer.attributes(entity, row))
        for name in ("id", "extensions", "_uniqueIdentifier"):
            attributes.pop(name, None)
        attributes["apiAlias"] = f"{entity.name}_foreign_keys_extension"
        relationships = {
            name: {
                "data": self._linkage(entity, row, name, criteria),
                "links": {"related": f"{address}/{snake_case(name).replace('_', '-')}"},
            }
            for name in self._renderer.shown(entity)[1]
        }
        return {
            "id": identifier,
            "type": entity.name,
            "attributes": attributes,
            "links": {"self": address},
            "relationships": relationships or [],
            "meta": None,
        }

    def _linkage(self, entity: Entity, row: Row, name: str, criteria: Criteria) -> object:
        link = entity.associations[name]
        target = self._renderer.view.shop.schema[link.target]
        linkage = []
        for other in self._renderer.associated(entity, row, name, criteria) or []:
            resource = self.resource(target, other, criteria.associations.get(name, Criteria()))
            self._included.setdefault((target.name, resource["id"]), resource)
            linkage.append({"type": target.name, "id": resource["id"]})
        return next(iter(linkage), None) if link.to_one else linkage


def _without_aliases(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _without_aliases(member) for name, member in value.items() if name != "apiAlias"}
    return [_without_aliases(item) for item in value] if isinstance(value, list) else value
