"""From a route's patterns, which run one way, to lines, which come back to where they start."""

import math
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise

from app.formats.readers.draft import Section
from app.formats.readers.gtfs.patterns import Pattern
from app.formats.readers.gtfs.stations import Stations
from app.formats.readers.gtfs.trips import Route
from app.formats.readers.gtfs.windows import HOUR, Windows

# A vehicle may set down at one stop and start back from another this far away.
TURNING_KM = 0.6
MAIN_DEPARTURES_AN_HOUR = 1.0
# Of a route's trips: so many calls make a station one of its regular ones, however thin the service.
REGULAR_SHARE = 0.25


@dataclass(eq=False)
class RoundTrip:
    route: Route
    patterns: list[Pattern]
    """In the order that a vehicle runs them: mostly out and back, or one for a loop."""
    closed: bool
    """False where nothing runs back."""
    departures: list[dict[str, float]] = field(default_factory=list)
    """Of each pattern by period, with those of the minor patterns that it stands for."""
    main: bool = False
    """It is a line of today's plan."""
    parts: list["RoundTrip"] = field(default_factory=list)
    """The lines that it joins, where blocks have one vehicle run them in turn."""
    vehicles: dict[str, int] = field(default_factory=dict)
    """By period, where the feed says how many."""

    def __post_init__(self) -> None:
        self.departures = self.departures or [dict(pattern.departures) for pattern in self.patterns]

    def sections(self) -> set[Section]:
        return {section for pattern in self.patterns for section in pattern.sections()}

    def stops(self) -> set[str]:
        return {stop for pattern in self.patterns for stop in pattern.stops}

    def one_way(self) -> Pattern | None:
        """Its only pattern that runs in the windows, if it is no loop. A peak express is such a line."""
        running = [pattern for pattern in self.patterns if pattern.total]
        return running[0] if len(running) == 1 and len(self.patterns) == 1 + self.closed else None

    def count(self, period: str) -> float:
        """How often it sets out today: as its busiest pattern does."""
        count = max(departures[period] for departures in self.departures) if self.main else 0
        if count < 1e-9:
            return 0
        return count if any(pattern.by_headway for pattern in self.patterns) else max(1, round(count))


