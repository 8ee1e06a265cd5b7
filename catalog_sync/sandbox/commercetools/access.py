"""Tokens and scopes."""

import math
import secrets
import time
from base64 import b64encode
from collections.abc import Iterable
from dataclasses import dataclass
from urllib.parse import parse_qsl

from catalog_sync.sandbox.commercetools.documents import Json
from catalog_sync.sandbox.commercetools.errors import ApiError
from catalog_sync.sandbox.commercetools.project import PROJECT_KEY
from catalog_sync.sandbox.exchange import Request

CLIENT_ID = "sandbox-client"
CLIENT_SECRET = "sandbox-secret"

_BASIC = b64encode(f"{CLIENT_ID}:{CLIENT_SECRET}".encode()).decode()
_EVERYTHING = "manage_project"


@dataclass(frozen=True)
class Grant:
    scopes: frozenset[str]
    expiry: float

    def allows(self, verb: str, subjects: Iterable[str]) -> bool:
        """Whoever may manage something may also view it."""
        enough = {f"{each}_{subject}" for subject in subjects for each in (verb, "manage")}
        return not self.scopes.isdisjoint({_EVERYTHING, *enough})

    def require(self, verb: str, *subjects: str) -> None:
        if not self.allows(verb, subjects):
            needed = " or ".join(f"{verb}_{subject}:{PROJECT_KEY}" for subject in subjects)
            raise ApiError(403, "insufficient_scope", f"The token lacks the scope {needed}.")


class Tokens:
    """The client may manage the project, and gets less only by asking for less."""

    def __init__(self, lifetime: float, subjects: Iterable[str]) -> None:
        self._lifetime = lifetime
        self._grants: dict[str, Grant] = {}
        names = [f"{verb}_{subject}" for subject in subjects for verb in ("view", "manage")]
        self._known = {
            f"{name}:{PROJECT_KEY}": name
            for name in (_EVERYTHING, "view_published_products", "view_messages", *names)
        }

    def issue(self, request: Request) -> Json:
        if _credential(request, "basic") != _BASIC:
            raise ApiError(401, "invalid_client", "The client's id and secret are missing or wrong.")
        form = {**request.query, **dict(parse_qsl(request.body.decode("latin-1")))}
        if form.get("grant_type") != "client_credentials":
            raise ApiError(400, "unsupported_grant_type", "The grant type must be client_credentials.")
        scopes = form.get("scope", "").split() or [f"{_EVERYTHING}:{PROJECT_KEY}"]
        for scope in scopes:
            if scope not in self._known:
                raise ApiError(400, "invalid_scope", f'The client does not have the scope "{scope}".')
        token = secrets.token_urlsafe(24)
        granted = frozenset(self._known[scope] for scope in scopes)
        self._grants[token] = Grant(granted, time.monotonic() + self._lifetime)
        return {
            "access_token": token,
            "token_type": "Bearer",
            "expires_in": math.ceil(self._lifetime),
            "scope": " ".join(scopes),
        }

    def grant_for(self, request: Request) -> Grant:
        grant = self._grants.get(_credential(request, "bearer"))
        if grant is None or grant.expiry <= time.monotonic():
            raise ApiError(401, "invalid_token", "The access token is missing, unknown or expired.")
        return grant


def _credential(request: Request, scheme: str) -> str:
    given, _, credential = request.headers.get("authorization", "").partition(" ")
    return credential.strip() if given.lower() == scheme else ""
