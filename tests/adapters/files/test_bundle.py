import gzip
import zipfile

import pytest

from catalog_sync.adapters.files import bundle
from catalog_sync.errors import InputError
from tests.files import Read, write_workbook, write_zip

HEADER = "Handle,Title,Option1 Name,Option1 Value,Variant Price\n"


def export(*handles):
    return HEADER + "".join(f"{handle},{handle.title()},Size,S,5\n" for handle in handles)


@pytest.fixture(params=["folder", "zip"])
def pack(request, tmp_path):
    def write(members):
        if request.param == "zip":
            return write_zip(
                tmp_path / "export.zip", {f"export/{name}": text for name, text in members.items()}
            )
        (tmp_path / "export").mkdir()
        for name, text in members.items():
            (tmp_path / "export" / name).write_text(text)
        return tmp_path / "export"

    return write


def test_split_export_is_one_catalog_in_the_order_of_its_numbers(pack):
    parts = {f"products_export_{number}.csv": export(f"p{number}") for number in range(11, 0, -1)}
    read = Read(pack(parts | {"._products_export_1.csv": "\0\5", "~$a.xlsx": "lock", "logo.png": "image"}))
    assert (read.labels, read.gaps) == ([f"p{number}" for number in range(1, 12)], [])


def test_product_that_a_split_has_parted_keeps_all_its_variants(pack):
    read = Read(pack({"a1.csv": export("cap"), "a2.csv": HEADER + "cap,,,M,6\n"}))
    assert [variant.id for variant in read.product.variants] == ["S", "M"]


def test_parts_may_have_different_columns_unless_they_share_a_product(pack):
    read = Read(
        pack({"a1.csv": export("cap", "hat"), "a2.csv": "Handle,Title,Price\nmug,Mug,9\nhat,Hat,7\n"})
    )
    assert read.labels == ["cap", "mug"]
    assert read.faults[0].startswith(
        'a1.csv, row 3 and a2.csv, row 3 (handle "hat"): the product is in files'
    )


@pytest.mark.parametrize(
    ("members", "gap"),
    [
        ({"a_1.csv": export("cap"), "a_3.csv": export("hat")}, "There is a_3.csv, and no part 2 before it."),
        ({"a_1.csv": export("cap"), "a_2.csv": "hat,Hat,Size,S,5\n"}, "a_2.csv is no Shopify product file"),
    ],
)
def test_part_that_is_missing_or_unknown_makes_the_read_incomplete(pack, members, gap):
    assert Read(pack(members)).gaps[0].startswith(gap)


def test_one_part_of_an_export_is_not_taken_for_the_whole(tmp_path):
    for number in (1, 2):
        (tmp_path / f"products_export_{number}.csv").write_text(export(f"p{number}"))
    read = Read(tmp_path / "products_export_1.csv")
    assert read.labels == ["p1"]
    assert "products_export_2.csv may be another part" in read.gaps[0]


def test_folder_may_hold_archives_and_workbooks(tmp_path):
    write_zip(tmp_path / "1.zip", {"a.csv": export("cap")})
    (tmp_path / "2.csv.gz").write_bytes(gzip.compress(export("hat").encode()))
    write_workbook(tmp_path / "3.xlsx", Products=[["Handle", "Title"], ["mug", "Mug"]])
    assert Read(tmp_path).labels == ["cap", "hat", "mug"]


def test_two_exports_in_different_formats_are_not_mixed(pack):
    with pytest.raises(InputError, match=r"holds product CSV \(a.csv\) and REST product JSON \(b.json\)"):
        Read(pack({"a.csv": export("cap"), "b.json": '{"products": []}'}))


def test_member_is_unpacked_into_the_scratch_folder_whatever_its_path_and_is_gone_afterwards(tmp_path):
    archive = write_zip(
        tmp_path / "a.zip", {f"{tmp_path}/outside.csv": export("cap"), "../up.csv": export("hat")}
    )
    with bundle.unpacked(archive) as files:
        assert [file.name for file in files] == ["outside.csv", "up.csv"]
        assert list(tmp_path.iterdir()) == [archive]
    assert not any(file.exists() for file in files)


@pytest.mark.parametrize("name", ["a.zip", "a.csv.gz", "a.xlsx"])
def test_archive_that_expands_beyond_the_limit_is_refused(tmp_path, monkeypatch, name):
    monkeypatch.setattr(bundle, "_HARMLESS_BYTES", 1000)
    path, content = tmp_path / name, b"0" * 2**21
    if name.endswith(".gz"):
        path.write_bytes(gzip.compress(content))
    else:
        write_zip(path, {"xl/workbook.xml" if name == "a.xlsx" else "a.csv": content})
    with pytest.raises(InputError, match=f"{name} unpacks to more than 500 times its size"):
        Read(path)


@pytest.mark.parametrize(
    ("members", "fault"),
    [
        ({"logo.png": "image"}, "holds no CSV, JSON or .xlsx file"),
        ({"content.xml": "<a/>"}, "is an OpenDocument file"),
        ({"xl/workbook.xml": "<a"}, "is a damaged workbook"),
        ({f"{number}.csv": "" for number in range(4)}, "holds more than 3 files"),
    ],
)
def test_unusable_archive_gets_one_message(tmp_path, monkeypatch, members, fault):
    monkeypatch.setattr(bundle, "MOST_MEMBERS", 3)
    with pytest.raises(InputError, match=f"a.zip {fault}"):
        Read(write_zip(tmp_path / "a.zip", members))


def test_archive_in_an_archive_is_refused(tmp_path):
    inner = write_zip(tmp_path / "b.zip", {"a.csv": export("cap")})
    with pytest.raises(InputError, match=r"a\.zip holds another archive, b\.zip"):
        Read(write_zip(tmp_path / "a.zip", {"b.zip": inner.read_bytes()}))


@pytest.mark.parametrize("name", ["a.zip", "a.gz"])
def test_download_that_broke_off_is_refused(tmp_path, name):
    whole = write_zip(tmp_path / "whole", {"a.csv": export("cap")}).read_bytes()
    (tmp_path / name).write_bytes((whole if name == "a.zip" else gzip.compress(export("cap").encode()))[:-12])
    with pytest.raises(InputError, match=f"{name} is damaged or cut short"):
        Read(tmp_path / name)


def test_archive_with_a_changed_byte_is_refused(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.csv", export("cap"))
    path.write_bytes(path.read_bytes().replace(b"S,5", b"S,9"))
    with pytest.raises(InputError, match="is damaged"):
        Read(path)
