"""The CSV files of Shopware's own Import/Export profiles, as the rows that the Admin API would give."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import Any

from catalog_sync.adapters.files import cells
from catalog_sync.adapters.files.readings import Doubt
from catalog_sync.adapters.files.spool import Spool
from catalog_sync.adapters.files.table import Row, Table, damage_of, place_of
from catalog_sync.adapters.shopware.found import Found
from catalog_sync.adapters.shopware.rows import DEFAULT_CURRENCY, Json
from catalog_sync.adapters.unread import report_unread
from catalog_sync.canonical import Loss
from catalog_sync.canonical.loss import Losses, LossKind
from catalog_sync.canonical.reading import Gap
from catalog_sync.errors import InputError

_TELLTALES = {
    "product_price": {"productid", "ruleid", "quantitystart"},
    "product_configurator_setting": {"productid", "optionid"},
    "property_group_option": {"id", "name", "groupid", "groupname"},
    "product": {"productnumber"},
    "category": {"id", "parentid", "name", "visible"},
}
"""A profile is known by these of its columns. Headers are compared without case, blanks and underscores."""
PROFILES = {
    "product_price": "advanced prices",
    "product_configurator_setting": "variant configuration",
    "property_group_option": "properties",
    "product": "products",
    "category": "categories",
}
_EVERYWHERE = 30
_TEXTS = ("name", "description", "metaTitle", "metaDescription", "keywords")


def entity_of(headers: Sequence[str]) -> str | None:
    names = set(map(_folded, headers))
    return next((entity for entity, telltales in _TELLTALES.items() if telltales <= names), None)


def is_header(headers: Sequence[str]) -> bool:
    return sum(map(bool, headers)) > 1 and entity_of(headers) is not None


def csv_rows(tables: Sequence[Table], currency: str) -> Iterator[Found | Gap]:
    """`currency` is the shop's default one. The profiles have no other."""

    def records(entity: str) -> Iterator[_Record]:
        for table in (table for table in tables if entity_of(table.headers) == entity):
            columns = _columns(table)
            rows = (
                row for row in table.rows() if [cell.strip("\ufeff ") for cell in row.cells] != table.headers
            )
            yield from (_Record(row, table.headers, columns, currency) for row in rows)

    options = set()
    # By the id of a category or option, for the products that have it to report.
    unread: dict[str, list[Loss]] = {}
    for entity, build in (("category", _category), ("property_group_option", _option)):
        for record in records(entity):
            yield Found(entity, row := record.strictly(build), record.row.file, record.place)
            options.add(row["id"])
            unread[row["id"]] = record.unread(f"{PROFILES[entity]}: ")
    with Spool[Json]() as prices, Spool[Json]() as settings, Spool[Loss]() as unread_of_product:
        for spool, entity, build in (
            (prices, "product_price", _tier),
            (settings, "product_configurator_setting", _setting),
        ):
            for record in records(entity):
                row = record.strictly(build)
                spool.add(row["productId"] or "?", row)
                for loss in record.unread(f"{PROFILES[entity]}: "):
                    unread_of_product.add(row["productId"] or "?", loss)
        has_prices = any(entity_of(table.headers) == "product_price" for table in tables)
        has_variants = False
        for record in records("product"):
            found = record.as_product(options)
            has_variants |= bool(found.row.get("parentId"))
            id_ = found.row.get("id") or ""
            found.row.update({"prices": prices.get(id_)} if has_prices else {})
            if configured := settings.get(id_):
                # Only a parent has these, and it must not pass for a product without variants.
                found.row.update(configuratorSettings=configured, childCount=1)
            shared = (
                each["id"]
                for name in ("categories", "properties", "options")
                for each in found.row.get(name, ())
            )
            losses = [
                *found.losses,
                *unread_of_product.get(id_),
                *(loss for each in shared for loss in unread.get(each, ())),
            ]
            yield replace(found, losses=losses)
            if record.row.is_damaged or (found.fault and record.row.is_open):
                yield Gap(f"{record.row.file} has damaged rows.")
    if not has_variants:
        yield Doubt(
            'No row has a "parent_id". Shopware leaves variants out, unless "Include variants" is on.'
        )


class _Fault(Exception):
    pass


