"""A feed's routes and trips. Times are seconds after midnight of the day that is read."""

import math
import re
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from app.formats.errors import FormatError, quoted
from app.formats.gtfs_terms import system_of_route_type
from app.formats.readers.gtfs.feed import Feed

DAY = 24 * 3600
_TIME = re.compile(r"([0-9]{1,3}):([0-5]?[0-9])(?::([0-5]?[0-9])(?:\.0*)?)?")
_COLOUR = re.compile(r"#?([0-9a-f]{6})")
_ROUTE_COLUMNS = ("route_short_name", "route_long_name", "route_color", "agency_id")


@dataclass(eq=False)
class Route:
    id: str
    place: str
    short_name: str
    long_name: str
    colour: str | None
    system: str


class Band(NamedTuple):
    """A row of frequencies.txt. `period` and `vehicles` are the columns that privol's own feeds add."""

    start: int
    end: int
    headway: int
    period: str = ""
    vehicles: int | None = None
    exact: bool = False

    def departures(self, start: int, end: int, steady: bool) -> float:
        """A headway counts in fractions, so that it comes back exactly. Exact times do only if `steady`."""
        first, last = max(start, self.start) - self.start, min(end, self.end) - self.start
        if last <= first:
            return 0
        if self.exact and not steady:
            return math.ceil(last / self.headway) - math.ceil(first / self.headway)
        return (last - first) / self.headway


@dataclass(slots=True, eq=False)
class Trip:
    id: str
    route: Route
    service: str
    direction: str
    block: str
    shape: str
    shifts: list[int] = field(default_factory=list)
    """0 if it runs on the day; minus a day if it runs the day before, and so on."""
    stops: tuple[str, ...] = ()
    """The stations that it calls at."""
    platforms: tuple[str, ...] = ()
    """The feed's own stop at each."""
    offsets: tuple[int | None, ...] = ()
    """From the start to leaving each stop, and to reaching the last."""
    start: int = 0
    seconds: int = 0
    """From end to end."""
    bands: list[Band] = field(default_factory=list)

    def departures(self, start: int, end: int) -> float:
        """How often it sets out in a window."""
        if not self.bands:
            return sum(start <= self.start + shift < end for shift in self.shifts)
        return sum(self._by_bands(start - shift, end - shift) for shift in self.shifts)

    def _by_bands(self, start: int, end: int) -> float:
        covered = sum(max(0, min(end, band.end) - max(start, band.start)) for band in self.bands)
        steady = covered >= end - start and any(band.end - band.headway >= end for band in self.bands)
        return sum(band.departures(start, end, steady) for band in self.bands)

    @property
    def period(self) -> str:
        """In a feed that privol wrote."""
        return self.bands[0].period if self.bands else ""


class Clock(dict[str, int | None]):
    """A feed has few different times, so each is parsed once."""

    def __missing__(self, text: str) -> int | None:
        match = _TIME.fullmatch(text)
        if text and not match:
            raise ValueError(f"{quoted(text)} is not a time as HH:MM:SS.")
        self[text] = 3600 * int(match[1]) + 60 * int(match[2]) + int(match[3] or 0) if match else None
        return self[text]


def read_routes(feed: Feed) -> dict[str, Route]:
    """Rows that differ only in their id are one route: feeds repeat a route for each timetable."""
    routes: dict[str, Route] = {}
    alike: dict[tuple[str, ...], Route] = {}
    untyped, repeated = [], []
    for row, (id, kind, short, long, colour, agency) in feed.rows(
        "routes", ("route_id", "route_type"), _ROUTE_COLUMNS
    ):
        try:
            system = system_of_route_type(feed.whole_number("routes", row, "route_type", kind))
        except FormatError as fault:
            system = "other"
            untyped.append(fault)
        if id in routes:
            repeated.append(feed.fault("routes", row, f"the route_id {quoted(id)} appears twice."))
            continue
        digits = _COLOUR.fullmatch(colour.lower())
        route = Route(id, feed.place("routes", row), short, long, f"#{digits[1]}" if digits else None, system)
        routes[id] = alike.setdefault((short or id, long, system, agency), route)
    feed.excuse(untyped, len(routes), 'give routes of the system "other"')
    feed.mention(repeated, "were left out")
    return routes


def read_trips(feed: Feed, routes: dict[str, Route]) -> dict[str, Trip]:
    trips: dict[str, Trip] = {}

    def add(row: int, cells: list[str]) -> None:
        id, route, service, direction, block, shape = cells
        if id in trips:
            raise feed.fault("trips", row, f"the trip_id {quoted(id)} appears twice.")
        if route not in routes:
            raise feed.fault("trips", row, f"there is no route {quoted(route)} in routes.txt.")
        trips[id] = Trip(id, routes[route], service, direction, block, shape)

    feed.read_each(
        "trips", ("trip_id", "route_id", "service_id"), add, ("direction_id", "block_id", "shape_id")
    )
    return trips


def trips_by_service(trips: dict[str, Trip]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for trip in trips.values():
        counts[trip.service] += max(1, sum((band.end - band.start) // band.headway for band in trip.bands))
    return counts
