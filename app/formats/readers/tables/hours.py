"""Days and times of day as tables write them. Times are minutes after midnight."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta
from functools import lru_cache

from app.formats.readers.tables import vocabulary
from app.formats.readers.tables.grid import Cell, text_of
from app.formats.readers.tables.headings import has_word

DAY = 24 * 60
_DATE_FORMS = ("%Y %m %d", "%Y%m%d", "%d %m %Y", "%m %d %Y", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y")
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_TIME = (
    r"([0-9]{1,2})(?:[:h]([0-5][0-9])(?::[0-5][0-9](?:\.[0-9]+)?)?|[.,](00?))?"
    r" ?(?:([ap])\.?m\.?|h|uhr|hod\.?)?"
)
_SPAN = re.compile(rf"{_TIME}(?: ?(?:[-–—]|to|bis|a|à|až) ?{_TIME})?", re.IGNORECASE)
_STAMP = re.compile(r"([0-9]{1,4}[-./] ?[0-9]{1,2}[-./] ?[0-9]{1,4})[ T]([0-9].*?)(?:Z|\+[0-9:]{2,5})?")


def split_date(cell: Cell) -> tuple[str | None, str]:
    """The date of a time stamp, if it is one, and its time."""
    stamp = _STAMP.fullmatch(text := text_of(cell)[:60])
    return (stamp[1], stamp[2]) if stamp else (None, text)


@lru_cache(maxsize=4096)
def span_of(text: str) -> tuple[int, int | None] | None:
    """The start of 7, 07:30 or 7 pm, and also the end of 07:00-09:00."""
    if not (span := _SPAN.fullmatch(text)):
        return None
    end = _minutes(span[5], span[6], span[8]) if span[5] else None
    start = _minutes(span[1], span[2], span[4])
    if end is not None:
        start += DAY // 2 * (not span[4] and (span[8] or "").lower() == "p" and start + DAY // 2 < end)
        end += end % 60 == 59
        end += DAY * (end <= start)
    return (start, end) if max(start, end or 0) <= 2 * DAY else None


def _minutes(hour: str, minute: str | None, half: str | None) -> int:
    hours = int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)
    return 60 * hours + int(minute or 0)


def is_clock(cell: Cell) -> bool:
    """Written as a time, unlike a bare 7."""
    return isinstance(cell, str) and ":" in cell and span_of(split_date(cell)[1]) is not None


def overlap(first: tuple[float, float], second: tuple[float, float]) -> float:
    """In minutes. 25:00 is 01:00."""
    return sum(
        max(0, min(first[1] + shift, second[1]) - max(first[0] + shift, second[0]))
        for shift in (-DAY, 0, DAY)
    )


def days_off(days: set[str]) -> set[str]:
    """Saturdays and Sundays. Dates that can be read in two ways are only those that are so in both."""
    texts = {day: " ".join(re.split(r"[-./, ]+", day)) for day in days}
    readings = [
        [_SPREADSHEET_EPOCH + timedelta(int(day)) for day in days if re.fullmatch("[3-6][0-9]{4}", day)]
    ]
    for form in _DATE_FORMS:
        with suppress(ValueError):
            if not (form.startswith("%m") and any("." in day for day in days)):
                readings.append([datetime.strptime(text, form).date() for text in texts.values()])
    whole = [dates for dates in readings if len(dates) == len(days)]
    if not whole:
        return {day for day in days if has_word(day, vocabulary.OTHER_DAY)}
    return {day for day, *dates in zip(days, *whole, strict=True) if all(d.weekday() >= 5 for d in dates)}
