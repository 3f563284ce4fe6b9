"""Passengers who pick their own way: loads follow from the plan, and each line needs room for its own."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from schemas import Notice
from schemas.errors import pointer
from solvers.passengers.assignment import Assignment, assign
from solvers.passengers.loading import Loading, unserved_trips
from solvers.runtime.arrays import Flags, Floats


class ChosenRoutes(Loading):
    @cached_property
    def assignments(self) -> list[Assignment]:
        """By period."""
        return [assign(self.network, period, own) for period, own in enumerate(self.frequency.T)]

    @cached_property
    def pass_loads(self) -> Floats:
        return np.column_stack([assignment.loads for assignment in self.assignments])

    @cached_property
    def trip_minutes(self) -> Floats:
        """By trip and period; infinite where it has no way."""
        return np.column_stack([assignment.minutes for assignment in self.assignments])

    @cached_property
    def carried(self) -> Floats:
        """By trip and period: the passengers of all its hours, where they have a way."""
        return self.network.streets.trips.passengers * self.network.hours * np.isfinite(self.trip_minutes)

    @cached_property
    def travel_minutes(self) -> float:
        """Of the average trip that has a way."""
        riding = self.carried > 0
        return (
            float(self.carried[riding] @ self.trip_minutes[riding] / self.carried.sum())
            if riding.any()
            else np.inf
        )

    @cached_property
    def heaviest(self) -> Floats:
        """By line and period."""
        first = self.network.first_pass[:-1]
        return np.maximum.reduceat(self.pass_loads, first) if len(first) else np.zeros_like(self.places)

    @cached_property
    def reserves(self) -> Floats:
        return np.divide(
            self.places, self.heaviest, out=np.full_like(self.places, np.inf), where=self.heaviest > 0
        )

    @property
    def systems(self) -> dict[str, Flags]:
        return self.network.system_lines

    @cached_property
    def section_loads(self) -> Floats:
        loads = np.zeros_like(self.supply)
        np.add.at(loads, self.network.leg_sections, self.pass_loads)
        return loads

    @cached_property
    def section_reserves(self) -> Floats:
        """That of the line which is fullest there."""
        network, reserves = self.network, np.full_like(self.supply, np.inf)
        passes, periods = np.nonzero(self.pass_loads)
        own = self.places[network.line_of_pass[passes], periods] / self.pass_loads[passes, periods]
        np.minimum.at(reserves, (network.leg_sections[passes], periods), own)
        return reserves

    def name(self, spot: int) -> str:
        return f'line "{self.network.lines[spot].id}"'

    def pointer(self, spot: int) -> str:
        return pointer("lines", spot)

    def unserved(self) -> Iterator[Notice]:
        return unserved_trips(self.network, self.trip_minutes)
