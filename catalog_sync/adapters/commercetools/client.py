"""The HTTP API's requests and errors."""

from base64 import b64encode
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from functools import partial
from typing import Any, Protocol, TypeVar, cast

import httpx
from pydantic import ValidationError

from catalog_sync.adapters.auth import Credentials, Token
from catalog_sync.adapters.commercetools.predicates import chunks, filled, quoted
from catalog_sync.adapters.commercetools.resources import Json, Link, Part, ProductResource, ProjectSettings
from catalog_sync.adapters.commercetools.rights import scope_for
from catalog_sync.adapters.commercetools.settings import LiveSettings
from catalog_sync.adapters.contract import Traffic
from catalog_sync.adapters.http import Effect, Http
from catalog_sync.adapters.jsonfile import parse_json
from catalog_sync.adapters.retry import Transient
from catalog_sync.errors import AccessError, OutcomeUnknown, ShopError
from catalog_sync.validation import explain

P = TypeVar("P", bound=Part)
Query = Sequence[tuple[str, str]]
_MOST_ACTIONS = 500
_MOST_RESENDS = 5
_PAGE = 500
_PRODUCTS_PER_PAGE = 100
_PASSING = frozenset(
    {
        "ConcurrentModification",
        "ExactLockConflict",
        "ValidityLockConflict",
        "PendingOperation",
        "OverCapacity",
    }
)


class Versioned(Protocol):
    @property
    def id(self) -> str: ...

    @property
    def version(self) -> int: ...


class Declined(Exception):
    """The API refused a write, and nothing of that request took effect."""

    def __init__(self, message: str, codes: Iterable[str], status: int) -> None:
        super().__init__(message)
        self.codes, self.status = frozenset(codes), status
        self.is_stale = status in (404, 409) or not self.codes.isdisjoint(_PASSING)
        """Nothing is wrong with the data: the resource was changed or locked by someone else."""


class Unreadable(ShopError):
    """A resource that was looked up is not as the API describes it. A target fails only its product."""


class _TimedOut(Exception):
    """The API gave up on a query. A smaller one, or the same one later, may succeed."""


