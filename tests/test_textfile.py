import gzip

import pytest

from catalog_sync import textfile
from catalog_sync.errors import InputError
from catalog_sync.textfile import lines_of, open_text, read_text, replace_atomically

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


def test_replaced_file_keeps_its_permissions_and_a_link_to_it(file):
    file.write_text("old")
    file.chmod(0o600)
    (link := file.with_name("link.csv")).symlink_to(file)
    with replace_atomically(link) as draft:
        draft.write("new")
    assert (file.read_text(), file.stat().st_mode & 0o777, link.is_symlink()) == ("new", 0o600, True)


def test_place_that_cannot_be_written_is_named(file):
    for path in (file / "a.csv", file.parent):
        with pytest.raises(InputError, match="cannot be written: "), replace_atomically(path):
            pass


@pytest.mark.parametrize(
    "text", ["Größe „M“, 9 €", "Crème brûlée à l\u2019œuf", "Niño™, Ø 12 cm", "Blåbær", "£5 \u2013 20 °C"]
)
def test_western_windows_text_is_read_and_that_is_said(file, caplog, text):
    file.write_bytes(f"Title\n{text}\n".encode("cp1252"))
    assert read_text(file) == f"Title\n{text}\n"
    assert caplog.messages == ["a.csv is not UTF-8, and is read as Windows-1252."]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Łyżka stołowa", "cp1250"),
        ("Pánské tričko, černé, střední", "cp1250"),
        ("Tişört, kırmızı", "cp1254"),  # noqa: RUF001
        ("Чашка", "cp1251"),
        ("חולצה", "cp1255"),
        ("Κούπα", "cp1253"),
        ("マグカップ", "cp932"),
        ("杯子", "gbk"),
        ("Größe, grün", "mac-roman"),
        ("Größe, grün", "cp850"),
    ],
)
def test_any_other_code_page_has_to_be_declared(file, text, encoding):
    file.write_bytes(f"Title\n{text}\n".encode(encoding))
    with pytest.raises(InputError, match="line 2: this is not UTF-8"):
        read_text(file)
    assert read_text(file, encoding) == f"Title\n{text}\n"


@pytest.mark.parametrize("content", ["grün\n".encode() + "grün\n".encode("cp1252"), "Café".encode()[:-1]])
def test_mixed_or_cut_utf_8_is_not_taken_for_a_code_page(file, content):
    file.write_bytes(content)
    with pytest.raises(InputError, match="this is not UTF-8"):
        read_text(file)


def test_line_beyond_the_limit_is_refused(file, monkeypatch):
    monkeypatch.setattr(textfile, "LONGEST_RECORD", 10)
    file.write_text("short\n" + "a" * 11)
    with pytest.raises(InputError, match="line 2 is larger than"), open_text(file) as text:
        list(lines_of(text, file.name))
