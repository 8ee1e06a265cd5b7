import json
from decimal import Decimal

import pytest

from catalog_sync.adapters.contract import Traffic
from catalog_sync.adapters.files.readings import Located
from catalog_sync.adapters.registry import open_source
from catalog_sync.adapters.shopware.rows import DEFAULT_CURRENCY, SYSTEM_LANGUAGE
from catalog_sync.canonical import Amount
from catalog_sync.canonical.reading import CatalogLoss, Extracted, Gap, Rejected
from catalog_sync.config.connection import Connection
from catalog_sync.errors import InputError
from tests.corpus import corpus
from tests.files import Read

EN = "en-GB"
NAMED = {"currency": "EUR", "locale": EN}


def scan(path, **settings):
    connection = Connection("old", "shopware", {"path": path.name, **settings}, path.with_name("x.toml"))
    return list(open_source(connection, Traffic()).read())


@pytest.fixture
def read(tmp_path):
    def write_and_scan(document, **settings):
        (tmp_path / "products.json").write_text(json.dumps(document))
        return scan(tmp_path / "products.json", **NAMED | settings)

    return write_and_scan


@pytest.fixture
def read_folder(tmp_path):
    def write_and_scan(**documents):
        for name, document in documents.items():
            (tmp_path / f"{name}.json").write_text(json.dumps(document))
        return scan(tmp_path, **NAMED)

    return write_and_scan


def mug(**fields):
    price = [{"currencyId": DEFAULT_CURRENCY, "gross": 11.9, "net": 10, "linked": True}]
    return {"productNumber": "MUG", "name": "Mug", "stock": 4, "price": price} | fields


def sized(size, **fields):
    return {"productNumber": f"MUG-{size}", "options": [{"name": size, "group": {"name": "Size"}}], **fields}


@pytest.mark.parametrize(
    ("name", "families", "children"), [("demo-store", 12, 19), ("generated", 42, 64), ("luma", 42, 248)]
)
def test_real_folder_needs_no_settings_and_gives_every_product_and_variant(name, families, children):
    readings = scan(corpus(f"data/shopware/{name}"))
    readings = [reading for reading in readings if not isinstance(reading, CatalogLoss)]
    assert [type(reading) for reading in readings] == [Located] * families
    products = [reading.product for reading in readings]
    assert sum(variant.id != each.id for each in products for variant in each.variants) == children


def test_real_search_response_alone_says_what_it_lacks():
    readings = scan(corpus("data/shopware/demo-store/product.json"), **NAMED)
    faults = [reading.reason for reading in readings if isinstance(reading, Rejected)]
    lost = {loss.field for reading in readings if isinstance(reading, Extracted) for loss in reading.losses}
    assert len(faults) == 4
    assert all("put property-group.json beside the products" in fault for fault in faults)
    assert {"categories", "translations"} <= lost


@pytest.mark.parametrize("document", [mug(), [mug()], {"data": mug()}, {"total": 1, "data": [mug()]}])
def test_bare_payload_list_and_responses_are_read(read, document):
    (reading,) = read(document)
    (variant,) = reading.product.variants
    assert (reading.product.name, variant.sku, variant.stock[0].quantity) == ({EN: "Mug"}, "MUG", 4)
    assert [(price.currency, price.amount) for price in variant.prices] == [
        ("EUR", Amount(gross=Decimal("11.9"), net=Decimal(10)))
    ]


def test_payload_may_nest_what_it_refers_to_and_leave_out_ids(read):
    (reading,) = read(
        mug(
            tax={"name": "Standard", "taxRate": 19},
            manufacturer={"name": "Kiln"},
            categories=[{"name": "Cups", "parent": {"name": "Home"}}],
            media=[{"media": {"url": "https://img.example/a.jpg"}}],
            translations={"de-DE": {"name": "Becher"}},
            children=[sized("S"), sized("L")],
        )
    )
    product = reading.product
    assert (product.name, product.brand.name) == ({EN: "Mug", "de-DE": "Becher"}, {EN: "Kiln"})
    assert [step.name[EN] for step in product.categories[0].lineage] == ["Home", "Cups"]
    assert [image.url for image in product.media] == ["https://img.example/a.jpg"]
    assert {(each.sku, each.tax.rate, each.prices[0].amount.net) for each in product.variants} == {
        ("MUG-S", 19, 10),
        ("MUG-L", 19, 10),
    }
    assert [len(option.values) for option in product.options] == [2]


