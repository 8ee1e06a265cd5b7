"""Checks that stop a run before it writes."""

from catalog_sync.errors import GuardError

_MOST_REMOVED = 0.2
_FEW = 10
"""So many removals are always let through, or a small catalog would trip the guard every week."""


def check_removals(*, removed: int, linked: int, read: int) -> None:
    """The wrong file, or half of the right one, looks just like a clearance."""
    if removed and not read:
        problem = f"The source is empty, so all {removed} synced products would be withdrawn"
    elif removed > max(_FEW, linked * _MOST_REMOVED):
        problem = (
            f"The source lacks {removed} of the {linked} synced products, which is over {_MOST_REMOVED:.0%}"
        )
    else:
        return
    raise GuardError(f"{problem}. Nothing was written. If that is meant, run again with --force.")
