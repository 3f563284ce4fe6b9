"""The sums that a plan can minimise or be limited in: vehicles, costs, lines, emissions.

All have one form, so the evaluator, the MILP and the search each handle that form once.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solvers.network.candidates import Network
from solvers.network.streets import table
from solvers.plans.outcome import Outcome
from solvers.runtime.arrays import Floats, at_most


@dataclass(frozen=True, eq=False)
class Measure:
    network: Network
    per_vehicle_hour: float = 0.0
    per_cycle: Floats | float = 0.0  # by line and type
    per_line: Floats | float = 0.0  # chosen
    per_vehicle: Floats | float = 0.0  # used, by type
    per_build_cost: float = 0.0
    constant: float = 0.0

    def value(self, plan: Outcome) -> float:
        network = self.network
        total = self.constant + (plan.chosen * self.per_line).sum() + (plan.used * self.per_vehicle).sum()
        total += self.per_vehicle_hour * (plan.in_service.sum(axis=1) @ network.hours)
        if np.any(self.per_cycle):
            total += (network.hours @ plan.departures * self.per_cycle).sum()
        if self.per_build_cost:
            total += self.per_build_cost * network.building.cost[plan.built].sum()
        return float(total)

    @property
    def counts_vehicles(self) -> bool:
        """Whether it is only a multiple of the vehicles, used or in service."""
        others = np.any(self.per_cycle) or np.any(self.per_line) or self.per_build_cost
        return not others and np.min(self.per_vehicle) == np.max(self.per_vehicle)

    @cached_property
    def step(self) -> float:
        """Two plans' values differ by a multiple of this; 0 if there is no such number."""
        if np.any(self.per_cycle):
            return 0.0
        hours, works = self.network.hours, self.network.building.cost
        parts = [self.per_line, self.per_vehicle, self.per_vehicle_hour * hours, self.per_build_cost * works]
        thousandths = 1000 * np.unique(np.abs(np.concatenate([np.ravel(part) for part in parts])))
        if not np.allclose(thousandths, thousandths.round(), rtol=1e-13, atol=0):
            return 0.0
        return math.gcd(*(round(value) for value in thousandths.tolist())) / 1000


@dataclass(frozen=True)
class Cap:
    measure: Measure
    limit: float

    def holds(self, plan: Outcome) -> bool:
        return bool(at_most(self.measure.value(plan), self.limit))


def _by_type(network: Network, field: str) -> Floats:
    return np.array([getattr(vehicle, field) or 0.0 for vehicle in network.problem.fleet], dtype=float)


def _by_distance(network: Network, field: str) -> Floats:
    return np.outer(network.passes @ network.streets.km, _by_type(network, field))


def vehicles(network: Network) -> Measure:
    return Measure(network, per_vehicle=1.0)


def vehicle_hours(network: Network) -> Measure:
    return Measure(network, per_vehicle_hour=1.0)


def lines(network: Network) -> Measure:
    return Measure(network, per_line=1.0)


def fleet_cost(network: Network) -> Measure:
    return Measure(network, per_vehicle=_by_type(network, "vehicle_cost"))


def operating_cost(network: Network) -> Measure:
    per_pass = table([edge.cost for edge in network.problem.edges], network.types)[network.streets.edge]
    return Measure(
        network,
        per_cycle=network.passes @ per_pass + _by_distance(network, "cost_per_km"),
        per_line=np.array([line.fixed_cost or 0.0 for line in network.lines], dtype=float),
    )


def build_cost(network: Network) -> Measure:
    return Measure(network, per_build_cost=1.0)


def emissions(network: Network) -> Measure:
    return Measure(network, per_cycle=_by_distance(network, "emissions_per_km"))


def total_cost(network: Network) -> Measure:
    operating, price = operating_cost(network), network.problem.emission_price or 0.0
    return Measure(
        network,
        per_cycle=operating.per_cycle + price * emissions(network).per_cycle,
        per_line=operating.per_line,
        per_vehicle=fleet_cost(network).per_vehicle,
        per_build_cost=1.0,
    )


def route_changes(network: Network) -> Measure:
    """Lines added to today's plan or dropped from it."""
    assert network.today is not None
    today = network.today.any(axis=(1, 2))
    return Measure(network, per_line=np.where(today, -1.0, 1.0), constant=float(today.sum()))


OBJECTIVES = {
    "min_vehicles": vehicles,
    "min_operating_cost": operating_cost,
    "min_fleet_cost": fleet_cost,
    "min_total_cost": total_cost,
}
