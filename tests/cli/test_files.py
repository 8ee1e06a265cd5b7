import csv
import json

import pytest

from catalog_sync.canonical import read_catalog, write_catalog
from tests.builders import own, price, simple
from tests.corpus import corpus
from tests.files import Read

SHOP = ("--currency", "eur", "--locale", "en_gb", "--prices-include-tax")
EXPORT = """Handle,Title,Option1 Name,Option1 Value,Variant SKU,Variant Price,Variant Barcode
cap,Cap,Size,S,CAP,5.00,
cap,,,M,,0,
mug,Mug,Size,L,cap,9.00,36000291452
"""
BAD_ROW = "hat,Hat,Size,S,HAT,,\n"


@pytest.fixture(autouse=True)
def _export(tmp_path):
    (tmp_path / "a.csv").write_text(EXPORT)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("shopify/csv/export-hebrew.csv", ("shopify", "product CSV", 27, 30, [], [])),
        ("shopify/rest/admin-2011-single.json", ("shopify", "REST product JSON", 1, 4, [], [])),
        ("shopify/bulk/products-uk.jsonl", ("shopify", "bulk query JSONL", 70, 158, [], [])),
        ("shopware/native-csv", ("shopware", "Import/Export CSV", 12, 27, [], [])),
        ("shopware/generated", ("shopware", "Admin API JSON", 42, 104, ["en-GB"], ["EUR"])),
        ("commercetools/sunrise", ("commercetools", "product JSON", 27, 102, ["en", "de"], ["EUR", "USD"])),
    ],
)
def test_inspect_needs_no_options_to_recognise_and_count_a_real_export(run, name, expected):
    result = run("inspect", str(corpus(f"data/{name}")), "--json")
    found = json.loads(result.stdout)
    counts = found["products"]["read"], found["variants"]["read"]
    assert (found["platform"], found["format"], *counts, found["languages"], found["currencies"]) == expected
    assert result.exit_code == 0


def test_inspect_goes_by_content_and_names_the_row_of_each_problem(run, tmp_path):
    (tmp_path / "export.json").write_text(EXPORT + BAD_ROW)
    result = run("inspect", "export.json", "--json")
    found = json.loads(result.stdout)
    assert {
        (group["kind"], group["field"]): [
            each["place"].removeprefix("export.json, ") for each in group["values"]
        ]
        for group in found["problems"]
    } == {
        ("repeated", "sku"): ["row 2", "row 4"],
        ("blank", "sku"): ["row 3"],
        ("zero", "prices"): ["row 3"],
        ("damaged", "barcode"): ["row 4"],
    }
    assert found["failures"][0]["reason"] == 'export.json, row 5 (handle "hat"): "Variant Price" is blank.'
    assert (result.exit_code, found["products"]) == (1, {"read": 3, "failed": 1})


def test_inspect_shows_a_missing_price_and_no_control_character(run, tmp_path):
    write_catalog(tmp_path / "a.jsonl", [simple("MUG", prices=()).but(key="\x1b[2J")])
    output = run("inspect", "a.jsonl").stdout
    assert "prices, missing (1)" in output
    assert "a.jsonl, line 2 (\\x1b[2J)" in output


def test_inspect_of_a_file_without_one_readable_product_names_the_rows_and_is_wrong_input(run):
    result = run("inspect", str(corpus("data/shopify/csv/new-headers-stoa.csv")))
    assert (result.exit_code, "rows 2-5" in result.stdout) == (2, True)


def test_report_holds_every_finding_and_no_formula(run, tmp_path):
    rows = "".join(f"p{number},P,=A1\n" for number in range(60))
    (tmp_path / "a.csv").write_text(f"Handle,Title,SKU\n{rows}")
    assert "add --report" in run("inspect", "a.csv", "--report", "report.csv").stdout
    with (tmp_path / "report.csv").open(encoding="utf-8-sig", newline="") as file:
        repeated = [row for row in csv.DictReader(file) if row["kind"] == "repeated"]
    assert (len(repeated), repeated[-1]["place"], repeated[-1]["value"]) == (60, "a.csv, row 61", "'=A1")


