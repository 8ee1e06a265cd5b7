import gzip

import pytest

from catalog_sync.errors import InputError
from catalog_sync.textfile import read_text, replace_atomically

TEXT = "Größe\r\n尺寸\n"


@pytest.fixture
def file(tmp_path):
    return tmp_path / "a.csv"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_is_recognised_and_line_ends_are_kept(file, encoding):
    file.write_bytes(TEXT.encode(encoding))
    assert read_text(file) == TEXT


def test_byte_order_mark_overrules_the_declared_encoding(file):
    file.write_bytes(TEXT.encode("utf-8-sig"))
    assert read_text(file, "windows-1252") == TEXT


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_code_page_is_not_guessed_and_the_first_bad_line_is_named(file, line_end):
    file.write_bytes(
        f"\ufeffwas \ufffd before{line_end}".encode() + f"ok{line_end}".encode() * 9000 + b"Gr\xf6\xdfe"
    )
    with pytest.raises(InputError, match=r'a.csv, line 9002: this is not UTF-8 text.*set "encoding"'):
        read_text(file)


def test_encoding_key_is_not_suggested_where_there_is_none(file):
    file.write_bytes(b"Gr\xf6\xdfe")
    with pytest.raises(InputError, match=r"Save the file as UTF-8\.$"):
        read_text(file, declarable=False)


def test_wrongly_declared_encoding_is_named(file):
    file.write_bytes(b"Handle,Title")
    with pytest.raises(InputError, match="this is not UTF-16 text"):
        read_text(file, "utf-16")


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"PK\x03\x04..", "a zip archive"),
        (b"\xd0\xcf\x11\xe0..", "an Excel"),
        (gzip.compress(b"a"), "compressed"),
    ],
    ids=["zip", "xls", "gzip"],
)
def test_file_that_is_not_text_is_called_what_it_is(file, content, kind):
    file.write_bytes(content)
    with pytest.raises(InputError, match=f"a.csv is {kind}"):
        read_text(file)


def test_missing_file_and_folder_are_named(file):
    for path in (file, file.parent):
        with pytest.raises(InputError, match=f"{path.name} cannot be read: "):
            read_text(path)


def test_interrupted_write_leaves_the_old_file_and_no_draft(file):
    def write_half():
        with replace_atomically(file) as draft:
            draft.write("half")
            raise KeyboardInterrupt

    file.write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_half()
    assert [path.read_text() for path in file.parent.iterdir()] == ["old"]
