"""Shopify's inventory export, with a row for each location or with a column for each."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from pydantic import ValidationError

from catalog_sync.adapters.files import cells
from catalog_sync.adapters.files.readings import Located
from catalog_sync.adapters.files.spool import Spool
from catalog_sync.adapters.files.table import Row, Table, damage_of, place_of, tidy
from catalog_sync.adapters.shopify.cells import count
from catalog_sync.adapters.shopify.columns import locate
from catalog_sync.adapters.shopify.decode import decode
from catalog_sync.adapters.shopify.quantities import (
    OTHER_STATES_REMEDY,
    SELLABLE_STATES,
    sellable,
    stock_levels,
)
from catalog_sync.adapters.shopify.records import ProductRecord
from catalog_sync.adapters.shopify.row_cells import RowFault, parse_cell, without_placeholders
from catalog_sync.adapters.shopify.settings import FileSettings
from catalog_sync.adapters.shopify.twins import told_apart
from catalog_sync.adapters.unread import report_unread
from catalog_sync.canonical import LossKind, StockLevel
from catalog_sync.canonical.identity import fold_name
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.reading import Gap, Reading, Rejected, Scope
from catalog_sync.errors import InputError, Refusal
from catalog_sync.validation import explain

_OPTIONS = ("option1", "option2", "option3")
_IDENTIFYING = frozenset({"handle", "title", "sku", *_OPTIONS, *(f"{name}_name" for name in _OPTIONS)})
_STATES = (*SELLABLE_STATES, "incoming", "unavailable", "committed")
_CUSTOMS_HEADERS = {"harmonized_system_code": "HS Code", "country_of_origin": "COO"}
_CUSTOMS = {fold_name(header): key for key, header in _CUSTOMS_HEADERS.items()}
_REMARK = re.compile(r" \((not editable|current)\)$")
_NO_LOCATION = re.compile(r"|bin name|location|total|sum|notes?|comments?|unnamed: [0-9]+")
"""Headers that Shopify or a spreadsheet's user adds beside the columns of the locations."""


@dataclass
class StockRow:
    """What one row says of one variant. A row that cannot be read has a `fault`."""

    row: Row
    handle: str
    sku: str = ""
    names: tuple[str, ...] = ()
    values: tuple[str, ...] = ()
    """Of its options, without the blanks at the end."""
    quantities: dict[str, int | None] = field(default_factory=dict)
    """What can be sold, by location. `None` is "not stocked"."""
    customs: dict[str, str] = field(default_factory=dict)
    """By the key in our extension."""
    losses: Losses = field(default_factory=Losses)
    fault: str | None = None

    @property
    def label(self) -> str:
        return self.sku or " / ".join(filter(None, (self.handle, *self.values))) or place_of([self.row])


def stock_rows(tables: Sequence[Table]) -> Iterator[StockRow]:
    for table in tables:
        layout = _Layout(table)
        for row in table.rows():
            # Joined exports repeat their header.
            if fold_name(tidy(layout.columns.text(row, "handle"))) != "handle" or not layout.is_header(row):
                yield layout.read(without_placeholders(row, layout.columns.fields["handle"]))


def stock_of(rows: Sequence[StockRow]) -> tuple[StockLevel, ...]:
    """Return the stock that the rows of one variant give. Raises `RowFault` if they contradict each other."""
    found: dict[str, tuple[int | None, Row]] = {}
    for each in rows:
        if each.fault:
            raise RowFault(each.row, each.fault)
        for location, quantity in each.quantities.items():
            earlier, row = found.setdefault(location, (quantity, each.row))
            if earlier != quantity:
                where = f' at "{location}"' if location else ""
                raise RowFault(each.row, f"{place_of([row])} gives the same variant another quantity{where}")
    return stock_levels({location: quantity for location, (quantity, _) in found.items()})


