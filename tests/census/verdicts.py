"""What a census may say of a field of an official schema."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Carried:
    """Its value reaches the canonical product."""


@dataclass(frozen=True)
class Reported:
    """A value in it gives a loss."""


@dataclass(frozen=True)
class Ignored:
    """It is dropped without a word, for this reason."""

    reason: str


def require_complete(fields, verdicts):
    """Both hold names such as `Product.title`: those of the schema, and those that have a verdict."""
    assert sorted(set(fields) - set(verdicts)) == [], "these fields have no verdict"
    assert sorted(set(verdicts) - set(fields)) == [], "these verdicts are for fields that the schema lacks"
    assert [name for name, each in verdicts.items() if isinstance(each, Ignored) and not each.reason] == []
