"""Trips that call at the same stops, and the time that they take between them."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from operator import mul

from app.formats.readers.draft import Section
from app.formats.readers.gtfs.stations import Stations
from app.formats.readers.gtfs.trips import Route, Trip
from app.formats.readers.gtfs.windows import Windows

LEAST_MINUTES = 0.1
# A trip outside the windows barely counts, but still times a section that no other trip runs.
OFF_WINDOW_WEIGHT = 1e-6


@dataclass(eq=False)
class Pattern:
    stops: tuple[str, ...]
    trips: list[Trip] = field(default_factory=list)
    departures: dict[str, float] = field(default_factory=dict)
    """By period."""
    minutes: dict[str, list[float]] = field(default_factory=dict)
    """Of each section, by period."""
    section_minutes: list[float] = field(default_factory=list)
    """Over all periods."""

    @property
    def route(self) -> Route:
        return self.trips[0].route

    @property
    def direction(self) -> str:
        return self.trips[0].direction

    @property
    def total(self) -> float:
        return sum(self.departures.values())

    @property
    def by_headway(self) -> bool:
        return any(trip.bands for trip in self.trips)

    def sections(self) -> list[Section]:
        return list(pairwise(self.stops))


def patterns_of(trips: list[Trip], windows: Windows, stations: Stations) -> list[Pattern]:
    """The busiest first."""
    found: dict[tuple[object, ...], Pattern] = {}
    for trip in trips:
        # In privol's own feeds, both legs of a line may be the same loop.
        found.setdefault((trip.stops, trip.period and trip.direction), Pattern(trip.stops)).trips.append(trip)
    for pattern in found.values():
        _time(pattern, windows, stations)
    return sorted(found.values(), key=lambda p: (-p.total, -len(p.stops), -len(p.trips), p.stops))


def _time(pattern: Pattern, windows: Windows, stations: Stations) -> None:
    timings: dict[tuple[int | None, ...], Counter[str]] = defaultdict(Counter)
    for trip in pattern.trips:
        timings[trip.offsets].update(departures_by_period(trip, windows))
    lengths = [stations.km(*section) or 0.01 for section in pattern.sections()]
    runs = [spread(offsets, lengths) for offsets in timings]

    def mean(weights: list[float]) -> list[float]:
        total = sum(weights)
        return [sum(map(mul, weights, column)) / total for column in zip(*runs, strict=True)]

    pattern.section_minutes = mean([counts.total() + OFF_WINDOW_WEIGHT for counts in timings.values()])
    for period in windows:
        weights: list[float] = [counts[period] for counts in timings.values()]
        pattern.departures[period] = sum(weights)
        pattern.minutes[period] = mean(weights) if any(weights) else pattern.section_minutes


def departures_by_period(trip: Trip, windows: Windows) -> dict[str, float]:
    """The periods of privol's own feeds may overlap, so there a trip counts only in its own."""
    own = trip.period if trip.bands and windows.get(trip.period) == trip.bands[0][:2] else None
    return {period: trip.departures(*span) for period, span in windows.items() if own in (None, period)}


def spread(offsets: tuple[int | None, ...], lengths: list[float]) -> list[float]:
    """Each section's minutes. Stops with no time, or with their neighbour's, are timed by distance."""
    end = max(offsets[-1] or 0, round(60 * LEAST_MINUTES * len(lengths)) if not offsets[-1] else 1)
    timed = [(0, 0)]
    for index, offset in enumerate(offsets[:-1]):
        if offset is not None and timed[-1][1] < offset < end:
            timed.append((index, offset))
    along = [0.0, *accumulate(lengths)]
    return [
        (late - early) / 60 * length / (along[last] - along[first])
        for (first, early), (last, late) in pairwise([*timed, (len(lengths), end)])
        for length in lengths[first:last]
    ]


def section_minutes(patterns: list[Pattern]) -> dict[Section, float]:
    """The mean over all trips, in both directions, since an edge has one running time."""
    sums: dict[frozenset[str], list[float]] = defaultdict(lambda: [0.0, 0.0])
    for pattern in patterns:
        weight = pattern.total + OFF_WINDOW_WEIGHT
        for section, minutes in zip(pattern.sections(), pattern.section_minutes, strict=True):
            entry = sums[frozenset(section)]
            entry[0] += weight * minutes
            entry[1] += weight
    means = {ends: max(LEAST_MINUTES, round(total / weight, 3)) for ends, (total, weight) in sums.items()}
    return {section: means[frozenset(section)] for pattern in patterns for section in pattern.sections()}
