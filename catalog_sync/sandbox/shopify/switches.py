"""What a test can turn on in a running shop."""

import json
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace

from catalog_sync.sandbox.exchange import Request, Response

PATH = "/_sandbox/switches"


@dataclass(frozen=True)
class Switches:
    shuffle_bulk: bool = False
    fail_export: str | None = None
    search_lag: int = 0
    taxes_included: bool = True
    quantity_pricing: bool = True


_FLAG: tuple[str, Callable[[object], bool]] = ("true or false", lambda value: isinstance(value, bool))
_EXPORT_FAILURES = (None, "failed", "partial", "truncated")
_ACCEPTED: dict[str, tuple[str, Callable[[object], bool]]] = {
    "shuffle_bulk": _FLAG,
    "fail_export": (f"one of {json.dumps(_EXPORT_FAILURES)}", lambda value: value in _EXPORT_FAILURES),
    "search_lag": ("whole seconds", lambda value: type(value) is int and value >= 0),
    "taxes_included": _FLAG,
    "quantity_pricing": _FLAG,
}


def respond(current: Switches, request: Request) -> tuple[Switches, Response]:
    if request.method == "POST":
        try:
            current = _changed(current, request.body)
        except ValueError as error:
            return current, Response(400, {"errors": str(error)})
    return current, Response(200, asdict(current))


def _changed(current: Switches, body: bytes) -> Switches:
    changes = json.loads(body)
    if not isinstance(changes, dict):
        raise ValueError("The body must be a JSON object.")
    for name, value in changes.items():
        if name not in _ACCEPTED:
            raise ValueError(f'There is no switch "{name}". Choose from: {", ".join(_ACCEPTED)}.')
        expected, accepts = _ACCEPTED[name]
        if not accepts(value):
            raise ValueError(f'The switch "{name}" must be {expected}.')
    return replace(current, **changes)
