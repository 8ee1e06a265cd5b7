"""The HTTP client that every live adapter uses."""

import json
import logging
import ssl
import time
from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache
from threading import BoundedSemaphore
from typing import IO, Any, TypeVar

import httpx
from pydantic import Field

from catalog_sync.adapters.auth import Credentials
from catalog_sync.adapters.contract import Traffic
from catalog_sync.adapters.jsonfile import parse_json
from catalog_sync.adapters.retry import LONGEST_WAIT, Transient, retry_after, retrying
from catalog_sync.config.connection import Settings
from catalog_sync.config.values import ShopUrl, is_loopback
from catalog_sync.errors import AccessError, OutcomeUnknown, ShopError

log = logging.getLogger(__name__)

T = TypeVar("T")

_NEVER_SENT = (httpx.ConnectError, httpx.ConnectTimeout, httpx.PoolTimeout, httpx.ProxyError)
_LONGEST_QUOTE = 300
_PARSED = "parsed_json"


class HttpSettings(Settings):
    url: ShopUrl
    timeout: float = Field(default=120, gt=0, le=86_400)
    concurrency: int = Field(default=4, ge=1, le=32)
    attempts: int = Field(default=6, ge=1)


class Effect(Enum):
    """What a request does to the shop, which decides whether it may be repeated."""

    SIGN_IN = auto()
    STORAGE = auto()
    """A file goes to or comes from a signed address, whose host must not see our token."""
    READ = auto()
    REPEATABLE_WRITE = auto()
    WRITE = auto()


_NOT_FOR_THE_API = (Effect.SIGN_IN, Effect.STORAGE)


@dataclass(frozen=True)
class Scheme:
    """How a token is presented, and what to say if the shop keeps refusing it."""

    header: str = "Authorization"
    prefix: str = "Bearer "
    refusal: str = (
        "refuses the tokens that it issues. Check that its web server passes the Authorization header on."
    )


_BEARER = Scheme()


