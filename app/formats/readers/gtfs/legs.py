"""The way that a line's vehicles take: its patterns, and whatever leads from each to the next."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from app.formats.readers.draft import Section
from app.formats.readers.gtfs.pairing import TURNING_KM, RoundTrip
from app.formats.readers.gtfs.patterns import LEAST_MINUTES, Pattern, section_minutes
from app.formats.readers.gtfs.timetable import Timetable
from app.formats.readers.gtfs.windows import Windows
from app.formats.readers.routes import Paths, vehicles_for

TURNING_KMH = 20
# Further than this, a straight link would be a street that the city may not have.
LONGEST_LINK_KM = 1.5
MOST_DETOUR = 1.5


class Hop(NamedTuple):
    section: Section
    minutes: dict[str, float]
    """By period."""


Leg = list[Hop]


def stops_of(leg: Leg) -> list[str]:
    return [leg[0].section[0], *(hop.section[1] for hop in leg)] if leg else []


class Courses:
    def __init__(self, timetable: Timetable, patterns: list[Pattern], windows: Windows) -> None:
        self.stations, self.windows = timetable.stations, windows
        self.layover = timetable.feed.draft.layover_minutes
        self.minutes = section_minutes(patterns)
        self.minutes |= {s: minutes for s, minutes in timetable.declared_minutes.items() if minutes}
        tracks: dict[str, dict[Section, float]] = defaultdict(dict)
        for pattern in patterns:
            tracks[pattern.route.system].update((s, self.minutes[s]) for s in pattern.sections())
        self.paths = {system: Paths(minutes) for system, minutes in tracks.items()}
        self.known: dict[tuple[object, ...], tuple[Leg, Leg]] = {}

    def legs(self, trip: RoundTrip) -> tuple[Leg, Leg]:
        """Out and back. A loop has no way back."""
        key = (trip.closed, *trip.patterns)
        if key not in self.known:
            self.known[key] = self._legs(trip)
        return self.known[key]

    def _legs(self, trip: RoundTrip) -> tuple[Leg, Leg]:
        patterns = trip.patterns
        pieces = [
            [
                Hop(section, {period: pattern.minutes[period][index] for period in self.windows})
                for index, section in enumerate(pattern.sections())
            ]
            for pattern in patterns
        ]
        for index, pattern in enumerate(patterns if trip.closed else patterns[:-1]):
            following = (index + 1) % len(patterns)
            link = self.hops(self._link(pattern, patterns[following]))
            if len(link) > 1 and len(patterns) > 1:  # The line still ends where its passengers know it to.
                pieces[following][:0] = link
            else:
                pieces[index] += link
        turn = (len(pieces) + 1) // 2 if trip.closed else len(pieces)
        out, back = ([hop for piece in part for hop in piece] for part in (pieces[:turn], pieces[turn:]))
        if not trip.closed:
            stops = stops_of(out)
            way = self.paths[trip.route.system].shortest(stops[-1], stops[0]) or stops[::-1]
            back = self.hops(way)
        return out, back

    def _link(self, before: Pattern, after: Pattern) -> list[str]:
        """Straight across a short gap; else along the network, or back along either pattern."""
        a, b = before.stops[-1], after.stops[0]
        gap = self.stations.gap(a, b)
        if gap <= TURNING_KM:
            return [a, b] if a != b else [a]
        own = [section for pattern in (before, after) for section in pattern.sections()]
        both_ways = Paths(
            {ends: self.minutes[section] for section in own for ends in (section, section[::-1])}
        )
        ways = [
            way for paths in (self.paths[before.route.system], both_ways) if (way := paths.shortest(a, b))
        ]

        def km(way: list[str]) -> float:
            return sum(self.stations.gap(*section) for section in pairwise(way))

        direct = next((way for way in ways if km(way) <= MOST_DETOUR * gap), None)
        return direct or ([a, b] if gap <= LONGEST_LINK_KM else min(ways, key=km, default=[a, b]))

    def hops(self, stops: list[str]) -> Leg:
        """At the edges' times. A section that no trip runs is timed by the other direction, or by length."""
        for a, b in pairwise(stops):
            estimate = max(LEAST_MINUTES, round(60 * (self.stations.km(a, b) or 0) / TURNING_KMH, 3))
            self.minutes.setdefault((a, b), self.minutes.get((b, a), estimate))
        return [Hop(s, dict.fromkeys(self.windows, self.minutes[s])) for s in pairwise(stops)]

    def riding(self, trip: RoundTrip, period: str) -> float:
        return sum(hop.minutes[period] for leg in self.legs(trip) for hop in leg)

    def layovers(self, trip: RoundTrip) -> float:
        return self.layover * (len(trip.patterns) + (not trip.closed))

    def headways(self, trip: RoundTrip) -> dict[str, float]:
        """For the periods in which it runs today."""
        counts = {period: trip.count(period) for period in self.windows}
        return {p: (end - start) / 60 / counts[p] for p, (start, end) in self.windows.items() if counts[p]}

    def vehicles(self, trip: RoundTrip, with_layovers: bool = True) -> dict[str, int]:
        layovers = self.layovers(trip) * with_layovers
        return {
            period: vehicles_for(self.riding(trip, period) + layovers, headway)
            for period, headway in self.headways(trip).items()
        }

    def fleet(self, trips: list[RoundTrip], with_layovers: bool = True) -> int:
        """Summed over the periods, to compare two ways of running the same service."""
        return sum(sum(self.vehicles(trip, with_layovers).values()) for trip in trips)
