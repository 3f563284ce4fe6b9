"""The trips of one day. Times are seconds after that day's midnight."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from app.formats.errors import quoted, some_of
from app.formats.readers.gtfs.feed import Feed
from app.formats.readers.gtfs.stations import Stations

DAY = 24 * 3600
_TIME = re.compile(r"([0-9]{1,3}):([0-5]?[0-9])(?::([0-5]?[0-9]))?")


class Band(NamedTuple):
    """A row of frequencies.txt. The last two columns are those that privol's own feeds add."""

    start: int
    end: int
    headway: int
    period: str
    vehicles: int | None


@dataclass(slots=True)
class Trip:
    id: str
    route: str
    service: str
    direction: str
    shifts: list[int] = field(default_factory=list)
    """0 if it runs on the day; minus a day if it runs the day before, and so on."""
    stops: tuple[str, ...] = ()
    offsets: tuple[int | None, ...] = ()
    """From the start to leaving each stop, and to reaching the last."""
    start: int = 0
    bands: list[Band] = field(default_factory=list)

    def departures(self, start: int, end: int) -> float:
        """How often it sets out in a window. A headway counts in fractions, so that it comes back exactly."""
        if not self.bands:
            return sum(start <= self.start + shift < end for shift in self.shifts)
        return sum(
            max(0, min(end, band.end + shift) - max(start, band.start + shift)) / band.headway
            for band in self.bands
            for shift in self.shifts
        )


class _Clock(dict[str, int | None]):
    """A feed has few different times, so each is parsed once."""

    def __missing__(self, text: str) -> int | None:
        match = _TIME.fullmatch(text)
        if text and not match:
            raise ValueError(f"{quoted(text)} is not a time as HH:MM:SS.")
        self[text] = 3600 * int(match[1]) + 60 * int(match[2]) + int(match[3] or 0) if match else None
        return self[text]


def read_trips(feed: Feed) -> dict[str, Trip]:
    trips: dict[str, Trip] = {}
    routes = {cells[0] for _, cells in feed.rows("routes", ("route_id", "route_type"))}
    strays = []
    for row, cells in feed.rows("trips", ("trip_id", "route_id", "service_id"), ("direction_id",)):
        if cells[0] in trips:
            strays.append(feed.fault("trips", row, f"the trip_id {quoted(cells[0])} appears twice."))
        elif cells[1] not in routes:
            strays.append(feed.fault("trips", row, f"there is no route {quoted(cells[1])} in routes.txt."))
        else:
            trips[cells[0]] = Trip(cells[0], cells[1], cells[2], cells[3])
    feed.excuse(strays, len(trips))
    clock = _Clock()
    orphans = set()
    required = ("trip_id", "start_time", "end_time", "headway_secs")
    for row, (id, *times, headway, period, count) in feed.rows(
        "frequencies", required, ("period_id", "vehicles")
    ):
        seconds = feed.whole_number("frequencies", row, "headway_secs", headway)
        vehicles = feed.whole_number("frequencies", row, "vehicles", count) if count and period else None
        try:
            start, end = (clock[time] for time in times)
        except ValueError as error:
            raise feed.fault("frequencies", row, str(error)) from None
        if start is None or end is None or seconds <= 0:
            raise feed.fault("frequencies", row, "it needs a start_time, an end_time and a headway above 0.")
        # A band that ends at 07:59:59 means to reach 08:00.
        end += (end % 60 == 59) + DAY * (end < start)
        if id in trips:
            trips[id].bands.append(Band(start, end, seconds, period, vehicles))
        else:
            orphans.add(id)
    feed.report_orphans("frequencies", orphans, "trips", "trips.txt")
    return trips


def trips_by_service(trips: dict[str, Trip]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for trip in trips.values():
        counts[trip.service] += max(1, sum((band.end - band.start) // band.headway for band in trip.bands))
    return counts


Call = tuple[int, str, int | None, int | None]


def add_stop_times(feed: Feed, trips: dict[str, Trip], stations: Stations) -> list[Trip]:
    """The trips of the day that have stops and times, with both filled in."""
    calls: dict[str, list[Call]] = defaultdict(list)
    strays = []
    orphans = set()
    clock = _Clock()
    columns = ("trip_id", "stop_id", "stop_sequence"), ("arrival_time", "departure_time")
    for row, (trip, stop, sequence, arrival, departure) in feed.rows("stop_times", *columns):
        if trip not in trips:
            orphans.add(trip)
            continue
        if not (trips[trip].shifts and stop):
            continue
        if stop not in stations.station_of:
            strays.append(feed.fault("stop_times", row, f"there is no stop {quoted(stop)} in stops.txt."))
            continue
        order = feed.whole_number("stop_times", row, "stop_sequence", sequence)
        try:
            times = clock[arrival or departure], clock[departure or arrival]
        except ValueError as error:
            raise feed.fault("stop_times", row, str(error)) from None
        calls[trip].append((order, stations.station_of[stop], *times))
    feed.excuse(strays, sum(map(len, calls.values())))
    feed.report_orphans("stop_times", orphans, "trips", "trips.txt")
    for trip_id, its_calls in calls.items():
        _follow(trips[trip_id], sorted(its_calls, key=lambda call: call[0]))
    if unusable := [trip.id for trip in trips.values() if trip.shifts and not trip.stops]:
        message = f"Trips without two stops and a time at each end were left out: {some_of(unusable)}."
        feed.draft.warn("trips_left_out", message)
    return [trip for trip in trips.values() if trip.stops]


def _follow(trip: Trip, calls: list[Call]) -> None:
    stops: list[str] = []
    times: list[int | None] = []
    reached = None
    for _, stop, arrival, departure in calls:
        if stops and stop == stops[-1]:  # Two platforms of one station.
            times[-1] = times[-1] if departure is None else departure
            reached = arrival if reached is None else reached
        else:
            stops.append(stop)
            times.append(departure)
            reached = arrival
    start, times[-1] = times[0], reached
    if len(stops) < 2 or start is None or reached is None:
        return
    # Some feeds write 00:10 for 24:10.
    offsets = [None if time is None else time - start + DAY * (time < start - DAY // 2) for time in times]
    trip.stops, trip.offsets, trip.start = tuple(stops), tuple(offsets), start
