"""How much of its source a run reads, and moving the cursor once that is safely written."""

from datetime import UTC, datetime, timedelta

from catalog_sync.adapters.contract import LiveSource
from catalog_sync.errors import InputError
from catalog_sync.pipeline.workspace import Workspace
from catalog_sync.reconcile.claims import sku_claim
from catalog_sync.state.cursors import Cursor
from catalog_sync.state.runs import Extent, Run

_CHEAP_TO_LIST = 2500
_LIST_EVERY = timedelta(hours=1)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def choose_extent(workspace: Workspace, run: Run) -> tuple[Extent, set[str]]:
    """With the ids to read, unless it is whole."""
    source, job = workspace.source, workspace.job
    if not isinstance(source, LiveSource):
        return Extent(is_whole=True), set()
    now, cursor = source.clock(), workspace.cursors.get(workspace.setup)
    whole = Extent(is_whole=True, is_listed=True, read_at=now), set[str]()
    if cursor is None:
        return whole
    if run.mode == "backfill":
        ids = _slice_ids(workspace, run, source, cursor)
        return whole if ids is None else (Extent(), ids)
    is_routine = run.mode in ("plan", "sync") and not (run.options.full or run.options.plan_file)
    if not is_routine or now - cursor.whole_at >= job.full_every or now < cursor.read_at - job.overlap:
        return whole
    ids = {*source.changed(cursor.read_at - job.overlap), *workspace.cursors.due(run.started_at)}
    is_listed = now - cursor.listed_at >= _list_every(workspace)
    if is_listed:
        # What the list lacks is asked for once more, and is taken for deleted only if it does not come.
        ids |= set(workspace.memory.origins_on_sale()).difference(source.ids())
    return Extent(is_listed=is_listed, read_at=now), ids


def changed_in_window(workspace: Workspace, run: Run) -> set[str] | None:
    """`None` for a run that has no window."""
    part, source = run.options.slice, workspace.source
    if part.since is None and part.until is None:
        return None
    if not isinstance(source, LiveSource):
        raise InputError(
            f'"{workspace.job.source}" is a file, which does not say when its products changed. '
            "Leave out --since and --until."
        )
    return set(source.changed(part.since or _EPOCH, part.until))


def advance_cursor(workspace: Workspace, run: Run) -> None:
    extent = run.extent
    if extent.read_at is None or extent.gaps or run.mode == "backfill":
        return
    now, setup = extent.read_at, workspace.setup
    last = workspace.cursors.get(setup)
    if extent.is_whole:
        workspace.cursors.advance(Cursor(setup, now, now, now), run)
    elif last:
        listed_at = now if extent.is_listed else last.listed_at
        workspace.cursors.advance(Cursor(setup, now, listed_at, last.whole_at), run)


def _list_every(workspace: Workspace) -> timedelta:
    if workspace.job.check_deletions_every is not None:
        return workspace.job.check_deletions_every
    return timedelta() if workspace.memory.count_on_sale() <= _CHEAP_TO_LIST else _LIST_EVERY


def _slice_ids(workspace: Workspace, run: Run, source: LiveSource, cursor: Cursor) -> set[str] | None:
    """`None` if only a whole read can tell."""
    if (ids := changed_in_window(workspace, run)) is not None:
        return ids
    wanted = {sku_claim(sku) for sku in run.options.slice.skus}
    holders = workspace.claims(run).last_holders(wanted)
    if not wanted or holders.keys() != wanted:
        return None
    # A SKU may have moved on since, to a product that has changed by getting it.
    return set(source.changed(cursor.read_at - workspace.job.overlap)).union(*holders.values())
