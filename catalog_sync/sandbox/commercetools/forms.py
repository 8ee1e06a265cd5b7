"""Reads JSON objects by a function's signature.

The keyword-only parameters are the object's fields: `meta_title` reads "metaTitle", and `id_` reads "id".
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from inspect import signature
from typing import Any, Generic, TypeVar

from pydantic import BaseModel, ConfigDict, PlainValidator, ValidationError, create_model
from pydantic.alias_generators import to_camel

from catalog_sync.sandbox.commercetools import errors
from catalog_sync.sandbox.commercetools.documents import Json
from catalog_sync.sandbox.commercetools.shop import Shop

_T_co = TypeVar("_T_co", covariant=True)


def field_name(parameter: str) -> str:
    return to_camel(parameter.rstrip("_"))


_STRICT = ConfigDict(strict=True, extra="forbid", allow_inf_nan=False, alias_generator=field_name)


class Form(Generic[_T_co]):
    def __init__(self, function: Callable[..., _T_co], **more: tuple[object, object]) -> None:
        """`more` gives the type and default of fields that the signature does not name."""
        self.function = function
        self._fields: dict[str, Any] = {
            name: (parameter.annotation, ... if parameter.default is parameter.empty else parameter.default)
            for name, parameter in signature(function).parameters.items()
            if parameter.kind is parameter.KEYWORD_ONLY
        } | more
        self.names = frozenset(map(field_name, self._fields))

    @cached_property
    def _model(self) -> type[BaseModel]:
        return create_model("object", __config__=_STRICT, **self._fields)

    def read(self, shop: Shop, value: object) -> Json:
        return vars(self._model.model_validate(value, context=shop))

    def build(self, shop: Shop, value: object) -> _T_co:
        return self.function(shop, **self.read(shop, value))


def built_by(function: Callable[..., object]) -> PlainValidator:
    """Annotates a field whose value is a draft, which `function` turns into what is stored."""
    form = Form(function)
    return PlainValidator(lambda value, info: form.build(info.context, value))


def tagged(tag: str, functions: Mapping[str, Callable[..., Json]], default: str = "") -> PlainValidator:
    """Like `built_by`, for drafts whose `tag` field says which of several kinds they are."""
    forms = {name: Form(function) for name, function in functions.items()}

    def build(value: object, info: Any) -> Json:
        name = value.get(tag, default) if isinstance(value, dict) else None
        if not isinstance(value, dict) or not isinstance(name, str) or name not in forms:
            raise ValueError(f'expected an object whose "{tag}" is one of {", ".join(forms)}')
        return {tag: name, **forms[name].build(info.context, {k: v for k, v in value.items() if k != tag})}

    return PlainValidator(build)


def describe(error: ValidationError) -> str:
    first = error.errors()[0]
    return f"{' -> '.join(map(str, first['loc'])) or 'value'}: {first['msg']}"


@contextmanager
def reading(place: str = "") -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        raise errors.malformed(place + describe(error)) from None


def exactly_one(**choices: object) -> tuple[str, Any]:
    """The name and value of the one field that is given."""
    given = [(name, value) for name, value in choices.items() if value is not None]
    if len(given) != 1:
        raise errors.invalid_input(f"Give exactly one of {' and '.join(choices)}.")
    return given[0]
