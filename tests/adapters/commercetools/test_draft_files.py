"""Drafts and Import API requests that other people wrote."""

import datetime as dt
import json
from decimal import Decimal

import pytest
from jsonschema import Draft202012Validator

from catalog_sync.errors import InputError
from tests.corpus import corpus
from tests.files import Read

EN = "en-GB"


def ref(type_id, key):
    return {"typeId": type_id, "key": key}


def money(cents):
    return {"type": "centPrecision", "currencyCode": "EUR", "centAmount": cents}


def product(key="mug", **fields):
    texts = {"name": {EN: key.title()}, "slug": {EN: key}}
    return {"key": key, "productType": ref("product-type", "cups"), **texts, "publish": True} | fields


def variant(sku, cents=900, **fields):
    return {"key": sku, "sku": sku, "prices": [{"key": f"{sku}-eur", "value": money(cents)}]} | fields


def request(kind, *resources):
    return {"type": kind, "resources": list(resources)}


def part(sku, glaze, *, is_master=False, of="mug"):
    attributes = [{"name": "glaze", "type": "lenum", "value": glaze}]
    owner = {"product": ref("product", of), "isMasterVariant": is_master}
    return {"key": sku, "sku": sku, **owner, "attributes": attributes}


def price_of(sku, cents, **fields):
    owner = {"product": ref("product", "mug"), "productVariant": ref("product-variant", sku)}
    return {"key": f"{sku}-eur", "value": money(cents), **owner} | fields


GLAZES = [{"key": key, "label": {EN: key.title()}} for key in ("matt", "gloss")]
GLAZE = {
    "name": "glaze",
    "label": {EN: "Glaze"},
    "isRequired": False,
    "type": {"name": "lenum", "values": GLAZES},
}
CUPS = {"key": "cups", "name": "Cups", "description": "", "attributes": [GLAZE]}
HOME = {"key": "home", "name": {EN: "Home"}, "slug": {EN: "home"}}
KITCHEN = {
    "key": "kitchen",
    "name": {EN: "Kitchen"},
    "slug": {EN: "kitchen"},
    "parent": ref("category", "home"),
}
REQUESTS = [
    request("price", price_of("M", 100), price_of("G", 1200), price_of("M", 900)),
    request("product-variant", part("G", "gloss"), part("M", "matt", is_master=True)),
    request("product", product(categories=[ref("category", "kitchen")])),
    request("category", KITCHEN, HOME, {"key": "sale", "name": {EN: "Sale"}, "slug": {EN: "sale"}}),
    request("product-type", CUPS),
    request(
        "inventory", {"key": "i", "sku": "M", "quantityOnStock": 4, "supplyChannel": ref("channel", "north")}
    ),
]


@pytest.fixture
def read(tmp_path):
    def write_and_read(*documents, **named):
        for name, document in (dict(zip("abcdefgh", documents, strict=False)) | named).items():
            (tmp_path / f"{name}.json").write_text(json.dumps(document))
        return Read(tmp_path if len(documents) + len(named) > 1 else tmp_path / "a.json", "commercetools")

    return write_and_read


def test_the_requests_of_these_tests_are_valid_by_the_import_apis_schema():
    definitions = json.loads(corpus("specs/commercetools/import-api.schema.json").read_text())["$defs"]
    for each in REQUESTS:
        name = f"{each['type'].title().replace('-', '')}ImportRequest"
        Draft202012Validator({"$ref": f"#/$defs/{name}", "$defs": definitions}).validate(each)


@pytest.mark.parametrize("documents", [REQUESTS, [REQUESTS]], ids=["a file each", "one file"])
def test_requests_in_any_order_make_whole_products(read, documents):
    found = read(*documents)
    assert [(each.sku, each.options, each.prices[0].amount.gross) for each in found.product.variants] == [
        ("M", {"glaze": "matt"}, 9),
        ("G", {"glaze": "gloss"}, 12),
    ]
    assert [value.name[EN] for value in found.product.options[0].values] == ["Matt", "Gloss"]
    assert [each.name[EN] for each in found.product.categories[0].lineage] == ["Home", "Kitchen"]
    assert [(level.location, level.quantity) for level in found.product.variants[0].stock] == [("north", 4)]
    assert (found.product.status, found.product.product_type.key, found.gaps) == ("active", "cups", [])
    assert found.others == [('category "Sale"', "categories")]


def test_variants_without_requests_for_prices_or_stock_say_nothing_of_them(read):
    found = read(request("product", product()), request("product-variant", part("M", "matt")))
    assert found.variant.stated(["prices", "stock"]) == {}


