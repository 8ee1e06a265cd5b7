"""The Admin GraphQL API's requests and errors."""

import logging
import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime
from typing import Any, TypeVar

import httpx

from catalog_sync.adapters.auth import Credentials, Token
from catalog_sync.adapters.contract import Traffic
from catalog_sync.adapters.http import Effect, Http, Scheme
from catalog_sync.adapters.retry import Transient
from catalog_sync.adapters.shopify.budget import Budget
from catalog_sync.adapters.shopify.documents import alias, document, repeated
from catalog_sync.adapters.shopify.nodes import Json
from catalog_sync.adapters.shopify.settings import API_VERSIONS, LiveSettings
from catalog_sync.errors import AccessError, ConfigError, OutcomeUnknown, ShopError

log = logging.getLogger(__name__)

T = TypeVar("T")

PAGE = 250
"""The most entries in a page, and in a list of an input."""
PAGING_LIMIT = 25_000
"""The most entries that paging reaches."""
SEARCH_LAG = timedelta(minutes=2)
"""How long the search index is taken to miss a change. Seconds have been observed."""
TOO_COSTLY = "MAX_COST_EXCEEDED"
DAILY_LIMIT = "VARIANT_THROTTLE_EXCEEDED"
"""A large shop may create only so many variants a day."""

_CALLS_PER_QUERY = 50
_FIRST_GUESS = 400
"""The cost of a query that has not been sent before. Waiting for too much wastes none of the budget."""
_REFUSED_GRANT = (
    'refuses "client_id" and "client_secret". They are those of an app from the Dev Dashboard, '
    "which must be installed in the shop and belong to its organization"
)
_CLOSED = {402: "is frozen until its bill is paid", 403: "forbids this app", 423: "is locked"}


@dataclass(frozen=True)
class Fault:
    """A top-level error, or one of a mutation's `userErrors`."""

    code: str
    message: str
    path: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{'.'.join(self.path)}: {self.message}" if self.path else self.message


@dataclass(frozen=True)
class Reply:
    data: Json
    faults: tuple[Fault, ...]


class TooCostly(ShopError):
    pass


class Vanished(ShopError):
    """What was being paged through has been deleted."""


