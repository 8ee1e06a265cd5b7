"""The entities that the sandbox serves, by version."""

from functools import cache

from catalog_sync.sandbox.shopware.entities import content, product, system
from catalog_sync.sandbox.shopware.schema import Entity, assemble


@cache
def schema_of(line: str) -> dict[str, Entity]:
    return assemble([*product.define(line), *content.define(line), *system.define(line)])