def test_typed_values_keep_their_types_without_the_product_type(read):
    values = [
        ("since", "date", "2024-03-01"),
        ("tags", "enum-set", ["new", "eco"]),
        ("care", "ltext", {EN: "Rinse"}),
        ("deposit", "money", money(25)),
        ("fits", "reference", ref("product", "mug")),
    ]
    attributes = [{"name": name, "type": kind, "value": value} for name, kind, value in values]
    found = read(request("product-draft", product(masterVariant=variant("M", attributes=attributes))))
    since, tags, care, deposit, fits = (each.value for each in found.variant.attributes)
    assert (since, [tag.key for tag in tags], care) == (dt.date(2024, 3, 1), ["new", "eco"], {EN: "Rinse"})
    assert (deposit.amount, fits.key) == (Decimal("0.25"), "mug")
    assert [loss.field for loss in found.losses] == ["product_type"]


def test_keys_find_exported_resources_and_drafts_whatever_their_files_are_called(read):
    rates = [{"name": "DE", "country": "DE", "amount": 0.19, "includedInPrice": False}]
    tax = {"id": "8d1f", "version": 1, "key": "standard", "name": "Standard", "rates": rates}
    body = product(masterVariant=variant("M"), taxCategory={"key": "standard"}, categories=[{"key": "home"}])
    found = read(body, {"results": [tax]}, [HOME], CUPS)
    assert (str(found.variant.prices[0].amount), found.product.categories[0].key) == ("9.00 net", "home")
    assert found.losses == []


def test_price_for_a_group_or_channel_needs_only_its_key(read):
    scope = {"customerGroup": ref("customer-group", "trade"), "channel": ref("channel", "web")}
    found = read(product(masterVariant=variant("M", prices=[{"value": money(500), **scope}])))
    assert found.variant.prices[0].scope == {"customer_group": "trade", "channel": "web"}


def test_modular_variants_have_standalone_prices(read):
    module = {"key": "m", "sku": "M", "product": ref("product", "mug"), "publish": True}
    prices = request("standalone-price", {"key": "p", "sku": "M", "value": money(700)})
    found = read(request("product", product()), request("variant", module), prices)
    assert (found.variant.sku, found.variant.active, found.variant.prices[0].amount.gross) == ("M", True, 7)


def test_standalone_prices_that_the_product_would_not_use_are_reported(read):
    found = read(product(masterVariant=variant("M")), [{"sku": "M", "value": money(700)}], CUPS)
    assert (found.variant.prices[0].amount.gross, [loss.field for loss in found.losses]) == (9, ["prices"])


def test_variant_keeps_its_id_when_the_order_changes(read):
    def ids(first, second):
        found = read(product(masterVariant=variant(first), variants=[variant(second)]))
        return {each.sku: each.id for each in found.product.variants}

    assert ids("A", "B") == ids("B", "A")


def test_what_belongs_to_no_product_in_the_files_is_named(read):
    found = read(
        request("product-draft", product(masterVariant=variant("M"))),
        request("product-variant", part("X", "matt", of="cap")),
        {"type": "product-variant-patch", "patches": []},
        orders={"results": [{"orderNumber": "1"}]},
    )
    assert found.others == [
        ('product "cap"', "variants"),
        ('file "c.json"', "files"),
        ('file "orders.json"', "files"),
    ]


def test_list_of_drafts_alone_says_nothing_of_stock(read):
    assert not read({"products": [product(masterVariant=variant("M"))]}).variant.states("stock")


def test_requests_without_products_are_refused_for_what_they_are(read):
    with pytest.raises(InputError, match="holds no products, only product types"):
        read(request("product-type", CUPS))


def test_bad_draft_fails_under_its_key(read):
    found = read([product("cap", masterVariant=variant("C", "9,90")), product(masterVariant=variant("M"))])
    assert (found.rejected[0].id, found.labels, found.gaps) == ("cap", ["mug"], [])
    assert found.faults == [
        'a.json, product 1: "masterVariant.prices.0.value.centAmount" should be a whole number.'
    ]


def test_repeated_variant_id_fails_only_its_product(read):
    twice = product("cap", id="1", productType={"id": "t"}, masterVariant={"id": 1}, variants=[{"id": 1}])
    found = read([twice, product(masterVariant=variant("M"))])
    assert (found.faults, found.labels) == (['a.json, product 1: it has the variant id "1" twice.'], ["mug"])
