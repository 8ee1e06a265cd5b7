import json

import pytest

from catalog_sync.errors import InputError
from catalog_sync.pipeline.files.inspect import inspect_file
from catalog_sync.pipeline.files.options import FileOptions
from tests.cases import case
from tests.files import Converted, Read

PRODUCTS = (
    "Handle,Title,Option1 Name,Option1 Value,Variant SKU,Variant Price,Variant Inventory Qty",
    "cap,Cap,Size,S,CAP-S,5,99",
    "cap,,,M,,5,99",
    "mug,Mug,Title,Default Title,MUG,9,99",
)
START = "Handle,Option1 Name,Option1 Value,SKU,HS Code,COO"
STATES = f"{START},Location,Committed,Available,On hand"
UNCHANGED = {"CAP-S": {None: 99}, "M": {None: 99}, "MUG": {None: 99}}


def stock(read):
    variants = (variant for product in read.products for variant in product.variants)
    return {each.label: {level.location: level.quantity for level in each.stock} for each in variants}


def findings(path):
    found = inspect_file(path, FileOptions()).problems
    return {(each.kind, each.field): [value.value for value in each.values] for each in found}


@pytest.fixture
def beside(tmp_path):
    """Read the products with these inventory files, each given as its lines."""

    def read(*files):
        (tmp_path / "products_export_1.csv").write_text("\n".join(PRODUCTS) + "\n")
        for number, lines in enumerate(files, 1):
            (tmp_path / f"inventory_export_{number}.csv").write_text("\n".join(lines) + "\n")
        return Read(tmp_path)

    return read


def test_counts_take_the_place_of_the_product_files_and_other_variants_keep_theirs(beside):
    read = beside([f"{START},Shed,Stall", "cap,Size,S,CAP-S,,,7,Not Stocked", "cap,Size,M,,,,0,2"])
    assert stock(read) == UNCHANGED | {"CAP-S": {"Shed": 7}, "M": {"Shed": 0, "Stall": 2}}
    assert (read.losses, read.gaps) == ([], [])


@pytest.mark.parametrize(
    ("headers", "cells", "quantity", "is_reported"),
    [
        ("Available (not editable),On hand (current),On hand (new)", "7,10,", 7, False),
        ("Available (not editable),On hand (current),On hand (new)", "7,10,10", 7, False),
        ("Available (not editable),On hand (current),On hand (new)", "7,10,20", 17, True),
        ("Committed,Unavailable,On hand", "2,1,10", 7, False),
        ("On hand", "10", 10, True),
        ("Available", "7.0", 7, False),
        ("Available", "not stocked", 0, False),
    ],
)
def test_only_what_can_be_sold_counts(export, headers, cells, quantity, is_reported):
    read = export.lines(f"{START},Location,{headers}", f"mug,Title,Default Title,MUG,,,Shed,{cells}")
    assert stock(read) == {"MUG": {"Shed": quantity}}
    assert any(loss.kind == "adjusted" for loss in read.losses) == is_reported


def test_files_of_several_locations_and_layouts_are_read_together(beside):
    shed = [STATES, "mug,Title,Default Title,MUG,,,Shed,0,3,3"]
    read = beside(shed, [f"{START},Stall", "mug,Title,Default Title,MUG,,,4"], [*shed, *shed])
    assert stock(read)["MUG"] == {"Shed": 3, "Stall": 4}


@pytest.mark.parametrize(
    ("row", "label"),
    [
        ("cap,Size,Small,CAP-S,,,5", "CAP-S"),
        ("cap,Size,s,,,,5", "CAP-S"),
        ("CAP,Size,M,NEW-SKU,,,5", "M"),
        ("old-handle,Size,S,CAP-S,,,5", "CAP-S"),
        (",,,MUG,,,5", "MUG"),
        ("mug,,,,,,5", "MUG"),
    ],
)
def test_row_finds_its_variant_by_sku_or_by_handle_and_options(beside, tmp_path, row, label):
    assert stock(beside([f"{START},Shed", row])) == UNCHANGED | {label: {"Shed": 5}}
    assert ("unreadable", "stock") not in findings(tmp_path)


