"""The Admin API's requests and errors."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from itertools import count
from typing import Any

import httpx

from catalog_sync.adapters.auth import Credentials, Token
from catalog_sync.adapters.contract import Traffic
from catalog_sync.adapters.http import Effect, Http
from catalog_sync.adapters.jsonfile import parse_json
from catalog_sync.adapters.shopware.rows import Json
from catalog_sync.adapters.shopware.settings import LiveSettings
from catalog_sync.errors import AccessError, OutcomeUnknown, ShopError

_PAGE = 500
_OVER_THE_LIMIT = "FRAMEWORK__QUERY_LIMIT_EXCEEDED"


@dataclass(frozen=True)
class Fault:
    """One entry of an error response."""

    code: str
    detail: str
    pointer: str = ""

    @property
    def is_contention(self) -> bool:
        """A deadlock or a lock timeout: nothing is wrong with the data."""
        return self.code in ("1213", "1205")


class Client:
    def __init__(
        self,
        name: str,
        settings: LiveSettings,
        traffic: Traffic,
        transport: httpx.BaseTransport | None = None,
    ) -> None:
        self._settings = settings
        secrets = (settings.client_id.get_secret_value(), settings.client_secret.get_secret_value())
        self._http = Http(name, settings, Credentials(self._sign_in, secrets), traffic, transport=transport)
        self._page = _PAGE
        self.place = self._http.place

    def clock(self) -> datetime:
        response = self._http.request("GET", "/api/_info/version", Effect.READ)
        try:
            return parsedate_to_datetime(response.headers.get("Date")).astimezone(UTC)
        except (TypeError, ValueError):
            raise ShopError(f"{self.place} sends no Date header, so its time is not known.") from None

    def search(self, entity: str, criteria: Json, limit: int = _PAGE) -> tuple[list[Json], bool]:
        """One page, and whether it was full. The limit shrinks to what the shop allows."""
        path = f"/api/search/{entity.replace('_', '-')}"
        while True:
            limit = min(limit, self._page)
            response = self._http.post(path, Effect.READ, {**criteria, "limit": limit})
            faults = self._faults(response)
            if not faults:
                break
            allowed = re.search(r"\d+", faults[0].detail) if faults[0].code == _OVER_THE_LIMIT else None
            if not allowed or not 0 < int(allowed[0]) < limit:
                raise ShopError(f"{self.place}: {path} answered {response.status_code}: {faults[0].detail}")
            self._page = int(allowed[0])
        body = self._http.json(response)
        if not isinstance(body, dict) or not isinstance(body.get("data"), list):
            raise ShopError(f'{self.place}: {path} did not answer with rows. Check "url".')
        return body["data"], len(body["data"]) >= limit

    def search_all(self, entity: str, criteria: Json) -> Iterator[Json]:
        for page in count(1):
            found, is_full = self.search(entity, {**criteria, "sort": [{"field": "id"}], "page": page})
            yield from found
            if not is_full:
                return

    def search_any(self, entity: str, field: str, values: Iterable[str], criteria: Json) -> Iterator[Json]:
        """The rows whose field has one of these values. Without values, no request is sent."""
        wanted = sorted(set(values))
        for start in range(0, len(wanted), _PAGE - 1):
            among = {"type": "equalsAny", "field": field, "value": wanted[start : start + _PAGE - 1]}
            yield from self.search_all(entity, {**criteria, "filter": [among, *criteria.get("filter", ())]})

    def sync(self, operations: Mapping[str, Json]) -> list[Fault]:
        """Write in one transaction. After a fault nothing was written, unless indexing failed."""
        return self._faults(self._http.post("/api/_action/sync", Effect.WRITE, operations))

    def upload(self, media_id: str, url: str, file_name: str, extension: str) -> list[Fault]:
        """Have the shop fetch a file."""
        path, params = (
            f"/api/_action/media/{media_id}/upload",
            {"fileName": file_name, "extension": extension},
        )
        return self._faults(self._http.post(path, Effect.WRITE, {"url": url}, params=params))

    def close(self) -> None:
        self._http.close()

    def _sign_in(self) -> Token:
        grant = {
            "grant_type": "client_credentials",
            "client_id": self._settings.client_id.get_secret_value(),
            "client_secret": self._settings.client_secret.get_secret_value(),
        }
        response = self._http.post("/api/oauth/token", Effect.SIGN_IN, grant)
        if response.status_code in (400, 401) and _errors(response):
            raise AccessError(
                f'{self.place} refuses "client_id" and "client_secret". They are the access key ID and the '
                "secret access key of an integration (Settings > System > Integrations)."
            )
        body = self._http.json(response) if response.is_success else None
        if not isinstance(body, dict) or not isinstance(body.get("access_token"), str):
            raise ShopError(
                f"{self.place} does not look like Shopware 6: /api/oauth/token answered "
                f'{response.status_code} without a token. Check "url".'
            )
        return Token(body["access_token"], float(body.get("expires_in") or 600))

    def _faults(self, response: httpx.Response) -> list[Fault]:
        if response.is_success:
            return []
        errors, status = _errors(response), response.status_code
        if status == httpx.codes.FORBIDDEN and (rights := _missing_rights(errors)):
            raise AccessError(f"{self.place}: the integration lacks the rights {self._http.quote(rights)}.")
        if not errors:
            answer = f"{response.request.url.path} answered {status} ({self._http.quote(response.text)})"
            if status >= 500:
                raise OutcomeUnknown(f"{self.place}: {answer}.")
            return [Fault(str(status), answer)]
        return [
            Fault(
                str(error.get("code")),
                self._http.quote(str(error.get("detail") or error.get("title"))),
                str((error.get("source") or {}).get("pointer") or ""),
            )
            for error in errors
        ]


def _errors(response: httpx.Response) -> list[Json]:
    try:
        body: Any = parse_json(response.content)
    except ValueError:
        return []
    errors = body.get("errors") if isinstance(body, dict) else None
    return [error for error in errors if isinstance(error, dict)] if isinstance(errors, list) else []


def _missing_rights(errors: list[Json]) -> str | None:
    for error in errors:
        if error.get("code") == "FRAMEWORK__MISSING_PRIVILEGE_ERROR":
            try:
                named = json.loads(error["detail"])["missingPrivileges"]
                # PHP turns a list from which it dropped a repeat into an object.
                return ", ".join(dict.fromkeys(named.values() if isinstance(named, dict) else named))
            except (ValueError, KeyError, TypeError):
                return str(error.get("detail"))
    return None
