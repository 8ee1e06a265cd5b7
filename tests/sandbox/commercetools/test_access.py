import time

import pytest

from catalog_sync.sandbox.exchange import Request
from tests.sandbox.commercetools.client import Client, Refused, act, code, eur, refused
from tests.sandbox.commercetools.contract import check_model


def test_wrong_credentials_get_an_oauth_error(shop):
    with pytest.raises(Refused) as refusal:
        shop.log_in(secret="wrong")
    check_model("AuthErrorResponse", refusal.value.body)
    assert (refusal.value.status, refusal.value.body["error"]) == (401, "invalid_client")
    assert code(shop.log_in, grant_type="password") == "unsupported_grant_type"
    assert code(shop.log_in, "manage_everything") == "invalid_scope"


def test_a_token_expires(monkeypatch):
    shop = Client(token_lifetime=60)
    assert shop.log_in()["expires_in"] == 60
    later = time.monotonic() + 61
    monkeypatch.setattr(time, "monotonic", lambda: later)
    error = refused(shop.get, "products")
    assert (error["status"], error["code"]) == (401, "invalid_token")


def test_a_token_is_for_one_project(shop):
    request = Request("GET", "/other/products", {}, {"authorization": f"Bearer {shop.token}"}, b"")
    assert shop.api.respond(request).status == 403


def test_manage_products_covers_the_catalog_but_not_prices_groups_or_the_project(shop):
    shop.log_in("manage_products")
    for path in (
        "products",
        "variants",
        "product-types",
        "categories",
        "tax-categories",
        "channels",
        "inventory",
    ):
        assert shop.keys(path) == []
    for path in ("standalone-prices", "customer-groups", ""):
        error = refused(shop.get, path)
        assert (error["status"], error["code"]) == (403, "insufficient_scope")


def test_a_view_scope_does_not_allow_writes(shop):
    shop.log_in("view_products", "view_project_settings")
    assert shop.get("")["key"] == "sandbox"
    assert code(shop.category, "kitchen") == "insufficient_scope"
    assert code(shop.send, "POST", "", {"version": 1, "actions": []}) == "insufficient_scope"


def test_the_storefront_scope_sees_only_what_is_published(shop):
    shop.product(publish=True)
    shop.log_in("view_published_products")
    assert shop.keys("product-projections") == ["mug"]
    assert (
        code(shop.get, "product-projections", staged=True)
        == code(shop.get, "products")
        == "insufficient_scope"
    )


def test_expansion_leaves_out_what_the_token_may_not_see(shop):
    channel = shop.channel("web", "ProductDistribution")
    shop.create("standalone-prices", sku="A", value=eur(1), channel=channel)
    shop.log_in("view_standalone_prices")
    assert shop.get("standalone-prices", expand="channel")["results"][0]["channel"] == channel


def test_catalog_requests_are_counted_even_if_refused_and_token_requests_are_not(shop):
    category = shop.category("kitchen")
    refused(shop.update, "categories", category, act("nothing"))
    shop.get("categories")
    shop.send("HEAD", "categories/key=kitchen")
    shop.log_in()
    assert (shop.api.traffic.reads, shop.api.traffic.writes) == (2, 2)
