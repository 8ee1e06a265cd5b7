"""Customer groups."""

from catalog_sync.sandbox.commercetools import fields
from catalog_sync.sandbox.commercetools.documents import Json, present
from catalog_sync.sandbox.commercetools.forms import Form
from catalog_sync.sandbox.commercetools.kinds import Kind, actions, sets
from catalog_sync.sandbox.commercetools.shop import Shop
from catalog_sync.sandbox.commercetools.store import terms_of
from catalog_sync.sandbox.commercetools.values import Custom, Filled, Key


def _create(shop: Shop, *, group_name: Filled, key: Key | None = None, custom: Custom | None = None) -> Json:
    return present(key=key, name=group_name)


CUSTOMER_GROUP = Kind(
    type_id="customer-group",
    path="customer-groups",
    scopes=("customer_groups", "customers"),
    fields={**fields.RESOURCE, "name": "text"},
    draft=Form(_create),
    actions=actions({"setKey": sets("key", Key | None), "changeName": sets("name", Filled)}),
    terms=lambda group: terms_of("name", group["name"]),
    check=lambda shop, group: shop.claim("customer-group", group, "name", group["name"]),
)
