"""Extract: read the source, or what has changed in it, into batches."""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import count, islice

from catalog_sync.adapters.contract import FileSource, LiveSource
from catalog_sync.canonical import Product, Variant
from catalog_sync.canonical.reading import (
    CatalogLoss,
    Extracted,
    Gap,
    Reading,
    Rejected,
    Scope,
    Skimmed,
    Skipped,
)
from catalog_sync.config.job import Job
from catalog_sync.errors import ConfigError, InputError
from catalog_sync.pipeline.extent import changed_in_window, choose_extent
from catalog_sync.pipeline.sieve import fingerprint, may_seal, sieve
from catalog_sync.pipeline.workspace import Workspace, heed_stop
from catalog_sync.reconcile.claims import claims_of, sku_claim
from catalog_sync.reconcile.public_channel import ChannelCheck
from catalog_sync.reconcile.rules import owned_losses
from catalog_sync.state.database import chunked
from catalog_sync.state.runs import Run
from catalog_sync.state.staging import Item, Staging

log = logging.getLogger(__name__)

BATCH_PRODUCTS = 100
_BATCH_VARIANTS = 2000
_MOST_REASONS = 10
_Entry = tuple[Extracted | Rejected, str | None]
"""With its text, if it went through the sieve."""


@dataclass
class _Remarks:
    """What a source says about the catalog as a whole."""

    gaps: list[str] = field(default_factory=list)
    losses: list[CatalogLoss] = field(default_factory=list)
    scope: Scope | None = None

    def note(self, reading: Gap | CatalogLoss | Scope) -> None:
        if isinstance(reading, CatalogLoss):
            self.losses.append(reading)
        elif isinstance(reading, Scope):
            self.scope = reading
        elif reading.reason not in self.gaps and len(self.gaps) < _MOST_REASONS:
            self.gaps.append(reading.reason)


def extract(workspace: Workspace, run_id: str) -> None:
    run, staging = workspace.runs.get(run_id), workspace.staging(run_id)
    extent, ids = choose_extent(workspace, run)
    job = workspace.job_of(run)
    # This also asks the target first: one that cannot be reached should not cost a whole catalog's read.
    channels = ChannelCheck(job, workspace.target.capabilities()) if extent.is_whole else None
    selection = _Selection(run, changed_in_window(workspace, run) if extent.is_whole else set(ids))
    remarks, numbers, done = _Remarks(), count(), 0
    readings = workspace.source.read() if extent.is_whole else _some(workspace, run, ids)
    for batch in _batches(_without_unchanged(workspace, run, readings, numbers), remarks):
        heed_stop()
        staging.put(next(numbers), _items(workspace, run, batch, selection))
        for reading, _ in batch:
            if channels and isinstance(reading, Extracted):
                channels.note(reading.product)
        done += len(batch)
        log.info("extract, %d so far", done, extra={"stage": "extract", "done": done, "total": None})
    scope = remarks.scope
    if scope and set(scope.fields).isdisjoint(job.fields):
        raise InputError(f"The run syncs no {' or '.join(scope.fields)}. {scope.reason}")
    found = {"gaps": tuple(remarks.gaps), "fields": scope and scope.fields}
    workspace.runs.record_extent(run_id, extent.model_copy(update=found))
    if extent.is_whole and done:
        _require_some_readable(staging, done)
    # Products that were passed over as unchanged may have the channel.
    if channels and channels.fault and not scope and done >= staging.totals()[0]:
        raise ConfigError(channels.fault)
    selection.require_all_met()
    if run.mode != "backfill" and (items := _catalog_items(remarks.losses, job)):
        staging.put(next(numbers), items)


def _without_unchanged(
    workspace: Workspace, run: Run, readings: Iterable[Reading], numbers: Iterator[int]
) -> Iterable[Reading | Skimmed]:
    is_routine = run.mode in ("plan", "sync") and not (run.options.full or run.options.plan_file)
    if not (is_routine and may_seal(workspace)):
        return readings
    skim = workspace.source.skim if isinstance(workspace.source, FileSource) else None
    return sieve(workspace, run, skim() if skim else readings, numbers)


def _require_some_readable(staging: Staging, total: int) -> None:
    if all(item.outcome == "failed" for item in staging.outcomes()):
        reasons = [item.notes[0] for item in islice(staging.outcomes(), _MOST_REASONS)]
        more = [f"And {total - len(reasons)} more."] if total > len(reasons) else []
        raise InputError("\n".join(["No product of the source can be read.", *reasons, *more]))


