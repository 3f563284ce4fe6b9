"""The sums that a plan can minimise or be limited in: vehicles, costs, lines, emissions.

All have one form, so the evaluator, the MILP and the search each handle that form once.
"""

import math
from dataclasses import dataclass, replace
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
    # What prices a line that is yet to be designed.
    per_pass: Floats | float = 0.0  # by section and type
    per_new_line: float = 0.0

    def extended(self, network: Network) -> "Measure":
        """For a network that has further lines after this one's."""
        (given, _, types), sections = self.network.shape, len(network.streets.sections)
        new_cycles = network.passes[given:] @ np.broadcast_to(self.per_pass, (sections, types))
        return replace(
            self,
            network=network,
            per_cycle=np.concatenate([np.broadcast_to(self.per_cycle, (given, types)), new_cycles]),
            per_line=np.append(np.broadcast_to(self.per_line, given), [self.per_new_line] * len(new_cycles)),
        )

    def value(self, plan: Outcome) -> float:
        network = self.network
        if len(plan.vehicles) > len(network.lines):
            return self.extended(plan.network).value(plan)
        total = self.constant + (plan.chosen * self.per_line).sum() + (plan.used * self.per_vehicle).sum()
        total += self.per_vehicle_hour * (plan.in_service.sum(axis=1) @ network.hours)
        if np.any(self.per_cycle):
            total += (network.hours @ plan.departures * self.per_cycle).sum()
        if self.per_build_cost:
            total += self.per_build_cost * network.building.cost[plan.built].sum()
        return float(total)

    @property
    def prices_cycles(self) -> bool:
        return bool(np.any(self.per_cycle) or np.any(self.per_pass))

    @property
    def counts_vehicles(self) -> bool:
        """Whether it is only a multiple of the vehicles, used or in service."""
        others = self.prices_cycles or np.any(self.per_line) or self.per_build_cost
        return not others and np.min(self.per_vehicle) == np.max(self.per_vehicle)

    @cached_property
    def step(self) -> float:
        """Two plans' values differ by a multiple of this; 0 if there is no such number."""
        if self.prices_cycles:
            return 0.0
        hours, works = self.network.hours, self.network.building.cost
        parts = [self.per_line, self.per_vehicle, self.per_vehicle_hour * hours, self.per_build_cost * works]
        parts.append(self.per_new_line)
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
    return np.outer(network.streets.km, _by_type(network, field))


def vehicles(network: Network) -> Measure:
    return Measure(network, per_vehicle=1.0)


def vehicle_hours(network: Network) -> Measure:
    return Measure(network, per_vehicle_hour=1.0)


def lines(network: Network) -> Measure:
    return Measure(network, per_line=1.0, per_new_line=1.0)


def fleet_cost(network: Network) -> Measure:
    return Measure(network, per_vehicle=_by_type(network, "vehicle_cost"))


def operating_cost(network: Network) -> Measure:
    per_pass = table([edge.cost for edge in network.problem.edges], network.types)[network.streets.edge]
    per_pass += _by_distance(network, "cost_per_km")
    return Measure(
        network,
        per_pass=per_pass,
        per_cycle=network.passes @ per_pass
        + table([line.cycle_cost for line in network.lines], network.types),
        per_line=np.array([line.fixed_cost or 0.0 for line in network.lines], dtype=float),
    )


def build_cost(network: Network) -> Measure:
    return Measure(network, per_build_cost=1.0)


def emissions(network: Network) -> Measure:
    per_pass = _by_distance(network, "emissions_per_km")
    return Measure(network, per_pass=per_pass, per_cycle=network.passes @ per_pass)


def total_cost(network: Network) -> Measure:
    operating, price = operating_cost(network), network.problem.emission_price or 0.0
    emitted = emissions(network)
    return Measure(
        network,
        per_pass=operating.per_pass + price * emitted.per_pass,
        per_cycle=operating.per_cycle + price * emitted.per_cycle,
        per_line=operating.per_line,
        per_vehicle=fleet_cost(network).per_vehicle,
        per_build_cost=1.0,
    )


def route_changes(network: Network) -> Measure:
    """Lines added to today's plan or dropped from it."""
    assert network.today is not None
    today = network.today.any(axis=(1, 2))
    return Measure(
        network, per_line=np.where(today, -1.0, 1.0), per_new_line=1.0, constant=float(today.sum())
    )


OBJECTIVES = {
    "min_vehicles": vehicles,
    "min_operating_cost": operating_cost,
    "min_fleet_cost": fleet_cost,
    "min_total_cost": total_cost,
}
