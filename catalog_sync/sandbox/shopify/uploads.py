"""Staged uploads, to a storage bucket at the sandbox's own address."""

import re
import secrets
from urllib.parse import quote
from uuid import uuid4

from catalog_sync.sandbox.exchange import Request, Response
from catalog_sync.sandbox.shopify.calls import Call, Resolvers
from catalog_sync.sandbox.shopify.errors import reject
from catalog_sync.sandbox.shopify.records import Json, Upload
from catalog_sync.sandbox.shopify.shop import Shop

resolvers = Resolvers()

BUCKET = "/_storage/uploads/"

_SIZE_LIMIT = 100_000_000


@resolvers.mutation("stagedUploadsCreate")
def _create(call: Call) -> Json:
    for index, entry in enumerate(call.args["input"]):
        if not entry["filename"].strip():
            reject(["input", index, "filename"], "The filename is blank.")
        if entry["resource"] == "BULK_MUTATION_VARIABLES" and entry["mimeType"] != "text/jsonl":
            reject(["input", index, "mimeType"], "The variables of a bulk mutation must be text/jsonl.")
    return {"stagedTargets": [_target(call.shop, entry) for entry in call.args["input"]]}


def _target(shop: Shop, entry: Json) -> Json:
    is_bulk = entry["resource"] == "BULK_MUTATION_VARIABLES"
    key = f"tmp/1/{'bulk' if is_bulk else 'files'}/{uuid4()}/{entry['filename']}"
    bucket, address = shop.url + BUCKET, shop.url + BUCKET + quote(key)
    if entry["httpMethod"] == "POST":
        url, parameters = bucket, {"Content-Type": entry["mimeType"], "success_action_status": "201"}
        parameters |= {"acl": "private", "key": key, "policy": secrets.token_hex(16)}
    else:
        url, parameters = address, {"content_type": entry["mimeType"], "acl": "private"}
    shop.uploads[key] = Upload(entry["httpMethod"] or "PUT", parameters)
    listed = [{"name": name, "value": value} for name, value in parameters.items()]
    return {"url": url, "resourceUrl": bucket if is_bulk else address, "parameters": listed}


def storage_error(status: int, code: str, message: str) -> Response:
    body = f"<Error><Code>{code}</Code><Message>{message}</Message></Error>"
    return Response(status, body.encode(), {"content-type": "application/xml"})


def token_refusal(request: Request) -> Response | None:
    """The real storage is another company's, so a token that is sent there has leaked."""
    if "x-shopify-access-token" not in request.headers:
        return None
    return storage_error(400, "InvalidArgument", "The shop's access token must not be sent to the storage.")


def receive(shop: Shop, request: Request) -> Response:
    if refusal := token_refusal(request):
        return refusal
    if request.method == "PUT":
        key, content, fields = request.path.removeprefix(BUCKET), request.body, None
    else:
        parts = _form_parts(request)
        if not parts or parts[-1][0] != "file":
            return storage_error(
                400, "InvalidArgument", "The body must be a multipart form that ends in file."
            )
        fields = {name: value.decode(errors="replace") for name, value in parts[:-1]}
        key, content = fields.get("key", ""), parts[-1][1]
    upload = shop.uploads.get(key)
    if upload is None or upload.method != request.method or fields not in (None, upload.parameters):
        return storage_error(
            403, "AccessDenied", "The method or the parameters are not those that were staged."
        )
    if len(content) > _SIZE_LIMIT:
        return storage_error(400, "EntityTooLarge", "An upload has 100 MB at most.")
    # Only the variables of a bulk mutation are ever read again.
    upload.content = content if key.startswith("tmp/1/bulk/") else None
    return Response(201 if request.method == "POST" else 200)


def _form_parts(request: Request) -> list[tuple[str, bytes]]:
    boundary = re.match(r'multipart/form-data;.*boundary="?([^";]+)', request.headers.get("content-type", ""))
    if not boundary:
        return []
    parts = []
    for part in (b"\r\n" + request.body).split(f"\r\n--{boundary[1]}".encode())[1:-1]:
        head, _, content = part.partition(b"\r\n\r\n")
        name = re.search(r'; *name="([^"]*)"', head.decode(errors="replace"))
        parts.append((name[1] if name else "", content))
    return parts
