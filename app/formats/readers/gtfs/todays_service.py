"""A timetable's trips, gathered into the lines that run today and the candidates beside them."""

from app.formats.readers.gtfs.blocks import Blocks, Interlining
from app.formats.readers.gtfs.legs import LONGEST_LINK_KM, Courses
from app.formats.readers.gtfs.pairing import Pairing, RoundTrip, count_towards, likeness, stop_order
from app.formats.readers.gtfs.patterns import Pattern, patterns_of
from app.formats.readers.gtfs.returns import share_returns
from app.formats.readers.gtfs.timetable import Timetable
from app.formats.readers.gtfs.trips import Route, Trip
from app.formats.readers.gtfs.windows import Windows

# A pattern that shares less of its sections with the main line is a service of another kind.
LEAST_LIKENESS = 0.5


class Service:
    def __init__(self, timetable: Timetable, windows: Windows) -> None:
        self.timetable, self.windows = timetable, windows
        self.pairing = Pairing(timetable.stations, windows)
        trips: dict[Route, list[Trip]] = {route: [] for route in timetable.routes.values()}
        for trip in timetable.trips:
            trips[trip.route].append(trip)
        by_route = {route: self._patterns(own) for route, own in trips.items() if own}
        self.courses = Courses(timetable, [p for own in by_route.values() for p in own], windows)
        running = {route: patterns for route, patterns in by_route.items() if patterns[0].total}
        self.running = set(running)
        self._join_directions(running)
        self.patterns = [pattern for own in (by_route | running).values() for pattern in own]
        self.lines = {route: self.pairing.round_trips(route, own) for route, own in running.items()}
        """By route: today's first."""
        self.uncounted: list[Pattern] = []
        """Rare ones that are like no line."""
        self.shared = self._place_minor_patterns()
        """The lines whose vehicles come back as another line."""
        self.blocks = Blocks(timetable.trips, windows)
        self.interlined: list[RoundTrip] = []
        if self.blocks.duties and timetable.feed.draft.options.layover_minutes is None:
            interlining = Interlining(self.blocks, self.patterns, self.pairing, self.courses)
            self.interlined = interlining.apply(self.today())
        for line in self.interlined:
            self.lines[line.route].append(line)

    def today(self) -> list[RoundTrip]:
        return [line for lines in self.lines.values() for line in lines if self.courses.headways(line)]

    def _patterns(self, trips: list[Trip]) -> list[Pattern]:
        return patterns_of(trips, self.windows, self.timetable.stations)

    def _join_directions(self, routes: dict[Route, list[Pattern]]) -> None:
        """Some feeds make a route of each direction."""
        lone = [
            route
            for route, patterns in routes.items()
            if not patterns[0].trips[0].period
            and not self.pairing.is_loop(patterns[0].stops)
            and not any(self.pairing.way_back(p, patterns) for p in patterns if p.total)
            and not any(p.total and self.pairing.is_opposite(patterns[0], p) for p in patterns[1:])
        ]
        while lone:
            route = lone.pop(0)
            out = routes[route][0]
            backs = [o for o in lone if o.system == route.system and self._is_way_back(out, routes[o][0])]
            if backs:
                other = max(backs, key=lambda other: len(set(out.stops) & set(routes[other][0].stops)))
                both = [trip for pattern in routes[route] + routes[other] for trip in pattern.trips]
                routes[route] = self._patterns(both)
                lone.remove(other)
                del routes[other]

    def _is_way_back(self, out: Pattern, back: Pattern) -> bool:
        if out.stops[0] == out.stops[-1]:
            return back.stops == out.stops[::-1]
        if not self.pairing.within(out, back, LONGEST_LINK_KM):
            return False
        return self.pairing.meets(out, back) or -2 * stop_order(out, back) >= len(out.stops) - 1

    def _place_minor_patterns(self) -> list[RoundTrip]:
        """They count towards a main line, unless they are a regular one-way service of their own."""
        expresses = []
        for lines in self.lines.values():
            main = [line for line in lines if line.main]
            legs = [leg for line in main for leg in line.patterns]
            for line in lines[len(main) :]:
                lone = line.one_way()
                like = max(likeness(lone, leg) for leg in legs) if lone else 1
                if lone and like < LEAST_LIKENESS and self.pairing.is_regular(lone):
                    expresses.append((line, lone, like, main))
                else:
                    self.uncounted += [p for p in line.patterns if p.total and not count_towards(p, main)]
        unshared = [line for line in self.today() if not line.patterns[0].trips[0].period]
        shared = share_returns(unshared + [line for line, *_ in expresses], self.pairing, self.courses)
        for line, lone, like, main in expresses:
            line.main = not (like and lone.departures in line.departures and count_towards(lone, main))
        for line in shared:
            self.lines[line.route].append(line)
        for route, lines in self.lines.items():
            # A line whose trips have all found another way back no longer runs by itself.
            spent = [line for line in lines if line.main and not self.courses.headways(line)]
            for line in spent:
                line.main = False
            self.lines[route] = sorted(lines, key=lambda line: not line.main)
        return shared
