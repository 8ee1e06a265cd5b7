"""Access tokens: shared between threads, renewed in time, and kept out of every message."""

import html
import json
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from threading import Lock
from urllib.parse import quote, quote_plus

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
        spellings = {form for secret in tuple(self._secrets) if secret for form in _spellings(secret)}
        # Longest first, or a secret that holds another would be left half readable.
        for spelling in sorted(spellings, key=len, reverse=True):
            text = text.replace(spelling, "***")
        return text


def _spellings(secret: str) -> tuple[str, ...]:
    """As it is, and as JSON (PHP escapes slashes too), URLs and HTML escape it."""
    in_json = json.dumps(secret)[1:-1]
    in_urls = quote(secret), quote(secret, safe=""), quote_plus(secret)
    return secret, in_json, in_json.replace("/", r"\/"), *in_urls, html.escape(secret)