def scan_inventory(tables: Sequence[Table], settings: FileSettings) -> Iterator[Reading]:
    """Read the export alone, as products that state their stock and what is needed to find them."""
    yield Scope(
        ("stock",),
        f"{tables[0].name} is Shopify's inventory export, which holds stock only. To read whole products, "
        "put it in a folder with the product CSV, and name the folder.",
    )
    with Spool[StockRow]() as spool:
        for each in stock_rows(tables):
            spool.add(fold_name(each.handle), each)
        for _, rows in spool.groups():
            yield from _product(rows, settings)


def _product(rows: Sequence[StockRow], settings: FileSettings) -> Iterator[Reading]:
    handle = min((each.handle for each in rows), key=lambda handle: handle != handle.lower())
    place = place_of([each.row for each in rows])
    if not handle:
        fault = (
            rows[0].fault or "no handle says which product this belongs to. Fill in the handle on every row"
        )
        yield Rejected(place, f"{place}: {fault}.")
        return
    by_variant: dict[tuple[tuple[str, ...], str], list[StockRow]] = {}
    for each in with_skus_filled_in(rows):
        by_variant.setdefault((each.values, each.sku), []).append(each)
    try:
        record = _record(handle, list(by_variant.values()))
        product = decode(told_apart(record, Losses()), settings)
    except (RowFault, ValidationError, Refusal) as error:
        place = place_of([error.row]) if isinstance(error, RowFault) else place
        why = explain(error) if isinstance(error, ValidationError) else error
        yield Rejected(handle, f'{place} (handle "{handle}"): {why}.')
        if any(each.row.is_damaged for each in rows):
            yield Gap(f"{rows[0].row.file} has damaged rows.")
        return
    losses = losses_of(rows)
    for each in rows:
        for key, text in each.customs.items():
            report_unread(losses, _CUSTOMS_HEADERS[key], text, "Read the file together with the product CSV.")
    yield Located(product, losses, place=place)


def with_skus_filled_in(rows: Sequence[StockRow]) -> Sequence[StockRow]:
    """Give a row without a SKU that of the other rows with its option values, if they agree on one."""
    skus: dict[tuple[str, ...], set[str]] = {}
    for each in rows:
        if each.sku and each.values:
            skus.setdefault(each.values, set()).add(each.sku)
    for each in rows:
        if not each.sku and len(known := skus.get(each.values, set())) == 1:
            (each.sku,) = known
    return rows


def losses_of(rows: Sequence[StockRow]) -> Losses:
    """Return the rows' losses, with each unread column named once."""
    losses = Losses()
    for loss in (loss for each in rows for loss in each.losses):
        if loss.kind is LossKind.UNREAD:
            report_unread(losses, loss.field, loss.value, loss.remedy)
        else:
            losses.append(loss)
    return losses


def _record(handle: str, variants: Sequence[Sequence[StockRow]]) -> ProductRecord:
    records = [{"sku": rows[0].sku, "stock": stock_of(rows)} for rows in variants]
    widths = {len(rows[0].values) for rows in variants}
    if len(widths) > 1 or widths == {0}:
        # Without every variant's option values, only SKUs can find them.
        return ProductRecord.model_validate({"handle": handle, "variants": records})
    names = max((each.names for rows in variants for each in rows), key=lambda names: sum(map(bool, names)))
    options = [{"name": name or f"Option{number}"} for number, name in enumerate(names[: widths.pop()], 1)]
    chosen = (dict(zip(_OPTIONS, rows[0].values, strict=False)) for rows in variants)
    both = [record | values for record, values in zip(records, chosen, strict=True)]
    return ProductRecord.model_validate({"handle": handle, "options": options, "variants": both})


def _without_counts(table: Table, indexes: Sequence[int]) -> set[int]:
    """Return those of these columns that hold only words, and so are someone's remarks and no location."""
    open_, worded = set(indexes), set()
    for row in (row for row in table.rows() if not row.is_damaged) if indexes else ():
        for index in [index for index in open_ if row.cells[index].strip()]:
            try:
                count(row.cells[index].strip())
            except ValueError:
                worded.add(index)
            else:
                open_.remove(index)
        if not open_:
            break
    # With no count in any column, it is the cells that are at fault.
    return worded & open_ if open_ != set(indexes) else set()


