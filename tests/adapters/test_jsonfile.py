from decimal import Decimal

import pytest

from catalog_sync.adapters.jsonfile import read_json
from catalog_sync.errors import InputError


@pytest.fixture
def read(tmp_path):
    def write_and_read(text):
        (tmp_path / "a.json").write_text(text, encoding="utf-8")
        return read_json(tmp_path / "a.json")

    return write_and_read


def test_numbers_never_pass_through_a_float(read):
    assert read("[8.403361344537815126]") == [Decimal("8.403361344537815126")]


def test_half_an_emoji_becomes_the_replacement_character_and_nothing_else_changes(read):
    assert read(r'["cut \ud83d", "\ud83d\ude00", "C:\\ud83d"]') == ["cut \ufffd", "😀", r"C:\ud83d"]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (" \n", "a.json is empty"),
        ('{\n"a": [1,', "a.json, line 2, column 9: the file ends in the middle of its data"),
        ('{"a": "b', "the file ends in the middle of its data"),
        ('{\n"a": 1 "b": 2}', "a.json, line 2, column 8: not valid JSON"),
        ("{}\n{}\n", "a.json, line 2, column 1: a second JSON document starts here"),
        ("[NaN]", "NaN is not a number"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
    ],
)
def test_bad_json_is_named_with_its_place(read, text, fault):
    with pytest.raises(InputError, match=fault):
        read(text)
