import json
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from catalog_sync.adapters import jsonfile
from catalog_sync.adapters.jsonfile import DEEPEST, Page, Record, parse_json, stream_json, to_json
from catalog_sync.errors import InputError

VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(1e-9, 1e9) | st.text(max_size=50),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=3),
    max_leaves=8,
)


@pytest.fixture(scope="module")
def stream(tmp_path_factory):
    path = tmp_path_factory.mktemp("json") / "a.json"

    def write_and_stream(text, block=2**20):
        path.write_text(text, encoding="utf-8")
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(jsonfile, "_BLOCK", block)
            return list(stream_json(path, None, ("results",)))

    return write_and_stream


def values(items):
    return [item.value for item in items if isinstance(item, Record)]


def test_numbers_never_pass_through_a_float(stream):
    assert values(stream("[8.403361344537815126]")) == [Decimal("8.403361344537815126")]


def test_half_an_emoji_becomes_the_replacement_character_and_nothing_else_changes(stream):
    text = r'["cut \ud83d", "\ud83d\ude00", "C:\\ud83d"]'
    assert values(stream(text)) == ["cut \ufffd", "😀", r"C:\ud83d"]


def test_response_gives_its_records_with_their_lines_and_then_the_rest_of_it(stream):
    assert stream('{"limit": 2, "results": [\n1,\n\n2], "total": 9}') == [
        Record(1, 2, "results"),
        Record(2, 4, "results"),
        Page(2, {"limit": 2, "total": 9}),
    ]


@pytest.mark.parametrize("form", ["{}\n{}", "{}\ufeff{}", "[{}, {}]"])
def test_pages_may_follow_each_other_or_stand_in_a_list(stream, form):
    items = stream(form.format('{"results": [1, 2]}', '{"results": [3]}'))
    assert values(items) == [1, 2, 3]
    assert [item.size for item in items if isinstance(item, Page)] == [2, 1]


@given(records=st.lists(VALUES, max_size=4), block=st.integers(1, 40), indent=st.sampled_from([None, 1]))
def test_records_are_the_same_wherever_the_blocks_end(stream, records, block, indent):
    text = json.dumps({"results": records, "total": 1}, indent=indent)
    assert values(stream(text, block)) == parse_json(text)["results"]


@given(records=st.lists(VALUES, min_size=1, max_size=3), block=st.integers(1, 40), data=st.data())
def test_file_that_is_cut_anywhere_is_refused(stream, records, block, data):
    text = json.dumps({"results": records})
    with pytest.raises(InputError, match=r"^a\.json, line 1, column"):
        stream(text[: data.draw(st.integers(1, len(text) - 1))], block)


@given(st.decimals(0, 10**9, places=4))
def test_amount_is_written_with_its_own_digits(amount):
    assert parse_json(to_json([amount])) == [amount]


def test_nesting_is_read_up_to_the_limit_and_brackets_in_a_text_do_not_count(stream):
    deep = "[" * DEEPEST + json.dumps('"[{' * 200) + "]" * DEEPEST
    assert values(stream(f"[{deep}]")) == [json.loads(deep)]


def test_record_beyond_the_limit_is_refused_before_it_is_read_whole(stream, monkeypatch):
    monkeypatch.setattr(jsonfile, "LONGEST_RECORD", 100)
    with pytest.raises(InputError, match="line 2: a record is larger than"):
        stream('[1,\n"' + "a" * 10_000 + '"]', block=10)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (" \n", "a.json is empty"),
        ('{\n"a": [1,', "a.json, line 2, column 9: the file ends in the middle of its data"),
        ('{"a": "b', "the file ends in the middle of its data"),
        ('{\n"a": 1 "b": 2}', "a.json, line 2, column 8: not valid JSON"),
        ("[1,\n2,]", "a.json, line 2, column 3: not valid JSON"),
        ("{}\nHTTP/1.1 200", "a.json, line 2, column 1: not valid JSON"),
        ("[NaN]", "NaN is not a number"),
        ("[1e999999999]", "a number has more than 100 digits"),
        pytest.param("[" * 100_000, "nested too deeply", id="very deep"),
        pytest.param("[" * 102 + "]" * 102, "nested too deeply", id="deep"),
    ],
)
def test_bad_json_is_named_with_its_place(stream, text, fault):
    with pytest.raises(InputError, match=fault):
        stream(text)
