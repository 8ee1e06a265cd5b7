"""A workbook's formula counts by its saved value, and one that has none is named."""

import zipfile

import pytest

from tests.files import Read, write_workbook, write_zip

HEADERS = ["Handle", "Title", "Variant Price", "Vendor", "Variant Compare At Price"]


def workbook(folder, column):
    mug = ["mug", "Mug", 10, "Acme", 12]
    mug[HEADERS.index(column)] = "=2*6"
    return write_workbook(folder / "p.xlsx", Products=[HEADERS, ["cup", "Cup", 5, (None, "0.00")], mug])


@pytest.mark.parametrize("column", HEADERS)
def test_a_formula_without_a_value_fails_its_product_and_is_named(tmp_path, column):
    read = Read(workbook(tmp_path, column))

    (fault,) = read.faults
    assert f'"{column}" is "=2*6", which is a formula without a saved value' in fault
    assert "row 3" in fault
    assert (read.labels, read.is_complete) == (["cup"], False)


@pytest.mark.parametrize(("value", "brand"), [("Bolt", "Bolt"), ("", None)])
def test_a_formula_with_a_saved_value_is_read_as_that(tmp_path, value, brand):
    with zipfile.ZipFile(workbook(tmp_path, "Vendor")) as archive:
        members = {name: archive.read(name).decode() for name in archive.namelist()}
    head, tail = members["xl/worksheets/sheet1.xml"].split('<c r="D3"')
    cell = f'<c r="D3" t="str"><f>2*6</f><v>{value}</v></c>'
    members["xl/worksheets/sheet1.xml"] = head + cell + tail.partition("</c>")[2]

    _, mug = Read(write_zip(tmp_path / "saved.xlsx", members)).products

    assert (mug.brand and mug.brand.key) == brand
