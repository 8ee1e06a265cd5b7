"""A batch laid out for planning: each item beside its product, link, baseline and counterpart."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import DecimalException
from functools import partial

from pydantic import ValidationError

from catalog_sync.adapters.registry import aliases_in, storefront
from catalog_sync.canonical import Product
from catalog_sync.canonical.memory import Baseline, Link, Undo
from catalog_sync.errors import Refusal
from catalog_sync.pipeline.imported import find_imported
from catalog_sync.pipeline.workspace import Workspace
from catalog_sync.reconcile.audit import audit
from catalog_sync.reconcile.claims import Claims, claims_about
from catalog_sync.reconcile.match import Candidates
from catalog_sync.reconcile.parity import Parity
from catalog_sync.reconcile.plan import plan, plan_removal
from catalog_sync.reconcile.rollback import judge_rollback, plan_rollback
from catalog_sync.reconcile.step import Situation, Step
from catalog_sync.reconcile.verdict import judge, judge_removal
from catalog_sync.state.staging import Item
from catalog_sync.validation import explain

Work = Sequence[tuple[Item, Step]]


@dataclass
class Case:
    item: Item
    source: Product | None
    """`None` for a product that has left the source, and in a rollback."""
    link: Link
    current: Product | None = None


class Desk:
    def __init__(self, workspace: Workspace, run_id: str, items: Sequence[Item]) -> None:
        """Reads the items' counterparts from the target."""
        self._workspace, self.run = workspace, workspace.runs.get(run_id)
        links = workspace.memory.links([item.source_id for item in items])
        for item in items:
            # Another run may have linked it since it was planned.
            if item.outcome == "created" and item.source_id in links:
                item.target_id = links[item.source_id].target_id
        found = workspace.target.fetch({item.target_id for item in items})
        self.cases = []
        for item in items:
            if current := found.get(item.target_id):
                item.target_id = current.id
            link = links.get(item.source_id)
            if link is None or link.target_id != item.target_id:
                link = Link(target_id=item.target_id)
            source = Product.model_validate_json(item.product) if item.product else None
            self.cases.append(Case(item, source, link, current))

    def match(self) -> Situation:
        """Look for the counterparts of the products that have none so far."""
        unmatched = [(case, case.source) for case in self.cases if case.source and case.current is None]
        found = self._free_products([source for _, source in unmatched])
        situation, candidates = self.situation(found), Candidates(found)
        for case, source in unmatched:
            try:
                if match := candidates.take(source, situation.claims):
                    case.item.target_id, case.link, case.current = match.id, Link(target_id=match.id), match
            except Refusal as refusal:
                case.item.fail(str(refusal))
        adopted = self._adopt_imported([case for case, _ in unmatched], situation.claims)
        return self.situation(found) if adopted else situation

    def _adopt_imported(self, cases: Sequence[Case], claims: Claims) -> bool:
        """Match what is left with the products of an imported file, and say whether any was found."""
        workspace = self._workspace
        left = {
            case.source.id: case
            for case in cases
            if case.source and case.current is None and case.item.progress != "done"
        }
        sources = [case.source for case in left.values() if case.source]
        found = find_imported(
            sources, partial(aliases_in, workspace.target_connection), workspace.target, claims
        )
        taken = {case.current.id for case in self.cases if case.current}
        free = {product.id for product in self._unlinked(list(found.values()))} - taken if found else set()
        for source_id, match in found.items():
            if match.id in free:
                case = left[source_id]
                case.item.target_id, case.link, case.current = match.id, Link(target_id=match.id), match
        return bool(free)

    def plan(self, situation: Situation) -> Work:
        """A step for each open case. An item that can have none fails."""
        baselines, steps = self._baselines(), []
        for case in (case for case in self.cases if case.item.progress != "done"):
            try:
                with one_product():
                    steps.append((case.item, self._plan(case, baselines.get(case.link.target_id), situation)))
            except Refusal as refusal:
                case.item.fail(str(refusal))
        return steps

    def judge(self) -> Work:
        """Each written step, as the read-back bears it out. An item that it does not, fails."""
        situation, baselines, steps = self.situation(), self._baselines(), []
        for case in self.cases:
            try:
                steps.append((case.item, self._judge(case, baselines.get(case.item.target_id), situation)))
            except Refusal as refusal:
                case.item.fail(str(refusal))
        return steps

    def _free_products(self, sources: Sequence[Product]) -> list[Product]:
        if not sources:
            return []
        found = self._workspace.target.find(
            skus={variant.sku for source in sources for variant in source.variants if variant.sku},
            keys={source.key for source in sources if source.key},
            slugs={slug for source in sources for slug in source.slug.values() if slug},
        )
        return self._unlinked(found)

    def _unlinked(self, found: Sequence[Product]) -> list[Product]:
        ids, workspace = [product.id for product in found], self._workspace
        taken = workspace.staging(self.run.id).spoken_for(ids) | workspace.memory.held(self.run, ids)
        return [product for product in found if product.id not in taken]

    def situation(self, others: Iterable[Product] = ()) -> Situation:
        known = [product for case in self.cases for product in (case.source, case.current) if product]
        workspace, run = self._workspace, self.run
        return Situation(
            workspace.job_of(run),
            workspace.target.capabilities(),
            workspace.target.admit,
            Claims(workspace.claims(run).holders(claims_about([*known, *others]))),
            run.now,
            is_complete=not run.extent.gaps,
            retries=run.options.full,
        )

    def _baselines(self) -> dict[str, Baseline]:
        return self._workspace.memory.baselines([case.link.target_id for case in self.cases])

    def _plan(self, case: Case, baseline: Baseline | None, situation: Situation) -> Step:
        if self.run.options.undoes:
            return plan_rollback(image_of(case.item), case.current, case.link, situation)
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
        if case.source is None:
            return judge_removal(case.current, step)
        before = baseline and baseline.without("pending", "is_tentative")
        return judge(case.source, case.current, step, before, situation)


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
