"""Moments as people type them on a command line."""

import re
import unicodedata
from contextlib import suppress
from datetime import date, datetime, time, timedelta

from catalog_sync.errors import InputError

_UNITS = {
    **dict.fromkeys(("s", "sec", "second"), timedelta(seconds=1)),
    **dict.fromkeys(("min", "minute"), timedelta(minutes=1)),
    **dict.fromkeys(("h", "hr", "hour"), timedelta(hours=1)),
    **dict.fromkeys(("d", "day"), timedelta(days=1)),
    **dict.fromkeys(("w", "week"), timedelta(weeks=1)),
}
_DAYS_BACK = {"today": 0, "yesterday": 1}
_AGO = re.compile(r"-?(?P<count>[0-9]{1,9}) ?(?P<unit>[a-z]+?)s?(?: ago)?")
_CLOCK = re.compile(
    r"(?:,? |t)(?P<hour>[0-9]{1,2})(?P<rest>:[0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)?)"
    r" ?(?P<half>am|pm)? ?(?P<zone>z|utc|gmt|[+-][0-9]{2}(?::?[0-9]{2})?|[a-z]{3,4})?$"
)
_YEAR_FIRST = re.compile(
    r"([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})|((?:19|20)[0-9]{2})([0-9]{2})([0-9]{2})"
)
_YEAR_LAST = re.compile(r"([0-9]{1,2})[-/.] ?([0-9]{1,2})[-/.] ?([0-9]{4}|[0-9]{2})")
_WORDED = ("%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y")


class _Unclear(Exception):
    """Holds the end of a sentence."""


def parse_moment(text: str, *, now: datetime) -> datetime:
    """A moment typed without a zone has that of `now`, or none if `now` has none. A day means its start."""
    plain = " ".join(unicodedata.normalize("NFKC", text).lower().split())
    try:
        return _relative(re.sub("[\u2010-\u2015\u2212]", "-", plain), now)
    except _Unclear as error:
        raise InputError(f'"{text}" {error}.') from None
    except (ValueError, OverflowError):
        raise InputError(f'"{text}" is a day or time that does not exist.') from None


def _relative(text: str, now: datetime) -> datetime:
    if text == "now":
        return now
    if text in _DAYS_BACK:
        return datetime.combine(now.date() - timedelta(days=_DAYS_BACK[text]), time(), now.tzinfo)
    match = _AGO.fullmatch(text)
    if match and match["unit"] == "m":
        raise _Unclear(f"could mean minutes or months. Write {match['count']}min, or a number of days: 90d")
    if match and match["unit"] in _UNITS:
        # Subtracting on the wall clock would be an hour off across a change to summer time.
        seconds = int(match["count"]) * _UNITS[match["unit"]].total_seconds()
        return datetime.fromtimestamp(now.timestamp() - seconds, now.tzinfo)
    return _absolute(text, now)


def _absolute(text: str, now: datetime) -> datetime:
    clock = _CLOCK.search(text)
    day = _day(text[: clock.start()] if clock else text)
    moment = datetime.combine(day, _time(clock) if clock else time())
    return moment if moment.tzinfo else moment.replace(tzinfo=now.tzinfo)


def _day(text: str) -> date:
    if match := _YEAR_FIRST.fullmatch(text):
        return date(*(int(part) for part in match.groups() if part))
    if match := _YEAR_LAST.fullmatch(text):
        if len(match[3]) == 2:
            raise _Unclear("does not say which number is the year. Write it as 2026-12-01")
        first, second, year = map(int, match.groups())
        if first != second and max(first, second) <= 12:
            one, other = date(year, second, first), date(year, first, second)
            raise _Unclear(f"could have the day or the month first. Write {one} or {other}")
        return date(year, min(first, second), max(first, second))
    for form in _WORDED:
        with suppress(ValueError):
            return datetime.strptime(" ".join(re.split("[-,. ]+", text)), form).date()  # noqa: DTZ007
    raise _Unclear("is not a time. Write one such as 2026-12-01, 2026-12-01T14:30+01:00, 7d or 36h")


def _time(clock: re.Match[str]) -> time:
    hour, zone = int(clock["hour"]), clock["zone"] or ""
    if clock["half"]:
        if not 1 <= hour <= 12:
            raise ValueError(hour)
        hour = hour % 12 + 12 * (clock["half"] == "pm")
    if zone in ("z", "utc", "gmt"):
        zone = "Z"
    elif zone.isalpha():
        raise _Unclear("names its zone by letters, which several zones share. Write an offset such as +01:00")
    return time.fromisoformat(f"{hour:02}{clock['rest']}{zone}")
