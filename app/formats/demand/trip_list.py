"""Trips between places as a file names them, held compactly: a model's matrix has millions of cells."""

from array import array
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from app.formats.errors import FormatError
from app.formats.readers.demand import Entry
from app.formats.readers.draft import ALL_DAY

MOST_PEOPLE = 10**9
"""In one cell. More is a code for no value, or damage."""


@dataclass
class TripList:
    name: str
    place: Callable[[int], str]
    """Of a row, for messages."""
    labels: list[str]
    periods: list[str]
    rows: np.ndarray
    origins: np.ndarray
    destinations: np.ndarray
    period: np.ndarray
    trips: np.ndarray
    per_hour: bool = False
    """The file says what time its trips cover."""
    seems_daily: bool = False

    def __post_init__(self) -> None:
        if (wrong := np.flatnonzero(~((self.trips >= 0) & (self.trips <= MOST_PEOPLE)))).size:
            place, value = self.place(int(self.rows[wrong[0]])), self.trips[wrong[0]]
            raise FormatError(f"{place}: trips must be from 0 to {MOST_PEOPLE:,}, not {value:g}.")
        if not self.trips.any():
            raise FormatError(f"{self.name}: it holds no trips.")

    @staticmethod
    def of_entries(name: str, place: Callable[[int], str], entries: Iterable[Entry]) -> "TripList":
        labels: dict[str, int] = {}
        periods: dict[str, int] = {}
        numbers, values = array("q"), array("d")
        for row, origin, destination, trips, period in entries:
            a, b = labels.setdefault(origin, len(labels)), labels.setdefault(destination, len(labels))
            numbers.extend((row, a, b, periods.setdefault(period, len(periods))))
            values.append(trips)
        rows, origins, destinations, when = np.array(numbers).reshape(-1, 4).T
        return TripList(
            name, place, list(labels), list(periods), rows, origins, destinations, when, np.array(values)
        )

    @staticmethod
    def of_matrix(name: str, sides: list[str], tops: list[str], matrix: np.ndarray) -> "TripList":
        labels = {label: number for number, label in enumerate(dict.fromkeys([*sides, *tops]))}
        rows, columns = np.nonzero(matrix)
        side, top = (np.array([labels[label] for label in axis], dtype=int) for axis in (sides, tops))
        return TripList(
            name,
            lambda row: f"{name}, the row of zone {sides[row]}",
            list(labels),
            [ALL_DAY],
            rows,
            side[rows],
            top[columns],
            np.zeros(len(rows), dtype=int),
            matrix[rows, columns].astype(float),
        )

    def by_label(self) -> np.ndarray:
        """The trips that begin or end at each."""
        size = len(self.labels)
        return np.bincount(self.origins, self.trips, size) + np.bincount(self.destinations, self.trips, size)

    def entries(self) -> Iterator[Entry]:
        columns = (self.rows, self.origins, self.destinations, self.trips, self.period)
        for row, a, b, trips, period in zip(*(column.tolist() for column in columns), strict=True):
            yield row, self.labels[a], self.labels[b], trips, self.periods[period]
