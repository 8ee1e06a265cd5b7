"""Writing batches through the sync API, so that a bad product fails alone."""

import logging
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from catalog_sync.adapters.shopware.client import Client, Fault
from catalog_sync.adapters.shopware.decode import decode_stored
from catalog_sync.adapters.shopware.encode import NOTHING_SHOWN, Encoded, Lookups, encode
from catalog_sync.adapters.shopware.gallery import stored_files
from catalog_sync.adapters.shopware.particulars import cross_sold
from catalog_sync.adapters.shopware.reader import Reader
from catalog_sync.adapters.shopware.rows import ProductRow
from catalog_sync.adapters.shopware.seo_urls import changed_paths
from catalog_sync.adapters.shopware.shared import settings
from catalog_sync.adapters.shopware.shop import TABLES
from catalog_sync.adapters.shopware.uploads import Uploads
from catalog_sync.adapters.shopware.writes import Request, Writes
from catalog_sync.canonical import LossKind, Media, Product, Variant
from catalog_sync.canonical.change import Change, Create, Delete, Outcome, Outdated, Refused, Update, Written
from catalog_sync.canonical.identity import fold_sku
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.presentation import Presentation
from catalog_sync.errors import OutcomeUnknown, Refusal

log = logging.getLogger(__name__)

_ROWS_PER_REQUEST = 300
"""Larger requests are no faster, and come nearer to PHP's limits of time and memory."""
_NUMBER_TAKEN = "CONTENT__DUPLICATE_PRODUCT_NUMBER"

Batch = Mapping[int, Change]
"""Changes by their place in the caller's list."""


