"""Access tokens: shared between threads, renewed in time, and kept out of every message."""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from threading import Lock

_RENEW_AT = 0.8
"""The share of a token's lifetime after which it is replaced, so that none expires in flight."""


@dataclass(frozen=True)
class Token:
    value: str = field(repr=False)
    lifetime: float


class Credentials:
    def __init__(
        self,
        request_token: Callable[[], Token],
        secrets: Iterable[str],
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._request_token = request_token
        self._secrets = list(secrets)
        self._clock = clock
        self._lock = Lock()
        self._token = ""
        self._renew_at = float("-inf")

    def token(self) -> str:
        with self._lock:
            if self._clock() >= self._renew_at:
                asked_at = self._clock()
                token = self._request_token()
                self._token, self._renew_at = token.value, asked_at + token.lifetime * _RENEW_AT
                self._secrets.append(token.value)
            return self._token

    def discard(self, token: str) -> None:
        """Of several threads that were refused the same token, only the first causes a renewal."""
        with self._lock:
            if token == self._token:
                self._renew_at = float("-inf")

    def redact(self, text: str) -> str:
        """Servers and proxies quote requests in their errors, so all that we quote of theirs passes here."""
        for secret in tuple(self._secrets):
            text = text.replace(secret, "***")
        return text
