"""The CSV rows of one product, to a record."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from catalog_sync.adapters.files import cells
from catalog_sync.adapters.files.table import Row, place_of
from catalog_sync.adapters.shopify.cells import barcodes, grams, inventory_policy
from catalog_sync.adapters.shopify.columns import Columns
from catalog_sync.adapters.shopify.particulars import particulars
from catalog_sync.adapters.shopify.records import ProductRecord
from catalog_sync.canonical.loss import Losses, LossKind

Parsers = Mapping[str, Callable[[str], Any]]

_OPTIONS = ("option1", "option2", "option3")
_PRODUCT: Parsers = {
    **dict.fromkeys(("title", "body_html", "vendor", "category", "product_type", "tags"), str),
    **dict.fromkeys(("seo_title", "seo_description"), str),
    "published": cells.boolean,
    "status": lambda text: cells.one_of(text, "active", "draft", "archived", "unlisted"),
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
    **{f"{name}_linked_to": str for name in _OPTIONS},
}
_VARIANT: Parsers = {
    **dict.fromkeys((*_OPTIONS, "inventory_management"), str),
    "sku": cells.code,
    "taxable": cells.boolean,
    "requires_shipping": cells.boolean,
    "inventory_policy": inventory_policy,
    "inventory_quantity": cells.integer,
}
_VARIANT_PARTICULARS: Parsers = {"weight_unit": str.lower, "fulfillment_service": str, "tax_code": str}
_NEVER_DATES = frozenset({"handle", "sku", "barcode", *_OPTIONS})


class RowFault(Exception):
    def __init__(self, row: Row, fault: str) -> None:
        super().__init__(fault)
        self.row = row


class Untitled(RowFault):
    """Rows without a title may be the variants of another product, under a mistyped handle."""


class ProductRows:
    """Product fields are on the first row only. Each row may add a variant, an image, or both."""

    def __init__(self, columns: Columns, currency: str, *, decimal_comma: bool) -> None:
        self._columns = columns
        money = partial(cells.money, currency=currency)
        self._variant_parsers: Parsers = {
            **_VARIANT,
            "price": money,
            "compare_at_price": money,
            "cost": partial(cells.amount, currency=currency),
            "grams": partial(grams, decimal_comma=decimal_comma),
        }

    def to_record(self, handle: str, rows: Sequence[Row], losses: Losses) -> tuple[ProductRecord, list[Row]]:
        """With the row of each variant."""
        for row in rows:
            self._check_cells(row, losses)
        first = next((row for row in rows if self._text(row, "title")), rows[0])
        fields = self._parse(first, _PRODUCT)
        if "title" in fields and fields["title"] is None:
            raise Untitled(first, f'"{self._header("title")}" is blank')
        self._report_contradictions(first, rows, losses)
        if "option1" in self._columns.fields:
            fields["options"] = [{"name": name} for name in self._option_names(first, rows)]
        if "image_src" in self._columns.fields:
            fields["images"] = self._images(rows)
        if self._columns.metafields:
            fields["metafields"] = self._metafields(first, losses)
        extras = {
            **self._parse(first, _PRODUCT_PARTICULARS),
            "excluded_markets": self._excluded_markets(first),
        }
        variants = self._variants(first, rows, len(fields.get("options", ())), losses)
        fields["variants"] = [variant for _, variant in variants]
        record = ProductRecord(handle=handle, particulars=particulars(extras), **fields)
        return record, [row for row, _ in variants]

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

    def _option_names(self, first: Row, rows: Sequence[Row]) -> list[str]:
        used = [name for name in _OPTIONS if any(self._text(row, name) for row in rows)]
        for name in _OPTIONS[: _OPTIONS.index(used[-1]) + 1] if used else ():
            if name not in used:
                raise RowFault(first, f"it has values for {used[-1].title()} but none for {name.title()}")
            if not self._text(first, f"{name}_name"):
                raise RowFault(first, f'"{name.title()} Name" is blank, though the option has values')
        return [self._text(first, f"{name}_name") for name in used]

    def _variants(
        self, first: Row, rows: Sequence[Row], option_count: int, losses: Losses
    ) -> list[tuple[Row, dict[str, Any]]]:
        marks = (*_OPTIONS, "sku", "barcode", "price", "compare_at_price", "cost", "inventory_quantity")
        variant_rows = [row for row in rows if any(self._text(row, name) for name in marks)]
        found: dict[tuple[str, ...], tuple[Row, dict[str, Any]]] = {}
        identifying = _OPTIONS if "option1" in self._columns.fields else ("sku",)
        for row in variant_rows or rows[:1]:
            for name in (*_OPTIONS[:option_count], "price"):
                if name in self._columns.fields and not self._text(row, name):
                    raise RowFault(row, f'"{self._header(name)}" is blank')
            variant = self._variant(row, losses)
            # Some tools repeat a variant's row for each image.
            identity = tuple(self._text(row, name) for name in identifying)
            earlier_row, earlier = found.setdefault(identity, (row, variant))
            if earlier != variant:
                raise RowFault(row, f"it is the same variant as row {earlier_row.number}, with other values")
        return [(row, variant | self._own_metafields(first, row, losses)) for row, variant in found.values()]

    def _own_metafields(self, first: Row, row: Row, losses: Losses) -> dict[str, Any]:
        """Google Shopping's columns, the part number above all, are filled in for each variant."""
        own = [] if row is first else self._metafields(row, losses)
        shared = self._metafields(first, Losses()) if own else []
        differing = [field for field in own if field not in shared]
        return {"metafields": differing} if differing else {}

    def _variant(self, row: Row, losses: Losses) -> dict[str, Any]:
        fields = self._parse(row, self._variant_parsers)
        extras = self._parse(row, _VARIANT_PARTICULARS)
        if "variant_image" in self._columns.fields:
            source = self._text(row, "variant_image")
            fields["featured_image"] = {"src": source} if source else None
        index = self._columns.fields.get("barcode")
        if index is not None and self._is_intact(row, index, "barcode", losses):
            fields["barcode"], *extras["more_barcodes"] = barcodes(row.cells[index])
        for index, (name, market) in self._columns.markets.items():
            if name != "included" and (text := row.cells[index].strip()):
                # The file does not say in which currency, so this cannot become a price.
                extras.setdefault("market_prices", {}).setdefault(market, {})[name] = text
        for index in self._columns.others:
            if text := row.cells[index].strip():
                extras.setdefault("columns", {})[self._columns.headers[index] or f"#{index + 1}"] = text
        return {**fields, "particulars": particulars(extras)}

    def _images(self, rows: Sequence[Row]) -> list[dict[str, Any]]:
        images: dict[str, dict[str, Any]] = {}
        for row in rows:
            if source := self._text(row, "image_src"):
                details = self._parse(row, {"image_position": cells.integer, "image_alt": str})
                fields = {name.removeprefix("image_"): value for name, value in details.items()}
                images.setdefault(source, {"src": source, **fields})
        return list(images.values())

    def _metafields(self, row: Row, losses: Losses) -> list[dict[str, str]]:
        return [
            {"key": key, "label": label, "value": row.cells[index].strip()}
            for index, (key, label) in self._columns.metafields.items()
            if row.cells[index].strip() and self._is_intact(row, index, f"attributes.{key}", losses)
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

    def _cell(self, row: Row, index: int, parse: Callable[[str], Any]) -> Any:
        text = row.cells[index].strip()
        try:
            return parse(text) if text else None
        except ValueError as error:
            raise RowFault(row, cells.fault_in(self._columns.headers[index], text, error)) from None

    def _text(self, row: Row, name: str) -> str:
        index = self._columns.fields.get(name)
        return "" if index is None else row.cells[index].strip()

    def _header(self, name: str) -> str:
        return self._columns.headers[self._columns.fields[name]]
