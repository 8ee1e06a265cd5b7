import csv
import datetime as dt
import re
from decimal import Decimal

import pytest

from tests.corpus import corpus
from tests.files import Read, write_workbook


@pytest.fixture
def mug(tmp_path):
    def write_and_read(cells):
        row = {"Handle": "mug", "Title": "Mug", "Option1 Name": "Size", "Option1 Value": "S", **cells}
        return Read(write_workbook(tmp_path / "a.xlsx", Products=[list(row), list(row.values())]))

    return write_and_read


def test_real_export_saved_as_a_workbook_is_the_same_catalog(tmp_path):
    def typed(cell):
        truth = {"true": True, "false": False}
        return (
            float(cell)
            if re.fullmatch(r"(0|[1-9][0-9]*)(\.[0-9]+)?", cell)
            else truth.get(cell, cell or None)
        )

    path = corpus("data/shopify/csv/export-velofant.csv")
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = [list(map(typed, row)) for row in csv.reader(file)]
    saved = write_workbook(tmp_path / "a.xlsx", Notes=[["To do"]], Products=[["Export"], [], *rows])
    assert Read(saved).products == Read(path).products


def test_worked_out_price_is_read_as_the_spreadsheet_shows_it(mug):
    assert mug({"Price": 0.1 + 0.2}).variant.prices[0].amount.gross == Decimal("0.3")


def test_number_format_restores_leading_zeros_and_percent_signs(mug):
    read = mug({"SKU": (42, "00000"), "Barcode": 4006381333931, "Option1 Value": (0.7, "0%")})
    assert (read.variant.sku, read.variant.barcode, read.variant.id) == ("00042", "4006381333931", "70%")
    assert read.losses == []


def test_sku_held_as_a_number_is_read_and_reported(mug):
    read = mug({"SKU": 42})
    assert read.variant.sku == "42"
    assert [(loss.field, loss.value) for loss in read.losses] == [("sku", "42 (a.xlsx, row 2)")]


@pytest.mark.parametrize(
    ("header", "cell", "fault"),
    [
        ("Option1 Value", dt.date(2026, 3, 4), "turned into a date"),
        ("SKU", 12345678901234567, "turned into a rounded number"),
        ("Vendor", "#N/A", "a spreadsheet's error"),
        ("Price", dt.date(2026, 5, 12), "is not an amount"),
        ("Price", "=A1*2", "a formula without a saved value"),
        pytest.param("Body (HTML)", "a" * 40_000, "cut off at 32,767 characters", id="long"),
    ],
)
def test_value_that_the_spreadsheet_destroyed_fails_its_product(mug, header, cell, fault):
    (message,) = mug({header: cell}).faults
    assert message.startswith(f'a.xlsx, row 2 (handle "mug"): "{header}"')
    assert fault in message


def test_every_sheet_of_products_is_read_and_named(tmp_path):
    header = ["Handle", "Title", "Price"]
    sheets = {"Cups": [header, ["mug", "Mug", 9]], "Hats": [header, [], ["cap", "Cap", "ask"]]}
    read = Read(write_workbook(tmp_path / "a.xlsx", **sheets))
    assert read.labels == ["mug"]
    assert read.faults[0].startswith('a.xlsx, sheet "Hats", row 3 (handle "cap")')