@pytest.mark.parametrize("to", ["canonical", "shopify-csv", "shopify-json", "shopware", "commercetools"])
def test_what_convert_writes_is_recognised_by_inspect(run, to):
    result = run(
        "convert",
        "a.csv",
        "--to",
        to,
        "--out",
        "out",
        *SHOP,
        "--tax-rate",
        "7,7 %",
        "--country",
        "ch",
        "--json",
    )
    assert (result.exit_code, json.loads(result.stdout)["products"]) == (
        0,
        {"read": 2, "created": 2, "failed": 0},
    )
    found = json.loads(run("inspect", "out", "--json").stdout)
    assert (found["platform"], found["variants"]["read"], found["gaps"]) == (to.partition("-")[0], 3, [])


def test_convert_shows_its_losses_and_what_to_do_with_the_file(run):
    output = run(
        "convert", "a.csv", "--to", "shopware", "--out", "out.json", *SHOP, "--tax-rate", "19"
    ).stdout
    assert "sku, generated" in output
    assert "Wrote 2 of 2 products to out.json.\nIt is for a shop with these defaults: EUR, en-GB." in output


def test_canonical_file_that_lacks_a_failed_product_does_not_pass_for_the_whole_catalog(run, tmp_path):
    (tmp_path / "a.csv").write_text(EXPORT + BAD_ROW)
    assert run("convert", "a.csv", "--to", "canonical", "--out", "out.jsonl", *SHOP).exit_code == 1
    assert [product.id for product in read_catalog(tmp_path / "out.jsonl")] == ["cap", "mug"]
    assert (
        "1 of the products of a.csv could not be converted"
        in Read(tmp_path / "out.jsonl", "canonical").gaps[0]
    )


def test_convert_takes_the_currency_from_the_file_unless_it_has_to_choose(run, tmp_path):
    write_catalog(tmp_path / "a.jsonl", [simple("MUG", prices=(price("9.00", "CHF"),))])
    assert run("convert", "a.jsonl", "--to", "shopify-csv", "--out", "out.csv").exit_code == 0
    assert Read(tmp_path / "out.csv").variant.sku == own("MUG")
    write_catalog(tmp_path / "a.jsonl", [simple("MUG", prices=(price("9.00", "CHF"), price("8.00")))])
    assert (
        "--currency is missing" in run("convert", "a.jsonl", "--to", "shopify-csv", "--out", "out.csv").stderr
    )


@pytest.mark.parametrize(
    ("arguments", "fault"),
    [
        (["a.csv", "--to", "canonical"], "a.csv: --currency is missing; --locale is missing"),
        (
            ["a.csv", "--to", "canonical", *SHOP, "--currency", "euro"],
            "--currency should be an ISO 4217 code",
        ),
        (["a.csv", "--to", "shopify", *SHOP], '(did you mean "shopify-csv"?)'),
        (["a.csv", "--to", "shopware", *SHOP], "The source gives no tax rate. Set --tax-rate."),
        (["a.csv", "--to", "shopware", *SHOP, "--tax-rate", "0.19"], "--tax-rate is in percent"),
        (["a.csv", "--to", "canonical", *SHOP, "--report", "a.csv"], "a.csv holds the products"),
        (["old.txt", "--to", "canonical", *SHOP], "old.txt is the file to be read"),
        (["gone.csv", "--to", "canonical", *SHOP], "There is no gone.csv"),
    ],
)
def test_convert_that_cannot_be_done_says_why_and_leaves_the_old_file(run, tmp_path, arguments, fault):
    (tmp_path / "old.txt").write_text("old")
    result = run("convert", *arguments, "--out", "old.txt", "--json")
    assert (result.exit_code, json.loads(result.stdout)["status"]) == (2, "failed")
    assert fault in result.stderr
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a.csv": EXPORT, "old.txt": "old"}


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        (b"", "is empty"),
        (b"Name,Email\nAda,ada@example.com\n", "holds no products in a format that is read here"),
        (b'{"things": [{"id": 1}]}', "holds no products in a format that is read here"),
        (b'{"things": [{"id"', "the file ends in the middle of its data"),
        (b"%PDF-1.7", "is a PDF document"),
        ("Handle,Title\nmug,Łyżka\n".encode("cp1250"), "Save the file as UTF-8, or set --encoding, such as"),
        (bytes(range(256)), "this is not UTF-8 text"),
    ],
)
def test_inspect_of_something_else_says_what_is_wrong(run, tmp_path, content, fault):
    (tmp_path / "b").write_bytes(content)
    result = run("inspect", "b")
    assert (result.exit_code, result.stdout) == (2, "")
    assert fault in result.stderr
