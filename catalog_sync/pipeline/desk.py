"""A batch laid out for planning: each item beside its product, link, baseline and counterpart."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from decimal import DecimalException
from functools import cached_property

from pydantic import ValidationError

from catalog_sync.adapters.contract import Target
from catalog_sync.adapters.registry import storefront
from catalog_sync.canonical import Product
from catalog_sync.canonical.memory import Baseline, Link, Undo
from catalog_sync.errors import Refusal
from catalog_sync.pipeline.counterparts import Case, Counterparts
from catalog_sync.pipeline.workspace import Workspace
from catalog_sync.reconcile.audit import audit
from catalog_sync.reconcile.holders import new_names, new_skus
from catalog_sync.reconcile.on_sale import going_off_sale, on_sale
from catalog_sync.reconcile.parity import Parity
from catalog_sync.reconcile.plan import Conflict, plan
from catalog_sync.reconcile.rollback import judge_rollback, plan_rollback
from catalog_sync.reconcile.step import Opposite, Situation, Step
from catalog_sync.reconcile.stock import stock_passed_on
from catalog_sync.reconcile.verdict import judge, judge_removal
from catalog_sync.reconcile.withdrawal import plan_despite_failure, plan_removal
from catalog_sync.state.staging import Item
from catalog_sync.validation import explain

Work = Sequence[tuple[Item, Step]]


class Desk:
    def __init__(self, workspace: Workspace, run_id: str, items: Sequence[Item]) -> None:
        """Reads the items' counterparts from the target."""
        self._workspace, self.run = workspace, workspace.runs.get(run_id)
        links = workspace.memory.links([item.source_id for item in items])
        for item in items:
            # Another run may have linked it since it was planned.
            if item.outcome == "created" and item.source_id in links:
                item.target_id = links[item.source_id].target_id
        found = _fetch(workspace.target, items)
        self.cases = []
        for item in items:
            if current := found.get(item.target_id):
                item.target_id = current.id
            link = links.get(item.source_id)
            is_linked = link is not None and link.target_id == item.target_id
            link = link if link and is_linked else Link(target_id=item.target_id)
            source = Product.model_validate_json(item.product) if item.product else None
            self.cases.append(Case(item, source, link, current, is_linked))
        self._counterparts = Counterparts(workspace, self.run, self.cases)

    def match(self) -> None:
        """Look for the counterparts of the products that have none so far."""
        self._counterparts.match()

    def plan(self) -> Work:
        """Return a step for each open case. An item that can have none fails."""
        cases, baselines = [case for case in self.cases if case.item.progress != "done"], self._baselines()
        steps = self._steps(cases, baselines)
        # Only the plans show which SKUs and names are new to a product. Another product may hold them.
        taking = {
            index: (new_skus(step.wanted, step.current), new_names(step.wanted, step.current))
            for index, step in enumerate(steps)
            if isinstance(step, Step) and step.wanted and cases[index].source
        }
        if self._counterparts.look_up([(cases[index], *new) for index, new in taking.items()]):
            again = [index for index, new in taking.items() if any(new)]
            for index, step in zip(
                again, self._steps([cases[index] for index in again], baselines), strict=True
            ):
                steps[index] = step
        situation, work = self.situation(), []
        for case, step in zip(cases, steps, strict=True):
            if isinstance(step, Refusal):
                case.item.fail(str(step))
            if due := self._despite(step, case, baselines, situation) if isinstance(step, Refusal) else step:
                work.append((case.item, _with_consequences(due, case, situation)))
        return work

    def judge(self) -> Work:
        """Each written step, as the read-back bears it out. An item that it does not, fails."""
        situation, baselines, steps = replace(self.situation(), pending_stock={}), self._baselines(), []
        for case in (case for case in self.cases if case.item.progress != "done"):
            try:
                steps.append((case.item, self._judge(case, baselines.get(case.item.target_id), situation)))
            except Refusal as refusal:
                case.item.fail(str(refusal))
        return steps

    def _steps(self, cases: Sequence[Case], baselines: Mapping[str, Baseline]) -> list[Step | Refusal]:
        situation = replace(self.situation(), holders=self._counterparts.holders())
        if any(case.source is None for case in cases):
            situation = replace(situation, needed=self._workspace.claims(self.run).needed())
        steps: list[Step | Refusal] = []
        for case in cases:
            try:
                if case.item.outcome == "failed":
                    raise Refusal(case.item.notes[0])
                with one_product():
                    steps.append(self._plan(case, baselines.get(case.link.target_id), situation))
            except Refusal as refusal:
                steps.append(refusal)
        return steps

    def _despite(
        self, refusal: Refusal, case: Case, baselines: Mapping[str, Baseline], situation: Situation
    ) -> Step | None:
        """Return a step that takes off sale what the source has, though the product fails."""
        if not (case.source and case.current) or isinstance(refusal, Conflict) or self.run.mode == "verify":
            return None
        baseline = baselines.get(case.link.target_id)
        step = plan_despite_failure(case.source, case.current, case.link, baseline, situation, str(refusal))
        if step:
            case.item.progress = "planned"
        return step

    def situation(self) -> Situation:
        workspace, run = self._workspace, self.run
        return Situation(
            workspace.job_of(run),
            workspace.target.capabilities(),
            workspace.target.admit,
            self._counterparts.claims(),
            run.now,
            is_complete=not run.extent.gaps,
            retries=run.options.full,
            pending_stock=workspace.pending_stock.get(),
            opposites=self._opposites,
        )

    @cached_property
    def _opposites(self) -> dict[str, Opposite]:
        workspace, found = self._workspace, dict[str, Opposite]()
        for id_, job, baseline in workspace.memory.sent_back([case.item.source_id for case in self.cases]):
            fields = workspace.config.job(job).fields if job in workspace.config.job_names else ()
            # Of several opposite jobs, the one that owns most has made the copy.
            if id_ not in found or len(fields) > len(found[id_].fields):
                found[id_] = Opposite(baseline, fields)
        return found

    def _baselines(self) -> dict[str, Baseline]:
        return self._workspace.memory.baselines([case.link.target_id for case in self.cases])

    def _plan(self, case: Case, baseline: Baseline | None, situation: Situation) -> Step:
        if self.run.options.undoes:
            step = plan_rollback(image_of(case.item), case.current, case.link, situation)
            needs = self._workspace.claims(self.run).needs() if situation.needed else ()
            return step.but(needs={id_: need for who, id_, need in needs if who == case.item.source_id})
        if case.source is None:
            step = plan_removal(case.current, case.link, baseline, situation)
            if self.run.mode != "verify":
                return step
            note = "it has left the source, and the target still has it"
            return step.but(changes=(note,)) if step.change else step.but(action="unchanged")
        if self.run.mode != "verify":
            return plan(case.source, case.current, case.link, baseline, situation)
        source, target = self._workspace.source_connection, self._workspace.target_connection
        tills = storefront(source).till, storefront(target).till
        parity = Parity(*tills, situation.capabilities, situation.job.country, situation.now)
        return audit(case.source, case.current, case.link, baseline, situation, parity)

    def _judge(self, case: Case, baseline: Baseline | None, situation: Situation) -> Step:
        step = step_of(case.item)
        if self.run.mode == "rollback":
            return judge_rollback(image_of(case.item), case.current, step, situation)
        if step.action == "failed":
            return step
        if case.source is None:
            return judge_removal(case.current, step)
        before = baseline and baseline.without("pending", "is_tentative")
        return judge(case.source, case.current, step, before, situation)


