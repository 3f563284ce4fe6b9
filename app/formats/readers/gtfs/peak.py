"""The most vehicles that a timetable has out at one time."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from app.formats.readers.gtfs.trips import Trip

TICK = 10


class Span(NamedTuple):
    """A vehicle is out for `seconds` from `start`, and so are `repeats` in all, each a headway later."""

    start: int
    seconds: int
    repeats: int = 1
    headway: int = 1


def spans_of(trips: Iterable[Trip], layover: int = 0) -> list[Span]:
    spans = []
    for trip in trips:
        seconds = max(1, trip.seconds) + layover
        for shift in trip.shifts:
            spans += [
                Span(band.start + shift, seconds, -((band.start - band.end) // band.headway), band.headway)
                for band in trip.bands
            ] or [Span(trip.start + shift, seconds)]
    return spans


def most_at_once(spans: list[Span], start: int, end: int) -> tuple[int, int]:
    """The count, and the first time in the window at which it is reached."""
    spans = [s for s in spans if s.start < end and start < s.start + (s.repeats - 1) * s.headway + s.seconds]
    leaving = np.sort([span.start for span in spans if span.repeats == 1]).astype(int)
    arriving = np.sort([span.start + span.seconds for span in spans if span.repeats == 1])
    times = np.union1d(np.arange(start, end, TICK), leaving[leaving >= start])
    out = np.searchsorted(leaving, times, "right") - np.searchsorted(arriving, times, "right")
    for span in spans:
        if span.repeats > 1:
            for sign, first in ((1, span.start), (-1, span.start + span.seconds)):
                out += sign * np.clip((times - first) // span.headway + 1, 0, span.repeats)
    return int(out.max()), int(times[out.argmax()])
