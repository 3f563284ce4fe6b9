"""Which services run on which day."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from datetime import date

import numpy as np

from app.formats.errors import FormatError, quoted
from app.formats.gtfs_terms import WEEKDAYS
from app.formats.readers.gtfs.feed import Feed

# Feeds write "for ever" as the year 9999, so the search for a day keeps near most trips' start.
DAYS_SEARCHED = 366
# Holidays have fewer trips, and so do later months, whose timetables are not all in the feed yet.
BUSY_SHARE = 0.95


def _weekday(day: int) -> int:
    return (day - 1) % 7


class Calendar:
    """Days are ordinals, as from date.toordinal."""

    def __init__(self, feed: Feed) -> None:
        self.feed = feed
        self.services: set[str] = set()
        self.weekly: list[tuple[str, int, int, list[bool]]] = []
        self.exceptions: dict[int, dict[str, bool]] = defaultdict(dict)
        feed.read_each("calendar", ("service_id", "start_date", "end_date", *WEEKDAYS), self._add_weeks)
        feed.read_each("calendar_dates", ("service_id", "date", "exception_type"), self._add_exception)

    def _add_weeks(self, row: int, cells: list[str]) -> None:
        first, last = (self._day("calendar", row, text) for text in cells[1:3])
        days = [self.feed.whole_number("calendar", row, "a weekday", text or "0") == 1 for text in cells[3:]]
        self.services.add(cells[0])
        if any(days):
            self.weekly.append((cells[0], first, last, days))

    def _add_exception(self, row: int, cells: list[str]) -> None:
        service, day, kind = cells
        added = self.feed.whole_number("calendar_dates", row, "exception_type", kind) == 1
        self.exceptions[self._day("calendar_dates", row, day)][service] = added
        self.services.add(service)

    def _day(self, table: str, row: int, text: str) -> int:
        try:
            return date.fromisoformat(text).toordinal()
        except ValueError:
            raise self.feed.fault(table, row, f"{quoted(text)} is not a date as YYYYMMDD.") from None

    def services_on(self, day: int) -> set[str]:
        runs = {
            id: True for id, first, last, days in self.weekly if first <= day <= last and days[_weekday(day)]
        }
        return {id for id, running in (runs | self.exceptions.get(day, {})).items() if running}

    def typical_day(self, trips: Mapping[str, int], preferred: int = 0) -> int:
        """Of the busy days in midweek, the `preferred`, or the first with the most usual number of trips."""
        counts = self._trips_by_day(trips)
        if not counts:
            raise FormatError(f"{self.feed.name}: calendar.txt and calendar_dates.txt give no trip a day.")
        for weekdays in (range(1, 4), range(5), range(7)):
            if days := {day: count for day, count in counts.items() if _weekday(day) in weekdays}:
                break
        # A high quantile, since one festival day must not make every ordinary day look quiet.
        busy = BUSY_SHARE * np.quantile(list(days.values()), 0.9, method="lower")
        if days.get(preferred, 0) >= busy:
            return preferred
        usual = Counter(count for count in days.values() if count >= busy).most_common(1)[0][0]
        return min(day for day, count in days.items() if count == usual)

    def _trips_by_day(self, trips: Mapping[str, int]) -> dict[int, int]:
        weekly = [entry for entry in self.weekly if trips.get(entry[0])]
        marks = [
            (first, trips[id] * min(last - first + 1, 60)) for id, first, last, _ in weekly if last >= first
        ]
        marks += [
            (day, sum(trips.get(service, 0) for service, added in changes.items() if added))
            for day, changes in self.exceptions.items()
        ]
        if not any(weight for _, weight in marks):
            return {}
        starts, weights = zip(*marks, strict=True)
        middle = int(np.quantile(starts, 0.5, weights=weights, method="inverted_cdf"))
        days = np.arange(
            max(1, middle - DAYS_SEARCHED), min(middle + DAYS_SEARCHED, date.max.toordinal() + 1)
        )
        runs: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(len(days), dtype=bool))
        for service, first, last, weekdays in weekly:
            runs[service] |= (first <= days) & (days <= last) & np.array(weekdays)[(days - 1) % 7]
        for day, changes in self.exceptions.items():
            for service, added in changes.items():
                if days[0] <= day <= days[-1] and trips.get(service):
                    runs[service][day - days[0]] = added
        counts = sum((trips[service] * running for service, running in runs.items()), np.zeros_like(days))
        return {int(day): int(count) for day, count in zip(days, counts, strict=True) if count}
