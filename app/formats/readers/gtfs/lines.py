"""A feed's routes as candidate lines, with the edges under them and today's vehicles on them."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

from app.formats.errors import some_of
from app.formats.gtfs_terms import system_of_route_type
from app.formats.readers.draft import Item, Section
from app.formats.readers.gtfs.feed import Feed
from app.formats.readers.gtfs.pairing import Pairing, RoundTrip
from app.formats.readers.gtfs.patterns import LEAST_MINUTES, Pattern, patterns_of, section_minutes
from app.formats.readers.gtfs.stations import Stations
from app.formats.readers.gtfs.timetable import Trip
from app.formats.readers.gtfs.windows import Windows
from app.formats.readers.routes import Paths, route_fields, run_of, run_today

TURNING_KMH = 20
_COLUMNS = ("route_short_name", "route_long_name", "route_color", "agency_id")


@dataclass(eq=False)
class Route:
    id: str
    place: str
    short_name: str
    long_name: str
    color: str
    system: str
    trips: list[Trip] = field(default_factory=list)
    patterns: list[Pattern] = field(default_factory=list)


def _routes(feed: Feed, trips: list[Trip]) -> list[Route]:
    """Rows that differ only in their id are one route: feeds repeat a route for each timetable."""
    routes: dict[str, Route] = {}
    alike: dict[tuple[str, ...], Route] = {}
    for row, (id, kind, short, long, color, agency) in feed.rows(
        "routes", ("route_id", "route_type"), _COLUMNS
    ):
        system = system_of_route_type(feed.whole_number("routes", row, "route_type", kind))
        route = Route(id, feed.place("routes", row), short, long, color, system)
        routes[id] = alike.setdefault((short or id, long, system, agency), route)
    for trip in trips:
        routes[trip.route].trips.append(trip)
    return [route for route in alike.values() if route.trips]


class LineBuilder:
    def __init__(self, feed: Feed, trips: list[Trip], stations: Stations, windows: Windows) -> None:
        self.draft = feed.draft
        self.stations = stations
        self.windows = windows
        self.pairing = Pairing(stations, windows)
        self.routes = _routes(feed, trips)
        for route in self.routes:
            route.patterns = patterns_of(route.trips, windows, stations)
        self.minutes = section_minutes([pattern for route in self.routes for pattern in route.patterns])
        tracks: dict[str, dict[Section, float]] = defaultdict(dict)
        for route in self.routes:
            tracks[route.system].update((s, self.minutes[s]) for p in route.patterns for s in p.sections())
        self.paths = {system: Paths(minutes) for system, minutes in tracks.items()}
        self.one_way: list[str] = []

    def build(self) -> None:
        running = [route for route in self.routes if route.patterns[0].total]
        routes = self._join_directions(running)
        labels = Counter(route.short_name for route in routes)
        round_trips = {route: self.pairing.round_trips(route.patterns) for route in routes}
        main = {s for trips in round_trips.values() for trip in trips if trip.main for s in trip.sections()}
        served = {stop for section in main for stop in section}
        for route, trips in round_trips.items():
            label = route.short_name if route.short_name and labels[route.short_name] == 1 else route.id
            # Demand takes shortest paths, so a rare express would draw all of it off the main lines.
            kept = [t for t in trips if not any(served.issuperset(s) for s in t.sections() - main)]
            for number, trip in enumerate(kept, start=1):
                self._add_line(route, trip, label, number)
        self._add_edges(self.routes[0].place.rpartition("/")[0] or "The feed")
        self._report(running)

    def _join_directions(self, routes: list[Route]) -> list[Route]:
        """Some feeds make a route of each direction."""
        lone = [
            route
            for route in routes
            if not self.pairing.is_loop(route.patterns[0])
            and not any(self.pairing.way_back(p, route.patterns) for p in route.patterns if p.total)
        ]
        joined = set()
        while lone:
            route = lone.pop(0)
            out = route.patterns[0]
            others = [
                o for o in lone if o.system == route.system and self.pairing.way_back(out, o.patterns[:1])
            ]
            if others:
                other = max(others, key=lambda other: len(set(out.stops) & set(other.patterns[0].stops)))
                route.patterns = patterns_of(route.trips + other.trips, self.windows, self.stations)
                lone.remove(other)
                joined.add(other)
        return [route for route in routes if route not in joined]

    def _add_line(self, route: Route, trip: RoundTrip, label: str, number: int) -> None:
        id = label if number == 1 else f"{label}/{number}"
        while id in self.draft.lines:
            id += "'"
        out, back = self._legs(route, trip, id)
        title = route.long_name
        if number > 1 or not (title or route.short_name):
            title = self._title(out, back, self.draft.lines.get(label))
        named = title == route.short_name or title.startswith(f"{route.short_name} ")
        color = (
            {"color": f"#{route.color.lower()}"} if len(route.color) == 6 and route.color.isalnum() else {}
        )
        fields = {
            "id": id,
            "name": title if named else f"{route.short_name} {title}".strip(),
            **route_fields(out, back),
            "system": route.system,
            "meta": {"route_id": route.id, **color},
        }
        self.draft.lines[id] = Item(route.place, fields)
        self._schedule(self.draft.lines[id], trip, legs=2 if back else 1)

    def _title(self, out: list[str], back: list[str], main: Item | None) -> str:
        """Its ends, and a stop that tells it from its route's main line."""
        far = out[-1] if back else max(out, key=lambda stop: self.pairing.gap(out[0], stop))
        title = f"{self._name(out[0])} – {self._name(far)}"
        if main and {out[0], far} == {main["stops"][0], main["stops"][-1]}:
            usual = {stop for section in run_of(main) for stop in section}
            if others := [stop for stop in out + back if stop not in usual]:
                title += f" via {self._name(others[0])}"
        return title

    def _name(self, stop: str) -> str:
        return self.stations.stops[stop].get("name", stop)

    def _legs(self, route: Route, trip: RoundTrip, id: str) -> tuple[list[str], list[str]]:
        out = list(trip.patterns[0].stops)
        if len(trip.patterns) == 2:
            back = list(trip.patterns[1].stops)
            return self._turn(out, back[0]), self._turn(back, out[0])
        if self.pairing.is_loop(trip.patterns[0]):
            return self._turn(out, out[0]), []
        self.one_way.append(id)
        back = self.paths[route.system].shortest(out[-1], out[0]) or out[::-1]
        for a, b in pairwise(back):
            if (a, b) not in self.minutes:
                self.minutes[a, b] = self.minutes[b, a]
        return out, back

    def _turn(self, leg: list[str], start_again: str) -> list[str]:
        """The leg, led on to where the next one starts."""
        a, b = leg[-1], start_again
        if a == b:
            return leg
        estimate = max(LEAST_MINUTES, round(60 * (self.stations.km(a, b) or 0) / TURNING_KMH, 3))
        self.minutes.setdefault((a, b), self.minutes.get((b, a), estimate))
        return [*leg, b]

    def _schedule(self, line: Item, trip: RoundTrip, legs: int) -> None:
        timed = Counter(section for pattern in trip.patterns for section in pattern.sections())
        other = sum(self.minutes[section] for section in (Counter(run_of(line)) - timed).elements())
        other += legs * self.draft.layover_minutes
        cycles = {period: other + sum(p.minutes[period] for p in trip.patterns) for period in self.windows}
        headways = {}
        for period, (start, end) in self.windows.items():
            count = max(departures[period] for departures in trip.departures) if trip.main else 0
            if count and not any(pattern.by_headway for pattern in trip.patterns):
                count = max(1, round(count))
            if count:
                headways[period] = (end - start) / 60 / count
        for band in (band for each in trip.patterns[0].trips for band in each.bands):
            if band.vehicles and self.windows.get(band.period) == band[:2] and band.period in headways:
                cycles[band.period] = band.vehicles * headways[band.period]
        run_today(self.draft, line, headways, cycles)

    def _add_edges(self, place: str) -> None:
        run = dict.fromkeys(section for line in self.draft.lines.values() for section in run_of(line))
        done: set[Section] = set()
        for a, b in run:
            if (b, a) not in done:
                done.add((a, b))
                km = self.stations.km(a, b)
                fields = {"from": a, "to": b, "minutes": self.minutes[a, b], "km": km and round(km, 3)}
                self.draft.edges.append(Item(place, fields | {"one_way": (b, a) not in run or None}))
        used = {stop for section in run for stop in section}
        self.draft.stops = {id: stop for id, stop in self.stations.stops.items() if id in used}

    def _report(self, routes: list[Route]) -> None:
        if self.one_way:
            message = (
                f"These lines run one way only, and return by the shortest path: {some_of(self.one_way)}."
            )
            self.draft.warn("return_paths_added", message, "/lines")
        called = {stop for route in routes for p in route.patterns if p.total for stop in p.stops}
        today = [self.draft.lines[id] for id in self.draft.vehicles_today]
        served = {stop for line in today for section in run_of(line) for stop in section}
        if lost := sorted(self._name(stop) for stop in called - served):
            message = (
                "Rare trips count towards their route's main line. "
                f"Today's plan therefore misses the stops that only they serve: {some_of(lost)}."
            )
            self.draft.warn("rare_trips_merged", message, "/lines")
