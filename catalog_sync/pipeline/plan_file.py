"""A saved plan: a header line, one line a batch, and an end line that counts them."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ValidationError

from catalog_sync.canonical import Product
from catalog_sync.errors import InputError
from catalog_sync.pipeline.desk import Desk, step_of
from catalog_sync.pipeline.workspace import Workspace
from catalog_sync.reconcile.merge import digest
from catalog_sync.reconcile.step import Step
from catalog_sync.state.claims import Claim
from catalog_sync.state.runs import Extent
from catalog_sync.state.staging import Item
from catalog_sync.textfile import open_text, replace_atomically

VERSION = 2
_STALE = "It changed in the target since the plan was made. Plan again."


class Header(BaseModel):
    format: Literal["catalog-sync-plan"]
    version: int
    job: str
    setup: str
    extent: Extent


class _Batch(BaseModel):
    items: list[Item]
    claims: list[Claim]


def save_plan(workspace: Workspace, run_id: str) -> None:
    run, staging = workspace.runs.get(run_id), workspace.staging(run_id)
    extent = run.extent.model_copy(update={"as_of": run.now})
    header = Header(
        format="catalog-sync-plan", version=VERSION, job=run.job, setup=workspace.setup, extent=extent
    )
    numbers, check = staging.batches(), ""
    with replace_atomically(Path(run.options.plan_file or "")) as file:
        file.write(header.model_dump_json() + "\n")
        for number in numbers:
            items = staging.batch(number)
            claims = list(workspace.claims(run).of({item.origin_id for item in items if item.product}))
            line = _Batch(items=items, claims=claims).model_dump_json()
            check = digest([check, line])
            file.write(line + "\n")
        file.write(json.dumps({"end": len(numbers), "check": check}) + "\n")


def read_header(path: Path) -> Header:
    with open_text(path, declarable=False) as file:
        line = file.readline()
    try:
        header = Header.model_validate_json(line)
    except ValidationError:
        header = None
    version = header.version if header else _version(line)
    if version > VERSION:
        raise InputError(
            f"{path.name} has format version {version}, and this release reads version {VERSION}. "
            "Upgrade catalog-sync."
        )
    if header is None:
        raise InputError(f"{path.name} is not a plan. `catalog-sync plan JOB --out FILE` writes one.")
    return header


def open_plan(workspace: Workspace, run_id: str) -> None:
    run, staging = workspace.runs.get(run_id), workspace.staging(run_id)
    path = Path(run.options.plan_file or "")
    header = read_header(path)
    if header.setup != workspace.setup:
        raise InputError(
            f'The job "{run.job}" or its connections changed since {path.name} was made. Plan again.'
        )
    workspace.runs.record_extent(run_id, header.extent)
    for number, batch in enumerate(_batches(path)):
        staging.put(number, batch.items)
        workspace.claims(run).add(batch.claims)


def recheck(workspace: Workspace, run_id: str, batch: int) -> None:
    """Refuse what is no longer as the plan found it, unless it already is as the plan wants it."""
    staging = workspace.staging(run_id)
    items = staging.batch(batch, "planned")
    desk = Desk(workspace, run_id, items)
    desk.match()
    is_older = read_header(Path(desk.run.options.plan_file or "")).version < VERSION
    desk.cases = [case for case in desk.cases if not _is_as_seen(case.current, step_of(case.item), is_older)]
    for item, step in desk.plan():
        if step.change is None:
            item.outcome, item.step, item.notes, item.moves = "unchanged", step.to_json(), [], []
        elif step_of(item).change is None:
            # The plan has nothing for it. The next sync will.
            item.progress, item.due_at = "done", desk.run.started_at
        else:
            item.fail(_STALE)
    staging.save(items)


def _is_as_seen(current: Product | None, step: Step, is_older: bool) -> bool:
    """An older release read fewer fields of a product, so only those that its plan states can be compared."""
    if digest(current) == step.seen:
        return True
    if not (is_older and current and step.current):
        return False
    return _is_part_of(*(each.model_dump(exclude_unset=True) for each in (step.current, current)))


def _is_part_of(part: object, whole: object) -> bool:
    if isinstance(part, dict) and isinstance(whole, dict):
        return all(_is_part_of(value, whole.get(key)) for key, value in part.items())
    if isinstance(part, tuple) and isinstance(whole, tuple):
        return len(part) == len(whole) and all(map(_is_part_of, part, whole))
    return part == whole


def _batches(path: Path) -> Iterator[_Batch]:
    check = ""
    with open_text(path, declarable=False) as file:
        file.readline()
        for count, line in enumerate(filter(None, map(str.strip, file))):
            if line == json.dumps({"end": count, "check": check}):
                return
            try:
                yield _Batch.model_validate_json(line)
            except ValidationError:
                break
            check = digest([check, line])
    raise InputError(f"{path.name} is cut short, or was edited. Plan again.")


def _version(line: str) -> int:
    try:
        header = json.loads(line)
        return int(header["version"]) if header["format"] == "catalog-sync-plan" else 0
    except (ValueError, LookupError, TypeError, RecursionError):
        return 0
