"""How many vehicles a running line may have, and the frequency that they give."""

import numpy as np

from schemas import Problem
from schemas.fields import MOST_VEHICLES
from solvers.network.streets import table
from solvers.runtime.arrays import Floats, Ints, at_most, round_up


class Levels:
    """All arrays are by line and period."""

    def __init__(self, problem: Problem, periods: list[str], cycle: Floats) -> None:
        rules = problem.requirements
        self.rate = 60 / cycle  # departures an hour that one vehicle makes
        self.one_type = rules.one_type_per_line or rules.headways is not None
        self.min_vehicles = table([line.min_vehicles for line in problem.lines], periods).astype(np.int64)
        self.max_vehicles = table([line.max_vehicles for line in problem.lines], periods, MOST_VEHICLES)
        self.max_vehicles = self.max_vehicles.astype(np.int64)
        longest = rules.max_headway_minutes or np.inf
        self.fewest = np.maximum(_vehicles_for(cycle, longest), self.min_vehicles)  # when it runs

        # With clock-face headways: longest first, so vehicles rise along the last axis.
        self.headways = np.array(sorted(set(rules.headways or []), reverse=True), dtype=float)
        self.headway_vehicles = _vehicles_for(cycle[:, :, None], self.headways)
        needs = self.headway_vehicles
        self.headway_allowed = (
            at_most(self.headways, longest)
            & (needs >= self.min_vehicles[:, :, None])
            & (needs <= self.max_vehicles[:, :, None])
        )
        # Where two headways take the same vehicles, the shorter one runs.
        self.headway_allowed[:, :, :-1] &= needs[:, :, :-1] < needs[:, :, 1:]

    def frequency(self, vehicles: Ints) -> Floats:
        """Departures an hour. With clock-face headways, the shortest that the vehicles can hold."""
        if not len(self.headways):
            return vehicles * self.rate
        return np.where(self.headway_vehicles <= vehicles[:, :, None], 60 / self.headways, 0.0).max(axis=2)

    def enough_for(self, departures: Floats) -> Floats:
        """Vehicles for each line's frequency; with clock-face headways, enough for any."""
        return np.maximum(
            round_up(departures[:, None] / self.rate), self.headway_vehicles.max(axis=2, initial=0)
        )


def _vehicles_for(cycle: Floats, headway: float | Floats) -> Ints:
    return np.clip(round_up(cycle / headway), 1, 10 * MOST_VEHICLES).astype(np.int64)
