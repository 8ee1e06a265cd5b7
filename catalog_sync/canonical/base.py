"""What every part of the canonical model shares."""

from collections.abc import Iterable
from typing import Annotated, Any, NoReturn, Self

from pydantic import BaseModel, ConfigDict, JsonValue, StringConstraints
from pydantic_core import core_schema

from catalog_sync.validation import did_you_mean

Key = Annotated[str, StringConstraints(min_length=1)]
Locale = Annotated[str, StringConstraints(pattern=r"^[a-z]{2,3}(-[A-Za-z0-9]{2,8})*$")]
Country = Annotated[str, StringConstraints(pattern=r"^[A-Z]{2}$")]
Localized = dict[Locale, str]
Extensions = dict[Key, dict[str, JsonValue]]
"""What only one platform has, under that platform's name."""


class _Empty(dict[Any, Any]):
    """Pydantic copies a default for each instance, unless it can be hashed."""

    def __hash__(self) -> int:  # type: ignore[override]
        return 0

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: object) -> core_schema.CoreSchema:
        return core_schema.dict_schema()

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("a product is frozen: change it with `but`")

    __setitem__ = __ior__ = setdefault = update = _refuse


EMPTY: Any = _Empty()
_ALL_FIELDS: set[str] = set()
"""The field names of all models. `without` is given those of a product and its variants together."""
_set = object.__setattr__


class Model(BaseModel):
    """A frozen value that remembers which of its fields were stated.

    A field that was never given is *absent*: the source says nothing about it, and a sync leaves the
    target's value alone. A field given as `None` or `()` is *empty*, and a sync clears it.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True)

    @classmethod
    def __pydantic_init_subclass__(cls, **_: Any) -> None:
        _ALL_FIELDS.update(cls.model_fields)

    def states(self, field: str) -> bool:
        return field in self.__pydantic_fields_set__

    def but(self, **changes: Any) -> Self:
        """A copy that states these fields. The values are not validated, but their names are."""
        if not changes.keys() <= self.__dict__.keys():
            self._refuse_unknown(changes)
        return self._copy(changes, self.__pydantic_fields_set__.union(changes))

    def revised(self, **changes: Any) -> Self:
        """Like `but`, except that absent fields stay absent."""
        stated, held = self.__pydantic_fields_set__, self.__dict__
        if not changes.keys() <= held.keys():
            self._refuse_unknown(changes)
        news = {name: value for name, value in changes.items() if name in stated and value is not held[name]}
        return self._copy(news, set(stated)) if news else self

    def without(self, *fields: str) -> Self:
        """A copy in which these fields are absent."""
        stated, known = self.__pydantic_fields_set__, self.__pydantic_fields__
        if not _ALL_FIELDS.issuperset(fields):
            self._refuse_unknown(name for name in fields if name not in _ALL_FIELDS)
        defaults = {name: known[name].default for name in stated.intersection(fields)}
        return self._copy(defaults, stated.difference(fields)) if defaults else self

    def stated(self, fields: Iterable[str]) -> dict[str, Any]:
        """The values of those of these fields that are stated."""
        return {name: getattr(self, name) for name in fields if self.states(name)}

    def to_json(self) -> str:
        return self.model_dump_json(exclude_unset=True)

    def _refuse_unknown(self, names: Iterable[str]) -> NoReturn:
        name = next(name for name in names if name not in self.__dict__)
        raise TypeError(f'{type(self).__name__} has no field "{name}"{did_you_mean(name, self.__dict__)}')

    # A run copies and compares each product hundreds of times, and pydantic's general ways are slow.
    def _copy(self, changes: dict[str, Any], stated: set[str]) -> Self:
        copy = object.__new__(type(self))
        _set(copy, "__dict__", self.__dict__ | changes)
        _set(copy, "__pydantic_fields_set__", stated)
        _set(copy, "__pydantic_extra__", None)
        _set(copy, "__pydantic_private__", None)
        return copy

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.__dict__ == other.__dict__

    def __hash__(self) -> int:
        return hash(tuple(self.__dict__.values()))


class Named(Model):
    """Something that products share and refer to."""

    key: Key
    """Tells it from the others of its kind."""
    name: Localized = EMPTY
    extensions: Extensions = EMPTY


def require_unique(what: str, keys: Iterable[str]) -> None:
    seen: set[str] = set()
    for key in keys:
        if key in seen:
            raise ValueError(f'has the {what} "{key}" twice')
        seen.add(key)
