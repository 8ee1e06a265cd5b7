"""What a platform's adapter provides. Planning, ownership and safety live elsewhere, once."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from threading import Lock
from typing import Protocol

from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.change import Change, Outcome
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.product import Product
from catalog_sync.canonical.reading import Reading
from catalog_sync.config.connection import Connection


class Source(Protocol):
    def read(self) -> Iterator[Reading]:
        """Every product, streamed. Raises `InputError` if nothing can be made of the source at all."""

    def close(self) -> None: ...


@dataclass(frozen=True)
class FileSource:
    """A source whose files are open only while they are read."""

    scan: Callable[[], Iterator[Reading]]

    def read(self) -> Iterator[Reading]:
        return self.scan()

    def close(self) -> None:
        pass


class Target(Protocol):
    def capabilities(self) -> Capabilities:
        """The limits of the platform and of this shop. Also proves that the shop can be reached."""

    def admit(self, product: Product, current: Product | None, losses: Losses) -> Product:
        """Put a fitted product in the form that the shop would read it back in. Writes nothing.

        Here the adapter gives shared things the keys that it uses for them, and judges its own extension.
        Raises `Refusal` for a product that the shop cannot hold.
        """

    def fetch(self, ids: Collection[str]) -> Mapping[str, Product]:
        """Those of these products that exist, by the id asked for.

        A shop that assigns its own ids also finds a product by the id that was proposed for it.
        """

    def find(self, *, skus: Collection[str], keys: Collection[str], slugs: Collection[str]) -> list[Product]:
        """The products that have any of these. More may come back: the caller does the matching."""

    def write(self, changes: Sequence[Change]) -> list[Outcome]:
        """One outcome for each change, in order. A bad product must not fail the others."""

    def close(self) -> None: ...


class Traffic:
    """Counts catalog requests, across threads."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._reads = self._writes = 0

    def count(self, *, write: bool) -> None:
        with self._lock:
            self._writes += write
            self._reads += not write

    def drain(self) -> tuple[int, int]:
        """The reads and writes since the last call."""
        with self._lock:
            counts = self._reads, self._writes
            self._reads = self._writes = 0
        return counts


@dataclass(frozen=True)
class Adapter:
    """Opening checks the connection's settings, and sends no request."""

    open_source: Callable[[Connection, Traffic], Source]
    open_target: Callable[[Connection, Traffic], Target] | None = None