def test_rows_that_match_no_variant_are_named(beside, tmp_path):
    read = beside([f"{START},Shed", "cap,Size,XL,CAP-XL,,,5", "hat,Size,S,,,,2"])
    assert (stock(read), read.faults, read.gaps) == (UNCHANGED, [], [])
    assert findings(tmp_path)["unreadable", "stock"] == [
        "Shed: 5 (inventory_export_1.csv, row 2)",
        "Shed: 2 (inventory_export_1.csv, row 3)",
    ]


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        (["cap,Size,S,CAP-S,,,lots"], 'row 2 (handle "cap"): "Shed" is "lots", which is not a plain whole'),
        (["cap,Size,S,CAP-S,,,1.000"], "could mean thousands or decimals"),
        (
            ["cap,Size,S,CAP-S,,,1", "cap,Size,S,CAP-S,,,2"],
            'gives the same variant another quantity at "Shed"',
        ),
        (["cap,Size,S,CAP-S,,,1,2"], "8 cells under 7 headers"),
    ],
)
@pytest.mark.parametrize("is_alone", [False, True])
def test_bad_count_stops_only_its_product(beside, tmp_path, rows, fault, is_alone):
    read = beside([f"{START},Shed", *rows, "mug,Title,Default Title,MUG,,,4"])
    read = Read(tmp_path / "inventory_export_1.csv") if is_alone else read
    (message,) = read.faults
    assert message.startswith("inventory_export_1.csv, row")
    assert fault in message
    assert stock(read) == {"MUG": {"Shed": 4}}


def test_columns_that_a_spreadsheet_adds_are_no_locations(export):
    read = export.lines(
        f",{START},Bin name,Shed,Total,Checked by", "0,mug,Title,Default Title,MUG,,,B2,4,4,Ada"
    )
    assert stock(read) == {"MUG": {"Shed": 4}}
    assert {loss.field for loss in read.losses} == {"#1", "Bin name", "Total", "Checked by"}


def test_customs_data_goes_to_the_variant(beside):
    read = beside([f"{START},Shed", "mug,Title,Default Title,MUG,691200,pt,4"])
    mug = next(each for each in read.products if each.key == "mug")
    assert mug.variants[0].extensions == {
        "shopify": {"harmonized_system_code": "691200", "country_of_origin": "PT"}
    }


def test_export_gives_its_counts_to_json_products_too(tmp_path):
    mug = {"id": 1, "handle": "mug", "variants": [{"id": 2, "sku": "MUG"}]}
    (tmp_path / "products.json").write_text(json.dumps([mug]))
    (tmp_path / "inventory.csv").write_text(f"{START},Shed\nmug,Title,Default Title,MUG,,,4\n")
    assert stock(Read(tmp_path)) == {"MUG": {"Shed": 4}}


def test_product_file_with_a_location_or_customs_column_is_still_a_product_file(export):
    assert export.mug({"Variant Price": "5", "Location": "A1", "HS Code": "6912"}).variant.prices


def test_export_alone_is_inspected_as_stock_and_is_not_converted(tmp_path):
    path = case("inventory-all-states/inventory_export_1.csv")
    assert inspect_file(path, FileOptions()).format == "inventory CSV"
    assert findings(path) == {
        ("unread", "Incoming"): ["20"],
        ("unread", "Unavailable"): ["1"],
        ("unread", "Committed"): ["2", "1"],
    }
    with pytest.raises(InputError, match=r"holds stock only\. To read whole products, put it in a folder"):
        Converted(tmp_path, path, "shopware")


def test_export_without_quantities_is_refused(export):
    with pytest.raises(InputError, match="inventory export, and has no column with quantities"):
        export.lines(f"{START},Location", "mug,Title,Default Title,MUG,,,Shed")
