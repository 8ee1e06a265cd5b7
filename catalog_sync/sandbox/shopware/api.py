"""Authenticates, routes and counts requests."""

from collections.abc import Callable
from functools import partial
from urllib.parse import parse_qsl

from catalog_sync.sandbox.exchange import Request, Response, Traffic
from catalog_sync.sandbox.settings import Settings
from catalog_sync.sandbox.shopware import errors, reads, writes
from catalog_sync.sandbox.shopware.access import CLIENT_ID, CLIENT_SECRET, Tokens
from catalog_sync.sandbox.shopware.calls import Call, is_json, json_body
from catalog_sync.sandbox.shopware.release import find_release
from catalog_sync.sandbox.shopware.schema import Entity, camel_case
from catalog_sync.sandbox.shopware.seed import add_integration, install
from catalog_sync.sandbox.shopware.shop import Shop, is_id

_Handler = Callable[[Call], Response]


def open_shop(settings: Settings, url: str) -> "AdminApi":
    shop = Shop(find_release(settings.version), url)
    install(shop, settings)
    return AdminApi(shop, Tokens(shop, settings.token_lifetime))


class AdminApi:
    def __init__(self, shop: Shop, tokens: Tokens) -> None:
        self.traffic = Traffic()
        self.credentials = {"client_id": CLIENT_ID, "client_secret": CLIENT_SECRET}
        self._shop, self._tokens = shop, tokens
        self._entities = {entity.path: entity for entity in shop.schema.values()}

    def respond(self, request: Request) -> Response:
        try:
            return self._respond(request)
        except errors.ApiError as error:
            return Response(error.status, {"errors": error.problems})

    def _respond(self, request: Request) -> Response:
        if (request.method, request.path) == ("POST", "/api/oauth/token"):
            form = json_body(request) if is_json(request) else dict(parse_qsl(request.body.decode("latin-1")))
            return Response(200, self._tokens.issue(form if isinstance(form, dict) else {}))
        if (request.method, request.path) == ("POST", "/_sandbox/queue"):
            self._shop.run_queue()
            return Response(204)
        if (request.method, request.path) == ("POST", "/_sandbox/integration"):
            return Response(200, add_integration(self._shop, _privileges(request)))
        handler = self._route(request)
        privileges = self._tokens.privileges(request.headers.get("authorization"))
        if request.method == "GET" or request.path.startswith("/api/search"):
            self.traffic.reads += not request.path.startswith("/api/_info/")
        else:
            self.traffic.writes += 1
            # A worker on a timer would make tests flaky; this way the queue is always one write behind.
            self._shop.run_queue()
        return handler(Call.of(self._shop, request, privileges))

    def _route(self, request: Request) -> _Handler:
        first, *steps = request.path.strip("/").split("/")
        handlers = self._handlers(steps) if first == "api" else {}
        if request.method in handlers:
            return handlers[request.method]
        detail = f'No route for "{request.method} {self._shop.url}{request.path}".'
        raise errors.refusal(405 if handlers else 404, "0", detail)

    def _handlers(self, steps: list[str]) -> dict[str, _Handler]:
        match steps:
            case ["_info", "version"]:
                return {"GET": lambda call: Response(200, {"version": call.shop.release.number})}
            case ["_action", "sync"]:
                return {"POST": writes.sync_rows}
            case ["_action", "media", media_id, "upload"]:
                return {"POST": partial(writes.upload_media, media_id=media_id)}
            case ["_action", "media", "upload_by_url" | "external-link" as name] if (
                self._shop.release.has_direct_uploads
            ):
                raise errors.unsupported(f"/api/_action/media/{name}")
            case ["_action", "seo-url", "canonical"]:
                return {"PATCH": writes.set_canonical_url}
            case ["_action", "index-products"]:
                return {"POST": writes.index_products}
            case ["search", name] if name in self._entities:
                return {"POST": partial(reads.search_rows, entity=self._entities[name])}
            case ["search-ids", name] if name in self._entities:
                return {"POST": partial(reads.search_ids, entity=self._entities[name])}
            case [name, *rest] if name in self._entities:
                return _resource_handlers(self._entities[name], rest)
        return {}


def _privileges(request: Request) -> list[str]:
    body = json_body(request)
    if not isinstance(body, list) or not all(isinstance(each, str) for each in body):
        raise errors.refusal(400, "0", 'The body must be a list of privileges, such as ["product:read"].')
    return body


def _resource_handlers(entity: Entity, steps: list[str]) -> dict[str, _Handler]:
    match steps:
        case []:
            return {
                "GET": partial(reads.search_rows, entity=entity),
                "POST": partial(writes.create_row, entity=entity),
            }
        case [key] if is_id(key):
            return {
                "GET": partial(reads.read_row, entity=entity, key=key),
                "PATCH": partial(writes.update_row, entity=entity, key=key),
                "DELETE": partial(writes.delete_row, entity=entity, key=key),
            }
        case [key, name] if is_id(key) and (name := camel_case(name)) in entity.associations:
            return {"GET": partial(reads.read_association, entity=entity, key=key, name=name)}
        case [key, name, other] if is_id(key) and (name := camel_case(name)) in entity.associations:
            return {
                "DELETE": partial(writes.delete_associated, entity=entity, key=key, name=name, other=other)
            }
    return {}
