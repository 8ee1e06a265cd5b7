"""What a run did, or for a plan would do."""

from collections import Counter
from datetime import datetime
from typing import TypeVar

from pydantic import BaseModel, ConfigDict

from catalog_sync.canonical import LossKind
from catalog_sync.state.database import Database
from catalog_sync.state.redirects import RedirectList
from catalog_sync.state.runs import READ_ONLY, Mode, Run, Runs, Status
from catalog_sync.state.staging import LEFT_OUT, Item, Progress, Staging

T = TypeVar("T")
_EXAMPLES = 5
_LISTED = 50
_REACHED: tuple[Progress, ...] = ("written", "settled", "done")


class _Record(BaseModel):
    model_config = ConfigDict(frozen=True, use_attribute_docstrings=True)


class ProductCounts(_Record):
    read: int = 0
    created: int = 0
    updated: int = 0
    unchanged: int = 0
    archived: int = 0
    deleted: int = 0
    skipped: int = 0
    failed: int = 0


class VariantCounts(_Record):
    read: int = 0


class RequestCounts(_Record):
    read: int = 0
    write: int = 0


class RedirectCounts(_Record):
    found: int = 0
    written: int = 0
    file: str | None = None


class ProductChange(_Record):
    product: str
    action: str
    details: list[str]


class Failure(_Record):
    product: str
    reason: str


class LostValue(_Record):
    product: str
    value: str


class LossGroup(_Record):
    kind: LossKind
    field: str
    reason: str
    remedy: str
    count: int
    values: list[LostValue]


class RunSummary(_Record):
    """The counts are whole. The lists hold the first few of each, unless all were asked for."""

    run: str
    job: str
    mode: Mode
    status: Status
    error: str | None
    products: ProductCounts
    variants: VariantCounts
    losses: int
    requests: RequestCounts
    gaps: list[str]
    """Why the source may not have been read whole. A run with gaps removes nothing."""
    changes: list[ProductChange]
    failures: list[Failure]
    loss_report: list[LossGroup]
    started_at: datetime
    finished_at: datetime | None = None
    is_incremental: bool = False
    """It read only what had changed."""
    differences: int | None = None
    """For a run that verified. A product that failed counts as one."""
    verification: str | None = None
    """The run that verified a migration."""
    redirects: RedirectCounts | None = None
    plan_file: str | None = None
    warnings: list[str] = []


def conclude(
    database: Database, run_id: str, status: Status | None = None, error: str | None = None
) -> RunSummary:
    """End a run. Without a status, its products decide."""
    runs = Runs(database)
    summary = _tally(database, runs.get(run_id), everything=False)
    runs.finish(
        run_id, status or ("failed" if summary.products.failed or summary.differences else "succeeded"), error
    )
    ended = runs.get(run_id)
    summary = summary.model_copy(
        update={"status": ended.status, "error": error, "finished_at": ended.finished_at}
    )
    runs.record_summary(run_id, summary.model_dump_json())
    return summary


def summarize(database: Database, run_id: str | None, *, everything: bool = False) -> RunSummary:
    run = Runs(database).get(run_id)
    if run.summary is None:
        return _tally(database, run, everything=everything)
    stored = RunSummary.model_validate_json(run.summary)
    if not everything or run.detail == "summary":
        return stored
    lists = ("changes", "failures") if run.detail == "changes" else ("changes", "failures", "loss_report")
    whole = _tally(database, run, everything=True)
    return stored.model_copy(update={name: getattr(whole, name) for name in lists})


def _tally(database: Database, run: Run, *, everything: bool) -> RunSummary:
    counts: Counter[str] = Counter()
    loss_counts: Counter[tuple[LossKind, str, str, str]] = Counter()
    changes: dict[str, list[ProductChange]] = {}
    failures: list[Failure] = []
    values: dict[tuple[LossKind, str, str, str], list[LostValue]] = {}

    def note(listed: list[T], entry: T, limit: int) -> None:
        if everything or len(listed) < limit:
            listed.append(entry)

    def note_losses(item: Item) -> None:
        for loss in item.losses:
            key = loss.kind, loss.field, loss.reason, loss.remedy
            loss_counts[key] += 1
            note(values.setdefault(key, []), LostValue(product=item.label, value=loss.value), _EXAMPLES)

    # A run that was cut short counts only what it got to. One that a guard stopped shows its plan.
    staging, reached = (
        Staging(database, run.id),
        () if run.mode in READ_ONLY or not run.is_planned else _REACHED,
    )
    counts["read"], counts["variants"], counts["unchanged"] = staging.totals(*reached)
    for item in staging.outcomes(eventful=True):
        if reached and item.progress not in reached:
            continue
        if item.outcome is None:
            # A finished item without an outcome holds losses that belong to no product.
            if item.progress == "done":
                note_losses(item)
            continue
        counts[item.outcome] += 1
        counts["differences"] += 0 if item.outcome in ("unchanged", "skipped") else len(item.notes)
        if item.outcome == "failed":
            note(failures, Failure(product=item.label, reason=item.notes[0]), _LISTED)
            continue
        if item.outcome != "unchanged" and item.notes != [LEFT_OUT]:
            # By action, lest many updates hide the removals that follow them.
            change = ProductChange(product=item.label, action=item.outcome, details=item.notes)
            note(changes.setdefault(item.outcome, []), change, _LISTED)
        note_losses(item)
    return RunSummary(
        run=run.id,
        job=run.job,
        mode=run.mode,
        status=run.status,
        error=run.error,
        products=ProductCounts(**{name: counts[name] for name in ProductCounts.model_fields}),
        variants=VariantCounts(read=counts["variants"]),
        losses=loss_counts.total(),
        requests=RequestCounts(read=run.reads, write=run.writes),
        gaps=list(run.extent.gaps),
        started_at=run.started_at,
        plan_file=run.options.plan_file if run.mode in ("plan", "apply") else None,
        finished_at=run.finished_at,
        is_incremental=run.extent.read_at is not None and not run.extent.is_whole,
        differences=counts["differences"] if run.mode == "verify" else None,
        redirects=_redirects(database, run) if run.mode == "migrate" else None,
        changes=[change for listed in changes.values() for change in listed],
        failures=failures,
        loss_report=[
            LossGroup(
                kind=key[0], field=key[1], reason=key[2], remedy=key[3], count=count, values=values[key]
            )
            # What buyers would notice comes first, and then the commonest.
            for key, count in sorted(loss_counts.most_common(), key=lambda each: each[0][0] != "obstructed")
        ],
    )


def _redirects(database: Database, run: Run) -> RedirectCounts:
    found, missing = RedirectList(database, run.id).counts()
    return RedirectCounts(found=found, written=found - missing)
