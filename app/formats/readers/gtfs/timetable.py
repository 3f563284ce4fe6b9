"""A feed on one day: the trips that run, with their stops and times."""

from collections import Counter, defaultdict
from datetime import date
from typing import NamedTuple

from app.formats.errors import FormatError, quoted, some_of
from app.formats.readers.draft import Section
from app.formats.readers.gtfs.calendar import Calendar
from app.formats.readers.gtfs.feed import MOST_STRAY_SHARE, Feed
from app.formats.readers.gtfs.frequencies import add_bands, extend_exact_bands, without_duplicates
from app.formats.readers.gtfs.stations import MERGE_METRES, Stations
from app.formats.readers.gtfs.trips import DAY, Clock, Trip, read_routes, read_trips, trips_by_service
from app.formats.readers.gtfs.windows import HOUR, Windows, declared_windows

_REQUIRED = ("trip_id", "stop_id", "stop_sequence")
_OPTIONAL = ("arrival_time", "departure_time", "pickup_type", "drop_off_type", "edge_minutes", "edge_km")
_NEVER = ("1", "1.0")


class Call(NamedTuple):
    order: int
    platform: str
    arrival: int | None
    departure: int | None
    boards: bool
    alights: bool
    edge: tuple[str, str] | None
    """In privol's own feeds: the minutes and kilometres of the edge that leads here."""