class Writer:
    def __init__(self, client: Client, reader: Reader, concurrency: int) -> None:
        self._client, self._reader = client, reader
        self._uploads = Uploads(client, reader, concurrency)

    def write(self, changes: Sequence[Change]) -> list[Outcome]:
        outcomes: dict[int, Outcome] = {}
        for batch in _batches(changes):
            outcomes |= self._attempt(batch)
        return [outcomes[index] for index in range(len(changes))]

    def _attempt(self, batch: Batch) -> dict[int, Outcome]:
        """Every attempt starts from a fresh read, so nothing that may have succeeded is repeated blindly."""
        if not batch:
            return {}
        try:
            ids = [_subject(change).id for change in batch.values()]
            stored = {row.id: row for row in self._reader.stored_families(ids)}
            outcomes: dict[int, Outcome] = {
                index: outcome
                for index, change in batch.items()
                if (outcome := self._overtaken(change, stored.get(_subject(change).id)))
            }
        except Refusal as refusal:
            if len(batch) == 1:
                return dict.fromkeys(batch, Refused(str(refusal)))
            return {index: self._attempt({index: change})[index] for index, change in batch.items()}
        due = {index: change for index, change in batch.items() if index not in outcomes}
        try:
            lookups = self._look_up(
                [change for change in due.values() if not isinstance(change, Delete)], stored
            )
            encoded = {index: self._encode(change, stored, lookups) for index, change in due.items()}
            request = Request([item.writes for item in encoded.values()])
            faults = self._send(request)
        except OutcomeUnknown as doubt:
            return outcomes | dict.fromkeys(due, Outdated(str(doubt)))
        if faults:
            return outcomes | self._isolate(due, request, faults)
        return outcomes | {index: self._written(due[index], encoded[index], lookups) for index in due}

    def _overtaken(self, change: Change, stored: ProductRow | None) -> Outcome | None:
        if isinstance(change, Delete) and stored is None:
            return Written(change.current.id)
        assumed = None if isinstance(change, Create) else change.current
        if assumed == (stored and decode_stored(stored, self._reader.shop)):
            return None
        return Outdated("the product keeps changing in the shop")

    def _look_up(self, changes: Sequence[Create | Update], stored: Mapping[str, ProductRow]) -> Lookups:
        shop = self._reader.shop
        media: list[Media] = []
        paths: set[str] = set()
        numbers: set[str] = set()
        # A deleted row leaves its URLs behind, and our ids bring it back under the same one.
        new_rows: set[str] = set()
        for change in changes:
            known = stored_files(stored.get(change.wanted.id), shop)
            for wanted, current in _pairs(change):
                media += [file for file in wanted.media if file.key not in known]
                changed = changed_paths(wanted, current, shop)
                paths.update(filter(None, changed.values()))
                if changed and current is NOTHING_SHOWN:
                    new_rows.add(wanted.id)
                numbers.update(cross_sold(settings(wanted)))
        product_ids = {fold_sku(row.product_number or ""): row.id for row in self._reader.numbered(numbers)}
        return Lookups(self._uploads.provide(media), self._reader.seo_urls(paths, new_rows), product_ids)

    def _encode(self, change: Change, stored: Mapping[str, ProductRow], lookups: Lookups) -> Encoded:
        if isinstance(change, Delete):
            writes = Writes()
            writes.delete("product", id=change.current.id)
            return Encoded(writes, {}, Losses())
        shop, row = self._reader.shop, stored.get(change.wanted.id)
        own = replace(lookups, files={**lookups.files, **stored_files(row, shop)})
        return encode(change.wanted, change.current if isinstance(change, Update) else None, row, shop, own)

    def _send(self, request: Request) -> list[Fault]:
        if not request.body:
            return []
        try:
            return self._client.sync(request.body)
        finally:
            # Even after a failure, since the shop may have committed before it failed.
            shared = request.shared_ids()
            for entity in (entity for entity in TABLES if entity in shared):
                self._reader.refresh(entity, shared[entity])

    def _isolate(self, batch: Batch, request: Request, faults: Sequence[Fault]) -> dict[int, Outcome]:
        if contention := next((fault for fault in faults if fault.is_contention), None):
            return dict.fromkeys(batch, Outdated(contention.detail))
        indexes = list(batch)
        blamed = defaultdict(list)
        for fault in faults:
            owners = {0} if len(batch) == 1 else request.owners(fault.pointer)
            # A shared row is made of several products' texts, and may be sound without one of them.
            if len(owners) == 1:
                blamed[indexes[min(owners)]].append(fault)
        if blamed:
            rest = {index: change for index, change in batch.items() if index not in blamed}
            return {index: _refusal(found) for index, found in blamed.items()} | self._attempt(rest)
        log.debug("Splitting a batch of %d: %s", len(batch), faults[0].detail)
        first, second = indexes[: len(indexes) // 2], indexes[len(indexes) // 2 :]
        return self._attempt({index: batch[index] for index in first}) | self._attempt(
            {index: batch[index] for index in second}
        )

    def _written(self, change: Change, encoded: Encoded, lookups: Lookups) -> Written:
        waiting = False
        for wanted, _ in () if isinstance(change, Delete) else _pairs(change):
            waiting |= any(
                fold_sku(number) not in lookups.product_ids for number in cross_sold(settings(wanted))
            )
            for file in wanted.media:
                if failure := self._uploads.failures.get(file.key):
                    encoded.losses.add(LossKind.UNSUPPORTED, "media", file.url, *failure)
        moved = {proposed: given for proposed, given in encoded.row_ids.items() if proposed != given}
        return Written(_subject(change).id, moved, tuple(encoded.losses), bool(encoded.writes), waiting)


def _subject(change: Change) -> Product:
    return change.current if isinstance(change, Delete) else change.wanted


def _pairs(change: Create | Update) -> Iterator[tuple[Product | Variant, Presentation]]:
    current = change.current if isinstance(change, Update) else None
    variants = {variant.id: variant for variant in current.variants} if current else {}
    yield change.wanted, current or NOTHING_SHOWN
    for variant in change.wanted.variants:
        yield variant, variants.get(variant.id, NOTHING_SHOWN)


def _batches(changes: Sequence[Change]) -> Iterator[Batch]:
    """A family is never split, so that it is written whole or not at all."""
    batch: dict[int, Change] = {}
    size = 0
    for index, change in enumerate(changes):
        rows = 1 + len(_subject(change).variants)
        if batch and size + rows > _ROWS_PER_REQUEST:
            yield batch
            batch, size = {}, 0
        batch[index], size = change, size + rows
    yield batch


def _refusal(faults: Sequence[Fault]) -> Refused:
    def describe(fault: Fault) -> str:
        field = fault.pointer.split("/", 3)[3:]
        return f"{field[0]}: {fault.detail}" if field else fault.detail

    reasons = list(dict.fromkeys(map(describe, faults)))[:3]
    is_taken = faults[0].code == _NUMBER_TAKEN
    return Refused(f"Shopware refused it: {' '.join(reasons)}", waiting=is_taken, should_yield=is_taken)
