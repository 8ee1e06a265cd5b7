"""When a request is tried again, and after how long."""

from collections import Counter
from collections.abc import Callable
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime

import httpx
from tenacity import RetryCallState, Retrying, retry_if_exception_type, wait_random_exponential

LONGEST_WAIT = 300.0
_THROTTLED_ATTEMPTS = 20
_backoff = wait_random_exponential(multiplier=0.5, max=30)


class Transient(Exception):
    """This attempt failed, and another is safe."""

    def __init__(self, fault: str, *, throttled: bool = False, retry_after: float | None = None) -> None:
        super().__init__(fault)
        self.throttled = throttled
        self.retry_after = retry_after


def retrying(attempts: int, sleep: Callable[[float], None]) -> Retrying:
    """The policy for one request at a time. It keeps count, so threads must not share it."""
    failures: Counter[bool] = Counter()

    def stop(state: RetryCallState) -> bool:
        failure = _failure(state)
        if state.attempt_number == 1:
            failures.clear()
        # Being told to slow down is no sign of an outage, so it has a count of its own, and a longer one.
        limit = max(attempts, _THROTTLED_ATTEMPTS) if failure.throttled else attempts
        failures[failure.throttled] += 1
        return failures[failure.throttled] >= limit or (failure.retry_after or 0) > LONGEST_WAIT

    def wait(state: RetryCallState) -> float:
        return max(_failure(state).retry_after or 0, _backoff(state))

    return Retrying(retry=retry_if_exception_type(Transient), stop=stop, wait=wait, sleep=sleep, reraise=True)


def retry_after(response: httpx.Response) -> float | None:
    """The seconds that the Retry-After header asks for, in either of its forms."""
    header = response.headers.get("Retry-After", "").strip()
    if header.replace(".", "", 1).isdecimal():
        return float(header)
    try:
        moment = parsedate_to_datetime(header)
    except (ValueError, OverflowError):
        return None
    return max(0.0, (moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds())


def _failure(state: RetryCallState) -> Transient:
    failure = state.outcome and state.outcome.exception()
    assert isinstance(failure, Transient)
    return failure
