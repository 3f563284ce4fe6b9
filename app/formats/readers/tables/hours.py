"""Times of day as tables write them, in minutes after midnight."""

import re
from functools import lru_cache

from app.formats.readers.tables.grid import Cell, text_of

DAY = 24 * 60
_TIME = (
    r"([0-9]{1,2})(?:[:h]([0-5][0-9])(?::[0-5][0-9](?:\.[0-9]+)?)?|[.,](00))?"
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
