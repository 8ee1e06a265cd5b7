"""Query predicates. A value is always quoted here, so no SKU or name can alter one."""

from collections.abc import Iterable, Iterator, Sequence
from urllib.parse import quote

_LONGEST = 10_000
"""The bytes that the values of a query may take up in its URL. The API takes URLs of about 15,000."""
VARIABLE = "v"


def quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def among(template: str, values: Iterable[str]) -> Iterator[str]:
    """Yield as many predicates as it takes to name all values. Each `{}` of the template gets `in (…)`."""
    return (filled(template, chunk)[0] for chunk in chunks(template, values))


def chunks(template: str, values: Iterable[str]) -> Iterator[list[str]]:
    """Divide the values into lists that each fit into one query."""
    copies = template.count("{}") or 1
    chunk: list[str] = []
    used = 0
    for value in sorted(set(values)):
        size = copies * len(quote(quoted(value) + ",", safe="", errors="replace"))
        if chunk and used + size > _LONGEST:
            yield chunk
            chunk, used = [], 0
        chunk.append(value)
        used += size
    if chunk:
        yield chunk


def filled(template: str, values: Sequence[str]) -> tuple[str, list[tuple[str, str]]]:
    """Return a predicate on these values, and the query parameters that go with it.

    A template that needs the values many times says `in :v` instead of `{}`, and they are sent only once.
    """
    if "{}" in template:
        return template.replace("{}", f"in ({','.join(map(quoted, values))})"), []
    # A variable is a list by being repeated.
    listed = [*values, *values] if len(values) == 1 else values
    return template, [(f"var.{VARIABLE}", value) for value in listed]
