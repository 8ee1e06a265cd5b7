"""Authenticates and counts requests."""

from dataclasses import replace
from urllib.parse import urlencode

from catalog_sync.sandbox.commercetools import errors, uploads
from catalog_sync.sandbox.commercetools.access import CLIENT_ID, CLIENT_SECRET, Tokens
from catalog_sync.sandbox.commercetools.endpoints import READING, SERVED, Call
from catalog_sync.sandbox.commercetools.project import PROJECT_KEY, new_project
from catalog_sync.sandbox.commercetools.shop import Limits, Shop
from catalog_sync.sandbox.commercetools.store import Table
from catalog_sync.sandbox.exchange import Request, Response, Traffic
from catalog_sync.sandbox.settings import Settings

_MAX_URL_BYTES = 15_000
_NEW_PROJECT = Limits()


def open_shop(settings: Settings, url: str, limits: Limits = _NEW_PROJECT) -> "HttpApi":
    shop = Shop(new_project(settings), {kind.type_id: Table(kind.terms) for kind in SERVED}, limits)
    subjects = {"project_settings", *(subject for kind in SERVED for subject in kind.scopes)}
    return HttpApi(shop, Tokens(settings.token_lifetime, subjects), url)


class HttpApi:
    def __init__(self, shop: Shop, tokens: Tokens, url: str) -> None:
        self.traffic = Traffic()
        self.credentials = {
            "auth_url": url,
            "project_key": PROJECT_KEY,
            "client_id": CLIENT_ID,
            "client_secret": CLIENT_SECRET,
        }
        self._shop, self._tokens = shop, tokens

    def respond(self, request: Request) -> Response:
        try:
            response = self._respond(request)
        except errors.ApiError as error:
            response = Response(error.status, error.body)
        except RecursionError:
            response = Response(400, errors.invalid_input("The request is nested too deeply.").body)
        return replace(response, body=None) if request.method == "HEAD" else response

    def _respond(self, request: Request) -> Response:
        if (request.method, request.path) == ("POST", "/oauth/token"):
            return Response(200, self._tokens.issue(request))
        if request.method in READING and request.path.startswith("/uploads/"):
            return Response(200, uploads.download(self._shop, request.path), {"content-type": "image/png"})
        grant = self._tokens.grant_for(request)
        project_key, *steps = request.path.strip("/").split("/")
        if project_key != PROJECT_KEY:
            raise errors.ApiError(
                403, "insufficient_scope", f'The token is not for a project "{project_key}".'
            )
        if request.method in READING:
            self.traffic.reads += 1
        else:
            self.traffic.writes += 1
        if len(request.path) + len(urlencode(request.query_pairs)) > _MAX_URL_BYTES:
            raise errors.ApiError(414, "InvalidInput", f"A URL has at most {_MAX_URL_BYTES} bytes.")
        return Call(self._shop, request, grant).answer(steps)
