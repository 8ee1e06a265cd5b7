"""Real catalogs go into an empty commercetools sandbox."""

import json
import re
from decimal import Decimal

import pytest

from catalog_sync.sandbox import Settings, serve
from tests.catalogs.exports import EXPORTS, read_export, stated_prices
from tests.catalogs.likeness import by_label, differences
from tests.catalogs.stores import STORES, read_store, stores_of
from tests.commercetools_admin import values_of, variants_of
from tests.project import Project, counts, losses

PATHS = (
    "products",
    "product-types",
    "categories",
    "channels",
    "customer-groups",
    "tax-categories",
    "inventory",
)
REFUSED = {"csv/partners-snowdevil.csv": {"burton-gondy-leather-mens-glove-2015": "different tax rates"}}


def catalog(read):
    """What the API's own resources say, with keys for ids. `read` gives all the resources at a path."""
    tables = {path: read(path) for path in PATHS}
    keys = {each["id"]: each.get("key") for table in tables.values() for each in table}

    def plain(value):
        if isinstance(value, list):
            return [plain(item) for item in value]
        if not isinstance(value, dict):
            return value
        if "typeId" in value:
            return keys[value["id"]]
        own = (
            "id",
            "version",
            "createdAt",
            "lastModifiedAt",
            "versionModifiedAt",
            "availability",
            "displayGroup",
        )
        ignored = (*own, "createdBy", "lastModifiedBy", "lastMessageSequenceNumber", "classifier")
        return {
            name: plain(item) for name, item in value.items() if name not in ignored and item not in ([], {})
        }

    products = {}
    for product in tables["products"]:
        data = product["masterData"]["current"]
        products[data["masterVariant"]["sku"]] = plain(data) | {
            "categoryOrderHints": {keys[id_]: hint for id_, hint in data["categoryOrderHints"].items()},
            "masterVariant": None,
            "variants": [
                plain(each | {"attributes": []}) | {"attributes": plain(values_of(each))}
                for each in variants_of(product)
            ],
            "published": product["masterData"]["published"],
            **plain({name: product[name] for name in ("productType", "taxCategory")}),
        }
        for variant in products[data["masterVariant"]["sku"]]["variants"]:
            variant["prices"].sort(key=lambda price: json.dumps(price, sort_keys=True))
    skus = {variant["sku"] for product in products.values() for variant in product["variants"]}
    return {
        "products": products,
        "types": {each["key"]: plain(each) for each in tables["product-types"]},
        "categories": {each["key"]: plain(each) for each in tables["categories"]},
        "stock": {
            (each["sku"], plain(each.get("supplyChannel"))): each["quantityOnStock"]
            for each in tables["inventory"]
            if each["sku"] in skus
        },
    }


@pytest.mark.slow
@pytest.mark.parametrize("name", stores_of("commercetools"))
def test_a_commercetools_catalog_reads_back_equal(commercetools, merchant, name):
    folder = read_store(commercetools, name)
    merchant.speak(*(("en", "de", "it") if name == "sunrise" else STORES[name].locales))

    summary = commercetools.sync()

    assert (counts(summary), summary.variants.read) == (
        {"created": STORES[name].products},
        STORES[name].variants,
    )
    # Only empty categories, and what describes channels, customer groups and taxes, are left behind.
    assert {(kind, field.partition(".")[0]) for kind, field in losses(summary)} <= {
        ("unread", field) for field in ("categories", "channel", "customer_group", "tax")
    }
    assert ("unread", "channel.name") in losses(summary)
    given = catalog(lambda path: json.loads((folder / f"{path}.json").read_text("utf-8"))["results"])
    stored = catalog(merchant.all)
    # A category or a type comes with its first product.
    for table in ("categories", "types"):
        given[table] = {key: given[table][key] for key in stored[table]}
    assert differences(given, stored) == []
    commercetools.assert_settled()
    commercetools.lose_state()
    commercetools.assert_settled()


