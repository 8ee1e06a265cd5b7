"""The `@idempotent` directive, which the schema shows as optional and the inventory mutations require."""

from graphql import assert_directive, get_directive_values

from catalog_sync.sandbox.shopify.calls import Call, Mutation
from catalog_sync.sandbox.shopify.errors import failure, reject
from catalog_sync.sandbox.shopify.records import Json

_KEPT_SECONDS = 24 * 60 * 60


def once(call: Call, mutate: Mutation) -> Json:
    """A repeated key gets the first answer again, and changes nothing."""
    assert call.info
    directive = assert_directive(call.info.schema.get_directive("idempotent"))
    values = get_directive_values(directive, call.info.field_nodes[0], call.info.variable_values)
    if not values or not values["key"].strip():
        raise failure("This mutation needs the @idempotent directive, with a key.", "BAD_REQUEST")
    shop, key, request = call.shop, values["key"], {call.info.field_name: call.args}
    expiry, first_request, payload = shop.attempts.get(key, (0, request, None))
    if shop.clock() < expiry:
        if first_request != request:
            reject([], "The key was used with other arguments.", "IDEMPOTENCY_KEY_PARAMETER_MISMATCH")
        if payload is None:
            reject([], "The first attempt with this key failed.", "IDEMPOTENCY_PREVIOUS_ATTEMPT_FAILED")
        return payload
    expiry = shop.clock() + _KEPT_SECONDS
    shop.attempts[key] = expiry, request, None
    payload = mutate(call)
    shop.attempts[key] = expiry, request, payload
    return payload
