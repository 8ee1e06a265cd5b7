"""The life of a bulk operation, from its start to its download."""

import random
import secrets
import time
from collections.abc import Iterator
from dataclasses import replace

from graphql import GraphQLError

from catalog_sync.sandbox.exchange import Request, Response
from catalog_sync.sandbox.shopify import exports, imports
from catalog_sync.sandbox.shopify.calls import Call, Resolvers
from catalog_sync.sandbox.shopify.errors import Problem, reject, reject_any
from catalog_sync.sandbox.shopify.execution import prepare
from catalog_sync.sandbox.shopify.paging import Connection, page
from catalog_sync.sandbox.shopify.records import BulkOperation, Json
from catalog_sync.sandbox.shopify.search import Search
from catalog_sync.sandbox.shopify.selection import InvalidDocument, Operation
from catalog_sync.sandbox.shopify.shop import BACKGROUND_SECONDS, Shop
from catalog_sync.sandbox.shopify.uploads import storage_error, token_refusal

resolvers = Resolvers()

RESULTS = "/_storage/results/"

_CONCURRENT = 5
_KEPT_SECONDS = 7 * 24 * 60 * 60
# The work is done inside requests, in slices short enough that no client times out.
_POLL_SECONDS = 2.0
_BACKGROUND_SLICE_SECONDS = 0.05
_SEARCH = Search(BulkOperation, {"status": lambda o: [o.status], "operation_type": lambda o: [o.type]})


@resolvers.mutation("bulkOperationRunQuery")
def _run_query(call: Call) -> Json:
    assert call.info
    shop, text = call.shop, call.args["query"]
    try:
        operation = Operation(call.info.schema, text)
        prepare(operation, {})
    except InvalidDocument as invalid:
        reject(["query"], str(invalid), "INVALID")
    reject_any(Problem(["query"], fault, "INVALID") for fault in exports.faults(operation))
    order = (
        "grouped"
        if call.args["groupObjects"]
        else "shuffled"
        if shop.switches.shuffle_bulk
        else "roots first"
    )
    return _start(shop, "QUERY", text, exports.lines(shop, operation), order)


@resolvers.mutation("bulkOperationRunMutation")
def _run_mutation(call: Call) -> Json:
    assert call.info
    shop, text = call.shop, call.args["mutation"]
    imports.check(call.info.schema, text)
    numbered = imports.numbered_lines(shop, call.args["stagedUploadPath"])
    if shop.switches.shuffle_bulk:
        random.Random(len(numbered)).shuffle(numbered)
    return _start(shop, "MUTATION", text, imports.lines(shop, call.info.schema, text, numbered), "reversed")


def _start(shop: Shop, kind: str, text: str, work: Iterator[tuple[bytes, bool]], order: str) -> Json:
    if sum(operation.type == kind for operation in shop.running) >= _CONCURRENT:
        reject([], f"{_CONCURRENT} operations of this type are running.", "OPERATION_IN_PROGRESS")
    if refusals := shop.switches.bulk_refusals:
        shop.switches = replace(shop.switches, bulk_refusals=refusals - 1)
        reject([], "The app has reached its limit of bulk operations.", "LIMIT_REACHED")
    failure = shop.switches.fail_export if kind == "QUERY" else None
    operation = BulkOperation(
        type=kind,
        query=text,
        work=work,
        due_at=shop.clock() + BACKGROUND_SECONDS,
        order=order,
        failure=None if failure == "grouped" and order != "grouped" else failure,
        signature=secrets.token_hex(16),
    )
    shop.running.append(shop.add(operation))
    return {"bulkOperation": operation}


@resolvers.mutation("bulkOperationCancel")
def _cancel(call: Call) -> Json:
    operation = call.shop.find(BulkOperation, call.args["id"]) or reject(["id"], "No such bulk operation.")
    if operation not in call.shop.running:
        reject([], f"The operation is {operation.status} already.", bulkOperation=operation)
    operation.status, operation.work = "CANCELING", None
    return {"bulkOperation": operation}


