"""Give products the stock of an inventory export that lies beside their file."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from catalog_sync.adapters.files.spool import Spool
from catalog_sync.adapters.files.table import Table, place_of
from catalog_sync.adapters.shopify.decode import NAMESPACE
from catalog_sync.adapters.shopify.inventory_file import (
    StockRow,
    losses_of,
    stock_of,
    stock_rows,
    with_skus_filled_in,
)
from catalog_sync.adapters.shopify.row_cells import RowFault
from catalog_sync.canonical import LossKind, Product, Variant
from catalog_sync.canonical.identity import fold_name
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.reading import CatalogLoss, Extracted, Reading, Rejected

Matches = dict[str, list[StockRow]]
"""By variant id."""
_NO_OPTIONS = ("default title",)


def with_inventory(readings: Iterable[Reading], tables: Sequence[Table]) -> Iterator[Reading]:
    """Match each row to a variant of the product with its handle, or else to the one variant with its SKU.

    The second helps where a handle changed between the two exports. Rows that match nothing are reported.
    """
    with (
        Spool[StockRow]() as by_handle,
        Spool[StockRow]() as strays,
        Spool[tuple[Extracted, Matches]]() as waiting,
        Spool[str]() as holders,
    ):
        for each in stock_rows(tables):
            by_handle.add(fold_name(each.handle), each)
        seen = set()
        for reading in readings:
            if isinstance(reading, Rejected):
                seen.add(fold_name(reading.label or reading.id))
            if not isinstance(reading, Extracted):
                yield reading
                continue
            handle = fold_name(reading.product.key or "")
            seen.add(handle)
            matches, rest = _match(reading.product, by_handle.get(handle) if handle else [])
            _add_by_sku(strays, rest)
            if skus := [each.sku for each in reading.product.variants if each.sku and each.id not in matches]:
                waiting.add("", (reading, matches))
                for sku in skus:
                    holders.add(sku, reading.product.id)
            else:
                yield _stocked(reading, matches)
        _add_by_sku(
            strays,
            (each for each in by_handle.values() if not each.handle or fold_name(each.handle) not in seen),
        )

        def found_by(sku: str | None) -> list[StockRow]:
            rows = strays.get(sku) if sku and len(holders.get(sku)) == 1 else []
            return rows if len({(each.handle, each.values) for each in rows}) == 1 else []

        for reading, matches in waiting.values():
            by_sku = {
                each.id: found_by(each.sku) for each in reading.product.variants if each.id not in matches
            }
            yield _stocked(reading, matches | by_sku)
        for sku, rows in strays.groups():
            yield from () if found_by(sku) else _unmatched(rows)


def _add_by_sku(spool: Spool[StockRow], rows: Iterable[StockRow]) -> None:
    for each in rows:
        spool.add(each.sku, each)


def _match(product: Product, rows: Sequence[StockRow]) -> tuple[Matches, list[StockRow]]:
    """Stock belongs to the SKU, so that decides before the option values do."""
    by_sku: dict[str | None, list[Variant]] = defaultdict(list)
    by_values: dict[tuple[str, ...], list[Variant]] = defaultdict(list)
    for variant in product.variants:
        by_sku[variant.sku].append(variant)
        by_values[_values(product, variant)].append(variant)
    matches: Matches = defaultdict(list)
    rest, listed = list[StockRow](), {each.sku for each in rows if each.sku}
    for row in with_skus_filled_in(rows):
        if row.row.is_damaged:
            # It may be any variant's, so none of the product's counts can be trusted.
            found = list(product.variants[:1])
        elif len(found := by_sku.get(row.sku, [])) != 1:
            same_values = by_values.get(tuple(map(fold_name, row.values)) or _NO_OPTIONS, [])
            found = [each for each in same_values if each.sku == row.sku or each.sku not in listed]
        (matches[found[0].id] if len(found) == 1 else rest).append(row)
    return dict(matches), rest


def _values(product: Product, variant: Variant) -> tuple[str, ...]:
    return tuple(fold_name(variant.options.get(each.key, "")) for each in product.options) or _NO_OPTIONS


def _stocked(reading: Extracted, matches: Mapping[str, Sequence[StockRow]]) -> Reading:
    product = reading.product
    try:
        stocked = product.map_variants(lambda variant: _variant(variant, matches.get(variant.id, ())))
    except RowFault as fault:
        place = f'{place_of([fault.row])} (handle "{product.label}")'
        is_hidden = any(entry.level == "hidden" for entry in product.visibility)
        is_off_sale = product.status != "active" or is_hidden
        return Rejected(product.id, f"{place}: {fault}.", product.label, is_off_sale=is_off_sale)
    losses = losses_of([each for rows in matches.values() for each in rows])
    return replace(reading, product=stocked, losses=[*reading.losses, *losses])


def _variant(variant: Variant, rows: Sequence[StockRow]) -> Variant:
    if stock := stock_of(rows):
        variant = variant.but(stock=stock)
    if customs := {key: text for each in rows for key, text in each.customs.items()}:
        own = customs | variant.extensions.get(NAMESPACE, {})
        variant = variant.but(extensions={**variant.extensions, NAMESPACE: own})
    return variant


def _unmatched(rows: Sequence[StockRow]) -> Iterator[CatalogLoss]:
    by_label: dict[str, list[StockRow]] = defaultdict(list)
    for each in rows:
        by_label[each.label].append(each)
    for label, own in by_label.items():
        losses, place = Losses(), place_of([each.row for each in own])
        counts = [f"{name or 'in stock'}: {n}" for each in own for name, n in each.quantities.items() if n]
        value = f"{own[0].fault or ', '.join(counts) or 'none in stock'} ({place})"
        reason = "these rows of the inventory export match no variant of the product file"
        losses.add(LossKind.UNREADABLE, "stock", value, reason, "Export both files again, at the same time.")
        yield CatalogLoss(label, losses[0])
