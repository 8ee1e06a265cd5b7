import pytest

from catalog_sync.adapters import read_products
from catalog_sync.errors import ConfigError, InputError

SIZES = "Handle,Title,Option1 Name,Option1 Value,Variant Price"
AMBIGUOUS = "could mean thousands or decimals. Write it without a thousands separator"


@pytest.mark.parametrize(
    ("header", "text", "fault"),
    [
        ("Variant Price", "ask us", "is not an amount"),
        ("Variant Price", "-5.00", "is not an amount"),
        ("Variant Price", "$9.90", "is not in EUR, the currency that the file is said to have"),
        ("Variant Price", "NaN", "is not an amount"),
        ("Variant Price", "1.25E+03", "is in scientific notation, and may be rounded"),
        ("Variant Price", "10²", "is not an amount"),
        ("Variant Price", "1.250", AMBIGUOUS),
        ("Variant Price", "1,250", AMBIGUOUS),
        ("Variant Price", "0.999", "has more decimals than EUR has"),
        ("Cost per item", "1.250", AMBIGUOUS),
        ("Variant Grams", "1.200", AMBIGUOUS),
        ("Variant Inventory Qty", "1.000", AMBIGUOUS),
        ("Variant Inventory Qty", "2.5", "is not a plain whole number"),
        ("Variant SKU", "1.23457E+11", "a spreadsheet has turned into a rounded number"),
        ("Published", "maybe", "is neither true nor false"),
        ("Status", "live", "is not one of active, draft, archived, unlisted"),
    ],
)
def test_bad_cell_is_named_with_file_row_and_cause(export, header, text, fault):
    read = export.mug({header: text})
    assert read.faults == [f'products.csv, row 2 (handle "mug"): "{header}" is "{text}", which {fault}.']


def test_three_decimals_of_a_weight_are_ambiguous_in_a_file_with_semicolons(export):
    assert AMBIGUOUS in export.mug({"Variant Grams": "1.255"}, delimiter=";").faults[0]


@pytest.mark.parametrize(
    ("rows", "row", "fault"),
    [
        (["cap,Cap,Size,S,5", "cap,,,M,"], 3, '"Variant Price" is blank'),
        (["cap,Cap,Size,S,5", "cap,,,,6"], 3, '"Option1 Value" is blank'),
        (["cap,Cap,,S,5"], 2, '"Option1 Name" is blank, though the option has values'),
        (["cap,Cap,Size,S,5", "cap,,,S,6"], 3, "it is the same variant as row 2, with other values"),
        (['cap,"Two\nlines",Size,S,5', "cap,,,M,"], 3, '"Variant Price" is blank'),
    ],
)
def test_bad_product_stops_only_itself(export, rows, row, fault):
    read = export.lines(SIZES, *rows, "mug,Mug,Size,L,9")
    assert read.faults == [f'products.csv, row {row} (handle "cap"): {fault}.']
    assert [product.id for product in (*read.rejected, *read.products)] == ["cap", "mug"]
    assert read.is_complete


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("cap,,,M,6,50", 'row 3 (handle "cap"): 6 cells under 5 headers'),
        ("ca", 'row 3 (handle "ca"): 1 cell under 5 headers'),
        (",,,M,6", "row 3: no handle says which product this belongs to"),
        ('cap,,,"M"L,6', "row 3: a quotation mark is unclosed or out of place"),
        ('cap,,,"M,6', "row 3: a quotation mark is unclosed or out of place"),
        ("cpa,,,M,6", 'row 3 (handle "cpa"): "Title" is blank'),
    ],
)
def test_row_that_cannot_be_placed_makes_the_read_incomplete(export, row, fault):
    read = export.lines(SIZES, "cap,Cap,Size,S,5", row)
    (message,) = read.faults
    assert message.startswith(f"products.csv, {fault}")
    assert not read.is_complete


def test_second_barcode_without_a_variant_to_hold_it_is_not_dropped(export):
    read = export.lines("Handle,Variant Barcode", "cap,111", "cap,222")
    assert "row 3" in read.faults[0]


def test_message_about_many_scattered_rows_stays_short(export):
    rows = [row for number in range(200) for row in (f"p{number},P,Size,S,5", ",,,M,6")]
    (message,) = export.lines(SIZES, *rows).faults
    assert message.startswith("products.csv, rows 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, …: no handle")


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        ("", "products.csv is empty"),
        ("Name,Email\nAda,ada@example.com\n", "products.csv is not a Shopify product CSV"),
        ("Handle,Price,Variant Price\n", 'row 1: "Variant Price" repeats an earlier column'),
        ("Handle,Title,Price\na,A,1\nHandle,Title,Vendor\nb,B,2\n", "row 3: a second header row"),
        ("Handle,Title\nmug,Łyżka\n".encode("cp1250"), 'line 2: this is not UTF-8 text.*set "encoding"'),
    ],
)
def test_unusable_file_gets_one_message(export, content, fault):
    with pytest.raises(InputError, match=fault):
        export.text(content)


def test_connection_must_say_what_the_file_does_not(tmp_path):
    config = tmp_path / "catalog-sync.toml"
    config.write_text('[connections.old]\nplatform = "shopify"\npath = "products.csv"\n')
    with pytest.raises(ConfigError) as caught:
        list(read_products("old", config=config))
    assert str(caught.value) == (
        'catalog-sync.toml, [connections.old]: "currency" is missing; "locale" is missing; '
        '"prices_include_tax" is missing.'
    )
