"""Puts referenced resources into a response."""

import re
from collections.abc import Callable, Iterable

from catalog_sync.sandbox.commercetools import errors
from catalog_sync.sandbox.commercetools.documents import Json

_STEP = re.compile(r"([A-Za-z][\w-]*)((?:\[(?:\*|[0-9]{1,9})\])*)")

# A field's name, "*" for every element of a list, or a position in one.
Path = list[str | int]


def parse_path(text: str) -> Path:
    path: Path = []
    for step in text.split("."):
        if not (match := _STEP.fullmatch(step)):
            raise errors.invalid_input(f'The expansion "{text}" is not a path like "categories[*].parent".')
        path += [match[1], *(each if each == "*" else int(each) for each in re.findall(r"\*|\d+", match[2]))]
    return path


def expand(resource: Json, paths: Iterable[Path], load: Callable[[str, str], Json | None]) -> None:
    """A path that leads nowhere is no error, and neither is a reference that cannot be loaded."""
    for path in paths:
        nodes: list[object] = [resource]
        for step in path:
            nodes = [_enter(child, load) for node in nodes for child in _children(node, step)]


def _children(node: object, step: str | int) -> list[object]:
    if isinstance(node, list):
        return node if step == "*" else node[step : step + 1] if isinstance(step, int) else []
    return [node[step]] if isinstance(node, dict) and step in node else []


def _enter(node: object, load: Callable[[str, str], Json | None]) -> object:
    if not isinstance(node, dict) or "typeId" not in node:
        return node
    if "obj" not in node and (resource := load(node["typeId"], node["id"])):
        node["obj"] = resource
    return node.get("obj")
