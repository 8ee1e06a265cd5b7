"""Shopware's checks that look at more than one value."""

from collections.abc import Iterator

from catalog_sync.sandbox.shopware.errors import Problem
from catalog_sync.sandbox.shopware.schema import Entity, Row
from catalog_sync.sandbox.shopware.shop import Shop


def validate(shop: Shop, entity: Entity, row: Row, columns: Row, pointer: str) -> Iterator[Problem]:
    yield from ()
