"""What planning is given, and what it gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

from catalog_sync.canonical import Loss, Product
from catalog_sync.canonical.base import EMPTY, Model
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.change import Admit, Change, Create, Delete, Update
from catalog_sync.canonical.groups import FieldGroup
from catalog_sync.canonical.memory import Baseline, HeldStock, Link, Need
from catalog_sync.canonical.price_move import PriceMove
from catalog_sync.config.job import Job
from catalog_sync.reconcile.claims import Claims
from catalog_sync.reconcile.holders import Holders

Action = Literal["created", "updated", "unchanged", "archived", "deleted", "skipped", "failed"]
"""The step of a product that has failed only takes something off sale."""


@dataclass(frozen=True)
class Opposite:
    """What a job in the other direction has sent to a product of the source."""

    baseline: Baseline
    fields: tuple[FieldGroup, ...]
    """The groups that it owns. It has none if it is no longer configured."""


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
    holders: Holders = field(default_factory=Holders)
    pending_stock: Mapping[str, HeldStock] = field(default_factory=dict)
    """By the SKU's claim: counts that an unfinished write has taken from a variant, or is to give one."""
    needed: Mapping[str, Need] = field(default_factory=dict)
    """What the run's other products need from each product of the target, by its id."""
    opposites: Mapping[str, Opposite] = field(default_factory=dict)
    """By the id of the source's product."""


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
    pending_stock: dict[str, HeldStock] = EMPTY
    """By the SKU's claim: the counts to remember until the write and its counterpart are both done."""
    starting_stock: frozenset[str] = frozenset()
    passed_on: frozenset[str] = frozenset()
    needs: dict[str, Need] = EMPTY
    """What it takes over from other products of the target, by their ids. Those are written first."""

    @property
    def change(self) -> Change | None:
        if self.wanted is None:
            return Delete(self.current, self.passed_on) if self.current else None
        if self.current is None:
            return Create(self.wanted, self.starting_stock)
        return Update(self.wanted, self.current, self.starting_stock)
