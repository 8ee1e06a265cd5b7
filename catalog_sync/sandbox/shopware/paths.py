"""Dotted field names in criteria, such as `visibilities.salesChannelId` or `customFields.colour`."""

from dataclasses import dataclass
from typing import Any

from catalog_sync.sandbox.shopware import errors
from catalog_sync.sandbox.shopware.schema import Association, Entity, Field, Row
from catalog_sync.sandbox.shopware.shop import DEFAULT_CURRENCY, Shop
from catalog_sync.sandbox.shopware.view import View


@dataclass(frozen=True)
class Path:
    hops: tuple[tuple[Entity, Association], ...]
    entity: Entity
    name: str
    inside: tuple[str, ...]

    @property
    def column(self) -> Field:
        return self.entity.fields[self.name]

    @property
    def entities(self) -> list[str]:
        """Those that it leads to or through."""
        return [link.target for _, link in self.hops]

    def values(self, view: View, row: Row) -> list[Any]:
        """One for each related row. Like a left join, it gives None where there is no such row."""
        rows = [row]
        for entity, link in self.hops:
            rows = [other for each in rows for other in view.related(entity, each, link)]
        return [self._dig(view.value(self.entity, each, self.name)) for each in rows] or [None]

    def _dig(self, value: Any) -> Any:
        if self.column.kind == "price" and value:
            price = next(price for price in value if price["currencyId"] == DEFAULT_CURRENCY)
            return price.get(self.inside[-1] if self.inside else "gross")
        for name in self.inside:
            value = value.get(name) if isinstance(value, dict) else None
        return value


def parse_path(shop: Shop, entity: Entity, dotted: str) -> Path:
    names = dotted.removeprefix(f"{entity.name}.").split(".")
    hops: list[tuple[Entity, Association]] = []
    while names and (link := entity.associations.get(names[0])):
        hops.append((entity, link))
        entity, names = shop.schema[link.target], names[1:]
    name, *inside = names or [entity.primary[0]]
    column = entity.fields.get(name)
    if column is None:
        detail = f'The entity "{entity.name}" has no field "{name}".'
        raise errors.refusal(400, "FRAMEWORK__UNMAPPED_FIELD", detail, field=name, entity=entity.name)
    if column.computed:
        detail = f'The field "{name}" is computed, and cannot be used in criteria.'
        raise errors.refusal(500, "FRAMEWORK__RUNTIME_FIELD_IN_CRITERIA", detail, field=name)
    return Path(tuple(hops), entity, name, tuple(inside))
