"""Real catalogs go into an empty Shopify sandbox."""

import json
from decimal import Decimal

import pytest

from tests.catalogs.exports import EXPORTS, chosen, read_export, stated_prices
from tests.catalogs.stores import STORES, read_store, stores_of
from tests.commercetools_admin import variants_of
from tests.project import counts, losses
from tests.shopify_admin import Merchant, schema_violations

EVERYDAY = ("rest/admin-2025-devstore.json", "demo-store")


def cases(names):
    return [pytest.param(name, marks=[] if name in EVERYDAY else [pytest.mark.slow]) for name in names]


@pytest.fixture
def merchant(shopify):
    with Merchant(shopify.connections["new"]) as merchant:
        yield merchant


def assert_arrives_and_converges(project, products, variants, **settings):
    summary = project.sync(**settings)
    assert (counts(summary), summary.variants.read) == ({"created": products}, variants)
    assert not {field for kind, field in losses(summary) if kind == "rewritten"}
    project.assert_settled(full=True, **settings)


@pytest.mark.parametrize("name", cases(EXPORTS))
def test_a_shopify_export_arrives_with_every_variant_at_its_price(shopify, merchant, name):
    path = read_export(shopify, name)

    assert_arrives_and_converges(shopify, *EXPORTS[name])

    stored = [
        (
            each["product"]["handle"],
            chosen(one["value"] for one in each["selectedOptions"]),
            Decimal(each["price"]),
        )
        for each in merchant.all("productVariants", "price selectedOptions { value } product { handle }")
    ]
    assert sorted(stored) == stated_prices(path)


@pytest.mark.parametrize("name", cases(stores_of("commercetools")))
def test_a_commercetools_catalog_arrives_at_each_countrys_public_prices(shopify, merchant, wire, name):
    folder = read_store(shopify, name)
    products = json.loads((folder / "products.json").read_text("utf-8"))["results"]

    summary = shopify.sync(country="DE")

    assert (counts(summary), summary.variants.read) == (
        {"created": STORES[name].products},
        STORES[name].variants,
    )
    for country, currency in (("DE", "EUR"), ("US", "USD"), ("GB", "GBP")):
        stated = {
            variant["sku"]: Decimal(price["value"]["centAmount"]) / 100
            for product in products
            for variant in variants_of(product)
            for price in sorted(variant["prices"], key=lambda price: "country" in price)
            if (price["value"]["currencyCode"], price.get("country", country)) == (currency, country)
            and not price.keys() & {"channel", "customerGroup"}
        }
        selection = f"sku at: contextualPricing(context: {{country: {country}}}) {{ price {{ amount }} }}"
        paid = {
            each["sku"]: Decimal(each["at"]["price"]["amount"])
            for each in merchant.all("productVariants", selection)
        }
        assert {sku: paid[sku] for sku in stated} == stated
        assert country != "DE" or len(stated) == STORES[name].variants
    assert schema_violations(wire) == []
    assert not {field for kind, field in losses(summary) if kind == "rewritten"}
    shopify.assert_settled(country="DE", full=True)
    shopify.lose_state()
    shopify.assert_settled(country="DE")


@pytest.mark.parametrize("name", cases(stores_of("shopware")))
def test_a_shopware_catalog_arrives_at_its_public_prices(shopify, merchant, name):
    read_store(shopify, name)

    assert_arrives_and_converges(shopify, *STORES[name][1:3])

    stated = {
        variant.sku: price.amount.gross
        for product in shopify.products("old")
        for variant in product.variants
        for price in variant.prices
        if price.key == "EUR"
    }
    assert {
        each["sku"]: Decimal(each["price"]) for each in merchant.all("productVariants", "sku price")
    } == stated
    shopify.lose_state()
    shopify.assert_settled()
