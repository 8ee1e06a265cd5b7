"""What is to be told about a file's products: counted whole, with the first few of each kind."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from catalog_sync.adapters.files.readings import Located
from catalog_sync.adapters.files.spool import Spool
from catalog_sync.canonical import Loss, Variant
from catalog_sync.canonical.reading import Extracted, Rejected, Skipped
from catalog_sync.pipeline.files.options import advising_flags

FAILED = "failed"
_LISTED = 50
_MOST_GAPS = 10


class Topic(NamedTuple):
    kind: str
    field: str
    reason: str
    remedy: str = ""


class Finding(NamedTuple):
    place: str
    product: str
    value: str


Report = Callable[[Iterator[tuple[Topic, Finding]]], None]
"""Is given every finding."""


class Findings:
    def __init__(self, spool: Spool[tuple[Topic, Finding]]) -> None:
        self._all = spool
        self._counts: Counter[Topic] = Counter()
        self._first: dict[Topic, list[Finding]] = defaultdict(list)
        self.gaps: list[str] = []

    def add(self, topic: Topic, finding: Finding) -> None:
        self._all.add("", (topic, finding))
        self._counts[topic] += 1
        if self._counts[topic] <= _LISTED:
            self._first[topic].append(finding)

    def add_loss(self, loss: Loss, place: str, product: str) -> None:
        topic = Topic(loss.kind.value, loss.field, loss.reason, advising_flags(loss.remedy))
        self.add(topic, Finding(place, product, loss.value))

    def add_gap(self, reason: str) -> None:
        if reason not in self.gaps and len(self.gaps) < _MOST_GAPS:
            self.gaps.append(reason)

    def fail(self, place: str, product: str, reason: str) -> None:
        self.add(_FAILURE, Finding(place, product, advising_flags(reason)))

    def reject(self, rejected: Rejected) -> None:
        self.fail("", rejected.label or rejected.id, rejected.reason)

    def skip(self, skipped: Skipped) -> None:
        self.add(_SKIPPED, Finding("", skipped.label or skipped.id, skipped.reason))

    @property
    def failures(self) -> tuple[int, list[Finding]]:
        return self._counts[_FAILURE], self._first[_FAILURE]

    def others(self) -> Iterator[tuple[Topic, int, list[Finding]]]:
        """The commonest first."""
        return (
            (each, count, self._first[each]) for each, count in self._counts.most_common() if each != _FAILURE
        )

    def tell(self, report: Report | None) -> None:
        if report:
            report(self._all.values())


_FAILURE = Topic(FAILED, "", "the product is left out")
_SKIPPED = Topic("skipped", "product", "the file says to pass it over", "Nothing, if that is meant.")


def place_in_file(reading: Extracted, variant: Variant | None = None) -> str:
    if not isinstance(reading, Located):
        return ""
    return reading.variant_places.get(variant.id, reading.place) if variant else reading.place
