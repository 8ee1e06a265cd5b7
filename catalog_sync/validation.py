"""Pydantic's findings as one sentence for a user."""

from collections.abc import Iterable
from difflib import get_close_matches

from pydantic import ValidationError
from pydantic_core import ErrorDetails

_MOST_FINDINGS = 3
# Pydantic words these in Python's terms, which the author of a TOML or JSON file does not know.
_PLAIN_WORDS = {
    **dict.fromkeys(("tuple_type", "list_type"), "should be a list"),
    **dict.fromkeys(("dict_type", "model_type", "model_attributes_type"), "should hold keys and values"),
    **dict.fromkeys(("decimal_type", "decimal_parsing", "float_type", "float_parsing"), "should be a number"),
    **dict.fromkeys(("int_type", "int_parsing", "int_from_float"), "should be a whole number"),
    **dict.fromkeys(("bool_type", "bool_parsing"), "should be true or false"),
    **dict.fromkeys(("string_type", "path_type"), "should be text"),
    "missing": "is missing",
}


def explain(error: ValidationError, known_keys: Iterable[str] = ()) -> str:
    """Name each wrong key and its fault. The value is left out, because it may be a secret."""
    details = error.errors()
    # A list whose only member is wrong is also reported as too short.
    holders = {detail["loc"][:depth] for detail in details for depth in range(len(detail["loc"]))}
    causes = [detail for detail in details if detail["type"] != "too_short" or detail["loc"] not in holders]
    known = list(known_keys)
    findings = list(dict.fromkeys(_finding(detail, known) for detail in causes))
    rest = len(findings) - _MOST_FINDINGS
    return "; ".join(findings[:_MOST_FINDINGS]) + (f"; and {rest} more" if rest > 0 else "")


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    close = get_close_matches(word, list(choices), n=1)
    return f' (did you mean "{close[0]}"?)' if close else ""


def _finding(detail: ErrorDetails, known_keys: Iterable[str]) -> str:
    key = ".".join(str(part) for part in detail["loc"])
    if detail["type"] == "extra_forbidden":
        return f'"{key}" is not a known key{did_you_mean(key, known_keys)}'
    if detail.get("ctx", {}).get("min_length") == 1:
        return f'"{key}" is empty'
    fault = _PLAIN_WORDS.get(detail["type"]) or detail["msg"]
    for subject in ("Value error, ", "Input ", "String ", "Tuple "):
        fault = fault.removeprefix(subject)
    return f'"{key}" {fault[0].lower()}{fault[1:]}' if key else fault
