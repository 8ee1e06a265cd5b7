"""What planning is given, and what it gives."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from catalog_sync.canonical import Loss, Product
from catalog_sync.canonical.base import Model
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.change import Admit, Change, Create, Delete, Update
from catalog_sync.canonical.memory import Baseline, Link
from catalog_sync.canonical.price_move import PriceMove
from catalog_sync.config.job import Job
from catalog_sync.reconcile.claims import Claims

Action = Literal["created", "updated", "unchanged", "archived", "deleted", "skipped"]


@dataclass(frozen=True)
class Situation:
    """All that is the same for every product of a batch."""

    job: Job
    capabilities: Capabilities
    admit: Admit
    claims: Claims
    now: datetime
    is_complete: bool
    """The whole source was read, so what it lacks is really gone."""
    retries: bool = False
    """Send again what the target did not take before."""


class Step(Model):
    """The plan for one product, in a form that can be stored."""

    action: Action
    link: Link
    wanted: Product | None = None
    current: Product | None = None
    baseline: Baseline | None = None
    """What to remember, if the target turns out as planned."""
    changes: tuple[str, ...] = ()
    kept: tuple[str, ...] = ()
    """The paths of the target's edits that stand."""
    losses: tuple[Loss, ...] = ()
    moves: tuple[PriceMove, ...] = ()
    due_at: datetime | None = None
    seen: str | None = None
    """In a plan that is saved: a digest of the product as the target had it."""

    @property
    def change(self) -> Change | None:
        if self.wanted:
            return Update(self.wanted, self.current) if self.current else Create(self.wanted)
        return Delete(self.current) if self.current else None
