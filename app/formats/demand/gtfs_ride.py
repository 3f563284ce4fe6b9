"""GTFS-ride: a feed's counts by trip, its riders' own trips, or its totals by stop."""

import datetime
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from app.formats.demand.counts import Counts, StopMatcher
from app.formats.demand.trip_list import MOST_PEOPLE, TripList
from app.formats.errors import FormatError, quoted
from app.formats.readers.draft import ALL_DAY, Draft
from app.formats.readers.gtfs.feed import Feed
from app.formats.readers.tables.rates import per_hour
from app.formats.sources import Source

TABLES = ("board_alight", "rider_trip", "ridership")
"""The best evidence first. Riders' trips are often a survey's sample."""
DAY = 24 * 3600
_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_TIME = re.compile(r"([0-9]{1,2}):([0-5][0-9])(?::([0-5][0-9]))?")


class Row(NamedTuple):
    number: int
    trip: str
    date: str
    seconds: int | None
    stops: tuple[str, ...]
    on: float = 1
    off: float = 0


class Ride:
    def __init__(self, files: dict[str, Source], table: str, draft: Draft) -> None:
        """`files` are the feed's, with GTFS-ride's among them."""
        self.feed, self.table, self.draft = Feed(files, draft), table, draft
        self.name = files[table].name
        self.windows = {
            period["id"]: (self._seconds(0, period["start"]) or 0, period["hours"])
            for period in draft.periods
        }
        self.rows_seen = 0
        self.is_timed = True

    def read(self, stops: StopMatcher) -> Counts | TripList:
        if self.table == "rider_trip":
            rows = self._in_periods(list(self._riders()))
            entries = ((row.number, row.stops[0], row.stops[1], share, period) for row, period, share in rows)
            listed = TripList.of_entries(self.name, lambda row: self.feed.place(self.table, row), entries)
            listed.per_hour = self.is_timed
            return listed
        counts = Counts(self.name)
        for row, period, share in (
            self._in_periods(list(self._calls())) if self.table == TABLES[0] else self._totals()
        ):
            route, direction, _ = self.draft.day_trips.get(row.trip, ("", "", 0))
            if stop := stops.find(row.stops[0]):
                counts.add((period, route, direction), stop, row.on * share, row.off * share)
            else:
                counts.add_unknown(row.stops[0], self.feed.place(self.table, row.number), row.on * share)
        counts.per_hour = self.is_timed
        return counts

    def _rows(self, required: tuple[str, ...], optional: tuple[str, ...]) -> Iterator[tuple[int, list[str]]]:
        for found in self.feed.rows(self.table, required, optional):
            self.rows_seen += 1
            self.feed.files[self.table].budget.count_cells(self.name, 3 * self.rows_seen)
            yield found

    def _calls(self) -> Iterator[Row]:
        optional = (
            "alightings",
            "record_use",
            "service_date",
            "service_departure_time",
            "service_arrival_time",
        )
        for number, cells in self._rows(("trip_id", "stop_id", "boardings"), optional):
            trip, stop, on, off, use, date, departure, arrival = cells
            if use != "1" and (on or off):  # 1 marks a cancellation, which has no counts.
                seconds = self._seconds(number, departure or arrival)
                yield Row(
                    number, trip, date, seconds, (stop,), self._count(number, on), self._count(number, off)
                )

    def _riders(self) -> Iterator[Row]:
        ends = ("boarding_stop_id", "alighting_stop_id")
        for number, (a, b, trip, date, time) in self._rows(
            ends, ("trip_id", "service_date", "boarding_time")
        ):
            if a and b:
                yield Row(number, trip, date, self._seconds(number, time), (a, b))

    def _in_periods(self, rows: list[Row]) -> list[tuple[Row, str, float]]:
        """Each row's share of an hour on the day read: its trip's mean over the dates with counts."""
        trips, weekend = self.draft.day_trips, _is_weekend(self.draft.options.date)
        alike = [
            row
            for row in rows
            if (not row.trip or row.trip in trips)
            and (not row.date or _is_weekend(self._date(row.number, row.date)) == weekend)
        ]
        timed = [
            (row, period)
            for row in alike
            if (seconds := trips[row.trip][2] if row.seconds is None and row.trip else row.seconds)
            is not None
            for period, (start, hours) in self.windows.items()
            if (seconds - start) % DAY < hours * 3600
        ]
        self.is_timed = bool(timed)
        if rows and not timed:
            message = f"{self.name}: none of its rows lies in the periods of that day, so all were taken."
            self.draft.warn("counts_out_of_time", f"{message} Set date and periods.", "/periods", doubt=True)
            alike, timed = rows, [(row, ALL_DAY) for row in rows]
        dates = defaultdict(set)
        # Every rider is a row, so a date without any on a trip is a count too.
        by_trip = self.table == "board_alight"
        for row in alike:
            dates[row.trip * by_trip].add(row.date)
        if by_trip and self.is_timed:
            self._warn_of_uncounted({row.trip for row in alike})
        self._report(len(timed), sum(row.on for row in rows) - sum(row.on for row, _ in timed))
        return [
            (row, period, 1 / len(dates[row.trip * by_trip]) / self._hours(period)) for row, period in timed
        ]

    def _hours(self, period: str) -> float:
        """demand_scale stands for the whole step to an hour."""
        return self.windows[period][1] if self.is_timed and self.draft.options.demand_scale is None else 1

    def _warn_of_uncounted(self, counted: set[str]) -> None:
        routes = {self.draft.day_trips[trip][0] for trip in counted if trip}
        run = Counter(
            trip in counted
            for trip, (route, _, seconds) in self.draft.day_trips.items()
            if route in routes
            and any((seconds - a) % DAY < hours * 3600 for a, hours in self.windows.values())
        )
        if run[False] and run[True]:
            message = (
                f"{self.name} counts {run[True]:,} of the {run.total():,} trips that its routes make in the "
                f"periods, so the demand is too low, by about {run.total() / run[True]:.2g} times."
            )
            self.draft.warn(
                "trips_not_counted", message, "/demand", doubt=run[False] > run[True] / 4, caveat=True
            )

    def _totals(self) -> list[tuple[Row, str, float]]:
        """Each row is a sum over its dates and hours. Rows for one stop and hours are averaged by day."""
        dates = ("ridership_start_date", "ridership_end_date")
        optional = ("total_alightings", "route_id", "ridership_start_time", "ridership_end_time", *_DAYS)
        found = []
        days: dict[tuple[str, ...], dict[tuple[str, ...], int]] = defaultdict(dict)
        for number, cells in self._rows(("stop_id", "total_boardings", *dates), optional):
            stop, on, first, last, off, route, start, end, *flags = cells
            if stop:
                span = self._date(number, first), self._date(number, last) + datetime.timedelta(1)
                mask = [flag == "1" for flag in flags] if "1" in flags else [True] * 7
                key = stop, route, start, end
                days[key][first, last, *flags] = max(1, int(np.busday_count(*span, weekmask=mask)))
                row = Row(number, "", "", None, (stop,), self._count(number, on), self._count(number, off))
                found.append((row, key, self._seconds(number, start), self._seconds(number, end)))
        shares = []
        for row, key, start_s, end_s in found:
            for period, share in self._shares(start_s, end_s):
                shares.append((row, period, share / sum(days[key].values())))
        used = {row.number for row, _, _ in shares}
        self._report(len(used), sum(row.on for row, *_ in found if row.number not in used))
        return shares

    def _shares(self, start: int | None, end: int | None) -> Iterator[tuple[str, float]]:
        """Of a count over these hours, in an hour of each period."""
        for period, (begins, hours) in self.windows.items():
            if start is None or end is None or not 0 < end - start < DAY - 3600:
                yield period, per_hour("per_day", 1, self.name, self.draft)
            elif (shared := min(end, begins + hours * 3600) - max(start, begins)) > 0:
                yield period, shared / (end - start) / self._hours(period)

    def _report(self, used: int, boardings_left: float) -> None:
        self.draft.report(self.name, "gtfs_ride", rows_used=used, rows_dropped=self.rows_seen - used)
        if not used:
            raise FormatError(f"{self.name}: it has no counts at stops for the periods.")
        if left := self.rows_seen - used:
            message = (
                f"{self.name}: rows for other days or hours, or with no stop or count ({left:,}), "
                f"were left out, with {boardings_left:,.0f} boardings at stops."
            )
            self.draft.warn("rows_left_out", message, "/demand")

    def _count(self, row: int, text: str) -> float:
        try:
            if 0 <= (value := float(text or 0)) <= MOST_PEOPLE:
                return value
        except ValueError:
            pass
        raise self.feed.fault(
            self.table, row, f"a count must be a number and not negative, unlike {quoted(text)}."
        )

    def _seconds(self, row: int, text: str) -> int | None:
        if text and not (time := _TIME.fullmatch(text)):
            raise self.feed.fault(self.table, row, f"{quoted(text)} is not a time, such as 7:05:00.")
        return 3600 * int(time[1]) + 60 * int(time[2]) + int(time[3] or 0) if text and time else None

    def _date(self, row: int, text: str) -> datetime.date:
        try:
            return min(datetime.date.fromisoformat(text), datetime.date(9999, 1, 1))
        except ValueError:
            raise self.feed.fault(
                self.table, row, f"{quoted(text)} is not a date, such as 20260210."
            ) from None


def _is_weekend(date: datetime.date | None) -> bool:
    return date is not None and date.weekday() >= 5