def test_key_that_a_payload_lacks_says_nothing(read):
    (reading,) = read({"productNumber": "MUG", "stock": 4})
    assert not reading.product.stated(["name", "description", "status", "media", "categories", "brand"])
    assert not reading.product.variants[0].stated(["prices", "barcode", "tax"])


def test_product_without_an_id_stays_the_same_product_when_renamed(read):
    assert read(mug())[0].product.id == read(mug(name="Beaker"))[0].product.id


def test_variant_that_is_both_nested_and_a_row_is_one_variant_with_what_both_say(read):
    nested, flat = {"id": "s", "productNumber": "MUG-S", "options": None}, sized("S", id="s", parentId="m")
    (reading,) = read([mug(id="m", children=[nested]), flat])
    assert [len(variant.options) for variant in reading.product.variants] == [1]


def test_folder_resolves_ids_in_the_files_beside_the_products(read_folder):
    (reading,) = read_folder(product=[mug(tags=[{"id": "t"}])], tag={"data": [{"id": "t", "name": "sale"}]})
    assert reading.product.tags == ("sale",)


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ([mug(stock="many")], 'product "MUG": "stock" should be a whole number'),
        ([mug(), mug(stock=5)], 'product "MUG": it is in the file twice, with other values'),
        ([mug(childCount=2)], 'product "MUG": its variants are not in the file'),
        ([sized("S", parentId="m")], 'product "MUG-S": it is a variant, and its parent m is not in the file'),
    ],
)
def test_bad_product_is_named_and_stops_only_itself(read, rows, fault):
    bad, good = read([*rows, mug(productNumber="CUP")])
    assert bad.reason.startswith(f"products.json, {fault}")
    assert good.product.label == "CUP"


@pytest.mark.parametrize(
    "document",
    [
        {"total": 2, "data": [mug()]},
        {"total": 100, "data": [mug(productNumber=f"MUG-{number}") for number in range(100)]},
        [mug(childCount=2, children=[sized("S")])],
        [mug(), "MUG-2"],
    ],
    ids=["first page", "default limit", "missing variant", "damaged row"],
)
def test_file_that_may_lack_rows_is_read_as_incomplete(read, document):
    assert {Gap, Located} <= {type(reading) for reading in read(document)}


@pytest.mark.parametrize(
    ("document", "settings", "fault"),
    [
        ({"products": [{"handle": "mug"}]}, {}, "is not Shopware product JSON"),
        ({"errors": [{"status": "401"}]}, {}, "holds an error response"),
        (mug(), {"currency": None}, 'does not name the shop\'s default currency. Set "currency"'),
        (mug(), {"locale": None}, 'does not name the shop\'s system language. Set "locale"'),
        (mug(), {"sales_channel": "Outlet"}, 'names no sales channel "Outlet"'),
    ],
)
def test_unusable_file_gets_one_message(read, document, settings, fault):
    with pytest.raises(InputError, match=f"^products.json {fault}"):
        read(document, **settings)


@pytest.mark.parametrize(
    ("documents", "fault"),
    [
        ({"tag": []}, "has no product.json"),
        ({"product": [mug()], "category": {"errors": []}}, "category.json holds an error response"),
        (
            {
                "product": [mug(translations={"de-DE": {}})],
                "language": [{"id": SYSTEM_LANGUAGE, "name": "En"}],
            },
            'in a row of language, "locale" is missing',
        ),
    ],
)
def test_unusable_folder_gets_one_message(read_folder, documents, fault):
    with pytest.raises(InputError, match=fault):
        read_folder(**documents)


def test_empty_category_and_a_file_that_is_not_read_are_named(tmp_path):
    categories = [{"id": "c", "name": "Cups"}, {"id": "s", "name": "Sale"}]
    products = [{"productNumber": "MUG", "categories": [{"id": "c"}]}]
    for name, rows in {"category": categories, "product": products, "product-review": [{"id": "r"}]}.items():
        (tmp_path / f"{name}.json").write_text(json.dumps({"data": rows}))
    assert Read(tmp_path, "shopware").others == [
        ('category "Sale"', "categories"),
        ('file "product-review.json"', "files"),
    ]
