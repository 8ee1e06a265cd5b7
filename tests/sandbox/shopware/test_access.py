import json

import pytest

from tests.sandbox.shopware.admin import equals, open_admin, outcome, uid, upsert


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


def missing(response):
    assert outcome(response) == (403, "FRAMEWORK__MISSING_PRIVILEGE_ERROR")
    return json.loads(response.json()["errors"][0]["detail"])["missingPrivileges"]


def test_rights_are_per_entity_and_the_missing_ones_are_named(admin):
    mug = admin.product("MUG", tags=[{"name": "new"}])
    admin.limit_to("product:read", "product:create")

    assert set(missing(admin.sync(upsert("product", mug)))) == {"tag:create", "product_tag:create"}
    assert admin.numbers(filter=[equals("name", "MUG")]) == []


@pytest.mark.parametrize(
    ("criteria", "entities"),
    [
        ({"associations": {"tags": {}}}, ["tag"]),
        ({"associations": {"translations": {}}}, ["product_translation"]),
        ({"associations": {"tax": {"filter": [equals("rules.taxRate", 7)]}}}, ["tax", "tax_rule"]),
        (
            {"filter": [{"type": "not", "queries": [equals("options.group.name", "Size")]}]},
            ["property_group_option", "property_group"],
        ),
        ({"post-filter": [equals("tags.name", "new")]}, ["tag"]),
        ({"sort": [{"field": "manufacturer.name"}]}, ["product_manufacturer"]),
        ({"aggregations": [{"name": "tags", "type": "count", "field": "tags.id"}]}, ["tag"]),
    ],
)
def test_a_search_needs_the_right_to_read_all_that_it_reaches(admin, criteria, entities):
    needed = [f"{entity}:read" for entity in entities]
    admin.limit_to("product:read")
    assert missing(admin.http.post("/api/search/product", json=criteria)) == needed
    admin.limit_to("product:read", *needed)
    assert admin.numbers(**criteria) == []


def test_missing_rights_come_as_an_object_if_the_searched_entity_is_among_several(admin):
    admin.limit_to("tax:read")
    assert missing(admin.http.post("/api/search/product", json={})) == ["product:read"]
    both = admin.http.post("/api/search/product", json={"associations": {"translations": {}}})
    assert missing(both) == {"0": "product:read", "2": "product_translation:read"}


def test_a_new_translation_needs_the_right_to_update_its_row(admin):
    admin.write("product", admin.product("MUG"))
    german = admin.id_of("language", "name", "Deutsch")
    alone = upsert("product_translation", {"productId": uid("MUG"), "languageId": german, "name": "Becher"})
    admin.limit_to("product:create")
    assert missing(admin.sync(alone)) == ["product:update"]
    admin.limit_to("product:update")
    nested = upsert("product", {"id": uid("MUG"), "translations": {german: {"name": "Becher"}}})
    assert outcome(admin.sync(nested)) == (200,)


def test_even_an_administrator_integration_cannot_write_roles(admin):
    role = {"name": "Reader", "privileges": ["product:read"]}
    assert outcome(admin.sync(upsert("acl_role", role))) == (403, "0")


def test_limited_integration_needs_a_list_of_privileges(admin):
    assert outcome(admin.http.post("/_sandbox/integration", json={"product": "read"})) == (400, "0")