class Timetable:
    def __init__(self, feed: Feed) -> None:
        self.feed = feed
        self.routes = read_routes(feed)
        self.listed = read_trips(feed, self.routes)
        add_bands(feed, self.listed)
        self.declared = declared_windows(self.listed.values())
        metres = feed.draft.use("merge_metres")
        self.stations = Stations(feed, (0 if self.declared else MERGE_METRES) if metres is None else metres)
        self.day = date.min
        self.trips: list[Trip] = []
        self.left_out: Counter[str] = Counter()
        """Trips, by the reason."""
        self.passed: dict[Section, list[str]] = {}
        """The stations between two calls at which no one may get on or off."""
        self.declared_minutes: dict[Section, float] = {}
        self.declared_km: dict[Section, float] = {}
        self.call_counts: dict[Trip, int] = {}

    def choose_day(self, windows: Windows, preferred: date | None) -> None:
        """Marks its trips. Windows at night also catch trips of the day before, and of the next."""
        feed = self.feed
        calendar, counts = Calendar(feed), trips_by_service(self.listed)
        feed.report_orphans("trips", counts.keys() - calendar.services, "services", "the calendar")
        chosen = feed.draft.use("date")
        day = (
            chosen.toordinal()
            if chosen
            else calendar.typical_day(counts, (preferred or date.min).toordinal())
        )
        shifts = [0]
        shifts += [-1] * any(start < 12 * HOUR for start, _ in windows.values())
        shifts += [1] * any(end > DAY for _, end in windows.values())
        services = {shift: calendar.services_on(day + shift) for shift in shifts}
        for trip in self.listed.values():
            trip.shifts = [shift * DAY for shift in shifts if trip.service in services[shift]]
        self.trips = [trip for trip in self.listed.values() if trip.shifts]
        if not self.trips:
            typical = date.fromordinal(calendar.typical_day(counts))
            raise FormatError(f"{feed.name}: nothing runs on {chosen}. A typical weekday in it is {typical}.")
        self.day = date.fromordinal(day)
        self.left_out["run on other days"] = len(self.listed) - len(self.trips)

    def add_stop_times(self) -> None:
        """Afterwards `trips` are those that carry passengers, each once."""
        calls = self._read_calls()
        empty, unusable = [], []
        for trip in self.trips:
            own = sorted(calls.pop(trip.id, []), key=lambda call: call.order)
            self.call_counts[trip] = len(own)
            boarding = next((index for index, call in enumerate(own) if call.boards), len(own))
            if len(own) > 1 and not any(call.alights for call in own[boarding + 1 :]):
                empty.append(trip.id)
            elif not self._follow(trip, own):
                unusable.append(trip.id)
        if empty:
            message = f"Trips on which no one may travel ({len(empty)}) are no service: {some_of(empty)}."
            self.feed.warn("trips_left_out", message)
        if unusable:
            message = f"Trips without two stops, a start and a later end were left out: {some_of(unusable)}."
            many = len(unusable) > max(1, MOST_STRAY_SHARE * len(self.trips))
            self.feed.warn("trips_left_out", message, doubt=many)
        timed = [trip for trip in self.trips if trip.stops]
        if not timed:
            raise FormatError(
                f"{self.feed.files['stop_times'].name}: no trip of {self.day} has stops, times and boarding."
            )
        self.trips = without_duplicates(self.feed, timed)
        extend_exact_bands(self.trips)
        self.left_out["carry no passengers"] = len(empty)
        self.left_out["lack stops or times"] = len(unusable)
        self.left_out["repeat others"] = len(timed) - len(self.trips)

    def _read_calls(self) -> dict[str, list[Call]]:
        feed, clock = self.feed, Clock()
        calls: dict[str, list[Call]] = defaultdict(list)
        strays, untimed = [], []
        orphans = set()
        for row, cells in feed.rows("stop_times", _REQUIRED, _OPTIONAL):
            trip, stop, sequence, arrival, departure, pickup, drop_off, minutes, km = cells
            if trip not in self.listed:
                orphans.add(trip)
                continue
            if not (self.listed[trip].shifts and stop):
                continue
            try:
                if stop not in self.stations.station_of:
                    raise feed.fault("stop_times", row, f"there is no stop {quoted(stop)} in stops.txt.")
                order = feed.whole_number("stop_times", row, "stop_sequence", sequence)
            except FormatError as stray:
                strays.append(stray)
                continue
            try:
                times = clock[arrival or departure], clock[departure or arrival]
            except ValueError as error:
                untimed.append(feed.fault("stop_times", row, str(error)))
                times = None, None
            edge = (minutes, km) if minutes else None
            calls[trip].append(Call(order, stop, *times, pickup not in _NEVER, drop_off not in _NEVER, edge))
        count = sum(map(len, calls.values()))
        feed.excuse(strays, count)
        feed.excuse(untimed, count, "are timed by their neighbours")
        feed.report_orphans("stop_times", orphans, "trips", "trips.txt")
        return calls

    def _follow(self, trip: Trip, calls: list[Call]) -> bool:
        stops: list[str] = []
        platforms: list[str] = []
        times: list[int | None] = []
        passed: list[str] = []
        reached = None
        for call in calls:
            stop = self.stations.station_of[call.platform]
            if not (call.boards or call.alights):
                passed.append(stop)
                continue
            if stops and stop == stops[-1]:  # Two platforms of one station.
                times[-1] = times[-1] if call.departure is None else call.departure
                reached = call.arrival if reached is None else reached
            else:
                if stops and (passed or call.edge):
                    self._note_section((stops[-1], stop), passed, call)
                stops.append(stop)
                platforms.append(call.platform)
                times.append(call.departure)
                reached = call.arrival
            passed = []
        if len(stops) < 2 or (start := times[0]) is None or reached is None:
            return False
        times[-1] = reached
        # Some feeds write 00:10 for 24:10.
        offsets = [None if time is None else time - start + DAY * (time < start - DAY // 2) for time in times]
        if (seconds := offsets[-1] or 0) < 0:
            return False
        trip.stops, trip.platforms, trip.offsets = tuple(stops), tuple(platforms), tuple(offsets)
        trip.start, trip.seconds = start, seconds
        return True

    def _note_section(self, section: Section, passed: list[str], call: Call) -> None:
        if between := [stop for stop in dict.fromkeys(passed) if stop not in section]:
            self.passed[section] = between
        for text, declared in zip(call.edge or (), (self.declared_minutes, self.declared_km), strict=False):
            try:
                if self.declared and 0 <= (value := float(text)) < 1e6:
                    declared[section] = value
            except ValueError:
                continue