class _Record:
    """One row. A column that the file lacks says nothing, and a blank cell is `None`."""

    def __init__(self, row: Row, headers: Sequence[str], columns: Mapping[str, int], currency: str) -> None:
        self.row, self.place = row, place_of([row])
        self._headers, self._columns, self._currency = headers, columns, currency
        self._unread = dict(columns)

    def strictly(self, build: Callable[["_Record"], Json]) -> Json:
        """For what products refer to: without it, they would be read with wrong prices or options."""
        try:
            self._require_whole()
            return build(self)
        except _Fault as fault:
            raise InputError(f"{self.place}: {fault}.") from None

    def as_product(self, options: Collection[str]) -> Found:
        losses = Losses()
        try:
            self._require_whole()
            self._check_codes(losses)
            row = _product(self)
            if not (row.get("id") or row.get("productNumber")):
                raise _Fault("it has neither an id nor a product number")
        except _Fault as fault:
            known: Json = {name: self._cell(name).strip() for name in ("id", "parentId", "productNumber")}
            with suppress(_Fault):
                self._require_whole()
                known |= self.take("active", parse=cells.boolean)
            return Found("product", known, self.row.file, self.place, fault=str(fault))
        if unknown := [each["id"] for each in row.get("options", ()) if each["id"] not in options]:
            remedy = 'Export the profile "Default properties" into the same folder.'
            losses.add(LossKind.UNREADABLE, "options", ", ".join(unknown), "it is known by id only", remedy)
            del row["options"]
        return Found("product", row, self.row.file, self.place, [*losses, *self.unread()])

    def unread(self, prefix: str = "") -> Losses:
        """Name each column that has a value in this row and that nothing has taken."""
        losses = Losses()
        for index in self._unread.values():
            name = prefix + (self._headers[index] or f"column {index + 1}")
            report_unread(
                losses, name, self.row.cells[index].strip(), "Export JSON instead, or set it in the target."
            )
        return losses

    def take(self, *names: str, parse: Callable[[str], Any] = str, prefix: str = "") -> Json:
        return {
            name: self._parsed(prefix + name, parse)
            for name in names
            if _folded(prefix + name) in self._columns
        }

    def ids(self, column: str, name: str) -> dict[str, list[Json]]:
        if not (found := self.take(column)):
            return {}
        return {name: [{"id": id_.strip()} for id_ in (found[column] or "").split("|") if id_.strip()]}

    def price(self, name: str) -> dict[str, list[Json]]:
        def parse(text: str) -> Decimal:
            return cells.amount(text, self._currency)

        def parse_net(text: str) -> Decimal:
            # Shopware stores it unrounded, without zeros at the end. The gross price rules out thousands.
            is_small = gross is not None and gross < 1000
            net = cells.amount(text, self._currency, three_decimals=is_small and not text.endswith("0"))
            if gross and net > 100 * gross:
                raise ValueError(
                    "is far above the gross price. A spreadsheet may have moved its decimal point"
                )
            return net

        sides = self.take("gross", parse=parse, prefix=name)
        gross = sides.get("gross")
        sides |= self.take("net", parse=parse_net, prefix=name)
        is_set = any(side is not None for side in sides.values())
        return {name: [{"currencyId": DEFAULT_CURRENCY, **sides}] if is_set else []} if sides else {}

    def _require_whole(self) -> None:
        if self.row.is_damaged:
            raise _Fault(damage_of([self.row], len(self._headers)))

    def _check_codes(self, losses: Losses) -> None:
        for name, field in (("productNumber", "sku"), ("ean", "barcode")):
            try:
                cells.check_code(self._cell(name), field, self.place, losses)
            except ValueError as error:
                raise self._fault(name, error) from None

    def _parsed(self, name: str, parse: Callable[[str], Any]) -> Any:
        self._unread.pop(_folded(name), None)
        try:
            # Shopware 6.7 guards what a spreadsheet would take for a formula.
            text = re.sub("^'(?=[=+@-])", "", cells.intact(self._cell(name)))
            return parse(text) if text else None
        except ValueError as error:
            raise self._fault(name, error) from None

    def _cell(self, name: str) -> str:
        index = self._columns.get(_folded(name), len(self.row.cells))
        return self.row.cells[index] if index < len(self.row.cells) else ""

    def _fault(self, name: str, error: ValueError) -> _Fault:
        return _Fault(cells.fault_in(self._headers[self._columns[_folded(name)]], self._cell(name), error))


def _product(record: _Record) -> Json:
    row = record.take("id", "parentId", "taxId", "manufacturerId", "manufacturerNumber", *_TEXTS)
    row |= record.take("productNumber", "ean", parse=cells.code)
    row |= record.take("active", "isCloseout", "shippingFree", parse=cells.boolean)
    row |= record.take("stock", "minPurchase", "maxPurchase", "purchaseSteps", parse=cells.integer)
    row |= record.take("weight", "length", "width", "height", parse=_measure)
    row |= record.price("price") | record.price("purchasePrices")
    row |= record.ids("categories", "categories") | record.ids("propertyIds", "properties")
    row |= record.ids("optionIds", "options")
    for name, channels in record.ids("salesChannel", "visibilities").items():
        row[name] = [{"salesChannelId": each["id"], "visibility": _EVERYWHERE} for each in channels]
    tax = record.take("taxRate", parse=lambda text: _measure(text.removesuffix("%").strip()))
    if (tax := tax | record.take("name", prefix="tax")).get("taxRate") is not None:
        row["tax"] = tax
    if (manufacturer := record.take("name", prefix="manufacturer")).get("name"):
        row["manufacturer"] = manufacturer
    if "url" in (cover := record.take("id", "url", "title", "alt", prefix="coverMedia")):
        row["media"] = [{"media": cover}] if cover["url"] else []
    return row


def _category(record: _Record) -> Json:
    row = record.take("id", "parentId", *_TEXTS)
    settings = record.take("type") | record.take("active", "visible", parse=cells.boolean)
    return row | {name: value for name, value in settings.items() if value is not None}


def _option(record: _Record) -> Json:
    group = record.take("id", "name", "displayType", "sortingType", prefix="group")
    group |= record.take("position", parse=cells.integer, prefix="group")
    row = record.take("id", "name", "colorHexCode") | record.take("position", parse=cells.integer)
    return row | {"group": {name: value for name, value in group.items() if value is not None}}


def _tier(record: _Record) -> Json:
    quantities = record.take("quantityStart", "quantityEnd", parse=cells.integer)
    return record.take("id", "productId", "ruleId") | quantities | record.price("price")


def _setting(record: _Record) -> Json:
    return record.take("id", "productId", "optionId") | record.take("position", parse=cells.integer)


def _measure(text: str) -> Decimal:
    return cells.number(text, three_decimals=not text.endswith("0"))


def _columns(table: Table) -> dict[str, int]:
    columns: dict[str, int] = {}
    for index, header in enumerate(table.headers):
        if columns.setdefault(_folded(header) or f"#{index}", index) != index:
            raise InputError(
                f'{table.name}, row {table.header_number}: "{header}" repeats an earlier column. '
                "Remove one of the two."
            )
    return columns


def _folded(header: str) -> str:
    return header.replace("_", "").replace(" ", "").lower()
