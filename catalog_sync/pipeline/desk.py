"""A batch laid out for planning: each item beside its product, link, baseline and counterpart."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from catalog_sync.canonical import Product
from catalog_sync.canonical.memory import Baseline, Link
from catalog_sync.errors import Refusal
from catalog_sync.pipeline.workspace import Workspace
from catalog_sync.reconcile.claims import Claims, claims_about
from catalog_sync.reconcile.plan import Situation, Step, plan, plan_removal
from catalog_sync.state.staging import Item


@dataclass
class Case:
    item: Item
    source: Product | None
    """`None` for a product that has left the source."""
    link: Link
    current: Product | None = None


class Desk:
    def __init__(self, workspace: Workspace, run_id: str, items: Sequence[Item]) -> None:
        """Reads the items' counterparts from the target."""
        self._workspace, self._staging = workspace, workspace.staging(run_id)
        self.run = workspace.runs.get(run_id)
        links = workspace.memory.links([item.source_id for item in items])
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

    def situation(self, others: Iterable[Product] = ()) -> Situation:
        known = [product for case in self.cases for product in (case.source, case.current) if product]
        claims = Claims(self._staging.holders(claims_about([*known, *others])))
        workspace = self._workspace
        capabilities, admit = workspace.target.capabilities(), workspace.target.admit
        return Situation(
            workspace.job,
            capabilities,
            admit,
            claims,
            self.run.started_at,
            is_complete=not self.run.gaps,
            retries=self.run.full,
        )

    def baselines(self) -> dict[str, Baseline]:
        return self._workspace.memory.baselines([case.link.target_id for case in self.cases])

    def plan(self, situation: Situation) -> list[tuple[Item, Step]]:
        """A step for each open case. An item that can have none fails."""
        baselines = self.baselines()
        steps = []
        for case in (case for case in self.cases if case.item.progress != "done"):
            baseline = baselines.get(case.link.target_id)
            try:
                if case.source is None:
                    steps.append((case.item, plan_removal(case.current, case.link, baseline, situation)))
                else:
                    steps.append((case.item, plan(case.source, case.current, case.link, baseline, situation)))
            except Refusal as refusal:
                case.item.fail(str(refusal))
        return steps
