"""The routes that read."""

from dataclasses import replace

from catalog_sync.sandbox.exchange import Response
from catalog_sync.sandbox.shopware import errors, jsonapi
from catalog_sync.sandbox.shopware.access import require_to_read
from catalog_sync.sandbox.shopware.aggregations import aggregate
from catalog_sync.sandbox.shopware.calls import Call
from catalog_sync.sandbox.shopware.criteria import Criteria, entities_reached, parse_criteria
from catalog_sync.sandbox.shopware.render import Renderer, Selection
from catalog_sync.sandbox.shopware.schema import Entity, Row
from catalog_sync.sandbox.shopware.search import Found, narrow, search
from catalog_sync.sandbox.shopware.view import View


def search_rows(call: Call, entity: Entity) -> Response:
    if entity.role == "mapping":
        detail = "A mapping entity has no rows to show; use search-ids."
        raise errors.refusal(500, "FRAMEWORK__MAPPING_ENTITY_DEFINITION_CLASSES", detail)
    body, view = call.parameters(), View(call.shop, call.context)
    criteria = _criteria(call, entity, body)
    aggregations = aggregate(view, entity, criteria, body.get("aggregations"))
    return _listing(call, entity, body, criteria, search(view, entity, criteria), aggregations)


def search_ids(call: Call, entity: Entity) -> Response:
    found = search(View(call.shop, call.context), entity, _criteria(call, entity, call.parameters()))
    return Response(
        200, {"total": found.total, "data": [entity.spell_key(entity.key_of(row)) for row in found.rows]}
    )


def read_row(call: Call, entity: Entity, key: str) -> Response:
    body = call.parameters()
    criteria = _criteria(call, entity, body)
    row, renderer = existing(call, entity, key), _renderer(call, body)
    if call.wants_plain_json:
        return Response(200, {"data": renderer.row(entity, row, criteria)})
    document = jsonapi.Document(renderer)
    return _json_api(call, document, {"data": document.resource(entity, row, criteria)})


def read_association(call: Call, entity: Entity, key: str, name: str) -> Response:
    body, view, link = call.parameters(), View(call.shop, call.context), entity.associations[name]
    target, owner = call.shop.schema[link.target], call.shop.store[entity.name].rows.get(key)
    criteria = _criteria(call, target, body)
    related = view.related(entity, owner, link) if owner else []
    rows = narrow(view, target, criteria, related)
    counted = (
        narrow(view, target, replace(criteria, limit=None, offset=0), related)
        if criteria.count_mode
        else rows
    )
    return _listing(call, target, body, criteria, Found(rows, len(counted)), [])


def existing(call: Call, entity: Entity, key: str) -> Row:
    row = call.shop.store[entity.name].rows.get(key)
    if row is None:
        raise not_found(entity, key)
    return row


def not_found(entity: Entity, key: object) -> errors.ApiError:
    detail = f"There is no {entity.name} with the key {key}."
    return errors.refusal(404, "FRAMEWORK__RESOURCE_NOT_FOUND", detail, type=entity.name)


def _criteria(call: Call, entity: Entity, body: Row) -> Criteria:
    criteria = parse_criteria(call.shop, entity, body, call.shop.release.max_limit)
    require_to_read(call.context, entity.name, entities_reached(call.shop, entity, criteria))
    return criteria


def _renderer(call: Call, body: Row) -> Renderer:
    return Renderer(View(call.shop, call.context), Selection.of(call.shop, body))


def _listing(
    call: Call, entity: Entity, body: Row, criteria: Criteria, found: Found, aggregations: object
) -> Response:
    renderer = _renderer(call, body)
    if call.wants_plain_json:
        data = [renderer.row(entity, row, criteria) for row in found.rows]
        return Response(200, {"total": found.total, "data": data, "aggregations": aggregations})
    document = jsonapi.Document(renderer)
    data = [document.resource(entity, row, criteria) for row in found.rows]
    meta = {"totalCountMode": criteria.count_mode, "total": found.total}
    return _json_api(call, document, {"data": data, "meta": meta, "aggregations": aggregations})


def _json_api(call: Call, document: jsonapi.Document, members: Row) -> Response:
    members |= {"included": document.included, "links": {"self": call.shop.url + call.request.path}}
    return Response(200, members, {"content-type": jsonapi.MEDIA_TYPE})
