"""Publication dates in files. A product that is published later stays hidden until then."""

import re
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from catalog_sync.canonical import LossKind
from catalog_sync.canonical.loss import Losses

_RESAVED = re.compile(r"([0-9]{1,4})[./-] ?([0-9]{1,2})[./-] ?([0-9]{1,4})(?:[ ,T].*)?")
_WITH_MONTH_NAME = ("%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b %y")
_SERIAL = re.compile(r"([3-7][0-9]{4})(?:[.,][0-9]+)?")
_FIRST_SERIAL_DAY = datetime(1899, 12, 30, tzinfo=UTC)


def is_scheduled(text: str, losses: Losses) -> bool:
    """Tell whether a publication date lies ahead, and report it if so.

    A date whose day and month may be swapped lies ahead if either reading does. Raises `ValueError` with the
    end of a sentence for a text that is no date.
    """
    if max(_readings(text.strip())) <= datetime.now(UTC):
        return False
    reason = "it is to be published later, so it stays hidden"
    losses.add(LossKind.ADJUSTED, "visibility", text, reason, "Sync again after that date.")
    return True


def _readings(text: str) -> list[datetime]:
    with suppress(ValueError):
        moment = datetime.fromisoformat(re.sub(r" (?=[+-][0-9])| UTC$", "", text))
        return [moment.replace(tzinfo=moment.tzinfo or UTC)]
    if serial := _SERIAL.fullmatch(text):
        return [_FIRST_SERIAL_DAY + timedelta(days=int(serial[1]) + 1)]
    found = []
    for pattern in _WITH_MONTH_NAME:
        with suppress(ValueError, OverflowError):
            day = datetime.strptime(" ".join(re.split("[ ,-]+", text)[:3]), pattern).replace(tzinfo=UTC)
            return [day + timedelta(days=1)]
    if match := _RESAVED.fullmatch(text):
        first, second, third = map(int, match.groups())
        year = third if third > 99 else third + 2000
        orders = [(first, second, third)] if first > 99 else [(year, first, second), (year, second, first)]
        for order in orders:
            # Its time and zone cannot be trusted, so the day must be over.
            with suppress(ValueError, OverflowError):
                found.append(datetime(*order, tzinfo=UTC) + timedelta(days=1))
    if not found:
        raise ValueError("is not a date")
    return found
