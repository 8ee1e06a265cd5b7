"""Real catalogs go into an empty Shopware sandbox."""

import json
import re
from decimal import Decimal
from urllib.parse import unquote

import pytest

from catalog_sync import InputError
from catalog_sync.sandbox import Settings, serve
from tests.catalogs.exports import EACH_EXPORT, EXPORTS, chosen, read_export, stated_prices
from tests.catalogs.likeness import by_label, differences
from tests.catalogs.stores import STORES, read_store, stores_of
from tests.commercetools_admin import variants_of
from tests.corpus import corpus
from tests.project import Project, counts, losses
from tests.shopware_admin import DEFAULT_CURRENCY, Admin


def stored_prices(admin):
    """As `stated_prices`, from the shop's own rows."""
    rows = {row["id"]: row for row in admin.search("product", "options")}
    urls = admin.search("seo-url", isModified=True)
    handles = {row["foreignKey"]: unquote(row["seoPathInfo"]) for row in urls}
    parents = {row["parentId"] for row in rows.values()}
    prices = []
    for row in (row for row in rows.values() if row["id"] not in parents):
        top = rows[row["parentId"] or row["id"]]
        (price,) = (each for each in row["price"] or top["price"] if each["currencyId"] == DEFAULT_CURRENCY)
        values = chosen(option["name"] for option in row["options"])
        prices.append((handles[top["id"]], values, Decimal(str(price["gross"]))))
    return sorted(prices)


@pytest.mark.parametrize("name", EACH_EXPORT)
def test_a_shopify_export_arrives_with_every_variant_at_its_price(project, name):
    path = read_export(project, name)
    products, variants = EXPORTS[name]

    summary = project.sync(tax_rate=19)

    assert (counts(summary), summary.variants.read) == ({"created": products}, variants)
    project.assert_settled(tax_rate=19)
    project.lose_state()
    assert project.sync(tax_rate=19).products.created == 0
    with Admin(project.connections["new"]) as admin:
        stored = stored_prices(admin)
    assert len(stored) == variants
    assert stored == stated_prices(path)


def test_blank_and_repeated_skus_get_the_same_numbers_in_any_shop(project, tmp_path_factory):
    def numbers(project):
        read_export(project, "csv/partners-apparel.csv")
        assert ("generated", "sku") in losses(project.sync(tax_rate=19))
        return sorted(variant.sku for product in project.products() for variant in product.variants)

    with serve("shopware") as other:
        assert numbers(project) == numbers(Project(tmp_path_factory.mktemp("other"), other.connection))


def test_the_damaged_export_is_refused_with_its_rows_named(project):
    read_export(project, "csv/new-headers-stoa.csv")
    with pytest.raises(InputError, match=r"new-headers-stoa\.csv, rows? \d"):
        project.sync(tax_rate=19)
    assert project.products() == []


NOT_CARRIED = {
    # Two of its categories are empty.
    "demo-store": {
        "categories",
        "configuratorSettings.mediaId",
        "categories.afterCategoryId",
        "properties.group.position",
    },
    "generated": {"downloads", "categories.afterCategoryId", "categories.cmsPageId", "categories.mediaId"},
    "luma": set(),
}
# The files do not list a tax's rates by country, and a rule names countries by the shop's ids.
THE_SHOPS_OWN = re.compile(r"\.tax\.countries$|\.rule\.(names$|conditions.*Ids\[)")


@pytest.mark.slow
@pytest.mark.parametrize("name", stores_of("shopware"))
def test_a_shopware_catalog_reads_back_equal(tmp_path, name):
    _, products, variants, locales = STORES[name]
    folder = corpus(f"data/shopware/{name}")
    currencies = [row["isoCode"] for row in json.loads((folder / "currency.json").read_text())["data"]]
    settings = Settings(
        currencies=tuple(sorted(currencies, key=lambda code: code != "EUR")),
        locales=locales,
    )
    with serve("shopware", settings) as sandbox:
        project = Project(tmp_path, sandbox.connection)
        project.read_from("shopware", path=folder)

        summary = project.sync()

        assert (counts(summary), summary.variants.read) == ({"created": products}, variants)
        found = differences(by_label(project.products("old")), by_label(project.products()))
        assert [difference for difference in found if not THE_SHOPS_OWN.search(difference[0])] == []
        assert {field for _, field in losses(summary)} == NOT_CARRIED[name]
        project.assert_settled()
        assert project.verify().differences == 0


@pytest.mark.slow
@pytest.mark.parametrize("name", stores_of("commercetools"))
def test_a_commercetools_catalog_arrives_at_its_german_prices(project, name):
    folder = read_store(project, name)
    stated = {
        variant["sku"]: Decimal(price["value"]["centAmount"]) / 100
        for product in json.loads((folder / "products.json").read_text("utf-8"))["results"]
        for variant in variants_of(product)
        for price in sorted(variant["prices"], key=lambda price: "country" in price)
        if price["value"]["currencyCode"] == "EUR"
        and price.get("country", "DE") == "DE"
        and not price.keys() & {"channel", "customerGroup"}
    }

    summary = project.sync(country="DE")

    assert counts(summary) == {"created": STORES[name].products}
    assert len(stated) == STORES[name].variants
    assert stated == {
        variant.sku: price.amount.gross
        for product in project.products()
        for variant in product.variants
        for price in variant.prices
        if price.key == "EUR"
    }
    project.assert_settled(country="DE")
