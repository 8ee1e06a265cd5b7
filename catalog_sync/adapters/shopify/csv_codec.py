"""The product CSV as a file to write."""

import csv
import io
import json
from collections.abc import Iterable, Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from pathlib import Path

from catalog_sync.adapters.files.bundle import is_workbook
from catalog_sync.adapters.files.parts import parts_of, write_parts
from catalog_sync.adapters.files.table import Row, find_tables
from catalog_sync.adapters.files.target import Contents, Entry, product_of
from catalog_sync.adapters.shopify import file_admit
from catalog_sync.adapters.shopify.columns import HEADER_OF, locate, usual_headers
from catalog_sync.adapters.shopify.csv_file import Group, groups_in, read_group
from catalog_sync.adapters.shopify.csv_rows import SOME_METAFIELD, Cells, Particulars, to_rows
from catalog_sync.adapters.shopify.file_record import as_metafield, to_record
from catalog_sync.adapters.shopify.table_kinds import is_header
from catalog_sync.canonical import Product
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.loss import Losses
from catalog_sync.config.connection import Connection
from catalog_sync.errors import InputError, Refusal

MOST_BYTES = 15_000_000
"""Shopify imports no larger file."""
_SHAPE = file_admit.Shape("Shopify's product CSV", Particulars.model_fields.keys(), lacks={"attributes"})
_KNOWN = frozenset(HEADER_OF.values())
# What Shopify assumes without the column. With it, the import needs a value also where a source is silent.
_PRODUCT_DEFAULTS = {"Status": "active", "Published": "true", "Gift Card": "false"}
_VARIANT_DEFAULTS = {
    "Variant Taxable": "true",
    "Variant Inventory Policy": "deny",
    "Variant Fulfillment Service": "manual",
}


class CsvCodec:
    """A product's body is the JSON list of its rows."""

    def __init__(self, connection: Connection) -> None:
        self._settings = file_admit.shop_settings(connection)
        self._labels: dict[str, str] = {}
        """A metafield has one column, so products share its label."""

    def capabilities(self) -> Capabilities:
        return file_admit.capabilities(_SHAPE, self._settings)

    def admit(self, product: Product, current: Product | None, losses: Losses) -> Product:
        locale = self._settings.locale
        attributes = tuple(
            each.but(name={locale: self._labels.setdefault(field.key, field.label)})
            if (field := as_metafield(each, locale))
            else each
            for each in product.attributes
        )
        return file_admit.admit(
            product.revised(attributes=attributes), current, _SHAPE, self._settings, losses
        )

    def load(self, path: Path) -> Iterator[Entry]:
        tables = []
        for file in parts_of(path):
            found = [] if is_workbook(file) else find_tables(file, self._settings.encoding, is_header)
            if not found:
                raise InputError(f"{file.name} is not a Shopify product CSV.")
            self._labels.update(each[:2] for each in locate(found[0].headers).metafields.values())
            tables += found
        for group in groups_in(tables):
            product = product_of(read_group(group, self._settings))
            headers = usual_headers(group.columns)
            # Numbers are kept as they are spelled only where Shopify could import them so.
            is_plain = all(table.delimiter == "," for table in tables) and len(set(headers)) == len(headers)
            handle = {} if "handle" in group.columns.fields else {HEADER_OF["handle"]: group.handle}
            rows = [handle | dict(zip(headers, row.cells, strict=True)) for row in group.rows]
            yield Entry.of(product, json.dumps(rows) if is_plain else self.encode(product, None))

    def encode(self, product: Product, current: Product | None) -> str:
        body = json.dumps(to_rows(to_record(product, self._settings.locale)), ensure_ascii=False)
        if len(body.encode()) > MOST_BYTES:
            raise Refusal(
                f"It alone is larger than the {MOST_BYTES // 10**6} MB that Shopify imports at once."
            )
        return body

    def decode(self, body: str) -> Product:
        rows: list[Cells] = json.loads(body)
        headers = _headers([rows])
        numbered = [
            Row("As written", number, [row.get(header, "") for header in headers])
            for number, row in enumerate(rows, 1)
        ]
        handle = rows[0][HEADER_OF["handle"]].strip()
        try:
            return product_of(read_group(Group(handle, numbered, locate(headers)), self._settings))
        except InputError as error:
            raise Refusal(str(error)) from None

    def save(self, path: Path, contents: Contents) -> None:
        headers = _headers(map(json.loads, contents.bodies()))
        if SOME_METAFIELD in headers and len(locate(headers).metafields) > 1:
            rows = (row for body in contents.bodies() if SOME_METAFIELD in body for row in json.loads(body))
            if not any(row.get(SOME_METAFIELD) for row in rows):
                headers.remove(SOME_METAFIELD)
        markets = (
            headers[index] for index, (name, _) in locate(headers).markets.items() if name == "included"
        )
        defaults = _PRODUCT_DEFAULTS | dict.fromkeys(markets, "true")

        def block(body: str) -> str:
            first, *others = (
                _VARIANT_DEFAULTS | row if HEADER_OF["price"] in row else row for row in json.loads(body)
            )
            return _lines([row.get(header, "") for header in headers] for row in (defaults | first, *others))

        write_parts(path, _lines([headers]), map(block, contents.bodies()), MOST_BYTES)


def _headers(products: Iterable[Sequence[Cells]]) -> list[str]:
    """Shopify's own in its order. The others follow, in an order that agrees with every product's."""
    used = {HEADER_OF["handle"]: None, HEADER_OF["title"]: None}
    order = TopologicalSorter[str]()
    for headers in dict.fromkeys(tuple(row) for rows in products for row in rows):
        used.update(dict.fromkeys(headers))
        others = [header for header in headers if header not in _KNOWN]
        for header in others:
            order.add(header)
        for earlier, later in pairwise(others):
            order.add(later, earlier)
    try:
        others = list(order.static_order())
    except CycleError:
        others = [header for header in used if header not in _KNOWN]
    return [*(header for header in HEADER_OF.values() if header in used), *others]


def _lines(rows: Iterable[Sequence[str]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()