class Http:
    def __init__(
        self,
        name: str,
        settings: HttpSettings,
        credentials: Credentials,
        traffic: Traffic,
        *,
        scheme: Scheme = _BEARER,
        transport: httpx.BaseTransport | None = None,
        sleep: Callable[[float], None] = time.sleep,
        is_lasting_limit: Callable[[httpx.Response], bool] = lambda _: False,
    ) -> None:
        """`is_lasting_limit` tells a 429 that no short wait will end. The adapter gets that answer."""
        self._is_lasting_limit = is_lasting_limit
        self.place = f'Connection "{name}" ({settings.url})'
        self._attempts = settings.attempts
        self._credentials, self._scheme = credentials, scheme
        self._traffic = traffic
        self._sleep = sleep
        self._slots = BoundedSemaphore(settings.concurrency)
        self._client = httpx.Client(
            base_url=settings.url,
            headers={"Accept": "application/json", "User-Agent": "catalog-sync"},
            timeout=httpx.Timeout(settings.timeout, connect=min(settings.timeout, 15)),
            transport=transport,
            verify=_certificates(),
            # A proxy named in the environment cannot reach this machine's loopback.
            trust_env=not is_loopback(settings.url),
        )

    def post(
        self, path: str, effect: Effect, body: object, *, params: Mapping[str, str] | None = None
    ) -> httpx.Response:
        # An amount of up to 15 digits, or one that was read from a float, is written back digit for digit.
        content = json.dumps(body, default=float, separators=(",", ":"))
        headers = {"Content-Type": "application/json"}
        return self.request("POST", path, effect, params=params, content=content, headers=headers)

    def request(self, method: str, path: str, effect: Effect, **parts: Any) -> httpx.Response:
        """Return any answer that is the adapter's to judge. `parts` are those of an httpx request.

        A `WRITE` is repeated only where it cannot have taken effect. Otherwise its 500 is returned, since
        some platforms answer bad data so, and its other failures raise `OutcomeUnknown`.
        """
        request = self._client.build_request(method, path, **parts)
        return self.persist(lambda: self._authorized(request, effect), path)

    def download(self, url: str, file: IO[bytes]) -> httpx.Response:
        """Stream what a signed address holds into a file, which is left at its start."""
        request = self._client.build_request("GET", url, headers={"Accept": "*/*"})
        return self.persist(lambda: self._exchange(request, Effect.STORAGE, file), url)

    def persist(self, attempt: Callable[[], T], subject: str) -> T:
        """Repeat an attempt for as long as it raises `Transient` and the policy allows."""
        try:
            return retrying(self._attempts, self._sleep)(attempt)
        except Transient as failure:
            delay = failure.retry_after or 0
            advice = f" The shop asks for a pause of {delay:.0f} seconds." if delay > LONGEST_WAIT else ""
            unsigned = subject.partition("?")[0]
            raise ShopError(f"{self.place}: {failure}. Gave up on {unsigned}.{advice}") from None

    def json(self, response: httpx.Response) -> Any:
        if _PARSED in response.extensions:
            return response.extensions.pop(_PARSED)
        try:
            return parse_json(response.content)
        except ValueError:
            raise ShopError(
                f"{self.place}: {response.request.url.path} answered {response.status_code} "
                'with something other than JSON. Check "url".'
            ) from None

    def quote(self, text: str) -> str:
        """A server's words, made fit for a message."""
        line = " ".join(self._credentials.redact(text).split())
        return line if len(line) <= _LONGEST_QUOTE else line[: _LONGEST_QUOTE - 1] + "…"

    def close(self) -> None:
        self._client.close()

    def _authorized(self, request: httpx.Request, effect: Effect) -> httpx.Response:
        if effect in _NOT_FOR_THE_API:
            return self._exchange(request, effect)
        # A 401 proves that nothing was done, so even a write may follow with a new token.
        for _ in range(max(2, self._attempts)):
            token = self._credentials.token()
            request.headers[self._scheme.header] = self._scheme.prefix + token
            response = self._exchange(request, effect)
            if response.status_code != httpx.codes.UNAUTHORIZED:
                return response
            self._credentials.discard(token)
        raise AccessError(f"{self.place} {self._scheme.refusal}")

    def _exchange(
        self, request: httpx.Request, effect: Effect, file: IO[bytes] | None = None
    ) -> httpx.Response:
        try:
            with self._slots:
                response = self._client.send(request) if file is None else self._stream(request, file)
        except _NEVER_SENT as error:
            raise Transient(f"cannot connect ({self._describe(error)})") from None
        except httpx.RequestError as error:
            self._count(effect)
            raise self._in_doubt(f"no answer ({self._describe(error)})", effect) from None
        # The spent stream refers back to the response, which would keep its body until a full collection.
        response.stream = httpx.ByteStream(b"")
        status = response.status_code
        log.debug("%s %s: %s", request.method, request.url.path, status)
        if status != httpx.codes.UNAUTHORIZED:
            self._count(effect)
        if status == httpx.codes.TOO_MANY_REQUESTS and not self._is_lasting_limit(response):
            raise Transient("too many requests (429)", throttled=True, retry_after=retry_after(response))
        if status > 500 or status == 408 or (status == 500 and effect is not Effect.WRITE):
            words = self.quote(response.text) or httpx.codes.get_reason_phrase(status) or "no text"
            raise self._in_doubt(f"answered {status} ({words})", effect, response)
        if response.has_redirect_location:
            # Following it would hand the credentials to whatever host it names.
            location = self.quote(response.headers["Location"])
            raise ShopError(f'{self.place} redirects to {location}. Set "url" to the shop\'s final address.')
        if response.is_success and effect is not Effect.STORAGE and _is_cut_short(response):
            raise self._in_doubt(f"answered {status}, and its JSON is cut short", effect, response)
        return response

    def _stream(self, request: httpx.Request, file: IO[bytes]) -> httpx.Response:
        with closing(self._client.send(request, stream=True)) as response:
            if not response.is_success:
                response.read()
                return response
            file.seek(0)
            file.truncate()
            file.writelines(response.iter_bytes())
            file.seek(0)
            return response

    def _in_doubt(self, fault: str, effect: Effect, response: httpx.Response | None = None) -> Exception:
        delay = None if response is None else retry_after(response)
        if effect is not Effect.WRITE:
            return Transient(fault, retry_after=delay)
        self._sleep(min(delay or 0, LONGEST_WAIT))
        return OutcomeUnknown(f"{self.place}: {fault}.")

    def _count(self, effect: Effect) -> None:
        if effect not in _NOT_FOR_THE_API:
            self._traffic.count(write=effect is not Effect.READ)

    def _describe(self, error: httpx.RequestError) -> str:
        return self.quote(str(error)) or type(error).__name__


def _is_cut_short(response: httpx.Response) -> bool:
    """Tell whether the body starts as JSON and is none. If it is whole, keep it parsed for `Http.json`."""
    start = response.content[:64].lstrip()[:1]
    if not start:
        is_promised = "json" in response.headers.get("Content-Type", "") and response.request.method != "HEAD"
        return is_promised and response.status_code == httpx.codes.OK
    try:
        if start in b"{[":
            response.extensions[_PARSED] = parse_json(response.content)
    except ValueError:
        return True
    return False


@cache
def _certificates() -> ssl.SSLContext:
    return httpx.create_ssl_context()