def work_in_background(shop: Shop) -> None:
    for operation in list(shop.running):
        if operation.due_at <= shop.clock():
            _work(shop, operation, _BACKGROUND_SLICE_SECONDS)
            _finish(shop, operation)


def polled(shop: Shop, operation: BulkOperation | None) -> BulkOperation | None:
    """A prompt first poll finds the operation running, so that a client must ask again."""
    if operation and operation in shop.running:
        was_running = operation.status != "CREATED"
        _work(shop, operation, _POLL_SECONDS)
        if was_running:
            _finish(shop, operation)
    return operation


def _work(shop: Shop, operation: BulkOperation, seconds: float) -> None:
    if operation.work is None:
        return
    operation.status, deadline = "RUNNING", time.monotonic() + seconds
    try:
        for text, is_root in operation.work:
            operation.lines.append((text, is_root))
            operation.object_count += 1
            operation.root_object_count += is_root
            if time.monotonic() > deadline:
                return
    except GraphQLError:
        operation.failure = "failed"
    operation.work = None


def _finish(shop: Shop, operation: BulkOperation) -> None:
    if operation.work is not None:
        return
    shop.running.remove(operation)
    shop.changed()
    lines, operation.lines = _ordered(operation), []
    if operation.status == "CANCELING":
        operation.status = "CANCELED"
        return
    if operation.failure == "grouped":
        operation.status, operation.error_code = "FAILED", "TIMEOUT"
        return
    if operation.failure:
        lines = [] if operation.failure == "failed" else lines[: len(lines) // 2]
    operation.result = b"".join(lines)
    if operation.failure in ("failed", "partial"):
        operation.status, operation.error_code = "FAILED", "INTERNAL_SERVER_ERROR"
    else:
        operation.status, operation.completed_at = "COMPLETED", shop.now()


def _ordered(operation: BulkOperation) -> list[bytes]:
    lines = operation.lines
    if operation.order == "shuffled":
        random.Random(len(lines)).shuffle(lines)
        # However few the lines, one child comes before its parent.
        first_child = next((index for index, (_, is_root) in enumerate(lines) if not is_root), 0)
        lines = lines[first_child:] + lines[:first_child]
    elif operation.order == "roots first":
        lines.sort(key=lambda entry: not entry[1])
    elif operation.order == "reversed":
        lines.reverse()
    return [text for text, _ in lines]


def _url(shop: Shop, operation: BulkOperation, status: str) -> str | None:
    if operation.status != status or not (operation.result or operation.failure == "truncated"):
        return None
    return f"{shop.url}{RESULTS}{operation.number}?signature={operation.signature}"


def download(shop: Shop, request: Request) -> Response:
    if refusal := token_refusal(request):
        return refusal
    operation = shop.numbered(BulkOperation, request.path.removeprefix(RESULTS))
    if operation is None or request.query.get("signature") != operation.signature:
        return storage_error(403, "AccessDenied", "The signature is missing or wrong.")
    if shop.now() > operation.created_at + _KEPT_SECONDS:
        return storage_error(400, "ExpiredToken", "A result is kept for seven days.")
    return Response(200, operation.result, {"content-type": "application/jsonl"})


def _current(call: Call) -> BulkOperation | None:
    operations = [o for o in call.shop.all(BulkOperation) if o.type == call.args["type"]]
    return polled(call.shop, operations[-1] if operations else None)


def _newest_first(call: Call) -> Connection:
    found = sorted(_SEARCH.filter(call), key=lambda operation: -operation.number)
    return page(found, call, lambda operation: [-operation.number])


resolvers.queries(
    bulkOperation=lambda call: polled(call.shop, call.shop.find(BulkOperation, call.args["id"])),
    bulkOperations=_newest_first,
    currentBulkOperation=_current,
)
resolvers.fields(
    "BulkOperation",
    BulkOperation,
    url=lambda operation, call: _url(call.shop, operation, "COMPLETED"),
    partialDataUrl=lambda operation, call: _url(call.shop, operation, "FAILED"),
    fileSize=lambda operation, _: len(operation.result) or None,
)
