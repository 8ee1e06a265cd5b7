"""A request's query parameters."""

import re
from collections.abc import Iterable

from catalog_sync.sandbox.commercetools import errors
from catalog_sync.sandbox.exchange import Request

_LEFT_OUT = re.compile(r"price[A-Z]\w+|localeProjection|storeProjection|filter\[attributes\]")
_VARIABLE = re.compile(r"var\.[A-Za-z0-9]+")


class Parameters:
    def __init__(self, request: Request) -> None:
        self._values: dict[str, list[str]] = {}
        for name, value in request.query_pairs or request.query.items():
            self._values.setdefault(name, []).append(value)

    def allow(self, names: Iterable[str]) -> None:
        allowed = set(names)
        for name in self._values:
            if _LEFT_OUT.fullmatch(name):
                raise errors.unsupported(f"the parameter {name}")
            if name not in allowed and not ("where" in allowed and _VARIABLE.fullmatch(name)):
                raise errors.invalid_input(f'There is no parameter "{name}" here.')

    def every(self, name: str) -> list[str]:
        return self._values.get(name, [])

    @property
    def variables(self) -> dict[str, list[str]]:
        return {name[4:]: values for name, values in self._values.items() if _VARIABLE.fullmatch(name)}

    def _one(self, name: str, default: str | None) -> str:
        values = self.every(name) or ([] if default is None else [default])
        if len(values) != 1:
            raise errors.invalid_input(f"The parameter {name} must be given once.")
        return values[0]

    def choice(self, name: str, default: str, *others: str) -> str:
        if (value := self._one(name, default)) not in (default, *others):
            raise errors.invalid_input(f"The parameter {name} must be {' or '.join((default, *others))}.")
        return value

    def number(self, name: str, default: int | None, most: int) -> int:
        text = self._one(name, None if default is None else str(default))
        if not re.fullmatch(r"[0-9]{1,19}", text) or int(text) > most:
            raise errors.invalid_input(f"The parameter {name} must be a whole number from 0 to {most}.")
        return int(text)