@pytest.mark.slow
@pytest.mark.parametrize("name", stores_of("commercetools"))
def test_a_modular_project_holds_the_same_prices_and_stock(tmp_path, name):
    with serve("commercetools", Settings(version="modular", locales=STORES[name].locales)) as sandbox:
        project = Project(tmp_path, sandbox.connection)
        read_store(project, name)

        summary = project.sync()

        assert counts(summary) == {"created": STORES[name].products}
        assert (("unsupported", "prices.key") in losses(summary)) == (name == "b2c-lifestyle")
        found = differences(by_label(project.products("old")), by_label(project.products()))
        assert [each for each in found if re.search(r"\.(prices|stock)(?!.*\.extensions)", each[0])] == []
        project.assert_settled()


@pytest.mark.parametrize(
    "name", ["demo-store", *(pytest.param(name, marks=pytest.mark.slow) for name in ("generated", "luma"))]
)
def test_a_shopware_catalog_arrives_at_its_prices(commercetools, name):
    def public_prices(connection):
        return {
            (variant.sku, price.currency): price.amount.gross
            for product in commercetools.products(connection)
            for variant in product.variants
            for price in variant.prices
            if variant.active and not price.scope
        }

    read_store(commercetools, name)

    summary = commercetools.sync(country="DE")

    assert (counts(summary), summary.variants.read) == (
        {"created": STORES[name].products},
        STORES[name].variants,
    )
    assert public_prices("new") == public_prices("old")
    assert not {field for kind, field in losses(summary) if kind == "rewritten"}
    commercetools.assert_settled(country="DE")
    commercetools.lose_state()
    commercetools.assert_settled(country="DE")


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[pytest.mark.slow] if variants > 12 else [])
        for name, (_, variants) in EXPORTS.items()
    ],
)
def test_a_shopify_export_arrives_whole_or_is_named_for_its_size(commercetools, merchant, name):
    path = read_export(commercetools, name)
    too_large = {product.key for product in commercetools.products("old") if len(product.variants) > 100}
    refused = dict.fromkeys(too_large, "holds 100 in a product") | REFUSED.get(name, {})

    summary = commercetools.sync(tax_rate=19, country="DE", may_fail=True)

    assert {failure.product for failure in summary.failures} == refused.keys(), summary.failures
    assert all(refused[failure.product] in failure.reason for failure in summary.failures)
    assert summary.products.created == EXPORTS[name][0] - len(refused)
    assert not {field for kind, field in losses(summary) if kind == "rewritten"}
    commercetools.assert_settled(tax_rate=19, country="DE", may_fail=True)
    if EXPORTS[name][1] < 200:
        commercetools.lose_state()
        commercetools.assert_settled(tax_rate=19, country="DE", may_fail=True)
    stored = [
        Decimal(price["value"]["centAmount"]) / 100
        for product in merchant.all("products")
        for variant in variants_of(product)
        for price in variant["prices"]
        if "country" not in price
    ]
    assert sorted(stored) == sorted(
        price for handle, _, price in stated_prices(path) if handle not in refused
    )


@pytest.mark.slow
@pytest.mark.parametrize(("policy", "rates"), [("highest", [0.19]), ("split", [0, 0.19])])
def test_a_real_product_whose_variants_differ_in_tax_arrives_at_its_prices(
    commercetools, merchant, policy, rates
):
    name = "csv/partners-snowdevil.csv"
    (handle,), path = REFUSED[name], read_export(commercetools, name)
    job = {"tax_rate": 19, "country": "DE", "mixed_tax": policy, "include": {"keys": handle}}

    commercetools.sync(**job)

    products = merchant.all("products")
    taxes = {each["id"]: each["rates"][0]["amount"] for each in merchant.all("tax-categories")}
    assert sorted(taxes[each["taxCategory"]["id"]] for each in products) == rates
    cents = (
        each["prices"][0]["value"]["centAmount"] for product in products for each in variants_of(product)
    )
    assert sorted(cents) == sorted(price * 100 for key, _, price in stated_prices(path) if key == handle)
    commercetools.assert_settled(**job)
    assert commercetools.verify().differences == 0
