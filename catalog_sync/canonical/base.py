"""What every part of the canonical model shares."""

from collections.abc import Iterable
from typing import Annotated, Any, Self, cast

from pydantic import BaseModel, ConfigDict, JsonValue, StringConstraints

Key = Annotated[str, StringConstraints(min_length=1)]
Locale = Annotated[str, StringConstraints(pattern=r"^[a-z]{2,3}(-[A-Za-z0-9]{2,8})*$")]
Country = Annotated[str, StringConstraints(pattern=r"^[A-Z]{2}$")]
Localized = dict[Locale, str]
Extensions = dict[Key, dict[str, JsonValue]]
"""What only one platform has, under that platform's name."""


class Model(BaseModel):
    """A frozen value that remembers which of its fields were stated.

    A field that was never given is *absent*: the source says nothing about it, and a sync leaves the
    target's value alone. A field given as `None` or `()` is *empty*, and a sync clears it.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True)

    def states(self, field: str) -> bool:
        return field in self.model_fields_set

    def but(self, **changes: Any) -> Self:
        """A copy that states these fields. The values are not validated."""
        return self.model_copy(update=changes)

    def revised(self, **changes: Any) -> Self:
        """Like `but`, except that absent fields stay absent."""
        return self.model_copy(update={name: value for name, value in changes.items() if self.states(name)})

    def without(self, *fields: str) -> Self:
        """A copy in which these fields are absent."""
        if self.model_fields_set.isdisjoint(fields):
            return self
        return cast("Self", self.model_construct(**self.stated(self.model_fields_set.difference(fields))))

    def stated(self, fields: Iterable[str]) -> dict[str, Any]:
        """The values of those of these fields that are stated."""
        return {name: getattr(self, name) for name in fields if self.states(name)}

    def to_json(self) -> str:
        return self.model_dump_json(exclude_unset=True)


class Named(Model):
    """Something that products share and refer to."""

    key: Key
    """Tells it from the others of its kind."""
    name: Localized = {}
    extensions: Extensions = {}


def require_unique(what: str, keys: Iterable[str]) -> None:
    seen: set[str] = set()
    for key in keys:
        if key in seen:
            raise ValueError(f'has the {what} "{key}" twice')
        seen.add(key)
