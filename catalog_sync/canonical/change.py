"""What the pipeline asks of a target, and what the target answers."""

from collections.abc import Callable
from dataclasses import dataclass, field

from catalog_sync.canonical.loss import Loss, Losses
from catalog_sync.canonical.product import Product

Admit = Callable[[Product, Product | None, Losses], Product]
"""Puts a fitted product, given its counterpart, in the form that the target would read it back in."""


@dataclass(frozen=True)
class Create:
    wanted: Product
    starting_stock: frozenset[str] = frozenset()
    """The ids of the variants whose stock is only a start. A count that the shop has for the SKU stands."""


@dataclass(frozen=True)
class Update:
    """Make `current` into `wanted`. That is the whole product: others' data is already merged into it."""

    wanted: Product
    current: Product
    starting_stock: frozenset[str] = frozenset()
    """As in `Create`."""


@dataclass(frozen=True)
class Delete:
    current: Product
    passed_on: frozenset[str] = frozenset()
    """Its SKUs that another product of the source has now. What the shop keeps by SKU stays for these."""


Change = Create | Update | Delete


@dataclass(frozen=True)
class Written:
    id: str
    variant_ids: dict[str, str] = field(default_factory=dict)
    """The id that the target gave a variant, by the id proposed, where the two differ."""
    losses: tuple[Loss, ...] = ()
    changed: bool = True
    """False if all that differed was beyond the target's power to change, so nothing was sent."""
    waiting: bool = False
    """It refers to a product that the target lacks so far, and is worth writing again after the others."""


@dataclass(frozen=True)
class Outdated:
    """The target may no longer be as the change assumed: read it again and recompute."""

    reason: str


@dataclass(frozen=True)
class Refused:
    reason: str
    waiting: bool = False
    """Another product holds something that it needs, so it is worth trying again after the others."""
    should_yield: bool = False
    """Meanwhile it should give up the SKUs and names that it is leaving. The target does not see to that."""


Outcome = Written | Outdated | Refused
