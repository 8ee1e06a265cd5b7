"""Pydantic's findings as one sentence for a user."""

from collections.abc import Iterable
from difflib import get_close_matches

from pydantic import ValidationError
from pydantic_core import ErrorDetails

_MOST_FINDINGS = 3


def explain(error: ValidationError, known_keys: Iterable[str] = ()) -> str:
    """Name each wrong key and its fault. The value is left out, because it may be a secret."""
    findings = [_finding(detail, known_keys) for detail in error.errors()]
    rest = len(findings) - _MOST_FINDINGS
    return "; ".join(findings[:_MOST_FINDINGS]) + (f"; and {rest} more" if rest > 0 else "")


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    close = get_close_matches(word, list(choices), n=1)
    return f' (did you mean "{close[0]}"?)' if close else ""


def _finding(detail: ErrorDetails, known_keys: Iterable[str]) -> str:
    key = ".".join(str(part) for part in detail["loc"])
    if detail["type"] == "missing":
        return f'"{key}" is missing'
    if detail["type"] == "extra_forbidden":
        return f'"{key}" is not a known key{did_you_mean(key, known_keys)}'
    fault = detail["msg"].removeprefix("Value error, ").removeprefix("Input ")
    return f'"{key}" {fault[0].lower()}{fault[1:]}' if key else fault