class Client:
    def __init__(
        self,
        name: str,
        settings: LiveSettings,
        traffic: Traffic,
        *,
        transport: httpx.BaseTransport | None = None,
        clock: Callable[[], float] = time.monotonic,
        sleep: Callable[[float], None] = time.sleep,
    ) -> None:
        self._settings = settings
        given = (settings.client_id, settings.client_secret, settings.access_token)
        credentials = Credentials(self._sign_in, [each.get_secret_value() for each in given if each], clock)
        refused = '"access_token"' if settings.access_token else "the tokens that it issues"
        scheme = Scheme("X-Shopify-Access-Token", "", f"refuses {refused}. Check that the app is installed.")
        self.http = Http(
            name,
            settings,
            credentials,
            traffic,
            scheme=scheme,
            transport=transport,
            sleep=sleep,
            is_lasting_limit=_is_daily_limit,
        )
        self.place, self.sleep = self.http.place, sleep
        self.shop_time = datetime.now(UTC)
        """By the shop's clock, at its latest reply."""
        self._budget = Budget(clock, sleep)
        self._unit_costs: dict[str, float] = {}
        self._page_sizes: dict[str, int] = {}
        self._version = settings.api_version

    def query(self, name: str, **variables: Any) -> Json:
        return self._data(name, self.send(name, document(name), variables, Effect.READ))

    def query_each(self, name: str, calls: Sequence[Json], most: int = _CALLS_PER_QUERY) -> list[Any]:
        """The value of the query's one field for each call, in few requests."""
        found = []
        for part in chunks(calls, most):
            reply = self.send(name, *repeated(name, part), Effect.READ, units=len(part))
            data = self._data(name, reply)
            found += [data[alias(rank)] for rank in range(len(part))]
        return found

    def nodes(self, name: str, ids: Sequence[str], most: int = PAGE, **variables: Any) -> Iterator[Json]:
        """Those that exist. A request shrinks to what one query may cost."""
        start = 0
        while part := ids[start : start + self._page_sizes.get(name, most)]:
            try:
                found = self.query(name, ids=part, **variables)["nodes"]
            except TooCostly:
                if len(part) == 1:
                    raise
                self._page_sizes[name] = len(part) // 2
                continue
            yield from filter(None, found)
            start += len(part)

    def pages(self, name: str, after: str | None = None, **variables: Any) -> Iterator[Json]:
        """The nodes of the connection that the query calls `page`, at its top or under `owner`."""
        while True:
            data = self.query(name, after=after, **variables)
            owner = data.get("owner", data)
            if not owner:
                raise Vanished(f"{self.place}: {variables.get('id')} was deleted while it was read.")
            yield from owner["page"]["nodes"]
            if (after := next_cursor(owner["page"])) is None:
                return

    def extend(self, owner: Json, connection: str, name: str, **variables: Any) -> None:
        """Replace the first page of a node's connection with all its nodes, which the query `name` pages."""
        first = owner[connection]
        after = next_cursor(first)
        rest = self.pages(name, after, id=owner["id"], **variables) if after else ()
        owner[connection] = [*first["nodes"], *rest]

    def send(
        self, name: str, text: str, variables: Json, effect: Effect, *, units: float = 1, guess: float = 0
    ) -> Reply:
        """Any reply that is the caller's to judge. The cost is taken to grow with `units`."""

        def attempt() -> Reply:
            with self._budget.spending(units * self._unit_costs.get(name, guess or _FIRST_GUESS / units)):
                body = self._post(text, variables, effect)
                cost = (body.get("extensions") or {}).get("cost") or {}
                if status := cost.get("throttleStatus"):
                    self._budget.note(status)
            if requested := cost.get("requestedQueryCost"):
                self._unit_costs[name] = float(requested) / units
            return self._judged(body, effect, is_metered=bool(status))

        return self.http.persist(attempt, name)

    def faults(self, errors: Any) -> tuple[Fault, ...]:
        """Of `errors` or `userErrors`."""
        entries = errors if isinstance(errors, list) else [errors] if errors else []
        return tuple(
            Fault(
                str(entry.get("code") or (entry.get("extensions") or {}).get("code") or ""),
                self.http.quote(str(entry.get("message", entry))),
                tuple(map(str, entry.get("field") or entry.get("path") or ())),
            )
            for entry in (each if isinstance(each, dict) else {"message": each} for each in entries)
        )

    def close(self) -> None:
        self.http.close()

    def _post(self, text: str, variables: Json, effect: Effect) -> Json:
        path = f"/admin/api/{self._settings.api_version}/graphql.json"
        response = self.http.post(path, effect, {"query": text, "variables": variables})
        status = response.status_code
        if status == httpx.codes.TOO_MANY_REQUESTS:
            return {"errors": [{"message": response.text, "code": DAILY_LIMIT}]}
        if not response.is_success:
            answer = f"answered {status} ({self.http.quote(response.text)})"
            if status >= 500:
                raise OutcomeUnknown(f"{self.place}: {answer}.")
            if status in _CLOSED:
                raise AccessError(f"{self.place} {_CLOSED[status]}: it {answer}.")
            raise ShopError(f'{self.place}: {path} {answer}. Check "url" and "api_version".')
        self._note_headers(response.headers)
        body = self.http.json(response)
        if not isinstance(body, dict) or not body.keys() & {"data", "errors"}:
            raise ShopError(f'{self.place}: {path} did not answer in GraphQL. Check "url".')
        return body

    def _note_headers(self, headers: httpx.Headers) -> None:
        try:
            self.shop_time = parsedate_to_datetime(headers.get("Date", "")).astimezone(UTC)
        except ValueError:
            self.shop_time = datetime.now(UTC)
        if (served := headers.get("X-Shopify-API-Version", self._version)) != self._version:
            if served < API_VERSIONS[0]:
                raise self._wrong_version(served, "which is too old for our requests")
            log.warning(
                "%s has retired API version %s, and answers in %s.", self.place, self._version, served
            )
            self._version = served

    def _wrong_version(self, served: str, fault: str) -> ConfigError:
        return ConfigError(
            f'{self.place} answers in API version {served}, {fault}. Set "api_version" to '
            f"{' or '.join(API_VERSIONS)}. If Shopify has retired those, upgrade catalog-sync."
        )

    def _judged(self, body: Json, effect: Effect, *, is_metered: bool) -> Reply:
        reply = Reply(body.get("data") or {}, self.faults(body.get("errors")))
        for fault in reply.faults:
            if fault.code == "THROTTLED" and not reply.data:
                # With the bucket's level known, the next attempt waits for just as long as it must.
                raise Transient("throttled", throttled=True, retry_after=None if is_metered else 1)
            if fault.code in ("INTERNAL_SERVER_ERROR", "TIMEOUT"):
                if effect is Effect.WRITE:
                    raise OutcomeUnknown(f"{self.place}: {fault.message}")
                raise Transient(fault.message)
            # Only the errors of an invalid document have codes such as "undefinedField".
            if self._version not in API_VERSIONS and not reply.data and not fault.code.isupper():
                raise self._wrong_version(
                    self._version, f"for which our request is invalid ({fault.message})"
                )
        for search in (body.get("extensions") or {}).get("search") or ():
            # Shopify drops a term that it does not understand, and answers another question.
            if warnings := self.faults(search.get("warnings")):
                raise ShopError(f"{self.place} does not understand a search: {warnings[0].message}")
        return reply

    def _data(self, name: str, reply: Reply) -> Json:
        for fault in reply.faults:
            if fault.code == "ACCESS_DENIED":
                raise AccessError(f"{self.place}: the app lacks an access scope. {fault.message}")
            kind = TooCostly if fault.code == TOO_COSTLY else ShopError
            raise kind(f"{self.place} refused the query {name}: {fault}")
        return reply.data

    def _sign_in(self) -> Token:
        settings = self._settings
        if settings.access_token:
            return Token(settings.access_token.get_secret_value(), math.inf)
        assert settings.client_id
        assert settings.client_secret
        grant = {
            "grant_type": "client_credentials",
            "client_id": settings.client_id.get_secret_value(),
            "client_secret": settings.client_secret.get_secret_value(),
        }
        response = self.http.request("POST", "/admin/oauth/access_token", Effect.SIGN_IN, data=grant)
        if response.status_code in (400, 401, 403):
            raise AccessError(f"{self.place} {_REFUSED_GRANT} ({self.http.quote(response.text)}).")
        body = self.http.json(response) if response.is_success else None
        if not isinstance(body, dict) or not isinstance(body.get("access_token"), str):
            raise ShopError(
                f"{self.place} does not look like Shopify: /admin/oauth/access_token answered "
                f'{response.status_code} without a token. Check "url".'
            )
        return Token(body["access_token"], float(body.get("expires_in") or 3600))


def _is_daily_limit(response: httpx.Response) -> bool:
    return DAILY_LIMIT in response.text or "daily variant creation limit" in response.text.lower()


def next_cursor(connection: Json) -> str | None:
    more = connection["pageInfo"]
    return str(more["endCursor"]) if more["hasNextPage"] else None


def chunks(items: Sequence[T], size: int = PAGE) -> list[Sequence[T]]:
    return [items[start : start + size] for start in range(0, len(items), size)]


def any_of(field: str, values: Sequence[str]) -> str:
    """In the syntax of `query:`."""
    escaped = (value.replace("\\", "\\\\").replace('"', '\\"') for value in values)
    return " OR ".join(f'{field}:"{value}"' for value in escaped)


def pauses(longest: float) -> Iterator[float]:
    """Between polls: short at first, for work that is done at once."""
    pause = 0.02
    while True:
        yield pause
        pause = min(longest, pause * 2)