class Client:
    def __init__(self, name: str, settings: LiveSettings, traffic: Traffic) -> None:
        self._settings = settings
        secrets = settings.client_id.get_secret_value(), settings.client_secret.get_secret_value()
        self._basic = b64encode(":".join(secrets).encode()).decode()
        self._credentials = Credentials(self._sign_in, (*secrets, self._basic))
        self._http = Http(name, settings, self._credentials, traffic)
        self._scopes: list[str] | None = None
        self._project: ProjectSettings | None = None
        self.place = self._http.place

    def scopes(self) -> list[str] | None:
        """Those that the token has, if the server says."""
        self._credentials.token()
        return self._scopes

    def project(self) -> ProjectSettings:
        if self._project is None:
            self._project = self._parse(ProjectSettings, self._http.json(self._read("", [])))
        return self._project

    def clock(self) -> datetime:
        """To the second, and never ahead. The same answer holds the project's settings."""
        response = self._read("", [])
        self._project = self._parse(ProjectSettings, self._http.json(response))
        try:
            moment = parsedate_to_datetime(response.headers.get("Date", ""))
        except ValueError:
            raise ShopError(f"{self.place} does not tell its time: its answers lack a Date header.") from None
        return moment.replace(tzinfo=moment.tzinfo or UTC)

    def pages(
        self, path: str, where: str | None = None, variables: Query = (), *, is_patient: bool = True
    ) -> Iterator[list[Json]]:
        """Yield the results, paged by id so that nothing shifts and no offset limit applies.

        After a query timeout, pages get smaller. Unless `is_patient`, it raises `_TimedOut` instead.
        """
        limit = _PRODUCTS_PER_PAGE if path == "products" else _PAGE
        conditions = [where] if where else []
        after: list[str] = []

        def next_page() -> httpx.Response:
            nonlocal limit
            query = [("sort", "id asc"), ("limit", str(limit)), ("withTotal", "false"), *variables]
            try:
                return self._read(path, [*query, *(("where", each) for each in (*conditions, *after))])
            except _TimedOut as timeout:
                if not is_patient:
                    raise
                limit = max(1, limit // 2)
                raise Transient(f"the query timed out ({timeout})") from None

        while True:
            body = self._http.json(self._http.persist(next_page, f"/{path}"))
            if not isinstance(body, dict) or not isinstance(body.get("results"), list):
                raise ShopError(f'{self.place}: /{path} did not answer with results. Check "url".')
            yield body["results"]
            if len(body["results"]) < limit:
                return
            after = [f"id > {quoted(body['results'][-1]['id'])}"]

    def each(self, path: str, model: type[P], where: str | None = None) -> Iterator[P]:
        return (self._parse(model, found) for page in self.pages(path, where) for found in page)

    def every(self, path: str, model: type[P], where: str | None = None) -> list[P]:
        return list(self.each(path, model, where))

    def ids(self, path: str, where: str | None = None) -> Iterator[str]:
        return (found.id for found in self.each(path, Link, where))

    def matching(self, path: str, model: type[P], template: str, values: Iterable[str]) -> list[P]:
        """Find the resources that have one of these values, as `filled` puts them into the template.

        A query that times out is split in two. Without values, no request is sent.
        """
        found: list[P] = []
        waiting = list(chunks(template, values))
        while waiting:
            chunk = waiting.pop(0)
            try:
                pages = list(self.pages(path, *filled(template, chunk), is_patient=len(chunk) == 1))
            except _TimedOut:
                waiting[:0] = chunk[: len(chunk) // 2], chunk[len(chunk) // 2 :]
            else:
                found += (self._looked_up(path, model, each) for page in pages for each in page)
        return found

    def create(self, path: str, model: type[P], draft: Json) -> P:
        return self._parse(model, self._written(path, self._http.post(self._url(path), Effect.WRITE, draft)))

    def update(self, path: str, model: type[P], resource: Versioned, actions: Sequence[Json]) -> P:
        """Apply the actions in one transaction, unless there are more than a request takes."""

        def post(part: Sequence[Json], version: int) -> httpx.Response:
            update = {"version": version, "actions": part}
            return self._http.post(self._url(path, resource.id), Effect.WRITE, update)

        for start in range(0, len(actions), _MOST_ACTIONS):
            response = self._versioned(resource, partial(post, actions[start : start + _MOST_ACTIONS]))
            resource = cast(Versioned, self._parse(model, self._written(path, response)))
        return cast(P, resource)

    def delete(self, path: str, resource: Versioned) -> None:
        def send(version: int) -> httpx.Response:
            url = self._url(path, resource.id)
            return self._http.request("DELETE", url, Effect.WRITE, params={"version": version})

        response = self._versioned(resource, send)
        if response.status_code != httpx.codes.NOT_FOUND:
            self._written(path, response)

    def _versioned(self, resource: Versioned, send: Callable[[int], httpx.Response]) -> httpx.Response:
        """Send a write, and send it again if the version of a product has moved though its data has not.

        A product shows the availability of its variants, so even our own change to an inventory entry raises
        its version. Planning anew would repeat that change, and meet the same conflict each time.
        """
        response = send(resource.version)
        if not isinstance(resource, ProductResource):
            return response
        for _ in range(_MOST_RESENDS):
            if response.status_code != httpx.codes.CONFLICT:
                break
            found = self.matching("products", ProductResource, "id {}", [resource.id])
            if [each.draft("version") for each in found] != [resource.draft("version")]:
                break
            response = send(found[0].version)
        return response

    def close(self) -> None:
        self._http.close()

    def _url(self, *segments: str) -> str:
        return "/".join(["", self._settings.project_key, *filter(None, segments)])

    def _read(self, path: str, query: list[tuple[str, str]]) -> httpx.Response:
        response = self._http.request("GET", self._url(path), Effect.READ, params=query)
        if response.is_success:
            return response
        self._require_access(path, response)
        if not path:
            raise AccessError(
                f'{self.place} has no project "{self._settings.project_key}" (answered '
                f'{response.status_code}). Check "project_key", and that "url" is the API of its region.'
            )
        if any(error.get("code") == "QueryTimedOut" for error in _errors(response)):
            raise _TimedOut(self._explain(response))
        raise ShopError(f"{self.place}: /{path} answered {response.status_code}: {self._explain(response)}")

    def _written(self, path: str, response: httpx.Response) -> Any:
        if response.is_success:
            return self._http.json(response)
        self._require_access(path, response)
        if response.is_server_error:
            raise OutcomeUnknown(f"{self.place}: /{path} answered 500 ({self._explain(response)}).")
        codes = dict.fromkeys(str(error.get("code")) for error in _errors(response))
        verdict = " ".join([str(response.status_code), *codes])
        raise Declined(
            f"{self._explain(response)} ({self._http.quote(verdict)})", codes, response.status_code
        )

    def _require_access(self, path: str, response: httpx.Response) -> None:
        if response.status_code == httpx.codes.FORBIDDEN:
            needed = scope_for(path, to_write=response.request.method != "GET")
            scope = f"{needed}:{self._settings.project_key}"
            raise AccessError(
                f'{self.place}: the API client needs the scope {scope}, or "project_key" is not its project. '
                f"The API says: {self._explain(response)}"
            )

    def _explain(self, response: httpx.Response) -> str:
        messages = (
            " ".join(str(error[name]) for name in ("message", "detailedErrorMessage") if name in error)
            for error in _errors(response)
        )
        return self._http.quote(" ".join(dict.fromkeys(messages)) or response.text)

    def _looked_up(self, path: str, model: type[P], body: Any) -> P:
        try:
            return model.model_validate(body)
        except ValidationError as error:
            name = (body.get("key") or body.get("sku") or body.get("id")) if isinstance(body, dict) else None
            raise Unreadable(f'{self.place}: "{name}" in /{path} cannot be read: {explain(error)}.') from None

    def _parse(self, model: type[P], body: Any) -> P:
        try:
            return model.model_validate(body)
        except ValidationError as error:
            raise ShopError(f"{self.place} sent a resource in which {explain(error)}.") from None

    def _sign_in(self) -> Token:
        response = self._http.request(
            "POST",
            f"{self._settings.auth_url}/oauth/token",
            Effect.SIGN_IN,
            data={"grant_type": "client_credentials"},
            headers={"Authorization": f"Basic {self._basic}"},
        )
        if response.status_code in (400, 401):
            raise AccessError(
                f'{self.place}: {self._settings.auth_url} refuses "client_id" and "client_secret". They are '
                "those of an API client (Settings > Developer settings), in the region of the project."
            )
        body = self._http.json(response) if response.is_success else None
        if not isinstance(body, dict) or not isinstance(body.get("access_token"), str):
            raise ShopError(
                f"{self.place}: {self._settings.auth_url}/oauth/token answered {response.status_code} "
                'without a token. Check "auth_url".'
            )
        self._scopes = body["scope"].split() if isinstance(body.get("scope"), str) else None
        return Token(body["access_token"], float(body.get("expires_in") or 600))


def _errors(response: httpx.Response) -> list[Json]:
    try:
        body = parse_json(response.content)
    except ValueError:
        return []
    errors = body.get("errors") if isinstance(body, dict) else None
    return [error for error in errors if isinstance(error, dict)] if isinstance(errors, list) else []