class _Layout:
    """Where each thing is in the rows of one table."""

    def __init__(self, table: Table) -> None:
        self.columns = columns = locate(table.headers)
        known = {index for name, index in columns.fields.items() if name in _IDENTIFYING}
        rest = {
            index: _REMARK.sub("", fold_name(header))
            for index, header in enumerate(columns.headers)
            if index not in known and fold_name(header) != "unnamed: 0"
        }
        for index, header in rest.items():
            if header and list(rest.values()).index(header) != list(rest).index(index):
                raise InputError(
                    f'{table.name}, row {table.header_number}: "{columns.headers[index]}" repeats an earlier '
                    "column. Remove one of the two."
                )
        self._customs = {index: _CUSTOMS[header] for index, header in rest.items() if header in _CUSTOMS}
        self._states = {index: header for index, header in rest.items() if header in _STATES}
        self._location = next((index for index, header in rest.items() if header == "location"), None)
        taken = {*self._customs, *self._states, self._location}
        self._locations = [
            index
            for index, header in rest.items()
            if index not in taken and not self._states and not _NO_LOCATION.fullmatch(header)
        ]
        remarks = _without_counts(table, self._locations)
        self._locations = [index for index in self._locations if index not in remarks]
        self._unread = [index for index in rest if index not in taken and index not in self._locations]
        if not self._locations and set(self._states.values()).isdisjoint(SELLABLE_STATES):
            raise InputError(
                f"{table.name} is Shopify's inventory export, and has no column with quantities. It needs "
                '"Available" or "On hand", or a column for each location. Export it again.'
            )

    def is_header(self, row: Row) -> bool:
        found = list(map(tidy, row.cells))
        if found != self.columns.headers and {"hs code", "location", "coo"} & set(map(fold_name, found)):
            raise InputError(
                f"{place_of([row])}: a second header row, with other columns than the first. "
                "Give all rows the same columns, or keep the files apart in one folder."
            )
        return found == self.columns.headers

    def read(self, row: Row) -> StockRow:
        found = StockRow(row, unicodedata.normalize("NFC", self.columns.text(row, "handle")))
        if row.is_damaged:
            found.fault = damage_of([row], len(self.columns.headers))
            return found
        try:
            self._identify(found)
            self._count(found)
        except RowFault as fault:
            found.fault = str(fault)
        for index, key in self._customs.items():
            if (text := row.cells[index].strip()) and not cells.is_destroyed(text):
                found.customs[key] = cells.code(text).upper()
        for index in self._unread:
            report_unread(found.losses, self.columns.headers[index] or f"#{index + 1}", row.cells[index])
        return found

    def _identify(self, found: StockRow) -> None:
        row, columns = found.row, self.columns
        values = [columns.text(row, name) for name in _OPTIONS]
        while values and not values[-1]:
            values.pop()
        found.names = tuple(columns.text(row, f"{name}_name") for name in _OPTIONS)
        found.values = tuple(values)
        found.sku = parse_cell(row, columns.fields.get("sku"), columns.headers, cells.code) or ""

    def _count(self, found: StockRow) -> None:
        row, headers = found.row, self.columns.headers

        def filled(indexes: Iterable[int]) -> dict[int, int | None]:
            return {
                each: parse_cell(row, each, headers, count) for each in indexes if row.cells[each].strip()
            }

        found.quantities = {headers[index]: quantity for index, quantity in filled(self._locations).items()}
        states = {}
        for index, quantity in filled(self._states).items():
            states[self._states[index]] = quantity
            if quantity and self._states[index] not in SELLABLE_STATES:
                report_unread(found.losses, headers[index], quantity, OTHER_STATES_REMEDY)
        if not states.keys().isdisjoint(SELLABLE_STATES):
            location = "" if self._location is None else tidy(row.cells[self._location])
            found.quantities[location] = sellable(states, location, found.losses)
