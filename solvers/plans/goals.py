"""One optimisation: a goal, and what earlier goals have secured."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solvers.network.candidates import Network
from solvers.plans import measures
from solvers.plans.measures import Cap, Measure
from solvers.plans.outcome import Outcome
from solvers.runtime.arrays import Floats, at_most

# Stands in for the infinite reserve of lines that no one rides, so that goals can be compared.
EMPTY_RESERVE = 1e200


@dataclass(frozen=True)
class Reserve:
    """Raise the reserve of the system in this place from the bottom. Place 0 is the plan's reserve."""

    place: int = 0

    def value(self, plan: Outcome) -> float:
        return min(sorted(plan.system_reserves)[self.place] if self.place else plan.reserve, EMPTY_RESERVE)


@dataclass(frozen=True)
class Travel:
    """Minimise the minutes of the average trip, with route choice."""

    def value(self, plan: Outcome) -> float:
        assert plan.routes is not None
        return plan.routes.travel_minutes


@dataclass(frozen=True)
class Custom:
    """Minimise something that only the MILP can. It must not be negative."""

    value: Callable[[Outcome], float]
    expression: Callable[[Any], Any]  # from a PlanModel to a linear expression
    # Vehicles by line and period that the goal can profit from, beyond what the requirements ask.
    wanted_vehicles: Floats | float = 0.0


Goal = Measure | Reserve | Travel | Custom


@dataclass(frozen=True)
class Task:
    network: Network
    goal: Goal
    caps: tuple[Cap, ...] = ()
    reserves: tuple[float, ...] = ()  # the least for the lowest system, the next lowest, and so on
    travel_minutes: float = np.inf  # the most

    @property
    def sign(self) -> int:
        """Times a value, it gives a number to minimise."""
        return -1 if isinstance(self.goal, Reserve) else 1

    @property
    def least_reserve(self) -> float:
        return max([self.network.problem.least_reserve(), *self.reserves[:1]])

    def holds(self, plan: Outcome) -> bool:
        """Whether the plan keeps what earlier goals have secured."""
        if np.isfinite(self.travel_minutes) and not at_most(Travel().value(plan), self.travel_minutes):
            return False
        reserves = (Reserve(place).value(plan) for place in range(len(self.reserves)))
        return all(map(at_most, self.reserves, reserves)) and all(cap.holds(plan) for cap in self.caps)

    def then(self, goal: Goal, plan: Outcome) -> "Task":
        """The next goal, holding what `plan` reached for this one."""
        value = self.goal.value(plan)
        if isinstance(self.goal, Reserve):
            return replace(self, goal=goal, reserves=(*self.reserves, value))
        if isinstance(self.goal, Travel):
            return replace(self, goal=goal, travel_minutes=value)
        assert isinstance(self.goal, Measure)
        return replace(self, goal=goal, caps=(*self.caps, Cap(self.goal, value)))

    def on(self, network: Network) -> "Task":
        """For a network that may have further lines after this one's."""
        if len(network.lines) == len(self.network.lines):
            return self
        goal = self.goal.extended(network) if isinstance(self.goal, Measure) else self.goal
        caps = tuple(Cap(cap.measure.extended(network), cap.limit) for cap in self.caps)
        return replace(self, network=network, goal=goal, caps=caps)

    def places_needed(self, reserve: float | Floats) -> Floats:
        """By corridor and period, for a reserve (one, or one for each section) and for some service."""
        network = self.network
        needed = network.crowding.supply_needed(np.maximum(reserve, self.least_reserve))
        slowest = network.levels.rate.min(initial=60 / network.levels.headways.max(initial=1e-9))
        some_service = network.crowding.loaded * (0.5 * slowest * network.capacity.min())
        corridors = network.corridors
        return np.maximum(corridors.largest(np.maximum(needed, some_service)), corridors.least_places)


def objective_of(network: Network) -> Measure | Reserve | Travel:
    objective = network.problem.objective
    if objective == "min_travel_minutes":
        return Travel()
    return Reserve() if objective == "max_reserve" else measures.OBJECTIVES[objective](network)
