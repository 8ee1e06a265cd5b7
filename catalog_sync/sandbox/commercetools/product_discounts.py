"""Product discounts of the external kind, whose amounts a client sets on each price itself."""

from catalog_sync.sandbox.commercetools import errors, fields
from catalog_sync.sandbox.commercetools.documents import Json, present
from catalog_sync.sandbox.commercetools.forms import Form
from catalog_sync.sandbox.commercetools.kinds import Kind
from catalog_sync.sandbox.commercetools.shop import Shop
from catalog_sync.sandbox.commercetools.values import Filled, Key, Name


def _create(
    shop: Shop,
    *,
    name: Name,
    value: Json,
    predicate: Filled,
    sort_order: Filled,
    is_active: bool,
    key: Key | None = None,
) -> Json:
    if value != {"type": "external"}:
        raise errors.unsupported("product discounts that the platform calculates")
    return present(
        key=key, name=name, value=value, predicate=predicate, sortOrder=sort_order, isActive=is_active
    )


PRODUCT_DISCOUNT = Kind(
    type_id="product-discount",
    path="product-discounts",
    scopes=("products",),
    fields=fields.RESOURCE,
    draft=Form(_create),
    actions={},
    terms=lambda discount: (),
)
