"""From a route's patterns, which run one way, to lines, which come back to where they start."""

from dataclasses import dataclass, field

from app.formats.readers.draft import Section
from app.formats.readers.gtfs.patterns import Pattern
from app.formats.readers.gtfs.stations import Stations
from app.formats.readers.gtfs.windows import HOUR, Windows

# A vehicle may set down at one stop and start back from another this far away.
TURNING_KM = 0.6
MAIN_DEPARTURES_AN_HOUR = 1.0


@dataclass(eq=False)
class RoundTrip:
    patterns: list[Pattern]
    """Out and back; only one for a loop, or where nothing runs back."""
    departures: list[dict[str, float]] = field(init=False)
    """Of each pattern by period, with those of the minor patterns that it stands for."""
    main: bool = False

    def __post_init__(self) -> None:
        self.departures = [dict(pattern.departures) for pattern in self.patterns]

    def sections(self) -> set[Section]:
        return {section for pattern in self.patterns for section in pattern.sections()}


class Pairing:
    def __init__(self, stations: Stations, windows: Windows) -> None:
        self.stations = stations
        self.windows = windows

    def gap(self, a: str, b: str) -> float:
        km = 0.0 if a == b else self.stations.km(a, b)
        return float("inf") if km is None else km

    def is_loop(self, pattern: Pattern) -> bool:
        gap = self.gap(pattern.stops[-1], pattern.stops[0])
        reach = max(self.gap(pattern.stops[0], stop) for stop in pattern.stops)
        return pattern.stops[0] == pattern.stops[-1] or gap <= min(TURNING_KM, reach / 4)

    def way_back(self, out: Pattern, patterns: list[Pattern]) -> Pattern | None:
        """The pattern that turns `out` into a round trip: a busy one, and one with the same ends."""
        first, last = out.stops[0], out.stops[-1]
        if first == last:
            return next((p for p in patterns if p is not out and p.stops == out.stops[::-1]), None)
        near = min(TURNING_KM, self.gap(first, last) / 3)
        scores = {}
        for back in patterns:
            gaps = self.gap(last, back.stops[0]), self.gap(back.stops[-1], first)
            if back is not out and max(gaps) <= near and max(gaps) < float("inf"):
                scores[back] = (back.total * (1 if any(gaps) else 2), -sum(gaps), len(back.trips))
        return max(scores, key=scores.__getitem__, default=None)

    def round_trips(self, patterns: list[Pattern]) -> list[RoundTrip]:
        """A route's main round trips, then its minor ones. `patterns` has the busiest first."""
        free, found = list(patterns), []
        while free and free[0].total:
            out = free.pop(0)
            back = self.way_back(out, free)
            if back is None and len(free) == 1 and any(band.period for band in out.trips[0].bands):
                back = free[0]  # In privol's own feeds, a route is one line.
            if back:
                free.remove(back)
            pair = [out, back] if back else [out]
            found.append(RoundTrip(sorted(pair, key=lambda pattern: pattern.trips[0].direction == "1")))
        found.sort(key=lambda trip: -sum(p.total * sum(p.section_minutes) for p in trip.patterns))
        main: list[RoundTrip] = []
        for trip in found:
            trip.main = not main or self._stands_alone(trip, main)
            if trip.main:
                main.append(trip)
        minor = [trip for trip in found if not trip.main]
        for pattern in (pattern for trip in minor for pattern in trip.patterns):
            _count_towards(pattern, main)
        return main + [trip for trip in minor if len(trip.patterns) == 2 or self.is_loop(trip.patterns[0])]

    def _stands_alone(self, trip: RoundTrip, main: list[RoundTrip]) -> bool:
        """It runs regularly both ways, or regularly where the route's other lines do not go."""
        regular = [
            any(
                pattern.departures[period] * HOUR / (end - start) >= MAIN_DEPARTURES_AN_HOUR
                or (pattern.by_headway and pattern.departures[period])
                for period, (start, end) in self.windows.items()
            )
            for pattern in trip.patterns
        ]
        if all(regular) and (len(regular) == 2 or self.is_loop(trip.patterns[0])):
            return True
        served = {stop for other in main for pattern in other.patterns for stop in pattern.stops}
        own = {stop for pattern in trip.patterns for stop in pattern.stops}
        return len(own - served) > len(own) * (0 if any(regular) else 0.5)


def _count_towards(pattern: Pattern, main: list[RoundTrip]) -> None:
    """A minor pattern's trips go to the leg most like it, by the share of that leg which they cover."""
    own = set(pattern.sections())
    legs = [leg for trip in main for leg in zip(trip.patterns, trip.departures, strict=True)]

    def likeness(other: Pattern) -> float:
        theirs = set(other.sections())
        return len(own & theirs) / len(own | theirs)

    leg, departures = max(legs, key=lambda leg: likeness(leg[0]))
    if likeness(leg):
        share = min(1, sum(pattern.section_minutes) / sum(leg.section_minutes))
        for period, count in pattern.departures.items():
            departures[period] += share * count
