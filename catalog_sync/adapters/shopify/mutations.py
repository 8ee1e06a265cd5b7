"""Running many calls of one mutation, each with an answer of its own: several to a request, or in bulk."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from uuid import uuid4

from catalog_sync.adapters.http import Effect
from catalog_sync.adapters.shopify.bulk import Bulk
from catalog_sync.adapters.shopify.client import DAILY_LIMIT, TOO_COSTLY, Client, Fault, Reply
from catalog_sync.adapters.shopify.documents import alias, document, repeated
from catalog_sync.adapters.shopify.nodes import Json
from catalog_sync.adapters.shopify.settings import LiveSettings
from catalog_sync.errors import AccessError, OutcomeUnknown

_UNREPEATABLE = ("SetProduct", "DeleteProduct", "UnfixPrices", "StopStocking", "SetQuantityPricing")
"""A second call would replace the variants that the first one made, or be refused for what it removed."""
_POINTS_PER_CALL = 10
_POINTS_PER_REQUEST = 250
_LARGEST_DIRECT_CALL = 250
"""In points. Shopify may time out on more, which it does not in the background."""
_CALLS_PER_BULK = 1000
_SET_PRODUCT_SELECTION = 25


@dataclass(frozen=True)
class Answer:
    payload: Json = field(default_factory=dict)
    faults: tuple[Fault, ...] = ()
    doubt: str | None = None
    """Why it is unknown whether the call took effect."""

    @property
    def is_success(self) -> bool:
        return not self.faults and self.doubt is None


class Mutations:
    def __init__(self, client: Client, bulk: Bulk, settings: LiveSettings) -> None:
        self._client, self._bulk, self._settings = client, bulk, settings

    def run(self, name: str, calls: Sequence[Json]) -> list[Answer]:
        """The calls run in no set order."""
        if "@idempotent" in document(name):
            # The key stays with the call through every repetition of its request.
            calls = [call | {"key": str(uuid4())} for call in calls]
        is_large = any(_points(name, call) > _LARGEST_DIRECT_CALL for call in calls)
        if is_large or len(calls) >= self._settings.bulk_write_from:
            starts = range(0, len(calls), _CALLS_PER_BULK)
            return [each for at in starts for each in self._in_bulk(name, calls[at : at + _CALLS_PER_BULK])]
        groups = list(_groups(name, calls))
        if len(groups) <= 1:
            return self._together(name, calls) if calls else []
        # Shopify locks a product while it changes its variants, and refuses a request that finds it locked.
        products = [call["productId"] for call in calls if "productId" in call]
        with ThreadPoolExecutor(
            self._settings.concurrency if len(set(products)) == len(products) else 1
        ) as pool:
            return [
                each for part in pool.map(lambda group: self._together(name, group), groups) for each in part
            ]

    def _together(self, name: str, calls: Sequence[Json]) -> list[Answer]:
        effect = Effect.WRITE if name in _UNREPEATABLE else Effect.REPEATABLE_WRITE
        points = sum(_points(name, call) for call in calls)
        try:
            reply = self._client.send(name, *repeated(name, calls), effect, units=points, guess=1)
        except OutcomeUnknown as doubt:
            return [Answer(doubt=str(doubt))] * len(calls)
        if reply.data:
            aliases = [alias(rank) for rank in range(len(calls))]
            return [self._answer(name, reply.data.get(each), _faults_of(reply, each)) for each in aliases]
        # The request was refused as a whole, before any of it ran.
        if len(calls) > 1:
            half = len(calls) // 2
            return self._together(name, calls[:half]) + self._together(name, calls[half:])
        if any(fault.code == TOO_COSTLY for fault in reply.faults):
            return self._in_bulk(name, calls)
        return [self._answer(name, None, reply.faults)]

    def _in_bulk(self, name: str, calls: Sequence[Json]) -> list[Answer]:
        try:
            lines = self._bulk.run(name, calls)
        except OutcomeUnknown as doubt:
            self._bulk.settle()
            return [Answer(doubt=str(doubt))] * len(calls)
        return [
            self._answer(
                name,
                next(iter((line.get("data") or {}).values()), None),
                self._client.faults(line.get("errors")),
            )
            for line in (line or {} for line in lines)
        ]

    def _answer(self, name: str, payload: Json | None, errors: Sequence[Fault]) -> Answer:
        for fault in errors:
            if fault.code in ("INTERNAL_SERVER_ERROR", "TIMEOUT", "THROTTLED"):
                return Answer(doubt=fault.message)
            # Quantity pricing depends on the shop's plan, and only some products need it.
            if fault.code == "ACCESS_DENIED" and name != "SetQuantityPricing":
                raise AccessError(f"{self._client.place}: the app lacks an access scope. {fault.message}")
        if payload is None and not errors:
            return Answer(doubt=f"{self._client.place} gave no result for it.")
        unplaced = (Fault(fault.code, fault.message) for fault in errors)
        return Answer(payload or {}, (*unplaced, *self._client.faults((payload or {}).get("userErrors"))))


def _faults_of(reply: Reply, call: str) -> list[Fault]:
    """The daily limit's error may name no call. It is then that of each call without a result."""
    return [
        fault
        for fault in reply.faults
        if fault.path[:1] == (call,)
        or (fault.code == DAILY_LIMIT and not (fault.path or reply.data.get(call)))
    ]


def _points(name: str, call: Json) -> float:
    """What a call is likely to cost, by Shopify's published rates."""
    if name != "SetProduct":
        return _POINTS_PER_CALL
    product = call["input"]
    variants = product.get("variants", ())
    metafields = sum(len(owner.get("metafields", ())) for owner in (product, *variants))
    files = 1.9 * len(product.get("files", ())) + 0.6 * sum(bool(each.get("file")) for each in variants)
    return _POINTS_PER_CALL + _SET_PRODUCT_SELECTION + 0.2 * len(variants) + 0.4 * metafields + files


def _groups(name: str, calls: Sequence[Json]) -> Iterator[list[Json]]:
    group: list[Json] = []
    total = 0.0
    for call in calls:
        # A long list costs no more points than a short one, but takes longer.
        points = _points(name, call) + len(call.get("entries") or call.get("variants") or ()) / 2
        if group and total + points > _POINTS_PER_REQUEST:
            yield group
            group, total = [], 0
        group.append(call)
        total += points
    yield group
