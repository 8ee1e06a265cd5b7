"""Shopware finds a page by its path as the browser sends it, which is percent-encoded."""

import pytest

import catalog_sync
from tests.builders import EN, own, simple
from tests.chain import chain
from tests.project import counts, losses
from tests.shopware_admin import Admin


@pytest.mark.parametrize(
    ("slug", "stored", "shown"),
    [
        ("grün 茶", "gr%C3%BCn%20%E8%8C%B6", "grün 茶"),
        ("gr%c3%bcn", "gr%C3%BCn", "grün"),
        ("a%2Fb-%FC", "a%2Fb-%FC", "a%2Fb-%FC"),
    ],
)
def test_a_slug_is_stored_as_it_is_requested(shopware, admin, slug, stored, shown):
    shopware.sync(simple("TEA", slug={EN: own(slug)}))

    assert admin.one("seo-url", seoPathInfo=own(stored))["foreignKey"] == admin.row("TEA")["id"]
    assert shopware.shown("TEA").slug == {EN: own(shown)}
    shopware.assert_settled()


def test_a_product_is_matched_by_a_slug_that_is_stored_encoded(shopware):
    shopware.sync(simple("TEA", slug={EN: own("grün")}))
    shopware.lose_state()
    assert counts(shopware.sync(simple("MATE", slug={EN: own("grün")}))) == {"updated": 1}


def test_a_slug_that_is_too_long_once_encoded_is_cut_between_letters(project):
    summary = project.sync(simple("TEA", key=None, slug={EN: "茶" * 100}))
    assert (project.shown("TEA").slug, losses(summary)) == ({EN: "茶" * 83}, {("adjusted", "slug")})
    project.assert_settled()


def test_redirects_are_stored_encoded_and_one_that_is_too_long_fails_alone(tmp_path):
    with chain(tmp_path, "shopify", "shopware") as shops, Admin(shops.connections["new"]) as admin:
        shops.stock(simple("TEA", slug={EN: "茶"}), simple("LONG", slug={EN: "茶" * 100}))

        redirects = catalog_sync.migrate("move", config=shops.config).redirects

        assert (redirects.found, redirects.written) == (2, 1)
        assert admin.one("seo-url", seoPathInfo="products/%E8%8C%B6")["foreignKey"] == admin.row("TEA")["id"]
