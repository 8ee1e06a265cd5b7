from contextlib import suppress
from datetime import UTC, datetime, timedelta, timezone

import pytest
from hypothesis import given
from hypothesis import strategies as st

from catalog_sync.config.dates import parse_moment
from catalog_sync.errors import InputError

NOW = datetime(2026, 12, 21, 9, 30, tzinfo=timezone(timedelta(hours=1)))


@pytest.mark.parametrize(
    ("moment", "spellings"),
    [
        ("2026-12-01T00:00+01:00", ["2026-12-01", " 2026/12/1 ", "20261201", "2026\u201312\u201301"]),
        ("2026-12-01T00:00+01:00", ["1 Dec 2026", "December 1, 2026", "01-DEC-2026"]),
        ("2026-11-25T00:00+01:00", ["25.11.2026", "11/25/2026"]),
        ("2026-12-01T14:30+01:00", ["2026-12-01T14:30", "2026-12-01 14:30:00", "Dec 1, 2026, 2:30 PM"]),
        ("2026-12-01T00:30Z", ["2026-12-01T00:30:00.000Z", "2026-12-01 12:30am UTC", "2026-12-01 2:30+0200"]),
        ("2026-12-14T09:30+01:00", ["7d", "7 days ago", "1W", "168h", "-7d"]),
        ("2026-12-21T09:00+01:00", ["30min", "30 mins", "1800s"]),
        ("2026-12-20T00:00+01:00", ["yesterday"]),
        ("2026-12-21T09:30+01:00", ["now"]),
    ],
)
def test_spellings_of_one_moment(moment, spellings):
    assert {parse_moment(text, now=NOW) for text in spellings} == {datetime.fromisoformat(moment)}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("01/02/2026", "day or the month first. Write 2026-02-01 or 2026-01-02"),
        ("01.02.2026 10:00", "day or the month first"),
        ("26-12-01", "which number is the year"),
        ("3m", "minutes or months"),
        ("2026-12-01 10:00 CST", "Write an offset"),
        ("2026-02-30", "does not exist"),
        ("2026-12-01 25:00", "does not exist"),
        ("999999999w", "does not exist"),
        ("1764547200", "is not a time"),
        ("", "is not a time"),
    ],
)
def test_an_unclear_moment_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_moment(text, now=NOW)


@given(st.datetimes(timezones=st.sampled_from([UTC, timezone(-timedelta(hours=3, minutes=30))])))
def test_a_printed_moment_is_read_back(moment):
    assert parse_moment(moment.isoformat(), now=NOW) == parse_moment(str(moment), now=NOW) == moment


@given(st.text("0123456789-/.:+ TZdhm", max_size=25))
def test_any_text_gives_an_aware_moment_or_a_message(text):
    with suppress(InputError):
        assert parse_moment(text, now=NOW).utcoffset() is not None
