"""What passes between the server and a platform's stand-in."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol


@dataclass(frozen=True)
class Request:
    method: str
    path: str
    query: Mapping[str, str]
    headers: Mapping[str, str]  # Names are in lower case.
    body: bytes
    query_pairs: Sequence[tuple[str, str]] = ()  # Unlike `query`, keeps a name that is repeated.


@dataclass(frozen=True)
class Response:
    """A body other than None or bytes is sent as JSON."""

    status: int
    body: object = None
    headers: Mapping[str, str] = field(default_factory=dict)


@dataclass
class Traffic:
    """Catalog requests so far, whether they succeeded or not."""

    reads: int = 0
    writes: int = 0


class StandIn(Protocol):
    """Gets one request at a time, so it needs no locks."""

    @property
    def traffic(self) -> Traffic: ...

    @property
    def credentials(self) -> Mapping[str, str]:
        """The connection table's entries besides platform and url."""

    def respond(self, request: Request) -> Response: ...
