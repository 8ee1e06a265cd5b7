import csv
import json
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from catalog_sync.adapters.shopify import csv_codec
from catalog_sync.canonical import (
    Amount,
    BooleanAttribute,
    Choice,
    Media,
    Option,
    Price,
    StockLevel,
    TaxClass,
    TextAttribute,
    Tier,
)
from tests.builders import DE, EN, category, family, gross, own, price, shirt, simple, variant
from tests.files import SHOP, Converted, Read
from tests.project import Project

TEXTS = st.text("a0 ,;\"'=+-@\n<>ü尺", min_size=1, max_size=8).filter(lambda text: text == text.strip())


@pytest.fixture(params=["shopify-csv", "shopify-json"])
def convert(request, tmp_path):
    return lambda *products, **options: Converted(tmp_path, list(products), request.param, **options)


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@settings(max_examples=20)
@given(name=TEXTS, sku=TEXTS, size=TEXTS, amount=st.decimals(0, 10**6, places=2))
def test_any_text_and_price_come_back_from_the_csv(tmp_path_factory, name, sku, size, amount):
    only = variant("X", size=size).but(sku=sku, prices=(Price(currency="EUR", amount=Amount(gross=amount)),))
    read = Converted(tmp_path_factory.getbasetemp(), [family("X", only, name={EN: name})], "shopify-csv")
    assert (read.product.name[EN], read.variant.sku, read.variant.id) == (name, sku, size)
    assert read.variant.prices[0].amount.gross == amount


def test_csv_keeps_values_exact_and_has_no_column_that_would_clear_what_the_source_does_not_say(tmp_path):
    mug = simple("MUG", name={EN: "=1+1"}).map_variants(lambda each: each.but(sku="007"))
    (row,) = rows_of(Converted(tmp_path, [mug], "shopify-csv").path)
    assert (row["Title"], row["Variant SKU"], row["Option1 Value"]) == ("=1+1", "007", "Default Title")
    assert row.keys().isdisjoint({"Body (HTML)", "Variant Inventory Qty", "Image Src", "Tags"})


def test_large_csv_is_split_between_products_and_read_as_one(tmp_path, monkeypatch):
    monkeypatch.setattr(csv_codec, "MOST_BYTES", 1500)
    shirts = [shirt("S", "M", "L").but(id=f"p{n}", slug={EN: f"p{n}"}) for n in range(12)]
    read = Converted(tmp_path, shirts, "shopify-csv")
    parts = sorted(tmp_path.glob("out*"))
    assert len(parts) == len(read.outcome.written) > 1
    assert all(part.stat().st_size <= 1500 and len(rows_of(part)) % 3 == 0 for part in parts)
    assert (read.labels, read.gaps) == ([f"p{n}" for n in range(12)], [])
    assert not Read(parts[1]).is_complete

    Converted(tmp_path, shirts[:1], "shopify-csv")
    assert list(tmp_path.glob("out*")) == [read.path]


def test_price_is_put_on_the_side_that_the_shop_uses(convert):
    mug = simple("MUG", prices=(Price(currency="EUR", amount=Amount(net=Decimal(10))),), tax=TaxClass(rate=7))
    assert convert(mug).variant.prices[0].amount == gross("10.70")
    assert convert(simple("MUG", "11.90"), prices_include_tax=False).variant.prices[0].amount.net == 10


def test_product_whose_price_would_have_to_be_guessed_is_left_out(convert):
    net = simple("NET", prices=(Price(currency="EUR", amount=Amount(net=Decimal(10))),), tax=None)
    trade = simple("TRADE", prices=(price("5.00", customer_group="Trade"),))
    read = convert(net, trade, simple("MUG"), tax_rate=None)
    assert (read.labels, read.outcome.products.failed) == ([own("mug")], 2)
    assert "--tax-rate" in read.outcome.failures[0].reason


def test_absurd_amount_fails_only_its_product(convert):
    read = convert(simple("CAP", "1e40"), simple("MUG"))
    assert (read.labels, read.outcome.failures[0].product) == ([own("mug")], own("cap"))


def test_option_value_that_is_only_a_space_fails_only_its_product(convert):
    read = convert(shirt("S", variant("BLANK", size=" ")), simple("MUG"))
    assert (read.labels, read.outcome.failures[0].product) == ([own("mug")], own("shirt"))


