"""The CSV rows of one product, to a record."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from catalog_sync.adapters.files import cells
from catalog_sync.adapters.files.table import Row, place_of
from catalog_sync.adapters.shopify import cells as own_cells
from catalog_sync.adapters.shopify.columns import Columns, MetafieldColumn
from catalog_sync.adapters.shopify.file_collections import Collections
from catalog_sync.adapters.shopify.matrixify import LEAVING_OUT, command, typed_value
from catalog_sync.adapters.shopify.particulars import particulars
from catalog_sync.adapters.shopify.quantities import (
    OTHER_STATES_REMEDY,
    SELLABLE_STATES,
    sellable,
    stock_levels,
)
from catalog_sync.adapters.shopify.records import ProductRecord
from catalog_sync.adapters.shopify.row_cells import RowFault, parse_cell
from catalog_sync.adapters.shopify.schedule import is_scheduled
from catalog_sync.adapters.shopify.settings import FileSettings
from catalog_sync.adapters.shopify.twins import told_apart
from catalog_sync.adapters.unread import report_unread
from catalog_sync.canonical.loss import Losses, LossKind

Parsers = Mapping[str, Callable[[str], Any]]

_OPTIONS = ("option1", "option2", "option3")
_PRODUCT: Parsers = {
    **dict.fromkeys(("title", "body_html", "vendor", "category", "product_type", "tags"), str),
    **dict.fromkeys(("seo_title", "seo_description"), str),
    "published": own_cells.published,
    "status": own_cells.status,
}
_PRODUCT_FIELDS = {
    "title": "name",
    "body_html": "description",
    "vendor": "brand",
    "category": "categories",
    "product_type": "product_type",
    "tags": "tags",
    "seo_title": "seo",
    "seo_description": "seo",
    "published": "visibility",
    "status": "status",
}
"""The canonical field of each, by which a loss is assigned to the job that owns it."""
_PRODUCT_PARTICULARS: Parsers = {
    "gift_card": cells.boolean,
    "requires_selling_plan": cells.boolean,
    "template_suffix": str,
    "published_scope": str.lower,
    **{f"{name}_linked_to": str for name in _OPTIONS},
}
_VARIANT: Parsers = {
    **dict.fromkeys(_OPTIONS, str),
    "inventory_management": own_cells.tracker,
    "sku": cells.code,
    "taxable": cells.boolean,
    "requires_shipping": cells.boolean,
    "inventory_policy": own_cells.inventory_policy,
    "inventory_quantity": cells.integer,
    "weight_unit": own_cells.weight_unit,
}
_VARIANT_PARTICULARS: Parsers = {
    "weight_unit": own_cells.weight_unit,
    "fulfillment_service": str,
    "tax_code": str,
    "requires_components": cells.boolean,
    "harmonized_system_code": cells.code,
    "country_of_origin": str.upper,
}
_MAKES_A_VARIANT = (*_OPTIONS, "sku", "barcode", "price", "compare_at_price", "cost", "inventory_quantity")
_COLLECTIONS = frozenset({"collection", "custom_collections", "smart_collections"})
_NEVER_DATES = frozenset({"handle", "sku", "barcode", *_OPTIONS})
_TAXONOMY = "gid://shopify/TaxonomyCategory/"


class Untitled(RowFault):
    """Rows without a title may be the variants of another product, under a mistyped handle."""


class NothingLeft(Exception):
    """The sheet says to delete or to ignore every variant of a product."""

    def __init__(self, *, withdraws: bool) -> None:
        super().__init__('"Variant Command" leaves out every variant')
        self.withdraws = withdraws


class ProductRows:
    """Product fields are on the first row only. Each row may add a variant, an image, or both."""

    def __init__(
        self, columns: Columns, settings: FileSettings, collections: Collections, *, decimal_comma: bool
    ) -> None:
        self._columns, self._text, self._header = columns, columns.text, columns.header
        self._collections, self._locale, self._decimal_comma = collections, settings.locale, decimal_comma
        money = partial(cells.money, currency=settings.currency)
        self._variant_parsers: Parsers = {
            **_VARIANT,
            "price": money,
            "compare_at_price": money,
            "cost": partial(cells.amount, currency=settings.currency),
            "grams": partial(own_cells.grams, decimal_comma=decimal_comma),
            "weight": partial(own_cells.weight, decimal_comma=decimal_comma),
        }

    def to_record(self, handle: str, rows: Sequence[Row], losses: Losses) -> tuple[ProductRecord, list[Row]]:
        """Return the record, and the row of each variant. Raises `RowFault` or `NothingLeft`."""
        for row in rows:
            self._check_cells(row, losses)
        first = next((row for row in rows if self._text(row, "title")), rows[0])
        fields = self._parse(first, _PRODUCT)
        if "title" in fields and fields["title"] is None:
            raise Untitled(first, f'"{self._header("title")}" is blank')
        self._report_contradictions(first, rows, losses)
        if self._field(first, "published_at", partial(is_scheduled, losses=losses)):
            fields["published"] = False
        if command(first, self._columns, "tags_command") in LEAVING_OUT and (
            tags := fields.pop("tags", None)
        ):
            reason = '"Tags Command" says to take these tags away, so the file says nothing of the others'
            losses.add(LossKind.ADJUSTED, "tags", tags, reason, "List the tags to keep, with REPLACE.")
        variant_rows = self._variant_rows(rows, losses)
        if "option1" in self._columns.fields:
            fields["options"] = [{"name": name} for name in self._option_names(first, variant_rows, rows)]
        if "image_src" in self._columns.fields:
            fields["images"] = self._images(rows)
        if self._columns.metafields:
            fields["metafields"] = self._metafields(first, self._columns.metafields, losses)
        if self._collections.lists_members or not _COLLECTIONS.isdisjoint(self._columns.fields):
            fields["collections"] = self._collections_of(handle, rows, losses)
        variants = self._variants(first, variant_rows, len(fields.get("options", ())), losses)
        fields["variants"] = [variant for _, variant in variants]
        read_rows = [row for row, _ in variants]
        extras = {
            **self._parse(first, _PRODUCT_PARTICULARS),
            "category": self._field(first, "category_id", _taxonomy_id),
            "excluded_markets": self._excluded_markets(first),
            "columns": self._beside_variants(first, rows, read_rows, losses),
        }
        record = ProductRecord(handle=handle, particulars=particulars(extras), **fields)
        return told_apart(record, losses), read_rows

    def _check_cells(self, row: Row, losses: Losses) -> None:
        """For the traces that a spreadsheet leaves where it has changed a value."""
        for name, index in self._columns.fields.items():
            if cell := row.cells[index]:
                try:
                    cells.intact(cell)
                    if name in _NEVER_DATES:
                        cells.check_code(
                            cell, "options" if name in _OPTIONS else name, place_of([row]), losses
                        )
                except ValueError as error:
                    raise RowFault(row, cells.fault_in(self._columns.headers[index], cell, error)) from None

    def _report_contradictions(self, first: Row, rows: Sequence[Row], losses: Losses) -> None:
        for row in (row for row in rows if row is not first):
            for name, field in _PRODUCT_FIELDS.items():
                text = self._text(row, name)
                if text and text.casefold() != self._text(first, name).casefold():
                    losses.add(
                        LossKind.UNREADABLE,
                        field,
                        f"{text} ({place_of([row])})",
                        "a later row of the product has another value than its first row, which is used",
                        "Put the value in the product's first row, or give the row a handle of its own.",
                    )

    def _collections_of(self, handle: str, rows: Sequence[Row], losses: Losses) -> list[Any]:
        def listed(name: str) -> list[str]:
            parts = (part.strip() for row in rows for part in re.split("[,;\n]", self._text(row, name)))
            return list(filter(None, parts))

        # Shopify's own column holds one title, which may have a comma in it.
        titles = filter(None, (self._text(row, "collection") for row in rows))
        names = [*titles, *listed("custom_collections")]
        return self._collections.of(handle, names, listed("smart_collections"), losses)

    def _option_names(self, first: Row, variant_rows: Sequence[Row], rows: Sequence[Row]) -> list[str]:
        used = [name for name in _OPTIONS if any(self._text(row, name) for row in variant_rows)]
        names = []
        for name in _OPTIONS[: _OPTIONS.index(used[-1]) + 1] if used else ():
            if name not in used:
                raise RowFault(first, f"it has values for {used[-1].title()} but none for {name.title()}")
            names.append(next(filter(None, (self._text(row, f"{name}_name") for row in (first, *rows))), ""))
            if not names[-1]:
                raise RowFault(first, f'"{name.title()} Name" is blank, though the option has values')
        return names

    def _variant_rows(self, rows: Sequence[Row], losses: Losses) -> list[Row]:
        """Return the rows that make a variant, in the merchant's order, without those marked to leave out."""
        kept, left_out = [], set()
        marked = [row for row in rows if any(self._text(row, name) for name in _MAKES_A_VARIANT)]
        for row in marked or rows[:1]:
            if self._field(row, "generates_variants", cells.boolean):
                raise RowFault(row, "its variants are to be generated from its options. Give each a row")
            if (word := command(row, self._columns, "variant_command")) in LEAVING_OUT:
                left_out.add(word)
                label = self._text(row, "sku") or " / ".join(filter(None, self._identity(row)))
                reason = f'its "Variant Command" is {word.upper()}, so the variant is left out'
                value = f"{label} ({place_of([row])})"
                losses.add(LossKind.ADJUSTED, "variants", value, reason, "Nothing, if that is meant.")
            else:
                kept.append(row)
        if not kept:
            raise NothingLeft(withdraws=left_out == {"delete"})
        if all(self._text(row, "position") for row in kept):
            kept.sort(key=lambda row: self._field(row, "position", cells.integer))
        return kept

    def _identity(self, row: Row) -> tuple[str, ...]:
        return tuple(
            self._text(row, name) for name in (_OPTIONS if "option1" in self._columns.fields else ())
        )

    def _variants(
        self, first: Row, rows: Sequence[Row], option_count: int, losses: Losses
    ) -> list[tuple[Row, dict[str, Any]]]:
        found: list[tuple[Row, dict[str, Any]]] = []
        alike: dict[tuple[str, ...], dict[str | None, tuple[Row, dict[str, Any]]]] = defaultdict(dict)
        for row in rows:
            for name in (*_OPTIONS[:option_count], "price"):
                if name in self._columns.fields and not self._text(row, name):
                    raise RowFault(row, f'"{self._header(name)}" is blank')
            variant, identity = self._variant(row, losses), self._identity(row)
            by_sku, sku = alike[identity], variant.get("sku")
            # Where the options are equal, only two SKUs can say that these are two variants.
            is_unclear = identity and (sku is None or None in by_sku)
            earlier = next(iter(by_sku.values()), None) if is_unclear else by_sku.get(sku)
            if earlier is None:
                by_sku[sku] = row, variant
                found.append((row, variant))
            # Some tools repeat a variant's row for each image.
            elif earlier[1] != variant:
                raise RowFault(row, f"it is the same variant as row {earlier[0].number}, with other values")
        return [(row, self._completed(variant, first, row, losses)) for row, variant in found]

    def _completed(self, variant: dict[str, Any], first: Row, row: Row, losses: Losses) -> dict[str, Any]:
        """Add the cells that may differ between the repeated rows of one variant."""
        columns = self._columns
        # Google Shopping's columns, the part number above all, are filled in for each variant.
        own = [] if row is first else self._metafields(row, columns.metafields, losses)
        shared = self._metafields(first, columns.metafields, Losses()) if own else []
        metafields = [field for field in own if field not in shared]
        metafields += self._metafields(row, columns.variant_metafields, losses)
        if metafields or columns.variant_metafields:
            variant["metafields"] = list({field["key"]: field for field in metafields}.values())
        if unknown := self._unknown_cells([row]):
            variant["particulars"]["columns"] = unknown
        return variant

    def _variant(self, row: Row, losses: Losses) -> dict[str, Any]:
        fields = self._parse(row, self._variant_parsers)
        extras = self._parse(row, _VARIANT_PARTICULARS)
        if "weight" in fields and not fields["weight"]:
            fields.setdefault("grams", fields["weight"])
            del fields["weight"]
        if "variant_image" in self._columns.fields:
            source, *more = own_cells.urls(self._text(row, "variant_image")) or [""]
            fields["featured_image"] = {"src": source} if source else None
            report_unread(losses, self._header("variant_image"), "; ".join(more), "Give a variant one image.")
        index = self._columns.fields.get("barcode")
        if index is not None and self._is_intact(row, index, "barcode", losses):
            fields["barcode"], *extras["more_barcodes"] = own_cells.barcodes(row.cells[index])
        for index, (name, market) in self._columns.markets.items():
            if name != "included" and (text := row.cells[index].strip()):
                # The file does not say in which currency, so this cannot become a price.
                extras.setdefault("market_prices", {}).setdefault(market, {})[name] = text
        if self._columns.stock:
            fields["stock"] = stock_levels(self._quantities(row, losses))
        return {**fields, "particulars": particulars(extras)}

    def _quantities(self, row: Row, losses: Losses) -> dict[str, int | None]:
        places: dict[str, dict[str, int | None]] = defaultdict(dict)
        for index, (state, location) in self._columns.stock.items():
            if row.cells[index].strip():
                places[location][state] = quantity = self._cell(row, index, own_cells.count)
                if quantity and state not in SELLABLE_STATES:
                    report_unread(losses, self._columns.headers[index], quantity, OTHER_STATES_REMEDY)
        counted = (item for item in places.items() if not item[1].keys().isdisjoint(SELLABLE_STATES))
        return {location: sellable(quantities, location, losses) for location, quantities in counted}

    def _unknown_cells(self, rows: Iterable[Row]) -> dict[str, str]:
        found: dict[str, str] = {}
        for row in rows:
            for index in self._columns.others:
                if text := row.cells[index].strip():
                    found.setdefault(self._columns.headers[index] or f"#{index + 1}", text)
        return found

    def _beside_variants(
        self, first: Row, rows: Sequence[Row], variant_rows: Sequence[Row], losses: Losses
    ) -> dict[str, str]:
        """Report what the rows that add no variant say beyond their image, and return their unknown cells."""
        columns, taken = self._columns, set(map(id, variant_rows))
        rest = [
            row
            for row in rows
            if id(row) not in taken and command(row, columns, "variant_command") not in LEAVING_OUT
        ]
        if not rest:
            return {}
        named = ("variant_image", *self._variant_parsers, *_VARIANT_PARTICULARS)
        indexes = [columns.fields[name] for name in named if name in columns.fields]
        for index in (
            *indexes,
            *columns.metafields,
            *columns.variant_metafields,
            *columns.markets,
            *columns.stock,
        ):
            if texts := [text for row in rest if (text := row.cells[index].strip())]:
                # Some tools fill a column down over all the rows of a product.
                read = {row.cells[index].strip() for row in (first, *variant_rows)}
                stray = next((text for text in texts if text not in read), "")
                report_unread(losses, columns.headers[index], stray, "Put the value in a variant's row.")
        return self._unknown_cells(rest)

    def _images(self, rows: Sequence[Row]) -> list[dict[str, Any]]:
        images: dict[str, dict[str, Any]] = {}
        for row in rows:
            sources = own_cells.urls(self._text(row, "image_src"))
            if sources and command(row, self._columns, "image_command") not in LEAVING_OUT:
                details = self._parse(row, {"image_position": cells.integer, "image_alt": str})
                fields = {name.removeprefix("image_"): value for name, value in details.items()}
                fields["kind"] = self._field(row, "image_type", own_cells.media_kind) or "image"
                for source in sources:
                    images.setdefault(source, {"src": source, **fields})
        return list(images.values())

    def _metafields(
        self, row: Row, columns: Mapping[int, MetafieldColumn], losses: Losses
    ) -> list[dict[str, Any]]:
        return [
            {
                "key": column.key,
                "label": column.label,
                "value": text,
                "typed": typed_value(column, text, self._locale, decimal_comma=self._decimal_comma),
            }
            for index, column in columns.items()
            if (text := row.cells[index].strip())
            and self._is_intact(row, index, f"attributes.{column.key}", losses)
        ]

    def _excluded_markets(self, row: Row) -> list[str]:
        return [
            market
            for index, (name, market) in self._columns.markets.items()
            if name == "included" and self._cell(row, index, cells.boolean) is False
        ]

    def _is_intact(self, row: Row, index: int, field: str, losses: Losses) -> bool:
        text = row.cells[index].strip()
        if destroyed := cells.is_destroyed(text) or cells.is_error(text):
            losses.add(
                LossKind.UNREADABLE,
                field,
                f"{text} ({place_of([row])})",
                "a spreadsheet has turned the code into a rounded number or an error, and it is gone",
                "Export the file again, and do not save it from a spreadsheet.",
            )
        return not destroyed

    def _parse(self, row: Row, parsers: Parsers) -> dict[str, Any]:
        """The values of those columns that the file has. A blank cell is `None`."""
        located = self._columns.fields
        return {
            name: self._cell(row, located[name], parse) for name, parse in parsers.items() if name in located
        }

    def _field(self, row: Row, name: str, parse: Callable[[str], Any]) -> Any:
        return self._cell(row, self._columns.fields.get(name), parse)

    def _cell(self, row: Row, index: int | None, parse: Callable[[str], Any]) -> Any:
        return parse_cell(row, index, self._columns.headers, parse)


def _taxonomy_id(text: str) -> str:
    """Matrixify leaves the prefix of Shopify's id out. Any other text stays as it is, and is reported."""
    return _TAXONOMY + text if re.fullmatch("[a-z]{2}(-[0-9]+)*", text) else text
