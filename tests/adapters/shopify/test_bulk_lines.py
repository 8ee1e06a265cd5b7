import json
import random
from contextlib import closing
from decimal import Decimal

import pytest

from catalog_sync.adapters.files.readings import Located
from catalog_sync.adapters.shopify.bulk_file import scan_bulk
from catalog_sync.adapters.shopify.bulk_lines import DamagedLine, Join
from catalog_sync.adapters.shopify.settings import FileSettings
from catalog_sync.canonical.reading import Gap, Rejected
from tests.corpus import corpus

MUG = {"id": "gid://shopify/Product/1", "handle": "mug", "title": "Mug"}


@pytest.fixture
def read(tmp_path):
    def readings(lines):
        path = tmp_path / "bulk.jsonl"
        path.write_text(
            "\n".join(each if isinstance(each, str) else json.dumps(each) for each in lines), "utf-8"
        )
        settings = FileSettings(path=path, currency="UAH", locale="uk", prices_include_tax=True)
        return list(scan_bulk([path], settings))

    return readings


def variant(number, parent=MUG["id"], **fields):
    return {"id": f"gid://shopify/ProductVariant/{number}", "price": "9.90", "__parentId": parent, **fields}


def real_lines():
    return corpus("data/shopify/bulk/products-uk.jsonl").read_text("utf-8").split("\n")


def test_real_output_gives_every_product_with_its_variants_images_and_metafields(read):
    products = [reading.product for reading in read(real_lines())]

    assert (len(products), sum(len(product.variants) for product in products)) == (70, 158)
    first = products[0]
    assert [value.key for value in first.options[0].values] == ["S", "M", "L", "XL", "XXL"]
    assert first.variants[0].prices[0].amount.gross == Decimal("599.00")
    assert len(first.media) == 5
    assert "custom.product_type_raw" in [attribute.key for attribute in first.attributes]


def test_the_order_of_the_lines_does_not_decide_whose_a_variant_is(read):
    def families(lines):
        return {each.product.id: {variant.id for variant in each.product.variants} for each in read(lines)}

    shuffled = real_lines()
    random.Random(1).shuffle(shuffled)
    assert families(shuffled) == families(real_lines())


def test_what_the_query_did_not_select_is_absent(read):
    (reading,) = read([MUG, variant(2)])

    assert not any(map(reading.product.states, ("media", "tags", "attributes", "status", "options")))
    assert not any(map(reading.product.variants[0].states, ("sku", "stock", "costs", "tax")))


def test_a_child_without_its_parent_is_a_gap(read):
    readings = read([MUG, variant(2), variant(3, parent="gid://shopify/Product/9")])
    assert [type(reading) for reading in readings] == [Gap, Located]


def test_a_product_with_fewer_variants_than_it_counts_is_rejected(read):
    (reading,) = read([MUG | {"variantsCount": {"count": 2}}, variant(2)])
    assert reading == Rejected(
        MUG["id"], 'bulk.jsonl, product "mug": it has 2 variants, and 1 are listed.', "mug"
    )


@pytest.mark.parametrize("line", ['{"id": "gid:', "[1]"])
def test_a_damaged_line_is_named(line):
    with closing(Join()) as join, pytest.raises(DamagedLine, match="line 2 "):
        join.add([json.dumps(MUG), line])
