"""Keeping Python's cycle collector out of a run's way."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_ALLOCATIONS = 50_000


@contextmanager
def collecting_seldom() -> Iterator[None]:
    """A batch is many small objects without cycles. Searching them for some would take a third of a run."""
    usual, *older = gc.get_threshold()
    if not 0 < usual < _ALLOCATIONS:
        yield
        return
    gc.set_threshold(_ALLOCATIONS, *older)
    try:
        yield
    finally:
        gc.set_threshold(usual, *older)
