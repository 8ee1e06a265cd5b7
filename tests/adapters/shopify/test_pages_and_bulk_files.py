import json

import pytest

from tests.corpus import corpus
from tests.files import Read


def page(size, start=0, **fields):
    numbers = range(start, start + size)
    return {
        "products": [{"id": n + 1, "handle": f"p{n}", "variants": [{"price": "5"}]} for n in numbers],
        **fields,
    }


@pytest.mark.parametrize(
    ("pages", "is_complete"),
    [
        ([page(49)], True),
        ([page(50)], False),
        ([page(50, count=50)], True),
        ([page(49, count=50)], False),
        ([page(7), page(7, 7)], False),
        ([page(7), page(3, 7)], True),
        ([page(50), page(0)], True),
    ],
)
def test_rest_pages_are_the_whole_catalog_only_if_one_of_them_ends_it(tmp_path, pages, is_complete):
    for number, each in enumerate(pages, 1):
        (tmp_path / f"page{number}.json").write_text(json.dumps(each))
    read = Read(tmp_path)
    assert (len(read.products), read.is_complete) == (
        sum(len(each["products"]) for each in pages),
        is_complete,
    )


def test_real_bulk_output_is_read_as_a_file():
    read = Read(corpus("data/shopify/bulk/products-uk.jsonl"))
    assert (len(read.products), sum(len(each.variants) for each in read.products)) == (70, 158)
    assert (read.faults, read.gaps) == ([], [])


def test_bulk_lines_that_were_made_into_a_list_are_read_too(export):
    mug = {"id": "gid://shopify/Product/1", "handle": "mug", "title": "Mug"}
    variant = {"id": "gid://shopify/ProductVariant/2", "sku": "MUG", "__parentId": mug["id"]}
    assert export.text(json.dumps([mug, variant], indent=2), "a.json").variant.sku == "MUG"


def test_damaged_bulk_line_is_named_and_makes_the_read_incomplete(export):
    mug = {"id": "gid://shopify/Product/1", "handle": "mug", "title": "Mug"}
    variant = json.dumps({"id": "gid://shopify/ProductVariant/2", "price": "9.90", "__parentId": mug["id"]})
    read = export.text("\r\n".join([variant, json.dumps(mug), "", variant[:20]]).encode("utf-16"), "a.jsonl")
    assert (read.labels, read.faults) == (["mug"], ["a.jsonl, line 4: it is damaged or cut short."])
    assert not read.is_complete
