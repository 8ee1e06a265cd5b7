"""Extract: read the source into batches."""

from collections.abc import Iterable, Iterator

from catalog_sync.canonical.reading import Extracted, Gap, Reading, Rejected
from catalog_sync.errors import InputError
from catalog_sync.pipeline.workspace import Workspace
from catalog_sync.reconcile.claims import claims_of
from catalog_sync.reconcile.rules import owned_losses
from catalog_sync.state.staging import Item, Staging

BATCH_PRODUCTS = 100
_BATCH_VARIANTS = 2000
_MOST_REASONS = 10


def extract(workspace: Workspace, run_id: str) -> None:
    # A target that cannot be reached should not cost the reading of a whole catalog first.
    workspace.target.capabilities()
    staging = workspace.staging(run_id)
    gaps: list[str] = []
    position = 0
    for number, readings in enumerate(_batches(workspace.source.read(), gaps)):
        _stage(workspace, staging, readings, number, position)
        position += len(readings)
    workspace.runs.record_gaps(run_id, gaps)
    if position and not staging.batches("read"):
        reasons = [item.notes[0] for item, _ in zip(staging.outcomes(), range(_MOST_REASONS), strict=False)]
        more = [f"And {position - len(reasons)} more."] if position > len(reasons) else []
        raise InputError("\n".join(["No product of the source can be read.", *reasons, *more]))


def _batches(readings: Iterable[Reading], gaps: list[str]) -> Iterator[list[Extracted | Rejected]]:
    batch: list[Extracted | Rejected] = []
    variants = 0
    for reading in readings:
        if isinstance(reading, Gap):
            if reading.reason not in gaps and len(gaps) < _MOST_REASONS:
                gaps.append(reading.reason)
            continue
        batch.append(reading)
        variants += len(reading.product.variants) if isinstance(reading, Extracted) else 0
        if len(batch) >= BATCH_PRODUCTS or variants >= _BATCH_VARIANTS:
            yield batch
            batch, variants = [], 0
    if batch:
        yield batch


def _stage(
    workspace: Workspace, staging: Staging, readings: list[Extracted | Rejected], number: int, start: int
) -> None:
    ids = [reading.id if isinstance(reading, Rejected) else reading.product.id for reading in readings]
    links, seen = workspace.memory.links(ids), staging.known_sources(ids)
    items, claimed = [], []
    for position, (id_, reading) in enumerate(zip(ids, readings, strict=True), start):
        # Known from the start, so that no earlier product can take this one's counterpart by its SKU.
        target_id = links[id_].target_id if id_ in links else workspace.derived_id(id_)
        label = (reading.label or id_) if isinstance(reading, Rejected) else reading.product.label
        item = Item(position, number, id_, target_id, label)
        if isinstance(reading, Rejected):
            item.fail(reading.reason)
        elif id_ in seen:
            item.fail(f'The source has the id "{id_}" twice. Only the first product with it was used.')
        else:
            item.product, item.variants = reading.product.to_json(), len(reading.product.variants)
            item.losses = owned_losses(reading.losses, workspace.job)
            claimed += [(claim, id_) for claim in claims_of(reading.product)]
        seen.add(id_)
        items.append(item)
    staging.add(items, claimed)
