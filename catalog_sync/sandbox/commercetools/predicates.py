"""Parses query predicates, checking each field and value against the resource's fields."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from catalog_sync.sandbox.commercetools import errors
from catalog_sync.sandbox.commercetools.fields import ANY_NAME, ATTRIBUTE, Fields, Scalar
from catalog_sync.sandbox.commercetools.values import UUID, parse_moment

Value = str | float | bool


@dataclass(frozen=True)
class Comparison:
    field: str
    operator: str  # in, all, <, <=, >, >=, defined or empty. Equality is "in" with one value.
    values: tuple[Value, ...] = ()


@dataclass(frozen=True)
class Within:
    field: str
    inner: "Predicate"


@dataclass(frozen=True)
class Not:
    inner: "Predicate"


@dataclass(frozen=True)
class Junction:
    word: Literal["and", "or"]
    parts: tuple["Predicate", ...]


Predicate: TypeAlias = Comparison | Within | Not | Junction

_TOKEN = re.compile(
    r'"(?:[^"\\]|\\["\\])*"|-?\d+(?:\.\d+)?|:[A-Za-z0-9]+|[A-Za-z_][\w-]*|[<>!]=|<>|\S', re.ASCII
)
_NAME = re.compile(r"[A-Za-z_][\w-]*")
_NUMBER = re.compile(r"-?\d+(\.\d+)?", re.ASCII)


def parse(text: str, fields: Fields, variables: Mapping[str, Sequence[str]]) -> Predicate:
    parser = _Parser(text, variables)
    predicate = parser.disjunction(fields)
    parser.expect("")
    return predicate


def field_in(fields: "Fields | Scalar", name: str) -> "Fields | Scalar | None":
    if isinstance(fields, str):
        return "any" if fields == "any" else None
    return fields.get(name) or fields.get(ANY_NAME)


def fields_named(predicate: Predicate) -> set[str]:
    """Those at the predicate's own level."""
    match predicate:
        case Not(inner):
            return fields_named(inner)
        case Junction(_, parts):
            return {name for part in parts for name in fields_named(part)}
    return {predicate.field}


class _Parser:
    def __init__(self, text: str, variables: Mapping[str, Sequence[str]]) -> None:
        self._tokens: list[str] = _TOKEN.findall(text)[::-1]
        self._variables = variables

    def _peek(self) -> str:
        return self._tokens[-1] if self._tokens else ""

    def _take(self) -> str:
        return self._tokens.pop() if self._tokens else ""

    def _accept(self, word: str) -> bool:
        if found := self._peek().lower() == word:
            self._take()
        return found

    def expect(self, word: str) -> None:
        if not self._accept(word):
            raise _mistake(f"expected {word or 'the end'}, but found {self._peek() or 'the end'}")

    def disjunction(self, fields: Fields | Scalar) -> Predicate:
        return self._junction("or", lambda: self._junction("and", lambda: self._term(fields)))

    def _junction(self, word: Literal["and", "or"], part: Callable[[], Predicate]) -> Predicate:
        parts = [part()]
        while self._accept(word):
            parts.append(part())
        return parts[0] if len(parts) == 1 else Junction(word, tuple(parts))

    def _group(self, fields: Fields | Scalar) -> Predicate:
        self.expect("(")
        inner = self.disjunction(fields)
        self.expect(")")
        return inner

    def _term(self, fields: Fields | Scalar) -> Predicate:
        if self._accept("not"):
            return Not(self._group(fields))
        if self._peek() == "(":
            return self._group(fields)
        name = self._take()
        field = field_in(fields, name) if _NAME.fullmatch(name) else None
        if field is None:
            raise _mistake(f'there is no field "{name}"')
        if self._peek() == "(":
            inner = self._group(field)
            if field is ATTRIBUTE and fields_named(inner) != {"name", "value"}:
                raise _mistake("a predicate on attributes needs both name and value")
            return Within(name, inner)
        if self._accept("is"):
            negated, state = self._accept("not"), self._take().lower()
            if state not in ("defined", "empty"):
                raise _mistake(f'"{name} is" must go on with defined or empty')
            return Not(Comparison(name, state)) if negated else Comparison(name, state)
        if not isinstance(field, str):
            raise _mistake(f'"{name}" has fields of its own, to be named in parentheses')
        return self._comparison(name, field)

    def _comparison(self, name: str, scalar: Scalar) -> Predicate:
        operator = self._take().lower()
        match operator:
            case "=" | "!=" | "<>":
                equal = Comparison(name, "in", (self._single(scalar),))
                return equal if operator == "=" else Not(equal)
            case "<" | "<=" | ">" | ">=":
                return Comparison(name, operator, (self._single(scalar),))
            case "in":
                return Comparison(name, "in", self._several(scalar))
            case "not":
                self.expect("in")
                return Not(Comparison(name, "in", self._several(scalar)))
            case "contains" if self._accept("all"):
                return Comparison(name, "all", self._several(scalar))
            case "contains":
                values = self._several(scalar) if self._accept("any") else (self._single(scalar),)
                return Comparison(name, "in", values)
        raise _mistake(f'expected an operator after "{name}", but found {operator or "the end"}')

    def _single(self, scalar: Scalar) -> Value:
        first, *more = self._values(scalar)
        if more:
            raise _mistake("a variable has several values where one is expected")
        return first

    def _several(self, scalar: Scalar) -> tuple[Value, ...]:
        if self._peek().startswith(":"):
            return tuple(self._values(scalar))
        self.expect("(")
        values = [self._single(scalar)]
        while self._accept(","):
            values.append(self._single(scalar))
        self.expect(")")
        return tuple(values)

    def _values(self, scalar: Scalar) -> list[Value]:
        token = self._take()
        if token.startswith(":"):
            if token[1:] not in self._variables:
                raise _mistake(f"the parameter var.{token[1:]} is missing")
            texts = self._variables[token[1:]]
            return [
                _bare(text, scalar) if scalar in ("number", "boolean") else _text(text, scalar)
                for text in texts
            ]
        if len(token) > 1 and token.startswith('"'):
            return [_text(re.sub(r"\\(.)", r"\1", token[1:-1]), scalar)]
        return [_bare(token, scalar)]


def _bare(token: str, scalar: Scalar) -> Value:
    if scalar in ("boolean", "any") and token in ("true", "false"):
        return token == "true"
    if scalar in ("number", "any") and _NUMBER.fullmatch(token):
        return float(token)
    raise _mistake(f"expected a value of type {scalar}, but found {token or 'the end'}")


def _text(text: str, scalar: Scalar) -> str:
    if scalar == "moment":
        try:
            return parse_moment(text if "T" in text else f"{text}T00:00:00Z")
        except ValueError:
            raise _mistake(f'"{text}" is not a date and time') from None
    if scalar in ("number", "boolean") or (scalar == "id" and not UUID.fullmatch(text)):
        raise _mistake(f'"{text}" is not a value of type {scalar}')
    return text


def _mistake(reason: str) -> errors.ApiError:
    return errors.invalid_input(f"The where parameter is malformed: {reason}.")
