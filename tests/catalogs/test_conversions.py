"""The corpus, converted: is it the same when it comes back, and does the platform take it?"""

import json
from decimal import Decimal
from functools import cache

import pytest
from jsonschema import Draft202012Validator

from catalog_sync.adapters import read_products
from catalog_sync.sandbox import Settings, serve
from tests.catalogs.exports import EXPORTS
from tests.catalogs.stores import STORES
from tests.commercetools_admin import Merchant
from tests.corpus import corpus
from tests.files import Converted, Read
from tests.project import Project
from tests.sandbox.commercetools.contract import check_request
from tests.shopware_admin import Admin

CATALOGS = {
    **{f"shopify/{name}": counts for name, counts in EXPORTS.items()},
    **{f"{each.platform}/{name}": (each.products, each.variants) for name, each in STORES.items()},
    "shopify/bulk/products-uk.jsonl": (70, 158),
    "shopware/native-csv": (12, 27),
}
EVERYDAY = {"shopify/csv/export-velofant.csv", "shopware/demo-store"}


def each_of(names, everyday=EVERYDAY):
    return [pytest.param(name, marks=[] if name in everyday else [pytest.mark.slow]) for name in names]


def offers(products):
    return sorted(
        (each.sku or "", product.status, [price.amount.gross for price in each.prices if not price.scope])
        for product in products
        for each in product.variants
    )


def converted(folder, name, to):
    written = Converted(folder, corpus(f"data/{name}"), to)
    assert (written.outcome.failures, written.faults, written.gaps) == ([], [], [])
    assert (len(written.products), sum(len(each.variants) for each in written.products)) == CATALOGS[name]
    return written


@pytest.mark.parametrize("name", each_of(name for name in CATALOGS if name.endswith(".csv")))
def test_shopify_csv_is_the_same_after_a_round_trip_through_canonical(tmp_path, name):
    first = Converted(tmp_path, corpus(f"data/{name}"), "canonical", tax_rate=None)
    content = first.path.read_text("utf-8")
    export = Converted(tmp_path, first.path, "shopify-csv", tax_rate=None)
    second = Converted(tmp_path, export.path, "canonical", tax_rate=None)
    # An export without quantities starts sold out wherever it is imported.
    assert export.lost - {("obstructed", "stock")} == set()
    assert second.products == first.products == Read(corpus(f"data/{name}")).products
    assert list(map(json.loads, second.path.read_text("utf-8").split("\n")[:-1])) == list(
        map(json.loads, content.split("\n")[:-1])
    )


@pytest.mark.parametrize("name", each_of(name for name in CATALOGS if CATALOGS[name][1] < 110))
def test_commercetools_drafts_are_valid_by_the_api_description(tmp_path, name):
    for endpoint, drafts in json.loads(
        converted(tmp_path, name, "commercetools").path.read_text("utf-8")
    ).items():
        for draft in drafts:
            check_request("POST", f"/shop/{endpoint}", draft)


@pytest.mark.parametrize("name", each_of([*sorted(EVERYDAY), "commercetools/b2c-lifestyle"]))
def test_commercetools_takes_the_drafts_in_the_order_of_the_file(tmp_path, name):
    written = converted(tmp_path, name, "commercetools")
    shop = Settings(currencies=("EUR", "GBP", "USD", "CHF"), locales=("en-GB", "en-US", "de-DE", "de-CH"))
    with serve("commercetools", shop) as sandbox, Merchant(sandbox.connection) as merchant:
        for endpoint, drafts in json.loads(written.path.read_text("utf-8")).items():
            for draft in drafts:
                merchant.send("POST", endpoint, draft)
        shown = read_products("new", config=Project(tmp_path, sandbox.connection).config)
        assert offers(shown) == offers(written.products)


@cache
def shopware_validator(entity):
    """The description lists as required what a variant inherits and what a translation can give."""

    def lenient(node):
        if isinstance(node, dict):
            return {
                key: lenient(item) for key, item in node.items() if (key, type(item)) != ("required", list)
            }
        return list(map(lenient, node)) if isinstance(node, list) else node

    spec = json.loads(corpus("specs/shopware/admin-api-6.7.10.1.openapi.json").read_text("utf-8"))
    name = entity.title().replace("_", "")
    return Draft202012Validator(
        {"$ref": f"#/components/schemas/{name}", "components": lenient(spec["components"])}
    )


def without_nulls(value):
    """Shopware takes null for any optional field, which its description does not say."""
    if isinstance(value, dict):
        return {key: without_nulls(item) for key, item in value.items() if item is not None}
    return list(map(without_nulls, value)) if isinstance(value, list) else value


@pytest.mark.parametrize("name", each_of(name for name in CATALOGS if CATALOGS[name][1] < 110))
def test_shopware_rows_are_valid_by_the_api_description_and_have_only_writable_fields(tmp_path, name):
    entities = json.loads(corpus("specs/shopware/entity-schema-6.6.7.1.json").read_text("utf-8"))
    for operation in json.loads(converted(tmp_path, name, "shopware").path.read_text("utf-8")):
        fields = entities["entities"][operation["entity"]]
        writable = {key for key, field in fields.items() if "write_protected" not in (field["flags"] or {})}
        for row in operation["payload"]:
            shopware_validator(operation["entity"]).validate(without_nulls(row))
            assert row.keys() <= writable


@pytest.mark.parametrize("name", each_of([*sorted(EVERYDAY), "commercetools/sunrise", "shopware/generated"]))
def test_shopware_takes_the_operations_one_by_one(tmp_path, name):
    written = converted(tmp_path, name, "shopware")
    with serve("shopware", Settings()) as sandbox, Admin(sandbox.connection) as admin:
        for operation in json.loads(written.path.read_text("utf-8")):
            admin.post("/api/_action/sync", [operation])
        shown = read_products("new", config=Project(tmp_path, sandbox.connection).config)
        assert offers(shown) == offers(written.products)


@pytest.mark.parametrize("to", ["shopify-csv", "shopify-json", "shopware", "commercetools"])
def test_buyer_pays_the_same_in_every_format(tmp_path, to):
    def prices(products):
        found = (each for product in products for each in product.variants if each.active)
        return {
            each.sku: price.amount.gross.quantize(Decimal("0.01"))
            for each in found
            for price in each.prices
            if price.key == "EUR"
        }

    source = prices(Read(corpus("data/shopware/demo-store"), "shopware").products)
    assert len(source) == 26
    assert prices(converted(tmp_path, "shopware/demo-store", to).products).items() >= source.items()
