"""What a platform's adapter provides. Planning, ownership and safety live elsewhere, once."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from threading import Lock
from typing import TYPE_CHECKING, Protocol, runtime_checkable

from catalog_sync.canonical.buyer import Till, most_particular
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.change import Change, Outcome
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.product import Product
from catalog_sync.canonical.reading import Reading, Skimmed
from catalog_sync.canonical.redirect import Page, Redirect
from catalog_sync.config.connection import Connection

if TYPE_CHECKING:
    from catalog_sync.adapters.files.support import FileSupport


class Source(Protocol):
    def read(self) -> Iterator[Reading]:
        """Every product, streamed. Raises `InputError` if nothing can be made of the source at all."""

    def close(self) -> None: ...


@runtime_checkable
class LiveSource(Source, Protocol):
    """A source that can tell what changed, so that a run need not read all of it."""

    def clock(self) -> datetime:
        """The time by the shop's own clock."""

    def changed(self, since: datetime, until: datetime | None = None) -> Iterator[str]:
        """The ids of the products of which some part changed in that time. An id may come twice."""

    def ids(self) -> Iterator[str]:
        """The id of every product. Raises `ShopError` rather than stop short."""

    def read_only(self, ids: Collection[str]) -> Iterator[Reading]:
        """Those of these products that exist."""


@dataclass(frozen=True)
class FileSource:
    """A source whose files are open only while they are read."""

    scan: Callable[[], Iterator[Reading]]
    skim: Callable[[], Iterator[Reading | Skimmed]] | None = None
    """For a format whose products can be told from each other without parsing them."""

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


# An adapter inherits each of these optional features on purpose. A method of the same name switches none on.


class Buffered(ABC):
    """A target whose writes last only once they are committed, such as a file."""

    @abstractmethod
    def commit(self) -> None:
        """Make the writes so far last."""


class Verbatim(ABC):
    """A target that holds each product as a text, and changes none by itself."""

    @abstractmethod
    def texts(self, ids: Iterable[str]) -> Mapping[str, str]:
        """Return the text of each of these products that it has."""


class Guarded(ABC):
    """A live shop, whose credentials may lack a right."""

    @abstractmethod
    def missing_rights(self, *, to_write: bool) -> list[str]:
        """By the platform's own names for them."""


class Paged(ABC):
    """A shop whose paths do not follow from slugs alone."""

    @abstractmethod
    def pages(self, products: Sequence[Product]) -> list[Page]:
        """Those of these products and of their categories."""


class Redirecting(ABC):
    """A target with a storefront of its own."""

    @abstractmethod
    def redirect(self, redirects: Sequence[Redirect]) -> list[str | None]:
        """For each, `None` once it is in place, or else why not. Writes only those that are missing."""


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
class Storefront:
    """How a platform's shops meet their buyers."""

    till: Till = most_particular
    product_path: str = "/{slug}"
    category_path: str = "/{slug}"
    language_prefix: str = ""
    """Before the paths in any but the first language."""
    is_headless: bool = False
    """It has no pages of its own, so its paths are a guess."""


@dataclass(frozen=True)
class Adapter:
    """A platform. Opening checks the connection's settings, and sends no request."""

    open_source: Callable[[Connection, Traffic], Source] | None = None
    open_target: Callable[[Connection, Traffic], Target] | None = None
    files: "FileSupport | None" = None
    """It takes the connections that have a `path`."""
    storefront: Storefront = Storefront(is_headless=True)
