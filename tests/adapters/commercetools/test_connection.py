"""Credentials, scopes and project settings."""

import pytest

from catalog_sync.adapters.contract import Guarded
from catalog_sync.errors import AccessError, ConfigError
from tests.adapters.commercetools.support import connect, granting, opened
from tests.builders import simple
from tests.project import counts

TO_READ = ("view_project_settings", "view_standalone_prices", "view_customer_groups", "view_products")
TO_WRITE = ("view_project_settings", "manage_standalone_prices", "manage_customer_groups", "manage_products")


def test_a_wrong_secret_is_named_and_never_shown(shop):
    connect(shop, client_secret="not-the-secret")

    with pytest.raises(AccessError, match='refuses "client_id" and "client_secret"') as raised:
        shop.sync(simple("MUG"))

    assert "not-the-secret" not in str(raised.value)


def test_a_wrong_project_key_is_named(shop):
    connect(shop, project_key="another")

    with pytest.raises(AccessError, match="project_key"):
        shop.sync(simple("MUG"))


def test_the_token_endpoint_is_accepted_for_the_auth_url(shop):
    connect(shop, auth_url=shop.connections["new"]["auth_url"] + "/oauth/token")

    assert counts(shop.sync(simple("MUG"))) == {"created": 1}


def test_a_locale_that_the_project_lacks_is_refused(shop):
    connect(shop, locale="fr-FR")

    with pytest.raises(ConfigError, match="lacks the language fr-FR"):
        shop.sync(simple("MUG"))


@pytest.mark.parametrize("model", ["in-migration"])
def test_a_project_in_migration_is_neither_written_nor_read(shop, merchant):
    with pytest.raises(ConfigError, match="InMigration"):
        shop.sync(simple("MUG"))
    with pytest.raises(ConfigError, match="InMigration"):
        shop.products()

    assert merchant.all("product-types") == []


@pytest.mark.parametrize(
    ("granted", "to_write", "missing"),
    [
        (["manage_project"], True, []),
        (TO_READ, False, []),
        (TO_WRITE, False, []),
        (TO_WRITE, True, []),
        (TO_READ, True, TO_WRITE[1:]),
        (["manage_products", "view_customers"], False, TO_READ[:2]),
        (["view_published_products"], False, TO_READ),
    ],
)
def test_missing_scopes_are_listed_without_a_request_to_the_api(shop, wire, granted, to_write, missing):
    granting(wire, *granted)

    with opened(shop) as live:
        assert isinstance(live, Guarded)
        assert live.missing_rights(to_write=to_write) == [f"{scope}:sandbox" for scope in missing]

    assert [request.url.path for request, _ in wire.exchanges] == ["/oauth/token"]


def test_scopes_for_another_project_count_for_nothing(shop):
    connect(shop, project_key="another")

    with opened(shop) as live:
        assert live.missing_rights(to_write=False) == [f"{scope}:another" for scope in TO_READ]


def test_embedded_prices_without_groups_need_only_two_scopes(shop, wire):
    granting(wire, "view_project_settings", "manage_products")

    assert counts(shop.sync(simple("MUG"))) == {"created": 1}


def test_a_request_that_lacks_its_scope_names_it(shop, wire):
    granting(wire, *TO_READ)

    with pytest.raises(AccessError, match="needs the scope manage_products:sandbox"):
        shop.sync(simple("MUG"))
