"""Resources are kept as the JSON that the API shows, in which an absent value has no field."""

import json
from collections.abc import Hashable, Iterable
from datetime import UTC, datetime
from typing import Any, TypeVar
from uuid import uuid4

Json = dict[str, Any]

_T = TypeVar("_T", bound=Hashable)


def present(**fields: object) -> Json:
    return {name: value for name, value in fields.items() if value is not None}


def assign(document: Json, name: str, value: object) -> None:
    if value is None:
        document.pop(name, None)
    else:
        document[name] = value


def find(documents: Iterable[Json], name: str, value: object) -> Json | None:
    return next((document for document in documents if document.get(name) == value), None)


def repeated(values: Iterable[_T | None]) -> list[_T]:
    seen: set[_T] = set()
    again: dict[_T, None] = {}
    for value in values:
        if value is not None:
            if value in seen:
                again[value] = None
            seen.add(value)
    return list(again)


def fingerprint(value: object) -> str:
    return json.dumps(value, sort_keys=True)


def new_id() -> str:
    return str(uuid4())


def timestamp(moment: datetime | None = None) -> str:
    """Has a fixed width, so that timestamps compare as text."""
    utc = (moment or datetime.now(UTC)).astimezone(UTC)
    return utc.isoformat(timespec="milliseconds").replace("+00:00", "Z")


def reference_to(type_id: str, resource: Json) -> Json:
    return {"typeId": type_id, "id": resource["id"]}
