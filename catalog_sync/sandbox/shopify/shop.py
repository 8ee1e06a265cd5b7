"""The state of one shop, with the indexes that keep a large catalog quick."""

import re
from collections import defaultdict, deque
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count
from typing import Any, TypeVar

from catalog_sync.sandbox.shopify.errors import failure
from catalog_sync.sandbox.shopify.records import (
    BulkOperation,
    Collection,
    Definition,
    File,
    Item,
    Job,
    Json,
    Location,
    Market,
    Page,
    Record,
    Redirect,
    Translated,
    Upload,
)
from catalog_sync.sandbox.shopify.switches import Switches

R = TypeVar("R", bound=Record)
T = TypeVar("T")

NAME = "Sandbox"
DOMAIN = "sandbox.shopify.example"
APP_NUMBER = 1001
# How long background work takes when nobody asks after it.
BACKGROUND_SECONDS = 1.0

_GLOBAL_ID = re.compile(r"gid://shopify/(\w+)/([\w-]{1,40})(\?.*)?", re.ASCII)
_REMEMBERED_LISTINGS = 16


def _kinds(cls: type[Record]) -> list[str]:
    if hasattr(cls, "kind"):
        return [cls.kind]
    return list(dict.fromkeys(kind for subclass in cls.__subclasses__() for kind in _kinds(subclass)))


@dataclass
class Shop:
    url: str
    version: str
    currency: str
    country: str
    clock: Callable[[], float]
    switches: Switches = field(default_factory=Switches)
    request: int = 0
    locales: dict[str, Json] = field(default_factory=dict)
    handles: dict[tuple[str, str], Page] = field(default_factory=dict)
    skus: dict[str, set[Item]] = field(default_factory=dict)  # Folded, since a search ignores case.
    stems: dict[str, set[File]] = field(default_factory=dict)  # By folded filename, less its extension.
    redirects: dict[str, Redirect] = field(default_factory=dict)
    definitions: dict[tuple[str, str, str], Definition] = field(default_factory=dict)
    automatic_collections: set[Collection] = field(default_factory=set)
    # By the number of the resource, then by locale, key and market.
    translations: dict[int, dict[tuple[str, str, Market | None], Translated]] = field(default_factory=dict)
    attempts: dict[str, tuple[float, Json, Json | None]] = field(default_factory=dict)
    uploads: dict[str, Upload] = field(default_factory=dict)
    jobs: deque[Job] = field(default_factory=deque)
    running: list[BulkOperation] = field(default_factory=list)
    _tables: defaultdict[str, dict[int, Any]] = field(default_factory=lambda: defaultdict(dict))
    _numbers: "count[int]" = field(default_factory=lambda: count(8_000_000_000_001))
    _listings: dict[object, Any] = field(default_factory=dict)

    def now(self) -> int:
        return int(self.clock())

    def next_number(self) -> int:
        return next(self._numbers)

    @property
    def primary_locale(self) -> str:
        return next(iter(self.locales))

    @property
    def primary_location(self) -> Location:
        return self.all(Location)[0]

    def add(self, new: R) -> R:
        new.number = self.next_number()
        new.created_at = new.updated_at = self.now()
        self._tables[new.kind][new.number] = new
        return new

    def remove(self, old: Record) -> None:
        del self._tables[old.kind][old.number]
        self.translations.pop(old.number, None)

    def holds(self, candidate: Record) -> bool:
        return candidate.number in self._tables[candidate.kind]

    def touch(self, changed: Record) -> None:
        changed.updated_at = self.now()

    def all(self, cls: type[R]) -> list[R]:
        return [found for kind in _kinds(cls) for found in self._tables[kind].values()]

    def numbered(self, cls: type[R], number: str) -> R | None:
        if not number.isdecimal() or len(number) > 20:
            return None
        tables = (self._tables[kind] for kind in _kinds(cls))
        return next((table[int(number)] for table in tables if int(number) in table), None)

    def find(self, cls: type[R], global_id: str | None) -> R | None:
        """None if there is no such record. An id that is malformed, or of another type, is an error."""
        if global_id is None:
            return None
        match = _GLOBAL_ID.fullmatch(global_id)
        if not match:
            raise failure(f'"{global_id}" is not a global id.', "INVALID_VARIABLE")
        if cls is not Record and match[1] not in _kinds(cls):
            raise failure(f"The id {global_id} is of the wrong type.", "RESOURCE_NOT_FOUND")
        found: R | None = self._tables.get(match[1], {}).get(int(match[2]) if match[2].isdecimal() else 0)
        return found

    def find_all(self, cls: type[R], global_ids: list[str] | None) -> list[R]:
        return [found for global_id in global_ids or () if (found := self.find(cls, global_id))]

    def listing(self, key: object, build: Callable[[], T]) -> T:
        """Remembers a sorted result until the next write, so that paging sorts it only once."""
        if key not in self._listings:
            if len(self._listings) >= _REMEMBERED_LISTINGS:
                del self._listings[next(iter(self._listings))]
            self._listings[key] = build()
        found: T = self._listings[key]
        return found

    def changed(self) -> None:
        self._listings.clear()

    def defer(self, work: Callable[[], object]) -> Job:
        job = self.add(Job(work=work, due_at=self.clock() + BACKGROUND_SECONDS))
        self.jobs.append(job)
        return job

    def run_jobs(self, until: Job | None = None) -> None:
        """Runs, in order, the jobs that are due and those up to the one that a client asks after."""
        while self.jobs and (self.jobs[0].due_at <= self.clock() or (until and not until.done)):
            job = self.jobs.popleft()
            job.done = True
            job.work()
            self.changed()