def test_all_that_the_file_cannot_hold_is_reported(convert):
    tiered = price("9.995", tiers=(Tier(min_quantity=5, amount=gross("9")),))
    mug = simple(
        "MUG",
        name={EN: "Mug", DE: "Becher"},
        tags=("a,b",),
        search_keywords={EN: ("cup",)},
        categories=(category("Home", "Cups"),),
        media=(Media(url="https://img.example/a.mp4", kind="video"),),
        prices=(tiered, price("12.00", "USD")),
        tax=TaxClass(name="Reduced", rate=7),
    )
    assert {field for _, field in convert(mug).lost} == {
        *("name", "tags", "search_keywords", "categories", "media", "prices", "prices.tiers", "tax")
    }


def test_variant_that_is_switched_off_is_kept_and_cannot_be_bought(convert):
    off = variant("OFF", size="M", active=False, stock=(StockLevel(quantity=9),), stock_policy="continue")
    written = convert(shirt("S", off)).product.variants[1]
    assert (written.stock[0].quantity, written.stock_policy) == (0, "deny")


def test_no_variant_is_lost_to_shopifys_rules_for_options(convert):
    values = tuple(Choice(key=key, name={EN: key}) for key in "xy")
    options = tuple(Option(key=key, name={EN: key}, values=values) for key in "ABCD")
    chosen = ["xxxx", "xxxy", "xxxy", "yyy"]
    variants = (
        variant(f"V{n}", options=dict(zip("ABCD", each, strict=False))) for n, each in enumerate(chosen)
    )
    product = convert(family("BIKE", *variants, options=options)).product
    assert (len(product.options), [each.sku for each in product.variants]) == (
        3,
        [own(f"V{n}") for n in range(4)],
    )


def test_two_products_never_share_a_handle(convert):
    unslugged = [simple(sku, name={EN: "Mug"}, slug={}) for sku in ("A", "B")]
    read = convert(*unslugged, simple("C", slug={EN: "Big Mug/1"}), simple("D", slug={EN: "big-mug-1"}))
    assert read.labels == [f"mug-{own('a')}", f"mug-{own('b')}", "big-mug-1"]
    assert 'goes by "big-mug-1"' in read.outcome.failures[0].reason


def test_attributes_become_metafields(tmp_path):
    attributes = (
        TextAttribute(key="Care tips", name={EN: "Care"}, type="text", value=("Wash", "Dry")),
        BooleanAttribute(key="specs.vegan", type="boolean", value=True),
    )
    mug = [simple("MUG", attributes=attributes)]
    (row,) = rows_of(Converted(tmp_path, mug, "shopify-csv").path)
    (payload,) = json.loads(Converted(tmp_path, mug, "shopify-json").path.read_text())["products"]
    assert row["Care (product.metafields.custom.care_tips)"] == "Wash; Dry"
    assert [(each["namespace"], each["key"], each["value"]) for each in payload["metafields"]] == [
        ("custom", "care_tips", "Wash; Dry"),
        ("specs", "vegan", "true"),
    ]


def test_extension_cannot_overrule_a_column_of_ours(tmp_path):
    extensions = {"shopify": {"columns": {"Variant Price": "0.01"}}}
    mug = simple("MUG").map_variants(lambda each: each.but(extensions=extensions))
    assert Converted(tmp_path, [mug], "shopify-csv").variant.prices[0].amount == gross("10.00")


def test_sync_into_an_export_keeps_the_rows_of_other_products(tmp_path):
    (tmp_path / "a.csv").write_text("URL handle,Title,SKU,Price,Note\ncap,Cap,'007,5,ours\n")
    Project(tmp_path, {"platform": "shopify", "path": "a.csv", **SHOP}).sync(simple("MUG"))
    cap, _ = rows_of(tmp_path / "a.csv")
    assert (cap["Handle"], cap["Variant SKU"], cap["Variant Price"], cap["Note"]) == (
        "cap",
        "'007",
        "5",
        "ours",
    )


def test_sync_into_a_saved_response_keeps_the_shops_ids(tmp_path):
    held = {
        "id": 7,
        "handle": "mug",
        "title": "Mug",
        "variants": [{"id": 8, "sku": own("MUG"), "price": "5"}],
    }
    (tmp_path / "a.json").write_text(json.dumps({"products": [held]}))
    Project(tmp_path, {"platform": "shopify", "path": "a.json", **SHOP}).sync(simple("MUG", "6.00"))
    (mug,) = json.loads((tmp_path / "a.json").read_text())["products"]
    assert (mug["id"], mug["variants"][0]["id"], mug["variants"][0]["price"]) == (7, 8, "6.00")
