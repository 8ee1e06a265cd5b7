"""Query predicates. A value is always quoted here, so no SKU or name can alter one."""

from collections.abc import Iterable, Iterator

_LONGEST = 3500
"""In bytes. Percent-encoding can triple that, and the API takes URLs of about 15,000."""


def quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def among(template: str, values: Iterable[str]) -> Iterator[str]:
    """As many predicates as it takes to name all values. Each `{}` of the template gets `in (…)`."""
    room = _LONGEST // template.count("{}")
    chunk: list[str] = []
    used = 0
    for literal in map(quoted, sorted(set(values))):
        size = len(literal.encode()) + 1
        if chunk and used + size > room:
            yield template.replace("{}", f"in ({','.join(chunk)})")
            chunk, used = [], 0
        chunk.append(literal)
        used += size
    if chunk:
        yield template.replace("{}", f"in ({','.join(chunk)})")
