import csv
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from catalog_sync.spreadsheet import write_csv


def cells(path, delimiter=","):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, delimiter=delimiter))


def test_ordinary_values_are_written_as_they_are(tmp_path):
    path = tmp_path / "report.csv"
    write_csv(
        path, ["product", "stock"], [['Größe "M", a-b', -3], ["/old=new", Decimal("-1.50")], ["", None]]
    )
    assert cells(path) == [["product", "stock"], ['Größe "M", a-b', "-3"], ["/old=new", "-1.50"], ["", ""]]


@pytest.mark.parametrize("text", ["=1+1", "+1", "-2+3", "@SUM(A1)", " =1+1", "\uff1d1+1"])
def test_a_formula_becomes_text(tmp_path, text):
    write_csv(tmp_path / "report.csv", [text], [[text]])
    assert cells(tmp_path / "report.csv") == [[f"'{text}"]] * 2


@given(row=st.lists(st.text('=+-@;,\t\r\n" a', max_size=6), max_size=3), delimiter=st.sampled_from(",;\t"))
def test_no_cell_starts_a_formula_whichever_separator_the_spreadsheet_expects(
    tmp_path_factory, row, delimiter
):
    path = tmp_path_factory.getbasetemp() / "formulas.csv"
    write_csv(path, ["a"], [row])
    assert not [
        cell for line in cells(path, delimiter) for cell in line if cell.lstrip().startswith((*"=+-@",))
    ]


def test_a_failure_leaves_the_old_report(tmp_path):
    def rows():
        yield ["new"]
        raise RuntimeError

    path = tmp_path / "report.csv"
    write_csv(path, ["a"], [["old"]])
    with pytest.raises(RuntimeError):
        write_csv(path, ["a"], rows())
    assert (cells(path), list(tmp_path.iterdir())) == ([["a"], ["old"]], [path])
