"""What holds for every resource: addressing, versions, shapes and references."""

import pytest

from catalog_sync.sandbox.commercetools.endpoints import KINDS
from catalog_sync.sandbox.commercetools.project import PROJECT_ACTIONS
from tests.sandbox.commercetools.client import (
    NO_SUCH_ID,
    Client,
    act,
    code,
    definition,
    en,
    eur,
    link,
    price,
    refused,
)
from tests.sandbox.commercetools.contract import action_names

DRAFTS = {
    "categories": {"name": en("Tea"), "slug": en("tea")},
    "channels": {},
    "customer-groups": {"groupName": "Trade"},
    "inventory": {"sku": "A", "quantityOnStock": 1},
    "product-types": {"name": "Goods", "description": ""},
    "standalone-prices": {"sku": "A", "value": eur(1)},
    "tax-categories": {"name": "Standard"},
}


@pytest.mark.parametrize("path", DRAFTS)
def test_a_resource_is_read_changed_and_deleted_by_key(shop, path):
    created = shop.create(path, key="one", **DRAFTS[path])
    assert shop.get(f"{path}/key=one") == shop.reread(path, created) == created
    assert refused(shop.create, path, key="one", **DRAFTS[path])["field"] == "key"
    rekey = act("changeKey" if path == "channels" else "setKey", key="two")
    changed = shop.send("POST", f"{path}/key=one", {"version": 1, "actions": [rekey]})
    assert refused(shop.send, "HEAD", f"{path}/key=one")["status"] == 404
    assert shop.send("HEAD", f"{path}/key=two") is None
    assert shop.send("DELETE", f"{path}/key=two", version=changed["version"]) == changed
    assert code(shop.reread, path, created) == "ResourceNotFound"


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.path)
def test_the_actions_are_the_published_ones_without_custom_fields_and_states(kind):
    published = action_names(f"{kind.type_id.title().replace('-', '')}UpdateAction")
    deprecated = {"setSKU", "changeAttributeOrder"}
    assert set(kind.actions) == {name for name in published if "Custom" not in name} - deprecated - {
        "transitionState"
    }


def test_the_project_has_the_published_actions():
    assert set(PROJECT_ACTIONS) == action_names("ProjectUpdateAction")


def test_a_stale_version_is_a_conflict_that_names_the_current_one(shop):
    old = shop.product()
    new = shop.edit(old, act("changeName", name=en("Cup")))
    assert new["version"] > old["version"] + 1
    for error in (refused(shop.edit, old), refused(shop.delete, "products", old)):
        assert (error["status"], error["code"]) == (409, "ConcurrentModification")
        assert error["currentVersion"] == new["version"]


def test_an_update_that_changes_nothing_keeps_the_version(shop):
    product = shop.product()
    assert shop.edit(product, act("changeName", name=en("mug"))) == product


def test_an_update_is_applied_whole_or_not_at_all(shop):
    product = shop.product()
    refused(shop.edit, product, act("changeSlug", slug=en("cup")), act("removeVariant", id=9))
    assert shop.reread("products", product) == product
    assert shop.product("cup")["key"] == "cup"


def test_an_update_has_at_most_500_actions():
    shop, action = Client(checked=False), act("changeName", name=en("Cup"))
    product = shop.edit(shop.product(), *[action] * 500)
    assert code(shop.edit, product, *[action] * 501) == "InvalidInput"


@pytest.mark.parametrize(
    "body",
    [
        b"",
        b"{",
        b"\xff",
        b"[" * 5000,
        [],
        {"actions": []},
        {"version": "1", "actions": []},
        {"version": True, "actions": []},
        {"version": 1, "actions": [None]},
        {"version": 1, "actions": [{}]},
        {"version": 1, "actions": [{"action": []}]},
        {"version": 1, "actions": [act("setName", name=en("Cup"))]},
        {"version": 1, "actions": [act("changeName")]},
        {"version": 1, "actions": [act("changeName", name="Cup")]},
        {"version": 1, "actions": [act("changeName", name=en("Cup"), stage=False)]},
        {"version": 1, "actions": [act("changeName", name=en("Cup"), staged="false")]},
        {"version": 1, "actions": [act("setMetaTitle", meta_title=en("Cup"))]},
        {"version": 1, "actions": [act("addPrice", variantId=1, price=price(9.9))]},
    ],
    ids=lambda body: str(body)[-60:],
)
def test_a_wrongly_shaped_update_is_refused(shop, body):
    shop.product()
    assert code(shop.send, "POST", "products/key=mug", body) == "InvalidJsonInput"


def test_a_shape_error_says_where(shop):
    error = refused(shop.edit, shop.product(), act("addPrice", variantId=1, price=price("990")))
    assert error["detailedErrorMessage"].startswith("actions -> 0 (addPrice) -> price -> value -> centAmount")


def test_a_deletion_needs_a_version(shop):
    shop.product()
    assert code(shop.send, "DELETE", "products/key=mug") == "InvalidInput"


def test_a_resource_in_use_cannot_be_deleted(shop):
    used = {
        "product-types": shop.product_type(),
        "categories": shop.category("kitchen"),
        "tax-categories": shop.create("tax-categories", name="Standard"),
        "channels": shop.create("channels", key="web", roles=["ProductDistribution"]),
        "customer-groups": shop.create("customer-groups", groupName="Trade"),
    }
    scoped = price(
        channel=link("channel", used["channels"]),
        customerGroup=link("customer-group", used["customer-groups"]),
    )
    product = shop.product(
        "mug",
        {"prices": [scoped]},
        categories=[link("category", used["categories"])],
        taxCategory=link("tax-category", used["tax-categories"]),
    )
    for path, resource in used.items():
        error = refused(shop.delete, path, resource)
        assert (error["code"], error["referencedBy"]) == ("ReferenceExists", "product")
    shop.delete("products", product)
    assert [shop.delete(path, resource) for path, resource in used.items()] == list(used.values())


def test_a_missing_reference_is_named(shop):
    error = refused(shop.category, "cups", {"id": NO_SUCH_ID})
    assert (error["code"], error["typeId"], error["id"]) == (
        "ReferencedResourceNotFound",
        "category",
        NO_SUCH_ID,
    )


def test_the_project_limits_are_enforced():
    shop = Client(
        limits={"categories": 1, "product_types": 1, "standalone_prices": 1, "document_bytes": 2000}
    )
    shop.category("one")
    shop.product_type(definition("size"))
    shop.create("standalone-prices", sku="A", value=eur(1))
    errors = [
        refused(shop.category, "two"),
        refused(shop.product_type, key="more"),
        refused(shop.create, "standalone-prices", sku="A", value=eur(1), country="DE"),
    ]
    assert [error["exceededResource"] for error in errors] == ["category", "product-type", "standalone-price"]
    assert code(shop.product, description=en("x" * 2000)) == "ResourceSizeLimitExceeded"


def test_what_is_left_out_is_told_apart_from_what_does_not_exist(shop):
    assert refused(shop.get, "messages")["status"] == 501
    assert refused(shop.get, "products", priceCurrency="EUR")["status"] == 501
    assert refused(shop.edit, shop.product(), act("transitionState"))["status"] == 501
    assert refused(shop.get, "product")["status"] == 404
    assert refused(shop.send, "PUT", "products/key=mug", {})["status"] == 405
