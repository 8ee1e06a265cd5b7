"""The routes that write."""

from catalog_sync.sandbox.exchange import Response
from catalog_sync.sandbox.shopware import errors, indexing, media, reads, seo
from catalog_sync.sandbox.shopware.access import require
from catalog_sync.sandbox.shopware.calls import Call, is_json, json_body
from catalog_sync.sandbox.shopware.changes import Changes
from catalog_sync.sandbox.shopware.deletion import delete, refuse_if_in_use
from catalog_sync.sandbox.shopware.schema import Entity, Key, Row
from catalog_sync.sandbox.shopware.shop import is_id, timestamp
from catalog_sync.sandbox.shopware.sync import sync
from catalog_sync.sandbox.shopware.writer import upsert


def sync_rows(call: Call) -> Response:
    changes = Changes(call.shop, call.context)
    result = sync(changes, json_body(call.request))
    indexing.index(changes, call.request.headers.get("indexing-behavior"))
    return Response(200, result)


def create_row(call: Call, entity: Entity) -> Response:
    return _write_row(call, entity, _payload(call), must_exist=False)


def update_row(call: Call, entity: Entity, key: str) -> Response:
    return _write_row(call, entity, _payload(call) | {"id": key}, must_exist=True)


def _payload(call: Call) -> Row:
    if not is_json(call.request):
        raise errors.refusal(415, "0", "The Content-Type must be application/json.")
    body = json_body(call.request)
    if isinstance(body, list):
        raise errors.refusal(400, "0", "This route writes one row; use /api/_action/sync for more.")
    return body


def _write_row(call: Call, entity: Entity, payload: Row, *, must_exist: bool) -> Response:
    changes = Changes(call.shop, call.context)
    exists = str(payload.get("id")) in call.shop.store[entity.name].rows
    if exists != must_exist:
        detail = f"This {entity.name} {'exists; use PATCH' if exists else 'does not exist; use POST'}."
        raise errors.refusal(400, "FRAMEWORK__WRITE_TYPE_INTEND_ERROR", detail, definition=entity.name)
    with changes.transaction():
        key = upsert(changes, entity, payload, "/0")
    indexing.index(changes, None)
    return _written(call, entity, key)


def _written(call: Call, entity: Entity, key: Key) -> Response:
    if "_response" in call.request.query and isinstance(key, str):
        return reads.read_row(call, entity, key)
    return Response(204, headers={"location": f"{call.shop.url}/api/{entity.path}/{key}"})


def delete_row(call: Call, entity: Entity, key: Key) -> Response:
    if key not in call.shop.store[entity.name].rows:
        raise reads.not_found(entity, key)
    refuse_if_in_use(call.shop, entity, [key])
    changes = Changes(call.shop, call.context)
    with changes.transaction():
        delete(changes, entity, key)
    indexing.index(changes, None)
    return Response(204)


def delete_associated(call: Call, entity: Entity, key: str, name: str, other: str) -> Response:
    link = entity.associations[name]
    target = call.shop.schema[link.mapping or link.target]
    row = {link.key: key, link.far_key: other, "id": other, "languageId": other}
    return delete_row(call, target, target.key_of(row))


def upload_media(call: Call, media_id: str) -> Response:
    require(call.context, ["media:update"])
    query = call.request.query
    upload = media.Upload(media_id, query.get("fileName", media_id), query.get("extension", ""))
    by_url = is_json(call.request)
    media.attach(
        call.shop,
        upload,
        media.stand_in_for(call.shop, call.parameters().get("url")) if by_url else call.request.body,
    )
    return _written(call, call.shop.schema["media"], media_id)


def set_canonical_url(call: Call) -> Response:
    seo.set_canonical(call.shop, call.context, call.parameters())
    return Response(204)


def index_products(call: Call) -> Response:
    ids = call.parameters().get("ids")
    if not ids or not isinstance(ids, list):
        raise errors.refusal(400, "0", "The ids must be a list, and not empty.")
    for each in ids:
        if not is_id(each):
            raise errors.invalid_id(each)
    now = timestamp()
    call.shop.queue.append(lambda: indexing.reindex(call.shop, ids, now))
    return Response(204)
