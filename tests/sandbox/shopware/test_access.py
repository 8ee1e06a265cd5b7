import json

import pytest

from tests.sandbox.shopware.admin import open_admin, outcome, upsert


def test_token_expires_after_its_lifetime_and_a_new_one_works(clock):
    with open_admin(token_lifetime=30) as admin:
        clock.advance(29)
        assert outcome(admin.http.get("/api/product")) == (200,)
        mug = admin.product("MUG")
        clock.advance(1)
        assert outcome(admin.sync(upsert("product", mug))) == (401, "9")
        admin.log_in_as_administrator()
        assert admin.numbers() == []


def test_token_says_how_long_it_lasts():
    with open_admin(token_lifetime=30) as admin:
        form = {name: admin.sandbox.connection[name] for name in ("client_id", "client_secret")}
        token = admin.http.post("/api/oauth/token", data={"grant_type": "client_credentials", **form}).json()
    assert token["expires_in"] == 30
    assert "refresh_token" not in token


@pytest.mark.parametrize(
    ("form", "expected"),
    [
        ({"grant_type": "client_credentials", "client_id": "SWIANOBODY", "client_secret": "x"}, (401, "4")),
        ({"grant_type": "client_credentials"}, (400, "3")),
        ({}, (400, "2")),
    ],
)
def test_bad_token_request_is_refused(admin, form, expected):
    assert outcome(admin.http.post("/api/oauth/token", json=form)) == expected


def test_rights_are_per_entity_and_the_missing_ones_are_named(admin):
    mug = admin.product("MUG", tags=[{"name": "new"}])
    admin.limit_to("product:read", "product:create")

    def missing(response):
        assert outcome(response) == (403, "FRAMEWORK__MISSING_PRIVILEGE_ERROR")
        return set(json.loads(response.json()["errors"][0]["detail"])["missingPrivileges"])

    assert missing(admin.http.post("/api/search/product", json={"associations": {"tags": {}}})) == {
        "tag:read"
    }
    assert missing(admin.sync(upsert("product", mug))) == {"tag:create", "product_tag:create"}
    assert admin.numbers() == []


def test_even_an_administrator_integration_cannot_write_roles(admin):
    role = {"name": "Reader", "privileges": ["product:read"]}
    assert outcome(admin.sync(upsert("acl_role", role))) == (403, "0")


def test_limited_integration_needs_a_list_of_privileges(admin):
    assert outcome(admin.http.post("/_sandbox/integration", json={"product": "read"})) == (400, "0")
