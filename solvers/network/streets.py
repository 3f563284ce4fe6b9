"""The stops, sections and trips of a problem as arrays: all that does not depend on the lines."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from schemas import Problem
from schemas.fields import value_for
from solvers.network.walks import Walks
from solvers.runtime.arrays import Flags, Floats, Ints


def table(values: list[Any], keys: list[str], default: float = 0.0) -> Floats:
    """One-or-by-id fields as a matrix, with a column for each key."""
    if any(isinstance(value, dict) for value in values):
        return np.array([[value_for(value, key, default) for key in keys] for value in values], dtype=float)
    column = np.array([default if value is None else value for value in values], dtype=float)
    return np.repeat(column[:, None], len(keys), axis=1)


@dataclass(frozen=True)
class Trips:
    """Demand between different places, one row for each pair, sorted by origin."""

    origin: Ints
    destination: Ints
    passengers: Floats  # by pair and period


class Streets:
    def __init__(self, problem: Problem) -> None:
        self.stops = problem.stop_ids()
        self.stop_index = {stop: index for index, stop in enumerate(self.stops)}
        self.names = [stop.name or stop.id for stop in problem.stops] or self.stops
        self.places = [*self.stops, *(zone.id for zone in problem.zones)]
        self.place_index = {place: index for index, place in enumerate(self.places)}
        self.walks = Walks(problem, self.place_index)
        self.periods = [period.id for period in problem.all_periods()]
        self.hours = np.array([period.hours for period in problem.all_periods()], dtype=float)

        self.sections = [section for edge in problem.edges for section in edge.sections()]
        self.section_index = {section: index for index, section in enumerate(self.sections)}
        self.edge = np.repeat(np.arange(len(problem.edges)), [2 - edge.one_way for edge in problem.edges])
        self.tail = np.array([self.stop_index[a] for a, _ in self.sections], dtype=np.int64)
        self.head = np.array([self.stop_index[b] for _, b in self.sections], dtype=np.int64)

        self._edges = problem.edges
        self.minutes = self.by_section("minutes")
        self.km = self.by_section("km")
        self.has_km = all(edge.km is not None for edge in problem.edges)
        self.min_frequency = self.by_section("min_frequency")
        self.max_frequency = self.by_section("max_frequency", np.inf)
        self.trips = self._read_trips(problem)

    def by_section(self, field: str, default: float = 0.0) -> Floats:
        return table([getattr(edge, field) for edge in self._edges], [""], default)[self.edge, 0]

    def graph(self, usable: Flags) -> csr_array:
        """Minutes between neighbouring stops, over the usable sections."""
        ends = self.tail[usable].astype(np.int32), self.head[usable].astype(np.int32)
        return csr_array((self.minutes[usable], ends), shape=(len(self.stops), len(self.stops)))

    def doorstep_graph(self, usable: Flags, walk_weight: float = 1.0) -> tuple[csr_array, Ints, Ints, Floats]:
        """The usable sections and then the walks, as a matrix and as tails, heads and minutes.

        A zone is left from a node of its own, numbered after all places, so that no path leads through it.
        """
        walks = self.walks
        tail = np.concatenate([self.tail[usable], self.leaving(walks.tail)])
        head = np.concatenate([self.head[usable], walks.head])
        minutes = np.concatenate([self.minutes[usable], walk_weight * walks.minutes])
        size = 2 * len(self.places) - len(self.stops)
        # The matrix would add up two ways between the same places.
        order = np.argsort(minutes, kind="stable")
        quickest = order[np.unique((tail * size + head)[order], return_index=True)[1]]
        ends = tail[quickest].astype(np.int32), head[quickest].astype(np.int32)
        return csr_array((minutes[quickest], ends), shape=(size, size)), tail, head, minutes

    def leaving(self, places: Ints) -> Ints:
        return places + (places >= len(self.stops)) * (len(self.places) - len(self.stops))

    def section_name(self, section: int) -> str:
        return 'the section from "{}" to "{}"'.format(*self.sections[section])

    def _read_trips(self, problem: Problem) -> Trips:
        index, size = self.place_index, len(self.places)
        keys = np.array([index[row.from_] * size + index[row.to] for row in problem.demand], dtype=np.int64)
        pairs, pair_of_row = np.unique(keys, return_inverse=True)
        passengers = np.zeros((len(pairs), len(self.periods)))
        np.add.at(passengers, pair_of_row, table([row.passengers for row in problem.demand], self.periods))
        origin, destination = np.divmod(pairs, size)
        real = (origin != destination) & passengers.any(axis=1)
        return Trips(origin[real], destination[real], passengers[real])
