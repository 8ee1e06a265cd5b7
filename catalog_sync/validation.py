"""Pydantic's findings as one sentence for a user."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

Fields = Mapping[str, FieldInfo]

_MOST_FINDINGS = 3
_SHORTEST_START = 3
# Pydantic words these in Python's terms, which the author of a TOML or JSON file does not know.
_WRONG_TYPE = {
    **dict.fromkeys(("tuple_type", "list_type"), "should be a list"),
    **dict.fromkeys(("dict_type", "model_type", "model_attributes_type"), "should hold keys and values"),
    **dict.fromkeys(("decimal_type", "decimal_parsing", "float_type", "float_parsing"), "should be a number"),
    **dict.fromkeys(("int_type", "int_parsing", "int_from_float"), "should be a whole number"),
    **dict.fromkeys(("bool_type", "bool_parsing"), "should be true or false"),
    **dict.fromkeys(("string_type", "path_type"), "should be text"),
}
_PLAIN_WORDS = {
    **_WRONG_TYPE,
    "missing": "is missing",
    "string_pattern_mismatch": "does not have the right form",
}


@dataclass(frozen=True)
class _Place:
    path: tuple[str | int, ...]
    """As the user wrote it: without the steps that pydantic adds for each member of a union."""
    siblings: Fields
    """The keys that the table around it may have."""
    choice: tuple[str | int, ...] | None = None
    """The path of the value that may take several forms, of which this is one."""
    is_key: bool = False

    def __str__(self) -> str:
        name = ".".join(step for step in self.path if isinstance(step, str))
        entries = "".join(f" (entry {step + 1})" for step in self.path if isinstance(step, int) and step)
        return f'{"the key " if self.is_key else ""}"{name}"{entries}' if name else ""


def explain(error: ValidationError, fields: Fields | None = None) -> str:
    """Name each wrong key and its fault. The value is left out, because it may be a secret.

    With the model's `fields`, it also suggests keys, and tells of a value that may take several forms once.
    """
    details = error.errors()
    # A list whose only member is wrong is also reported as too short.
    holders = {detail["loc"][:depth] for detail in details for depth in range(len(detail["loc"]))}
    causes = [detail for detail in details if detail["type"] != "too_short" or detail["loc"] not in holders]
    # A mistyped key is often why another is missing.
    causes.sort(key=lambda detail: detail["type"] != "extra_forbidden")
    alternatives: dict[object, list[tuple[_Place, ErrorDetails]]] = {}
    for detail in causes:
        place = _place(detail["loc"], fields) if fields else _Place(tuple(map(str, detail["loc"])), {})
        alternatives.setdefault(place.choice or detail["loc"], []).append((place, detail))
    findings = list(dict.fromkeys(text for group in alternatives.values() for text in _findings(group)))
    rest = len(findings) - _MOST_FINDINGS
    return "; ".join(findings[:_MOST_FINDINGS]) + (f"; and {rest} more" if rest > 0 else "")


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    return _suggestion(_closest(word, choices))


def _closest(word: str, choices: Iterable[str]) -> str | None:
    known, typed = {choice.lower(): choice for choice in choices}, word.lower()
    begun = [name for name in known if len(typed) >= _SHORTEST_START and name.startswith(typed)]
    return next((known[name] for name in (*begun[:1], *get_close_matches(typed, known, n=1))), None)


def _suggestion(choice: str | None) -> str:
    return f' (did you mean "{choice}"?)' if choice else ""


def _findings(group: Sequence[tuple[_Place, ErrorDetails]]) -> Iterator[str]:
    """Of several forms, the one that the value comes nearest to is taken to be meant."""
    near = [
        (place, detail)
        for place, detail in group
        if place.path != place.choice or detail["type"] not in (*_WRONG_TYPE, "literal_error")
    ]
    if near:
        yield from (f"{place} {_fault(place, detail)}".strip() for place, detail in near)
    else:
        faults = dict.fromkeys(_fault(place, detail).removeprefix("should ") for place, detail in group)
        yield f"{group[0][0]} should {', or '.join(faults)}"


def _fault(place: _Place, detail: ErrorDetails) -> str:
    if detail["type"] == "extra_forbidden":
        return f"is not a known key{_suggestion(_meant_key(place))}"
    if detail.get("ctx", {}).get("min_length") == 1:
        return "is empty"
    fault = _PLAIN_WORDS.get(detail["type"]) or detail["msg"]
    for subject in ("Value error, ", "Input ", "String ", "Tuple "):
        fault = fault.removeprefix(subject)
    if detail["type"] == "literal_error" and isinstance(detail["input"], str):
        fault += did_you_mean(detail["input"], re.findall("'([^']*)'", fault))
    return fault[0].lower() + fault[1:] if place.path else fault


def _meant_key(place: _Place) -> str | None:
    """One of the same table, or the very same key in a table within it."""
    *table, typed = (step for step in place.path if isinstance(step, str))
    inner = (
        f"{name}.{typed}" for name, field in place.siblings.items() if typed in _fields(field.annotation)
    )
    key = next(inner, None) or _closest(typed, place.siblings)
    return key and ".".join([*table, key])


def _place(steps: Sequence[str | int], fields: Fields) -> _Place:
    """Follows the steps through the model's types."""
    path: list[str | int] = []
    forms: list[Any] = []
    siblings, choice, is_chosen = fields, None, False
    for step in steps:
        if step == "[key]":
            return _Place(tuple(path), {}, choice, is_key=True)
        if len(forms) > 1 and not is_chosen:
            choice, is_chosen = choice or tuple(path), True
            continue
        if path:
            siblings = {name: field for form in forms for name, field in _fields(form).items()}
        members = [
            get_args(form)[get_origin(form) is dict] for form in forms if get_origin(form) in (dict, tuple)
        ]
        inner = [siblings[step].annotation] if isinstance(step, str) and step in siblings else members
        forms, is_chosen = [form for kind in inner for form in _forms(kind)], False
        path.append(step)
    return _Place(tuple(path), siblings, choice)


def _forms(kind: Any) -> list[Any]:
    if get_origin(kind) is Annotated:
        return _forms(get_args(kind)[0])
    if get_origin(kind) in (Union, UnionType):
        return [form for member in get_args(kind) if member is not NoneType for form in _forms(member)]
    return [kind]


def _fields(kind: Any) -> Fields:
    return kind.model_fields if isinstance(kind, type) and issubclass(kind, BaseModel) else {}
