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
    market_breaks: bool = False
    market_selection: bool = False
    price_adjustment: int = 0
    custom_ids: bool = True
    online_warehouse: bool = True
    variants_left: int | None = None
    bulk_refusals: int = 0


def _is_count(value: object) -> bool:
    return type(value) is int and value >= 0


_FLAG: tuple[str, Callable[[object], bool]] = ("true or false", lambda value: isinstance(value, bool))
_EXPORT_FAILURES = (None, "failed", "partial", "truncated", "grouped")
_ACCEPTED: dict[str, tuple[str, Callable[[object], bool]]] = {
    "shuffle_bulk": _FLAG,
    "fail_export": (f"one of {json.dumps(_EXPORT_FAILURES)}", lambda value: value in _EXPORT_FAILURES),
    "search_lag": ("whole seconds", _is_count),
    "taxes_included": _FLAG,
    "quantity_pricing": _FLAG,
    "market_breaks": _FLAG,
    "market_selection": _FLAG,
    "price_adjustment": ("a whole percentage from -100", lambda value: type(value) is int and value >= -100),
    "custom_ids": _FLAG,
    "online_warehouse": _FLAG,
    "variants_left": ("a count or null", lambda value: value is None or _is_count(value)),
    "bulk_refusals": ("a count", _is_count),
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
