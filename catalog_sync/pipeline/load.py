"""Load: write a batch's plan to the target."""

import random
import time
from collections.abc import Iterator

from catalog_sync.canonical.change import Outcome, Outdated, Refused, Update, Written
from catalog_sync.canonical.memory import Link, Undo
from catalog_sync.pipeline.desk import Desk, Work, image_of, step_of
from catalog_sync.pipeline.workspace import Workspace
from catalog_sync.reconcile.baseline import announcing, with_parked_values
from catalog_sync.reconcile.claims import Claims, claims_about
from catalog_sync.reconcile.holders import names_left, with_names_set_aside
from catalog_sync.reconcile.match import inherited
from catalog_sync.reconcile.numbering import park_skus
from catalog_sync.reconcile.step import Step
from catalog_sync.state.runs import Run
from catalog_sync.state.staging import Item

_ATTEMPTS = 8


def load(workspace: Workspace, run_id: str, batch: int) -> None:
    """Items that wait for another product are left `waiting`. A second call plans and writes those anew."""
    run, staging = workspace.runs.get(run_id), workspace.staging(run_id)
    items = staging.batch(batch, "planned", "waiting")
    may_wait = all(item.progress == "planned" for item in items)
    work: Work = [(item, step_of(item)) for item in items]
    try:
        work = _without_takers(workspace, run, work) if may_wait else work
        for attempt in range(_ATTEMPTS):
            if attempt or not may_wait:
                _pause(attempt)
                desk = Desk(workspace, run_id, [item for item, _ in work])
                # A backfill that resumes may have created a product without hearing its id.
                if run.mode == "backfill":
                    desk.match()
                work = desk.plan()
            _write_ahead(workspace, run, work)
            work = _write(workspace, run, work, attempt, may_wait=may_wait)
            if not work:
                break
    finally:
        staging.save(items)


def _without_takers(workspace: Workspace, run: Run, work: Work) -> Work:
    """Put off the products that take a SKU or a name over from another, so that the other goes first.

    One that others wait for in turn sets aside what they need. Products that only exchange SKUs are sent
    at once, since a target may do that in one step, and give way only if it refuses them.
    """
    if not any(step.needs for _, step in work):
        return work
    needs = workspace.claims(run).needs()
    takers = workspace.staging(run.id).find({source_id for source_id, _, _ in needs}, ())
    in_need, needed = {item.target_id for item in takers}, {target_id for _, target_id, _ in needs}
    due, giving_way = [], []
    for item, step in work:
        is_in_a_chain = item.target_id in needed or not in_need.isdisjoint(step.needs)
        if not step.needs or (is_in_a_chain and "name" not in step.needs.values()):
            due.append((item, step))
        else:
            item.progress = "waiting"
            giving_way += [(item, step)] if item.target_id in needed else []
    _write_ahead(workspace, run, giving_way)
    _make_way(workspace, run, giving_way)
    return due


def _write_ahead(workspace: Workspace, run: Run, work: Work) -> None:
    """Store all that a later run needs to finish or undo these writes, should this one die in them."""
    due = [(item, step) for item, step in work if step.change]
    if not due or run.mode == "rollback":
        return
    memory = workspace.memory
    links = memory.links([item.source_id for item, _ in due])
    baselines = memory.baselines([step.link.target_id for _, step in due if step.current])
    formers = memory.linked([step.link.target_id for _, step in due if step.current])
    for item, step in due:
        link, baseline = links.get(item.source_id), baselines.get(step.link.target_id)
        if link is None or link.target_id != step.link.target_id:
            former = formers.get(step.link.target_id)
            link = inherited(former) if former else Link(target_id=step.link.target_id)
        first = (
            image_of(item)
            if item.undo
            else Undo(before=step.current, after=None, link=link, baseline=baseline)
        )
        item.undo = first.but(after=step.wanted).to_json()
    workspace.staging(run.id).save([item for item, _ in due])
    workspace.pending_stock.save(
        {claim: held for _, step in due for claim, held in step.pending_stock.items()}
    )
    # Whether it is archived changes only once that is so.
    was_archived = {id_ for id_, link in links.items() if link.archived}
    memory.save_links(
        {item.ids: step.link.but(archived=item.source_id in was_archived) for item, step in due}
    )
    memory.save_baselines(
        {
            step.link.target_id: announcing(step.baseline, baselines.get(step.link.target_id), step.current)
            for _, step in due
            if step.baseline
        }
    )


