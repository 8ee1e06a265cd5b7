"""Source values that do not reach the target as they are."""

from enum import StrEnum

from catalog_sync.canonical.base import Model

_LONGEST_VALUE = 1000


class LossKind(StrEnum):
    UNREADABLE = "unreadable"
    """The source has it, but in a form that cannot be read."""
    UNSUPPORTED = "unsupported"
    """The target has no place for it."""
    ADJUSTED = "adjusted"
    """It was changed to fit the target."""
    GENERATED = "generated"
    """The target needs a value that the source lacks, so one was made."""
    REWRITTEN = "rewritten"
    """It was sent, and the target holds something else."""
    KEPT = "kept"
    """The target's value was left in place."""
    UNREAD = "unread"
    """The source has a value in a column or field that catalog-sync does not read."""
    OBSTRUCTED = "obstructed"
    """Though it is stored, a buyer cannot find, see or buy it as in the source. `verify` counts these."""


class Loss(Model):
    """Reports group by reason, so a reason holds nothing that is particular to one product."""

    kind: LossKind
    field: str
    value: str
    reason: str
    remedy: str


class Losses(list[Loss]):
    """The losses of one product, each once, in the order found."""

    def add(self, kind: LossKind, field: str, value: object, reason: str, remedy: str) -> None:
        text = str(value)
        if len(text) > _LONGEST_VALUE:
            text = text[: _LONGEST_VALUE - 1] + "…"
        loss = Loss(kind=kind, field=field, value=text, reason=reason, remedy=remedy)
        # Variants repeat a loss back to back, and scanning a whole list of 2,048 would be quadratic.
        if loss not in self[-16:]:
            self.append(loss)
