"""The two ways in which a field refuses: `userErrors` in its payload, or an entry in the reply's `errors`."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NoReturn, TypeVar

from graphql import GraphQLError

T = TypeVar("T")
Path = Sequence[str | int]


@dataclass(frozen=True)
class Problem:
    """One entry of `userErrors`."""

    path: Path
    message: str
    code: str | None = None

    @property
    def field(self) -> list[str] | None:
        return [str(step) for step in self.path] or None

    @property
    def element_index(self) -> None:
        return None


class Rejected(Exception):
    """Ends a mutation before it has changed anything. `payload` is what it returns all the same."""

    def __init__(self, problems: Sequence[Problem], **payload: object) -> None:
        super().__init__(problems)
        self.problems = problems
        self.payload = {**payload, "userErrors": problems}


def reject(path: Path, message: str, code: str | None = None, **payload: object) -> NoReturn:
    raise Rejected([Problem(path, message, code)], **payload)


def reject_any(problems: Iterable[Problem], **payload: object) -> None:
    if found := list(problems):
        raise Rejected(found, **payload)


def under(prefix: Path, problems: Iterable[Problem], code: str | None = None) -> list[Problem]:
    """Problems of a nested input, as the mutation that contains it reports them."""
    return [replace(p, path=[*prefix, *p.path], code=code or p.code) for p in problems]


def within(
    prefix: Path, entries: Iterable[T] | None, check: Callable[[T], Iterable[Problem]]
) -> Iterator[Problem]:
    """Problems of each entry of a list."""
    for index, entry in enumerate(entries or ()):
        yield from under([*prefix, index], check(entry))


def failure(message: str, code: str, **details: object) -> GraphQLError:
    return GraphQLError(message, extensions={"code": code, **details})


def too_long(path: Path, text: str | None, code: str | None = None, limit: int = 255) -> list[Problem]:
    if text is None or len(text) <= limit:
        return []
    return [Problem(path, f"The {path[-1]} has {len(text)} characters, but may have {limit} at most.", code)]