class Pairing:
    def __init__(self, stations: Stations, windows: Windows) -> None:
        self.gap, self.may_be_near = stations.gap, stations.may_be_near
        self.windows = windows

    def is_loop(self, stops: tuple[str, ...]) -> bool:
        gap = self.gap(stops[-1], stops[0])
        reach = max(self.gap(stops[0], stop) for stop in stops)
        return stops[0] == stops[-1] or gap <= min(TURNING_KM, reach / 4)

    def gaps(self, out: Pattern, back: Pattern) -> tuple[float, float]:
        return self.gap(out.stops[-1], back.stops[0]), self.gap(back.stops[-1], out.stops[0])

    def meets(self, out: Pattern, back: Pattern, km: float = TURNING_KM) -> bool:
        """`back` starts about where `out` ends, and ends about where it starts."""
        return self.within(out, back, km) and 3 * max(self.gaps(out, back)) <= self.gap(
            out.stops[0], out.stops[-1]
        )

    def within(self, out: Pattern, back: Pattern, km: float) -> bool:
        return (
            back is not out
            and self.may_be_near(out.stops[-1], back.stops[0], km)
            and self.may_be_near(back.stops[-1], out.stops[0], km)
            and max(self.gaps(out, back)) <= km
        )

    def way_back(self, out: Pattern, patterns: list[Pattern]) -> Pattern | None:
        """The pattern that turns `out` into a round trip: a busy one, and one with the same ends."""
        if out.stops[0] == out.stops[-1]:
            return next((p for p in patterns if p is not out and p.stops == out.stops[::-1]), None)

        def score(back: Pattern) -> tuple[float, ...]:
            gaps = self.gaps(out, back)
            return back.total * (1 if any(gaps) else 2), -sum(gaps), len(back.trips)

        return max((back for back in patterns if self.meets(out, back)), key=score, default=None)

    def is_opposite(self, out: Pattern, back: Pattern) -> bool:
        """For two patterns of a route, however far apart their ends are."""
        if order := stop_order(out, back):
            return order < 0
        spans = sum(self.gap(pattern.stops[0], pattern.stops[-1]) for pattern in (out, back))
        gaps = sum(self.gaps(out, back))
        said = {out.direction, back.direction} == {"0", "1"}
        return said if math.isinf(spans + gaps) else gaps < spans * (1 if said else 0.5)

    def is_regular(self, pattern: Pattern) -> bool:
        return any(
            pattern.departures[period] * HOUR / (end - start) >= MAIN_DEPARTURES_AN_HOUR
            or (pattern.by_headway and pattern.departures[period])
            for period, (start, end) in self.windows.items()
        )

    def round_trips(self, route: Route, patterns: list[Pattern]) -> list[RoundTrip]:
        """A route's main round trips, then its minor ones. `patterns` has the busiest first."""
        if len(patterns) <= 2 and all(trip.period for pattern in patterns for trip in pattern.trips):
            # In privol's own feeds, a route is one line.
            trip = self._round_trip(route, patterns)
            trip.main = True
            return [trip]
        free, found = list(patterns), []
        while free and free[0].total:
            out = free.pop(0)
            back = self.way_back(out, free)
            if back:
                free.remove(back)
            found.append(self._round_trip(route, [out, back] if back else [out]))
        found.sort(key=lambda trip: -sum(p.total * sum(p.section_minutes) for p in trip.patterns))
        main: list[RoundTrip] = []
        for trip in found:
            trip.main = not main or self._stands_alone(trip, main)
            if trip.main:
                main.append(trip)
        self._serve_regular_stops(found)
        self._pair_unlike_ends(found)
        return sorted(found, key=lambda trip: not trip.main)

    def _round_trip(self, route: Route, pair: list[Pattern]) -> RoundTrip:
        pair = sorted(pair, key=lambda pattern: pattern.direction == "1")
        return RoundTrip(route, pair, closed=len(pair) == 2 or self.is_loop(pair[0].stops))

    def _stands_alone(self, trip: RoundTrip, main: list[RoundTrip]) -> bool:
        """It runs regularly both ways, or regularly where the route's other lines do not go."""
        regular = [self.is_regular(pattern) for pattern in trip.patterns]
        if all(regular) and trip.closed:
            return True
        own = trip.stops()
        return len(own.difference(*(other.stops() for other in main))) > len(own) * (
            0 if any(regular) else 0.5
        )

    def _serve_regular_stops(self, found: list[RoundTrip]) -> None:
        """On a skip-stop railway each pattern is rare, but no station is."""
        calls: Counter[str] = Counter()
        for pattern in (pattern for trip in found for pattern in trip.patterns):
            calls.update(dict.fromkeys(pattern.stops, pattern.total))
        hours = sum(end - start for start, end in self.windows.values()) / HOUR
        often = min(2 * MAIN_DEPARTURES_AN_HOUR * hours, max(2, REGULAR_SHARE * max(calls.values())))
        missed = {stop for stop, count in calls.items() if count >= often}
        while missed := missed.difference(*(trip.stops() for trip in found if trip.main)):
            max(found, key=lambda trip: (len(trip.stops() & missed), trip.closed)).main = True

    def _pair_unlike_ends(self, found: list[RoundTrip]) -> None:
        """Two directions would otherwise each be a line, with vehicles of its own."""
        lone = [trip for trip in found if not trip.closed]
        while trip := next((trip for trip in lone if trip.main), None):
            lone.remove(trip)
            out = trip.patterns[0]
            if backs := [other for other in lone if self.is_opposite(out, other.patterns[0])]:
                backs.sort(key=lambda back: sum(self.gaps(out, back.patterns[0])))
                back = max(backs, key=lambda back: min(back.patterns[0].total, out.total))
                pair = self._round_trip(trip.route, [out, back.patterns[0]])
                pair.main = True
                found[found.index(trip)] = pair
                found.remove(back)
                lone.remove(back)


def stop_order(one: Pattern, other: Pattern) -> int:
    """Above 0 if they pass their common stops mostly in the same order, and below if in the opposite."""
    place = {stop: index for index, stop in enumerate(other.stops)}
    places = [place[stop] for stop in one.stops if stop in place]
    return sum((a < b) - (a > b) for a, b in pairwise(places))


def likeness(one: Pattern, other: Pattern) -> float:
    own, theirs = set(one.sections()), set(other.sections())
    return len(own & theirs) / len(own | theirs)


def count_towards(pattern: Pattern, main: list[RoundTrip]) -> bool:
    """A minor pattern's trips go to the leg most like it, by the share of that leg which they cover."""
    legs = [leg for trip in main for leg in zip(trip.patterns, trip.departures, strict=True)]
    scores = [likeness(pattern, leg) for leg, _ in legs]
    if not any(scores):  # An express shares stops with its route, but no section.
        scores = [stop_order(pattern, leg) for leg, _ in legs]
    if max(scores, default=0) <= 0:
        return False
    leg, departures = legs[scores.index(max(scores))]
    share = min(1, sum(pattern.section_minutes) / sum(leg.section_minutes))
    for period, count in pattern.departures.items():
        departures[period] += share * count
    return True