def _write(workspace: Workspace, run: Run, work: Work, attempt: int, *, may_wait: bool) -> Work:
    """Returns what needs a new plan."""
    outdated, blocked = [], []
    links: dict[tuple[str, str], Link | None] = {}
    is_first = may_wait and not attempt
    for item, step, outcome in _outcomes(workspace, work, attempt):
        if isinstance(outcome, Outdated) and attempt < _ATTEMPTS - 1:
            outdated.append((item, step))
        elif isinstance(outcome, Refused) and outcome.waiting and may_wait:
            item.progress = "waiting"
            blocked += [(item, step)] if outcome.should_yield else []
        elif not isinstance(outcome, Written):
            item.fail(outcome.reason)
            if item.variants_off_sale and step.action == "updated" and attempt < _ATTEMPTS - 1:
                # Its next plan only takes them off sale.
                item.progress = "planned"
                outdated.append((item, step))
            if isinstance(outcome, Refused) and step.current is None:
                links[item.ids] = None
        elif step.action == "skipped":
            item.progress, item.outcome = "done", "skipped"
        elif link := record_write(item, step, outcome, is_first=is_first, may_wait=may_wait):
            links[item.ids] = link
    workspace.memory.save_links(links)
    # The baselines of products that the target refused, or gave ids of its own.
    workspace.memory.save_baselines(
        {
            step.link.target_id: None
            for item, step in work
            if item.ids in links and (links[item.ids] is None or item.target_id != step.link.target_id)
        }
    )
    # A new product that waits was written only in part, and what it lacks is no one's edit.
    workspace.memory.save_baselines(
        {
            item.target_id: step.baseline.but(is_tentative=True)
            for item, step in work
            if item.progress == "waiting" and item.ids in links and step.baseline and step.current is None
            if item.target_id == step.link.target_id
        }
    )
    _make_way(workspace, run, blocked)
    return outdated


def record_write(item: Item, step: Step, outcome: Written, *, is_first: bool, may_wait: bool) -> Link | None:
    """Returns the link to store at once, if the target was written to."""
    ids = {old: outcome.variant_ids.get(id_, id_) for old, id_ in step.link.variant_ids.items()}
    link = step.link.but(target_id=outcome.id, variant_ids=ids)
    if is_first and step.change is None:
        item.progress = "settled"
        return None
    if is_first and not outcome.changed and item.outcome == "updated":
        item.outcome, item.notes, item.moves = "unchanged", [], []
    item.progress = "waiting" if outcome.waiting and may_wait else "written"
    item.target_id = outcome.id
    if step.action == "failed":
        item.notes = list(step.changes)
    # The read-back gives a product that stays on sale its baseline.
    spent = ["wanted", "current", *(["baseline"] if step.action in ("created", "updated") else [])]
    item.step = step.but(link=link, losses=(*step.losses, *outcome.losses)).without(*spent).to_json()
    return link


def _make_way(workspace: Workspace, run: Run, blocked: Work) -> None:
    """Have waiting products give up the SKUs and names that they are leaving, or two might wait for good."""
    wanted_by_id = {step.current.id: step.wanted for _, step in blocked if step.wanted and step.current}
    if not wanted_by_id:
        return
    # The refusal may have come after a part of the write.
    pairs = [(each, wanted_by_id[id_]) for id_, each in workspace.target.fetch(wanted_by_id).items()]
    claims = Claims(workspace.claims(run).holders(claims_about(current for current, _ in pairs)))
    updates = []
    for current, wanted in pairs:
        parked = park_skus(current, wanted, claims, workspace.target.capabilities())
        parked = with_names_set_aside(parked, names_left(wanted, current))
        updates += [Update(parked, current)] if parked != current else []
    if updates:
        baselines = workspace.memory.baselines([update.current.id for update in updates])
        workspace.memory.save_baselines(
            {
                each.current.id: with_parked_values(baselines[each.current.id], each.current, each.wanted)
                for each in updates
                if each.current.id in baselines
            }
        )
        for update, outcome in zip(updates, workspace.target.write(updates), strict=True):
            if isinstance(outcome, Written) and outcome.id != update.current.id:
                item, step = next(pair for pair in blocked if pair[1].link.target_id == update.current.id)
                _follow(workspace, item, step, outcome)


def _follow(workspace: Workspace, item: Item, step: Step, outcome: Written) -> None:
    """Keep the link to a product that gave way in a file, where its handle is its id."""
    memory, former = workspace.memory, step.link.target_id
    ids = {old: outcome.variant_ids.get(id_, id_) for old, id_ in step.link.variant_ids.items()}
    item.target_id = outcome.id
    memory.save_links({item.ids: step.link.but(target_id=outcome.id, variant_ids=ids)})
    memory.save_baselines({former: None, outcome.id: memory.baselines([former]).get(former)})


def _outcomes(workspace: Workspace, work: Work, attempt: int) -> Iterator[tuple[Item, Step, Outcome]]:
    due = []
    for item, step in work:
        if change := step.change:
            due.append((item, step, change))
        else:
            yield item, step, Written(step.link.target_id, changed=False)
    # A write that keeps timing out may be too large.
    size = max(1, len(due) >> max(0, attempt - 1))
    for start in range(0, len(due), size):
        part = due[start : start + size]
        for (item, step, _), outcome in zip(
            part, workspace.target.write([change for *_, change in part]), strict=True
        ):
            yield item, step, outcome


def _pause(attempt: int) -> None:
    if attempt > 1:
        time.sleep(random.uniform(0, min(4, 2**attempt / 8)))