def _catalog_items(found: Iterable[CatalogLoss], job: Job) -> list[Item]:
    """Stage the losses that belong to no product, as items that have no outcome and need no work."""
    return [
        Item("", "", each.label, is_read=False, progress="done", losses=[each.loss])
        for each in found
        if owned_losses([each.loss], job)
    ]


class _Selection:
    """Tells the products that a backfill is for from those that it reads only to know their SKUs."""

    def __init__(self, run: Run, ids: set[str] | None) -> None:
        self._ids = ids if run.mode == "backfill" else None
        self._skus = {sku_claim(sku): sku for sku in run.options.slice.skus}
        self._unmet = {} if run.options.slice.since or run.options.slice.until else dict(self._skus)

    def has(self, id_: str, product: Product | None) -> bool:
        met = self._skus.keys() & claims_of(product) if product and self._skus else set()
        for claim in met:
            self._unmet.pop(claim, None)
        return (self._ids is None or id_ in self._ids) and (bool(met) or not self._skus)

    def require_all_met(self) -> None:
        if self._unmet:
            names = ", ".join(f'"{sku}"' for sku in self._unmet.values())
            raise InputError(f"No product that could be read from the source has the SKU {names}.")


def _some(workspace: Workspace, run: Run, ids: set[str]) -> Iterator[Reading]:
    """These products, and then those that last had one of their SKUs or keys, and may have given it up."""
    source, book, rivals = workspace.source, workspace.claims(run), set[str]()
    assert isinstance(source, LiveSource)
    for chunk in chunked(sorted(ids)):
        readings = list(source.read_only(chunk))
        products = (reading.product for reading in readings if isinstance(reading, Extracted))
        rivals.update(*book.last_holders({claim for each in products for claim in claims_of(each)}).values())
        yield from readings
    for chunk in chunked(sorted(rivals - ids)):
        yield from source.read_only(chunk)
    workspace.staging(run.id).record_asked(ids | rivals)


def _batches(readings: Iterable[Reading | Skimmed], remarks: _Remarks) -> Iterator[list[_Entry]]:
    batch: list[_Entry] = []
    variants = 0
    for given in readings:
        for reading in given.read() if isinstance(given, Skimmed) else [given]:
            if isinstance(reading, Extracted | Rejected):
                batch.append((reading, given.text if isinstance(given, Skimmed) else None))
                variants += len(reading.product.variants) if isinstance(reading, Extracted) else 0
            else:
                remarks.note(reading)
        if len(batch) >= BATCH_PRODUCTS or variants >= _BATCH_VARIANTS:
            yield batch
            batch, variants = [], 0
    if batch:
        yield batch


def _items(workspace: Workspace, run: Run, batch: list[_Entry], selection: _Selection) -> list[Item]:
    ids = [reading.id if isinstance(reading, Rejected) else reading.product.id for reading, _ in batch]
    seen, job = workspace.staging(run.id).known_origins(ids), workspace.job_of(run)
    items = []
    for id_, (reading, text) in zip(ids, batch, strict=True):
        product = reading.product if isinstance(reading, Extracted) else None
        label = (reading.label or id_) if isinstance(reading, Rejected) else reading.product.label
        is_wanted = selection.has(id_, product)
        item = Item(id_, id_, label, is_read=is_wanted, is_bystander=not is_wanted)
        if isinstance(reading, Skipped):
            item.skip(reading.reason)
            item.is_excluded = reading.withdraws
        elif isinstance(reading, Rejected):
            item.fail(reading.reason)
            workspace.claims(run).add((sku_claim(sku), id_, id_) for sku in reading.skus)
            if reading.is_off_sale:
                item.product = Product(id=id_, status="draft", variants=(Variant(id=id_),)).to_json()
        elif id_ in seen:
            item.fail(f'The source has the id "{id_}" twice. Only the first product with it was used.')
        else:
            item.product, item.variants = text or reading.product.to_json(), len(reading.product.variants)
            item.losses = owned_losses(reading.losses, job)
            item.fingerprint = text and fingerprint(text)
        # Even one that failed is transformed, so as to keep its counterpart from being taken.
        item.progress = "read"
        # A file may delete a product, and then give it anew.
        seen.update(() if isinstance(reading, Skipped) else [id_])
        items.append(item)
    return items
