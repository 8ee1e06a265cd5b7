"""The lines of a bulk query, joined into products. Needs no shop.

Each node of a nested connection is a line of its own, anywhere in the output, so the join is done on disk.
"""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import suppress
from decimal import Decimal

from pydantic import ValidationError

from catalog_sync.adapters.shopify.decode_nodes import decode_family
from catalog_sync.adapters.shopify.nodes import Family, Json, ProductNode, members
from catalog_sync.adapters.shopify.shop import Shop
from catalog_sync.adapters.shopify.source_view import as_source
from catalog_sync.canonical.reading import Reading, Rejected
from catalog_sync.errors import Refusal
from catalog_sync.validation import explain

_CONNECTIONS = {
    "ProductVariant": "variants",
    "Metafield": "metafields",
    "Collection": "collections",
    "InventoryLevel": "inventoryLevels",
    "ResourcePublicationV2": "resourcePublicationsV2",
    **dict.fromkeys(("MediaImage", "Video", "ExternalVideo", "Model3d", "Image", "ProductImage"), "media"),
}
_TELLTALES = {
    "namespace": "Metafield",
    "quantities": "InventoryLevel",
    **dict.fromkeys(("image", "url", "src", "originalSrc"), "Image"),
}
"""A line has a type or an id only if the query selected one."""


class DamagedLine(ValueError):
    def __init__(self, number: int) -> None:
        super().__init__(f"line {number} is not a JSON object")
        self.number = number


class Join:
    """Takes lines in any order, and gives each product with its connections as lists."""

    def __init__(self) -> None:
        # SQLite puts a database without a name into a temporary file once it outgrows the cache.
        self._database = sqlite3.connect("", check_same_thread=False)
        self._database.execute("CREATE TABLE line (part, id, parent, connection, text)")
        self._database.execute("CREATE INDEX by_parent ON line (parent, part)")
        self._database.execute("CREATE INDEX by_id ON line (id, part)")
        self._selected: dict[str, set[str]] = {}
        self._parts = 0
        self.ignored: set[str] = set()
        """The types of lines that are no part of a product as we know it."""
        self.has_loose_media = False
        """Some file's line is not grouped under its product, so the lines do not tell a gallery's order."""

    def add(self, lines: Iterable[str | bytes]) -> int:
        """Take in the output of one query, and count its lines. Raises `DamagedLine`."""
        self._parts += 1
        return self._database.executemany(
            "INSERT INTO line VALUES (?, ?, ?, ?, ?)", self._rows(lines)
        ).rowcount

    def expect(self, owner: str, *connections: str) -> None:
        """Name connections that the query selected: without lines, they are empty and not unknown."""
        self._selected.setdefault(owner, set()).update(connections)

    def products(self) -> Iterator[tuple[Json, bool]]:
        """Each product, and whether every query's output has it."""
        roots = "SELECT id FROM line WHERE parent IS NULL GROUP BY id ORDER BY min(rowid)"
        for (id_,) in self._database.execute(roots):
            query = "SELECT part, text FROM line WHERE id = ? AND parent IS NULL"
            parts = dict(self._database.execute(query, (id_,)))
            product: Json = {}
            for text in parts.values():
                product |= _parsed(text)
            yield self._with_children(product, "Product"), len(parts) == self._parts

    def orphans(self) -> int:
        """How many lines name a parent that no line is."""
        query = """
            SELECT count(*) FROM line AS child
            WHERE parent IS NOT NULL AND NOT EXISTS (SELECT 1 FROM line WHERE id = child.parent)
        """
        return int(self._database.execute(query).fetchone()[0])

    def close(self) -> None:
        self._database.close()

    def _rows(self, lines: Iterable[str | bytes]) -> Iterator[tuple[object, ...]]:
        product = None
        for number, text in enumerate(lines, 1):
            if not text.strip():
                continue
            try:
                line = _parsed(text)
                id_, parent, kind = line.get("id"), line.get("__parentId"), _type_of(line)
            except (ValueError, AttributeError, RecursionError):
                raise DamagedLine(number) from None
            connection = _CONNECTIONS.get(kind) if parent else None
            if connection:
                self.expect(_type_in(parent), connection)
            elif parent or kind != "Product" or not id_:
                self.ignored.add(kind or "unknown")
                continue
            if not parent:
                product = id_
            elif connection == "media" and parent != product and _type_in(parent) == "Product":
                self.has_loose_media = True
            yield self._parts, id_ and str(id_), parent and str(parent), connection, text

    def _with_children(self, node: Json, kind: str) -> Json:
        children: dict[str, list[Json]] = {name: [] for name in self._selected.get(kind, ())}
        query = "SELECT connection, text FROM line WHERE parent = ? ORDER BY rowid"
        for connection, text in self._database.execute(query, (node.get("id"),)).fetchall():
            child = _parsed(text)
            is_parent = connection == "variants"
            children.setdefault(connection, []).append(
                self._with_children(child, "ProductVariant") if is_parent else child
            )
        return node | children


def read_node(product: Json, shop: Shop, place: str) -> Reading:
    """One product, whose connections may be lists, or have `nodes` or `edges`."""
    try:
        node = ProductNode.model_validate(product)
        if node.variant_count not in (None, len(node.variants)):
            raise Refusal(f"it has {node.variant_count} variants, and {len(node.variants)} are listed")
    except (ValidationError, Refusal) as error:
        return rejected(product, error, place)
    return read_family(Family(node), shop, place)


def read_family(family: Family, shop: Shop, place: str) -> Reading:
    try:
        return as_source(decode_family(family, shop), family, shop)
    except (ValidationError, Refusal) as error:
        return rejected_family(family, error, place)


def rejected_family(family: Family, error: Exception, place: str) -> Rejected:
    fields = {"id", "handle", "status", "listings"}
    outline = family.product.model_dump(include=fields, exclude_unset=True, by_alias=True)
    return rejected(outline | {"resourcePublicationsV2": outline.get("listings")}, error, place)


def rejected(product: Json, error: Exception, place: str) -> Rejected:
    id_, handle = str(product.get("id")), str(product.get("handle") or "")
    fault = explain(error) if isinstance(error, ValidationError) else error
    return Rejected(
        id_,
        f'{place}, product "{handle or id_}": {fault}.',
        handle or None,
        is_off_sale=_is_off_sale(product),
    )


def _is_off_sale(product: Json) -> bool:
    """Tell whether a node that may be of any shape says that no buyer finds its product."""
    listings = product.get("resourcePublicationsV2")
    with suppress(AttributeError, TypeError):
        if listings is not None and all(each.get("isPublished") is False for each in members(listings)):
            return True
    return product.get("status") in ("DRAFT", "ARCHIVED")


def _parsed(text: str | bytes) -> Json:
    line: Json = json.loads(text, parse_float=Decimal)
    return line


def _type_of(line: Json) -> str:
    guessed = (kind for field, kind in _TELLTALES.items() if field in line)
    return str(line.get("__typename") or _type_in(line.get("id")) or next(guessed, ""))


def _type_in(global_id: object) -> str:
    text = str(global_id)
    return text.split("/")[3] if text.startswith("gid://shopify/") else ""
