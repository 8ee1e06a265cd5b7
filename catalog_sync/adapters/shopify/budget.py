"""Pacing: our account of the shop's leaky bucket, corrected by every reply."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Lock

from catalog_sync.adapters.shopify.nodes import Json

_MARGIN = 1
"""Shopify counts in whole points."""


class Budget:
    def __init__(
        self, clock: Callable[[], float] = time.monotonic, sleep: Callable[[float], None] = time.sleep
    ) -> None:
        self._clock, self._sleep = clock, sleep
        self._lock = Lock()
        self._size = self._level = float("inf")
        self._rate = 1.0
        self._measured_at = clock()
        self._promised = 0.0

    @contextmanager
    def spending(self, points: float) -> Iterator[None]:
        """Wait until the bucket holds these points, beside those of the requests that are ahead."""
        with self._lock:
            points = min(points, self._size)
            level = min(self._size, self._level + (self._clock() - self._measured_at) * self._rate)
            self._promised += points
            wait = (self._promised + _MARGIN - level) / self._rate
        try:
            if wait > 0:
                self._sleep(wait)
            yield
        finally:
            with self._lock:
                self._promised -= points

    def note(self, status: Json) -> None:
        """Take in a reply's `throttleStatus`."""
        with self._lock:
            self._size, self._level = float(status["maximumAvailable"]), float(status["currentlyAvailable"])
            self._rate, self._measured_at = max(1.0, float(status["restoreRate"])), self._clock()
