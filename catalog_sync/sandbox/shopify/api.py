"""The HTTP side: routes, access, versions and throttling."""

import json
import re
import time
from collections.abc import Callable, Mapping

from graphql import GraphQLError

from catalog_sync.sandbox.exchange import Request, Response, StandIn, Traffic
from catalog_sync.sandbox.settings import Settings
from catalog_sync.sandbox.shopify import bulk, switches, uploads
from catalog_sync.sandbox.shopify.access import CLIENT_ID, CLIENT_SECRET, Tokens
from catalog_sync.sandbox.shopify.calls import Context
from catalog_sync.sandbox.shopify.cost import MAXIMUM_COST, Bucket, actual_cost, requested_cost
from catalog_sync.sandbox.shopify.errors import failure
from catalog_sync.sandbox.shopify.execution import prepare, refusal, run
from catalog_sync.sandbox.shopify.records import Json
from catalog_sync.sandbox.shopify.seed import new_shop
from catalog_sync.sandbox.shopify.selection import InvalidDocument, Operation
from catalog_sync.sandbox.shopify.wiring import executable_schema

_ENDPOINT = re.compile(r"/admin/api/(\d{4}-(?:01|04|07|10))/graphql\.json")
_CHANGE_NOTHING = ("bulkOperationRunQuery", "bulkOperationCancel", "stagedUploadsCreate", "__typename")
_SUPPORTED_BEFORE = ("2026-01", "2026-04")  # Shopify still answers in these.
_NOT_FOUND = Response(404, {"errors": "Not Found"})


def open_shop(settings: Settings, url: str, clock: Callable[[], float] = time.time) -> StandIn:
    return _Api(settings, url, clock)


class _Api:
    def __init__(self, settings: Settings, url: str, clock: Callable[[], float]) -> None:
        self.traffic = Traffic()
        self.credentials: Mapping[str, str] = {"client_id": CLIENT_ID, "client_secret": CLIENT_SECRET}
        self._shop = new_shop(settings, url, clock)
        self._schema = executable_schema(self._shop.version)
        self._tokens = Tokens(settings.token_lifetime, clock)
        self._bucket = Bucket(settings.restore_rate, clock)

    def respond(self, request: Request) -> Response:
        if (request.method, request.path) == ("POST", "/admin/oauth/access_token"):
            return self._tokens.grant(request)
        if request.path == switches.PATH:
            self._shop.switches, response = switches.respond(self._shop.switches, request)
            return response
        if request.method == "GET" and request.path.startswith(bulk.RESULTS):
            return bulk.download(self._shop, request)
        if request.method in ("POST", "PUT") and request.path.startswith(uploads.BUCKET):
            return uploads.receive(self._shop, request)
        endpoint = _ENDPOINT.fullmatch(request.path)
        if request.method != "POST" or not endpoint or endpoint[1] > self._shop.version:
            return _NOT_FOUND
        if not self._tokens.accepts(request):
            return Response(401, {"errors": "The access token is missing, unknown or expired."})
        if endpoint[1] in _SUPPORTED_BEFORE:
            message = f"The sandbox lacks the schema of {endpoint[1]}, in which collections have no sources."
            return Response(200, {"errors": [{"message": message}]}, {"X-Shopify-API-Version": endpoint[1]})
        # Any other version that is older falls forward, as a retired one does.
        status, body = self._graphql(request)
        return Response(status, body, {"X-Shopify-API-Version": self._shop.version})

    def _graphql(self, request: Request) -> tuple[int, Json]:
        try:
            text, variables, name = _envelope(request)
        except (ValueError, RecursionError) as error:
            self.traffic.reads += 1
            return 400, {"errors": {"query": str(error)}}
        writes = text.lstrip().startswith("mutation")
        try:
            operation = Operation(self._schema, text, name)
            writes = operation.is_mutation
            prepare(operation, variables)
            writes = writes and any(field.name not in _CHANGE_NOTHING for field in operation.fields)
            return 200, self._metered(operation, variables)
        except InvalidDocument as invalid:
            return 200, refusal(invalid)
        except GraphQLError as error:
            return 200, {"errors": [error.formatted]}
        finally:
            self.traffic.writes += writes
            self.traffic.reads += not writes

    def _metered(self, operation: Operation, variables: Json) -> Json:
        requested = requested_cost(operation.fields)
        if requested > MAXIMUM_COST:
            message = f"The query costs {requested} points, but one query may cost {MAXIMUM_COST} at most."
            raise failure(message, "MAX_COST_EXCEEDED", cost=requested, maxCost=MAXIMUM_COST)
        if requested > self._bucket.available():
            cost = self._bucket.report(requested, None)
            return {"errors": [failure("Throttled", "THROTTLED").formatted], "extensions": {"cost": cost}}
        self._shop.request += 1
        self._shop.run_jobs()
        bulk.work_in_background(self._shop)
        context = Context(self._shop, tuple(field.name for field in operation.fields))
        reply = run(operation, variables, context)
        actual = min(requested, actual_cost(operation.fields, reply.get("data")))
        self._bucket.spend(actual)
        reply["extensions"] = {"cost": self._bucket.report(requested, actual)}
        if context.search_warnings:
            reply["extensions"]["search"] = context.search_warnings
        return reply


def _envelope(request: Request) -> tuple[str, Json, str | None]:
    content_type = request.headers.get("content-type", "")
    if content_type.startswith("application/graphql"):
        return request.body.decode(), {}, None
    if not content_type.startswith("application/json"):
        raise ValueError("The content type must be application/json or application/graphql.")
    body = json.loads(request.body)
    if not isinstance(body, dict) or not isinstance(body.get("query"), str):
        raise ValueError('The body must be an object with a "query".')
    variables = body.get("variables") or {}
    if not isinstance(variables, dict):
        raise ValueError('The "variables" must be an object.')
    return body["query"], variables, body.get("operationName")
