"""Tell Shopify's and Matrixify's tables apart by their headers."""

import re
from collections.abc import Sequence
from pathlib import Path

from catalog_sync.adapters.files.table import Table, find_tables
from catalog_sync.adapters.shopify.columns import Columns, locate
from catalog_sync.canonical.identity import fold_name

PRODUCTS, INVENTORY, COLLECTIONS = "product CSV", "inventory CSV", "collections sheet"
_OTHER_EXPORTS = {
    "an export of orders": ({"lineitem name"}, {"financial status", "name"}, {"line: type", "name"}),
    "an export of customers": ({"first name", "last name", "email"}, {"accepts email marketing"}),
    "an export of translations": ({"identification", "translated content"}, {"locale", "default content"}),
    "an export of redirects": ({"redirect from", "redirect to"}, {"path", "target"}),
    "an export of discounts": ({"value type", "times used in total"}, {"method", "code", "value"}),
    "an export of gift cards": ({"last characters"}, {"initial balance", "current balance"}),
    "an export of payouts or transactions": ({"payout date"}, {"order", "kind", "gateway"}),
    "an export of blog posts": ({"blog: handle"}, {"blog: title"}),
    "an export of pages": ({"handle", "author", "body html"},),
    "an export of metaobjects": ({"definition: handle"},),
    "an export of menus": ({"menu item: title"},),
    "an export of files": ({"file name", "link", "alt text"},),
}
"""Each with sets of headers, of which any one gives it away."""
_OF_ANY_PAGE = frozenset(
    {"handle", "title", "body_html", "tags", "status", "seo_title", "seo_description", "template_suffix"}
    | {"published", "published_at", "published_scope", "image_src", "image_alt"}
    | {"command", "tags_command", "row_number", "top_row"}
)
"""The fields that collections, pages and blog posts have too."""
_OF_A_COLLECTION = frozenset({"sort order", "must match", "rule: product column", "product: handle"})
_OF_AN_INVENTORY = frozenset(
    {"handle", "title", "sku", *(f"option{number}{part}" for number in "123" for part in ("", "_name"))}
)
_STATE = re.compile(r"(available|on hand)( \(.*\))?")
_SHOPIFY_ONLY = re.compile(r"variant (price|sku)|body \(html\)|option1 value")


def tables_in(path: Path, encoding: str | None) -> list[tuple[str, Table]]:
    """Return the file's table, or that of each sheet, with its kind. Unknown tables are left out."""
    found = []
    for table in find_tables(path, encoding, lambda cells: kind_of(cells) is not None):
        if kind := kind_of(table.headers, table.sheet or path.stem):
            found.append((kind, table))
    return found


def is_header(cells: Sequence[str]) -> bool:
    """Tell whether these are the headers of a table of products."""
    return kind_of(cells) == PRODUCTS


def kind_of(cells: Sequence[str], name: str = "") -> str | None:
    """Return one of the kinds that we read, or words for an export of something else.

    The `name` of the sheet or file decides only where the headers would fit products and collections alike.
    """
    columns = locate(cells)
    headers, fields = set(map(fold_name, columns.headers)), columns.fields.keys()
    if "handle" in fields and _is_inventory(columns, headers):
        return INVENTORY
    # On import, Shopify makes a missing handle from the title.
    is_named = "handle" in fields or ("title" in fields and any(map(_SHOPIFY_ONLY.fullmatch, headers)))
    if is_named and (fields - _OF_ANY_PAGE or columns.stock or columns.variant_metafields):
        return PRODUCTS
    is_called_so = columns.is_matrixify and re.search(
        "(smart|custom).?collections?|^collections?$", name.lower()
    )
    if fields & {"handle", "title"} and (headers & _OF_A_COLLECTION or is_called_so):
        return COLLECTIONS
    for kind, marks in _OTHER_EXPORTS.items():
        if any(mark <= headers for mark in marks):
            return kind
    return PRODUCTS if is_named and (len(fields) > 1 or columns.metafields) else None


def _is_inventory(columns: Columns, headers: set[str]) -> bool:
    if "location" in headers and any(map(_STATE.fullmatch, headers)):
        return "price" not in columns.fields
    # Every other header is then a location's name, so nothing may suggest a product CSV.
    return bool(headers & {"hs code", "coo"}) and columns.fields.keys() <= _OF_AN_INVENTORY
