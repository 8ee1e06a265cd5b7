import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from catalog_sync.adapters.files.table import find_tables
from catalog_sync.errors import InputError
from tests.files import Read

CELLS = st.text('ab,;\t"\n\r ü尺', max_size=6).map(lambda text: f"x{text}")
EXPORT = (
    "Handle,Title,Body (HTML),Option1 Name,Option1 Value,Variant Price,Status\n"
    'cap,Cap,"<p>Warm,\nsoft</p>",Size,S,15.50,active\n'
    "cap,,,,M,16.50,\n"
    "mug,Größe,,Size,L,19.90,draft\n"
)


@given(
    rows=st.lists(st.lists(CELLS, min_size=2, max_size=2), max_size=4),
    delimiter=st.sampled_from(",;\t|"),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32"]),
    above=st.lists(st.sampled_from(["", "Export of 1 May", "sep=;", ";;"]), max_size=2),
    has_empty_rows=st.booleans(),
)
def test_table_is_the_same_however_it_was_saved(
    tmp_path_factory, rows, delimiter, line_end, encoding, above, has_empty_rows
):
    text = io.StringIO()
    text.write("".join(line + line_end for line in above))
    writer = csv.writer(text, delimiter=delimiter, lineterminator=line_end, quoting=csv.QUOTE_ALL)
    for row in [[" one", "two "], *rows]:
        writer.writerows([row, ["", ""], []] if has_empty_rows else [row])
    path = tmp_path_factory.getbasetemp() / "saved.csv"
    path.write_bytes(text.getvalue().encode(encoding))

    (table,) = find_tables(path, None, lambda headers: headers == ["one", "two"])

    step = 3 if has_empty_rows else 1
    expected = [(len(above) + 1 + step * index, row) for index, row in enumerate(rows, 1)]
    assert [(row.number, row.cells) for row in table.rows()] == expected


def test_export_that_is_cut_within_a_row_never_passes_for_whole(tmp_path):
    path, content = tmp_path / "a.csv", EXPORT.encode()
    between_rows = {EXPORT.index("cap,Cap"), EXPORT.index("cap,,"), EXPORT.index("mug")}
    # A row that lacks only its line end, or its last cell, is like the last row of many whole files.
    whole_rows = {end + step for end in (*between_rows, len(content)) for step in (0, -1)}
    whole_rows |= {content.index(b"active"), content.index(b"draft")}
    for end in set(range(min(between_rows), len(content))) - whole_rows:
        path.write_bytes(content[:end])
        try:
            assert not Read(path).is_complete, content[:end]
        except InputError as error:
            assert "not UTF-8" in str(error)  # noqa: PT017


def test_very_long_cell_is_read_whole(tmp_path):
    (tmp_path / "a.csv").write_text(f"Handle,Title,Body (HTML)\nmug,Mug,{'a' * 2**21}\n")
    assert len(Read(tmp_path / "a.csv").product.description["en-GB"]) == 2**21


@pytest.mark.parametrize("size", ["4-Mar", "01. Feb"])
def test_size_that_looks_like_a_date_is_reported_with_its_row(tmp_path, size):
    (tmp_path / "a.csv").write_text(f"Handle,Title,Option1 Name,Option1 Value\ncap,Cap,Age,{size}\n")
    assert [(loss.field, loss.value) for loss in Read(tmp_path / "a.csv").losses] == [
        ("options", f"{size} (a.csv, row 2)")
    ]
