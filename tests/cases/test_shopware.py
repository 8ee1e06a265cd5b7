"""The cases about what a Shopware storefront shows, judged by the shop's own rows."""

import pytest

from tests.cases import JOB, SOURCE, case
from tests.project import counts, losses
from tests.shopware_admin import Admin


@pytest.fixture
def admin(project):
    with Admin(project.connections["new"]) as admin:
        yield admin


def load(project, platform, name):
    project.read_from(platform, path=case(name), **SOURCE)
    summary = project.sync(**JOB)
    project.assert_settled(**JOB)
    assert project.verify().differences == 0
    return summary


def test_each_variant_shows_its_own_image_and_then_the_gallery(project, admin):
    summary = load(project, "shopify", "variant-image/products_export_1.csv")

    def shown(number):
        row = admin.one("product", "media", productNumber=number)
        entries = sorted(row["media"], key=lambda entry: entry["position"])
        assert row["coverId"] == entries[0]["id"]
        return [entry["media"]["fileName"].split("-")[1] for entry in entries]

    assert shown("BEL-B") == ["brass", "steel", "mounted", "box"]
    assert shown("BEL-S") == ["steel", "brass", "mounted", "box"]
    assert len(admin.search("media")) == 4
    assert "media" not in {field for _, field in losses(summary)}


def test_products_leave_the_storefronts_own_pages_alone(project, admin):
    summary = load(project, "shopify", "reserved-handles/products_export_1.csv")

    paths = {url["seoPathInfo"] for url in admin.search("seo-url", isModified=True)}
    assert paths == {"products/search", "products/account"}
    assert ("adjusted", "slug") in losses(summary)


def test_a_parent_with_one_child_and_no_options_is_written_once(project, admin):
    summary = load(project, "shopware", "shopware-lone-child/products.csv")

    (row,) = admin.search("product")
    assert counts(summary) == {"created": 1}
    assert (row["productNumber"], row["stock"], row["price"][0]["gross"]) == ("CUP.1", 5, 11.9)
    assert "rewritten" not in {kind for kind, _ in losses(summary)}
    project.assert_settled(full=True, **JOB)