def _fetch(target: Target, items: Sequence[Item]) -> Mapping[str, Product]:
    """Read the items' counterparts. An item whose counterpart cannot be decoded fails alone."""
    try:
        return target.fetch({item.target_id for item in items})
    except Refusal as refusal:
        if len(items) == 1:
            items[0].fail(str(refusal))
            return {}
    middle = len(items) // 2
    return {**_fetch(target, items[:middle]), **_fetch(target, items[middle:])}


def _with_consequences(step: Step, case: Case, situation: Situation) -> Step:
    """Note what the step takes off sale, for the guards, and the counts of the SKUs that it passes on."""
    item, claims = case.item, situation.claims
    item.variants_off_sale = going_off_sale(step.current, step.wanted, item.source_id, claims)
    is_removed = step.action in ("archived", "deleted") and not (
        case.link.archived and step.action == "archived"
    )
    item.goes_off_sale = is_removed or bool(on_sale(step.current) and not on_sale(step.wanted))
    passed_on = stock_passed_on(step.current, step.wanted, situation)
    return step.but(pending_stock=step.pending_stock | passed_on) if passed_on else step


@contextmanager
def one_product() -> Iterator[None]:
    """A value that no platform could hold fails its product, and not the run."""
    try:
        yield
    except DecimalException:
        raise Refusal("It has a number that is too large to work with. Correct it in the source.") from None
    except ValidationError as error:
        raise Refusal(f"The target cannot hold it: {explain(error)}.") from None


def step_of(item: Item) -> Step:
    return Step.model_validate_json(item.step or "")


def image_of(item: Item) -> Undo:
    return Undo.model_validate_json(item.undo or "")
