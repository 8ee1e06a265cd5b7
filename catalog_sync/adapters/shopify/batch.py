"""The products of one write as they pass through its steps. One that fails takes no further step."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from catalog_sync.adapters.shopify.client import DAILY_LIMIT, PAGE, Fault, chunks
from catalog_sync.adapters.shopify.mutations import Answer, Mutations
from catalog_sync.adapters.shopify.nodes import Family, Json
from catalog_sync.canonical import Product, Variant
from catalog_sync.canonical.change import Outcome, Outdated, Refused, Written
from catalog_sync.canonical.loss import Losses

_OVERTAKEN = (
    *("PRODUCT_DOES_NOT_EXIST", "PRODUCT_VARIANT_DOES_NOT_EXIST", "VARIANT_NOT_FOUND", "PRICE_NOT_FIXED"),
    *(
        "CHANGE_FROM_QUANTITY_STALE",
        "ITEM_NOT_STOCKED_AT_LOCATION",
        "TOO_MANY_PARALLEL_REQUESTS_FOR_THIS_PRODUCT",
    ),
    *("IDEMPOTENCY_CONCURRENT_REQUEST", "IDEMPOTENCY_PREVIOUS_ATTEMPT_FAILED"),
)
"""Nothing is wrong with the product: the shop has moved on since it was read."""
_NO_BREAKS = ("ACCESS_DENIED", "QUANTITY_RULE_ADD_CATALOG_CONTEXT_NOT_SUPPORTED")


@dataclass(eq=False)
class Draft:
    """One product that is being created or updated."""

    wanted: Product
    current: Product | None = None
    stored: Family | None = None
    """The nodes that `current` was decoded from, with the ids of its parts."""
    id: str = ""
    variant_ids: dict[str, str] = field(default_factory=dict)
    """The shop's id for each new variant, by the one proposed."""
    file_ids: dict[str, str] = field(default_factory=dict)
    losses: Losses = field(default_factory=Losses)
    is_changed: bool = False
    failure: Outdated | Refused | None = None
    faults: tuple[Fault, ...] = ()
    """What Shopify said against the latest of its calls that it refused."""

    @property
    def outcome(self) -> Outcome:
        return self.failure or Written(self.id, self.variant_ids, tuple(self.losses), self.is_changed)

    def variants(self) -> Iterator[tuple[str, Variant, Variant | None]]:
        """Each wanted variant, between the shop's id for it and what it was before."""
        before = {variant.id: variant for variant in self.current.variants} if self.current else {}
        for variant in self.wanted.variants:
            yield self.variant_ids.get(variant.id, variant.id), variant, before.get(variant.id)

    def take(self, answer: Answer) -> None:
        self.is_changed = True
        self.faults = answer.faults or self.faults
        self.failure = self.failure or failure_of(answer)


class Batch:
    def __init__(self, drafts: Sequence[Draft], mutations: Mutations) -> None:
        self._drafts, self.mutations = drafts, mutations

    def __iter__(self) -> Iterator[Draft]:
        return (draft for draft in self._drafts if draft.failure is None)

    def updates(self) -> Iterator[tuple[Draft, Product, Family]]:
        return ((draft, draft.current, draft.stored) for draft in self if draft.current and draft.stored)

    def run(self, name: str, calls: Iterable[tuple[Draft, Json | None]]) -> list[tuple[Draft, Json]]:
        """Returns the payloads of the calls that succeeded."""
        due = [(draft, call) for draft, call in calls if call]
        answers = self.mutations.run(name, [call for _, call in due])
        for (draft, _), answer in zip(due, answers, strict=True):
            draft.take(answer)
        return [
            (draft, each.payload) for (draft, _), each in zip(due, answers, strict=True) if each.is_success
        ]

    def pool(
        self,
        name: str,
        entries: Iterable[tuple[Draft, object]],
        as_call: Callable[[list[object]], Json] = lambda entries: {"entries": entries},
        size: int = PAGE,
    ) -> None:
        """For a mutation that takes many products' entries, all or none. After a refusal, each goes alone."""
        parts = chunks(list(entries), size)
        answers = self.mutations.run(name, [as_call([entry for _, entry in part]) for part in parts])
        again: list[tuple[Draft, Json]] = []
        for part, answer in zip(parts, answers, strict=True):
            shares = defaultdict(list)
            for draft, entry in part:
                shares[draft].append(entry)
            if answer.faults and len(shares) > 1:
                again += [(draft, as_call(share)) for draft, share in shares.items()]
            else:
                for draft in shares:
                    draft.take(answer)
        self.run(name, again)


def failure_of(answer: Answer) -> Outdated | Refused | None:
    if answer.doubt is not None:
        return Outdated(answer.doubt)
    if not answer.faults:
        return None
    if overtaken := next((fault for fault in answer.faults if fault.code in _OVERTAKEN), None):
        return Outdated(f"The product keeps changing in the shop: {overtaken.message}")
    reasons = " ".join(list(dict.fromkeys(map(_quoted, answer.faults)))[:3])
    if any(fault.code == DAILY_LIMIT for fault in answer.faults):
        return Refused(
            f"Shopify refused it: {reasons} The shop has created as many variants as it may in a day. "
            "Run the job again in 24 hours, and it adds the products and variants that are left."
        )
    if any(map(_is_about_handle, answer.faults)):
        return Refused(
            f"Shopify refused it: {reasons} Give it a slug of its own.", waiting=True, should_yield=True
        )
    if any(fault.code in _NO_BREAKS for fault in answer.faults):
        return Refused(f'Shopify refused it: {reasons} Set "quantity_pricing" to false in the connection.')
    return Refused(f"Shopify refused it: {reasons}")


def _quoted(fault: Fault) -> str:
    return f"{fault} [{fault.code}]" if fault.code else str(fault)


def _is_about_handle(fault: Fault) -> bool:
    return fault.code == "HANDLE_NOT_UNIQUE" or fault.path[-1:] == ("handle",)
