"""Shopware finds a page by its domain's language, and by the rest of the path as the browser sends it."""

import csv

import pytest

import catalog_sync
from tests.builders import DE, EN, family, own, shirt, simple, variant
from tests.chain import chain
from tests.conftest import project_on
from tests.project import counts, losses
from tests.shopware_admin import Admin, new_id

MUG = simple("MUG", name={EN: "Mug", DE: "Becher"}, slug={EN: "mug", DE: "becher"})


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
    without_sku = family("MATE", variant(None, id="MATE"), slug={EN: own("grün")})
    assert counts(shopware.sync(without_sku)) == {"updated": 1}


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


def add_german_domain(admin, url):
    channel, german = (
        admin.one("sales-channel", "domains", name="Storefront"),
        admin.one("language", name="Deutsch"),
    )
    columns = {name: channel["domains"][0][name] for name in ("currencyId", "snippetSetId")}
    domain = {"id": new_id(), "url": url, "languageId": german["id"], **columns}
    admin.upsert(
        "sales_channel", {"id": channel["id"], "languages": [{"id": german["id"]}], "domains": [domain]}
    )


def migrate(project):
    """Each old path's new one, and why it was not written."""
    catalog_sync.migrate("move", config=project.config)
    with (project.folder / "redirects-move.csv").open(encoding="utf-8-sig", newline="") as file:
        return {row["from"]: (row["to"], row["not written because"]) for row in csv.DictReader(file)}


@pytest.mark.parametrize(
    ("domain", "stored", "language", "new"),
    [
        (None, "de/products/becher", "English", "/mug"),
        ("https://shop.example.com/de", "products/becher", "Deutsch", "/de/becher"),
        ("https://shop.example.de", "de/products/becher", "Deutsch", "/becher"),
    ],
)
def test_a_redirect_is_stored_for_the_domain_that_will_be_asked(tmp_path, domain, stored, language, new):
    with chain(tmp_path, "shopify", "shopware") as shops, Admin(shops.connections["new"]) as admin:
        if domain:
            add_german_domain(admin, domain)
        shops.stock(MUG)

        assert migrate(shops)["/de/products/becher"] == (new, "")
        url = admin.one("seo-url", "language", seoPathInfo=stored)
        assert (url["foreignKey"], url["language"]["name"]) == (admin.row("MUG")["id"], language)


def test_an_old_path_begins_with_that_of_its_domain(tmp_path):
    with chain(tmp_path, "shopware", "shopify") as shops, Admin(shops.connections["old"]) as admin:
        add_german_domain(admin, "https://shop.example.com/de/")
        shops.stock(MUG)
        assert set(migrate(shops)) == {"/mug", "/de/becher"}


def test_a_path_outside_the_storefronts_folder_is_not_taken_for_redirected(tmp_path):
    with chain(tmp_path, "shopify", "shopware") as shops, Admin(shops.connections["new"]) as admin:
        (domain,) = admin.one("sales-channel", "domains", name="Storefront")["domains"]
        admin.upsert("sales_channel_domain", {"id": domain["id"], "url": "https://example.com/shop"})
        shops.stock(MUG)
        assert migrate(shops)["/products/mug"] == (
            "/shop/mug",
            "the path lies outside the storefront's domains",
        )


def test_of_two_old_pages_with_one_path_the_second_is_reported(project):
    project.put(MUG, simple("CUP", name={EN: "Cup", DE: "Tasse"}, slug={EN: "becher", DE: "tasse"}))
    project.configure(urls={"old_product": "/p/{slug}"})
    redirects = catalog_sync.migrate("move", config=project.config).redirects
    with Admin(project.connections["new"]) as admin:
        assert (redirects.written, len(admin.search("seo-url", seoPathInfo="p/becher"))) == (3, 1)


@pytest.fixture
def newest(tmp_path):
    yield from project_on("shopware-6.7", tmp_path)


