"""Access tokens: one that is fixed, and those of the client credentials grant."""

import json
import math
import secrets
from collections.abc import Callable
from urllib.parse import parse_qsl

from catalog_sync.sandbox.exchange import Request, Response

CLIENT_ID = "sandbox-client"
CLIENT_SECRET = "sandbox-secret"
STATIC_TOKEN = "sandbox-static-token"

WRITE_SCOPES = (
    *("write_products", "write_inventory", "write_locations", "write_publications", "write_files"),
    *("write_translations", "write_locales", "write_markets", "write_online_store_navigation"),
)


class Tokens:
    def __init__(self, lifetime: float, clock: Callable[[], float]) -> None:
        self._lifetime, self._clock = lifetime, clock
        self._expiries = {STATIC_TOKEN: math.inf}

    def accepts(self, request: Request) -> bool:
        return self._clock() < self._expiries.get(request.headers.get("x-shopify-access-token", ""), 0)

    def grant(self, request: Request) -> Response:
        form = _form(request)
        if form.get("grant_type") != "client_credentials":
            return _denied("unsupported_grant_type", "Only the client credentials grant is served.")
        if (form.get("client_id"), form.get("client_secret")) != (CLIENT_ID, CLIENT_SECRET):
            return _denied("invalid_client", "The client id or secret is wrong.")
        token = secrets.token_hex(16)
        self._expiries[token] = self._clock() + self._lifetime
        body = {"access_token": token, "scope": ",".join(WRITE_SCOPES), "expires_in": int(self._lifetime)}
        return Response(200, body)


def _form(request: Request) -> dict[str, object]:
    try:
        if request.headers.get("content-type", "").startswith("application/json"):
            return dict(json.loads(request.body))
        return dict(parse_qsl(request.body.decode()))
    except (ValueError, TypeError):
        return {}


def _denied(error: str, description: str) -> Response:
    return Response(400, {"error": error, "error_description": description})
