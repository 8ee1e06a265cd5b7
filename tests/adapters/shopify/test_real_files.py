import csv
import json
from decimal import Decimal

import pytest

from tests.catalogs.exports import EXPORTS
from tests.corpus import corpus
from tests.files import Read


def prices_written_in(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        if path.suffix == ".csv":
            rows = [row for row in csv.DictReader(file) if row["Variant Price"]]
            return {(row["Handle"], Decimal(row["Variant Price"])) for row in rows}
        document = json.load(file)
    products = document if isinstance(document, list) else document.get("products") or [document["product"]]
    return {(each["handle"], Decimal(variant["price"])) for each in products for variant in each["variants"]}


@pytest.mark.parametrize("name", EXPORTS)
def test_real_file_gives_every_product_variant_and_price(name):
    path = corpus(f"data/shopify/{name}")
    read = Read(path)
    prices = [
        (each.key, variant.prices[0].amount.gross) for each in read.products for variant in each.variants
    ]
    assert read.faults == []
    # That one is the first page of a storefront's list.
    assert read.is_complete == ("lubie" not in name)
    assert (len(read.products), len(prices)) == EXPORTS[name]
    assert set(prices) == prices_written_in(path)


def test_file_with_shifted_cells_gives_no_product_and_names_every_row():
    read = Read(corpus("data/shopify/csv/new-headers-stoa.csv"))
    assert read.products == []
    assert not read.is_complete
    assert read.faults == [
        f'new-headers-stoa.csv, rows {first}-{first + 3} (handle "{product.id}"): '
        "58 to 59 cells under 57 headers. Look for a stray or missing separator."
        for first, product in zip(range(2, 30, 4), read.rejected, strict=True)
    ]