@pytest.mark.parametrize(
    ("slug", "path"),
    [
        ("no#1", "no-1"),
        ("100%-wool", "100--wool"),
        ("a\\b", "a-b"),
        ("why?", "why-"),
        ("a/../b", "a/-/b"),
        ("Search", "products/Search"),
        ("checkout/cart", "products/checkout/cart"),
        ("installer-kit", "products/installer-kit"),
    ],
)
def test_a_path_that_would_not_lead_to_the_product_is_changed(newest, slug, path):
    summary = newest.sync(simple("MUG", key=None, slug={EN: slug}))
    with Admin(newest.connections["new"]) as admin:
        assert admin.one("seo-url", isModified=True)["seoPathInfo"] == path
    assert losses(summary) == {("adjusted", "slug")}


def test_a_path_that_only_resembles_one_of_the_storefronts_stays(project):
    slugs = ("search-light", "accounting", "cookie", "navigation", "form/tin")
    assert losses(project.sync(*(simple(slug, key=None, slug={EN: slug}) for slug in slugs))) == set()


def test_a_redirect_neither_hides_the_storefronts_page_nor_is_refused(newest):
    newest.put(simple("GAME", slug={EN: "search"}), simple("WOOL", slug={EN: "100%"}))
    newest.configure(urls={"old_product": "/{slug}"})

    assert migrate(newest) == {
        "/search": ("/products/search", "another page of the shop has this URL"),
        "/100%": ("/100-", ""),
    }
    with Admin(newest.connections["new"]) as admin:
        assert admin.one("seo-url", seoPathInfo="100%25")["foreignKey"] == admin.row("WOOL")["id"]


def opens_on(admin):
    """The variant that the parent's URL shows, given that this is the canonical URL of them all."""
    parent = admin.row("shirt")
    config = parent["variantListingConfig"]
    assert (parent["canonicalProductId"], config["displayParent"]) == (parent["id"], True)
    return config.get("mainVariantId") and admin.one("product", id=config["mainVariantId"])["productNumber"]


def test_a_variant_products_slug_is_canonical_and_opens_on_the_first_variant_on_sale(shopware, admin):
    slug = {EN: own(new_id())}
    for variants, first in (
        ((variant("SHIRT-S", "12", size="S"), "M", "L"), "SHIRT-S"),
        ((variant("SHIRT-S", "12", size="S", active=False), "M", "L"), "SHIRT-M"),
        (("L", "XL"), "SHIRT-L"),
    ):
        assert losses(shopware.sync(shirt(*variants, slug=slug))) == set()
        assert opens_on(admin) == own(first)
        shopware.assert_settled()


def test_a_job_that_only_switches_variants_leaves_no_dead_main_variant(shopware, admin):
    shopware.sync(shirt("S", "M", slug={EN: own(new_id())}))
    shopware.sync(shirt(variant("SHIRT-S", size="S", active=False), "M"), fields=["status"])
    assert opens_on(admin) is None


def test_a_source_without_slugs_leaves_the_page_as_it_is(shopware, admin):
    shopware.sync(shirt("S", "M", slug={EN: own(new_id())}))
    shopware.put(shirt("S", "M", extensions={}))
    shopware.assert_settled()
    assert opens_on(admin) == own("SHIRT-S")


def test_the_merchants_listing_settings_stay(shopware, admin):
    shopware.sync(shirt("S", "M"))
    admin.edit("shirt", variantListingConfig={"mainVariantId": admin.row("SHIRT-M")["id"]})

    shopware.sync(shirt("S", "M", slug={EN: own(new_id())}))

    assert admin.row("shirt")["variantListingConfig"]["mainVariantId"] == admin.row("SHIRT-M")["id"]
    shopware.assert_settled()


def test_the_pages_settings_do_not_travel_on_from_a_source(shops):
    shops.stock(shirt("S", "M", slug={EN: "shirt"}))
    assert shops.products("old")[0].extensions == {}
    assert losses(shops.sync()) == set()
