"""The operations in `graphql/`, each as a document with the fragments that it uses."""

import json
import re
from collections.abc import Sequence
from functools import cache
from importlib.resources import files

from catalog_sync.adapters.shopify.nodes import Json

# Parsing GraphQL takes a library that is slow to import, and these files are ours: a definition starts
# at the margin, and ends at the next brace that is alone there.
_DEFINITION = re.compile(r"^(?:query|mutation|fragment) (?P<name>\w+).*?^}", re.MULTILINE | re.DOTALL)
_OPERATION = re.compile(r"(?P<head>\w+ \w+)\((?P<variables>[^)]*)\) {(?P<field>.*)}", re.DOTALL)
_SPREAD = re.compile(r"\.\.\.(\w+)")
_VARIABLE = re.compile(r"\$\w+")


def operations() -> list[str]:
    return [name for name, text in _definitions().items() if not text.startswith("fragment")]


@cache
def document(name: str) -> str:
    return _with_fragments(_definitions()[name])


def with_values(name: str, calls: Sequence[Json]) -> str:
    """Return a query with values in place of its variables, since a bulk query takes none.

    With several calls, the line that uses the variables is there once for each, under an alias.
    """

    def filled(line: str, values: Json) -> str:
        return _VARIABLE.sub(lambda variable: json.dumps(values[variable[0][1:]]), line)

    lines = []
    for line in re.sub(rf"^query {name}\([^)]*\)", f"query {name}", document(name)).splitlines():
        if "$" not in line:
            lines.append(line)
        elif len(calls) == 1:
            lines.append(filled(line, calls[0]))
        else:
            lines += (f"{alias(rank)}: {filled(line.strip(), call)}" for rank, call in enumerate(calls))
    return "\n".join(lines)


def repeated(name: str, calls: Sequence[Json]) -> tuple[str, Json]:
    """One request that runs an operation of one field for each call, under the aliases `call0` and so on."""
    variables = {f"{key}_{rank}": value for rank, call in enumerate(calls) for key, value in call.items()}
    return _repeated(name, len(calls)), variables


def alias(rank: int) -> str:
    return f"call{rank}"


@cache
def _repeated(name: str, times: int) -> str:
    parts = _OPERATION.fullmatch(_definitions()[name])
    assert parts, name

    def numbered(part: str, rank: int) -> str:
        return _VARIABLE.sub(rf"\g<0>_{rank}", parts[part].strip())

    variables = ", ".join(numbered("variables", rank) for rank in range(times))
    fields = "\n".join(f"{alias(rank)}: {numbered('field', rank)}" for rank in range(times))
    return _with_fragments(f"{parts['head']}({variables}) {{\n{fields}\n}}")


def _with_fragments(operation: str) -> str:
    texts = [operation]
    for text in texts:
        fragments = (_definitions()[name] for name in dict.fromkeys(_SPREAD.findall(text)))
        texts += [fragment for fragment in fragments if fragment not in texts]
    return "\n".join(texts)


@cache
def _definitions() -> dict[str, str]:
    folder = files(__package__) / "graphql"
    texts = (file.read_text("utf-8") for file in folder.iterdir() if file.name.endswith(".graphql"))
    return {match["name"]: match[0] for text in texts for match in _DEFINITION.finditer(text)}
