"""Backfills, migrations and rollbacks: runs with something before or after them."""

from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path

from slugify import slugify

from catalog_sync.canonical.groups import ALL_GROUPS
from catalog_sync.config.dates import parse_moment
from catalog_sync.config.file import Config
from catalog_sync.errors import AccessError, InputError
from catalog_sync.pipeline.dispatch import Dispatch
from catalog_sync.pipeline.preflight import mismatches, missing_rights, unknown_paths
from catalog_sync.pipeline.recall import require_undoable
from catalog_sync.pipeline.run import run_job
from catalog_sync.pipeline.summary import RunSummary
from catalog_sync.pipeline.workspace import Workspace
from catalog_sync.spreadsheet import write_csv
from catalog_sync.state.redirects import RedirectList
from catalog_sync.state.runs import Options, Slice
from catalog_sync.validation import did_you_mean

When = datetime | str | None


def backfill_options(
    workspace: Workspace, since: When, until: When, skus: Sequence[str], only: Sequence[str], *, force: bool
) -> Options:
    start, end = (None if each is None else _in_utc(each) for each in (since, until))
    if start and end and start >= end:
        raise InputError(f"--since ({start:%Y-%m-%d %H:%M}) must be before --until ({end:%Y-%m-%d %H:%M}).")
    for group in only:
        if group not in ALL_GROUPS:
            raise InputError(
                f'There is no field group "{group}"{did_you_mean(group, ALL_GROUPS)}. '
                f"They are: {', '.join(ALL_GROUPS)}."
            )
        if group not in workspace.job.fields:
            raise InputError(f'The job "{workspace.job_name}" does not have "{group}" in its "fields".')
    groups = tuple(group for group in ALL_GROUPS if group in only)
    wording = str([since, until, sorted(skus), groups])
    return Options(
        full=True,
        force=force,
        slice=Slice(since=start, until=end, skus=tuple(skus), only=groups, wording=wording),
    )


def _in_utc(when: datetime | str) -> datetime:
    """A time without a zone is local, by the offset that held at that time and not by today's."""
    moment = parse_moment(when, now=datetime.now()) if isinstance(when, str) else when  # noqa: DTZ005
    try:
        return moment.astimezone(UTC)
    except (ValueError, OverflowError, OSError):
        raise InputError(f'"{when}" is a day or time that does not exist.') from None


def plan_migration(config: Config, job: str, out: Path, *, force: bool) -> RunSummary:
    with Workspace(config, job) as workspace:
        warnings = _preflight(workspace, force=force)
        summary = run_job(workspace, "plan", Options(force=force, plan_file=str(out)))
    return summary.model_copy(update={"warnings": warnings})


def migrate(
    workspace: Workspace,
    plan: Path | None,
    redirects: Path | None,
    *,
    force: bool,
    dispatch: Dispatch | None = None,
) -> RunSummary:
    """`plan` is one that was saved and reviewed. Without it, the run makes its own."""
    warnings = _preflight(workspace, force=force)
    file = redirects or workspace.config.path.with_name(f"redirects-{slugify(workspace.job_name)}.csv")
    if not file.parent.is_dir():
        raise InputError(f"There is no folder {file.parent} for the redirects.")
    summary = run_job(
        workspace, "migrate", Options(force=force, plan_file=str(plan) if plan else None), dispatch=dispatch
    )
    entries = RedirectList(workspace.database, summary.run)
    write_csv(
        file,
        ("from", "to", "status", "not written because"),
        ((old, new, 301, why) for old, new, why in entries),
    )
    check = run_job(workspace, "verify", dispatch=dispatch)
    summary = summary.model_copy(
        update={
            "status": "failed" if check.differences else summary.status,
            "differences": check.differences,
            "verification": check.run,
            "redirects": summary.redirects and summary.redirects.model_copy(update={"file": str(file)}),
            "warnings": warnings,
        }
    )
    workspace.runs.record_summary(summary.run, summary.model_dump_json())
    return summary


def roll_back(workspace: Workspace, run_id: str, *, dry_run: bool) -> RunSummary:
    require_undoable(workspace, workspace.runs.get(run_id))
    return run_job(workspace, "plan" if dry_run else "rollback", Options(undoes=run_id))


def _preflight(workspace: Workspace, *, force: bool) -> list[str]:
    """Returns the warnings."""
    rights = [str(finding) for finding in missing_rights(workspace)]
    if rights and not force:
        raise AccessError(" ".join([*rights, "If the catalog needs none of them, add --force."]))
    return [*rights, *map(str, mismatches(workspace)), *map(str, unknown_paths(workspace))]
