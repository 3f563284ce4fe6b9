"""The variables of a plan, and the sums that requirements are written in."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

import mip
import numpy as np
from scipy.sparse import csr_array

from solvers.milp.backend import new_model
from solvers.milp.columns import Columns
from solvers.network.candidates import Network
from solvers.plans.measures import Cap, Measure
from solvers.runtime.arrays import Floats, Ints, Vehicles

Slot = tuple[int, int]  # a line and a period


class PlanModel:
    """Binary variables are made on first use, so a model has only those that its requirements need."""

    def __init__(self, network: Network, columns: Columns, *, relaxed: bool = False) -> None:
        self.network, self.columns, self.relaxed = network, columns, relaxed
        self.problem = network.problem
        self.mip = new_model(self.problem.options, relaxed=relaxed)
        self.units = [self.whole(most) for most in columns.most.tolist()]
        self.impossible = False  # a constraint without variables fails
        # With route choice: so many times the trips are carried, and the average one's minutes times that.
        self.carried: mip.Var | float = 1.0
        self.travel_minutes = mip.LinExpr()

    def whole(self, most: float = 1) -> mip.Var:
        return self.mip.add_var(ub=most, var_type=mip.CONTINUOUS if self.relaxed else mip.INTEGER)

    def amount(self, most: float = mip.INF, least: float = 0.0) -> mip.Var:
        return self.mip.add_var(lb=least, ub=most)

    def require(self, constraint: mip.LinExpr) -> mip.Constr | None:
        if constraint.expr:
            if self.mip.solver_name == mip.CBC:
                _forgive_rounding(constraint)
            return self.mip.add_constr(constraint)
        excess = {"<": constraint.const, ">": -constraint.const}.get(constraint.sense, abs(constraint.const))
        self.impossible |= excess > 1e-9
        return None

    def sum(self, columns: Ints | list[int], factors: Floats | Ints) -> mip.LinExpr:
        """The sum of factor × units over some columns."""
        variables = map(self.units.__getitem__, np.asarray(columns).tolist())
        return mip.LinExpr(expr=dict(zip(variables, factors.tolist(), strict=True)))

    def vehicles(self, columns: Ints | list[int]) -> mip.LinExpr:
        return self.sum(columns, self.columns.vehicles[columns])

    def places(self, columns: Ints | list[int]) -> mip.LinExpr:
        return self.sum(columns, self.columns.places[columns])

    def most_vehicles(self, columns: Ints | list[int]) -> int:
        each = self.columns.vehicles[columns] * self.columns.most[columns]
        return int(each.max(initial=0) if self.network.levels.one_type else each.sum())

    @cached_property
    def slots(self) -> dict[Slot, list[int]]:
        """The columns of each line and period that has any."""
        slots = defaultdict(list)
        for column, slot in enumerate(
            zip(self.columns.line.tolist(), self.columns.period.tolist(), strict=True)
        ):
            slots[slot].append(column)
        return dict(slots)

    def by_type(self, columns: Iterable[int]) -> dict[int, list[int]]:
        groups = defaultdict(list)
        for column in columns:
            groups[int(self.columns.type[column])].append(column)
        return dict(groups)

    @cached_property
    def through(self) -> list[csr_array]:
        """For each period, by corridor: the columns that serve it."""
        columns, lines = self.columns, self.network.corridors.lines
        result = []
        for period in range(len(self.network.periods)):
            own = np.flatnonzero(columns.period == period)
            shape = (lines.shape[1], len(columns.line))
            result.append(csr_array(lines @ csr_array((np.ones(len(own)), (columns.line[own], own)), shape)))
        return result

    def serving(self, corridor: int, period: int) -> Ints:
        matrix = self.through[period]
        return matrix.indices[matrix.indptr[corridor] : matrix.indptr[corridor + 1]]

    def switch(self, columns: list[int], on: mip.Var) -> None:
        """None of these columns, which belong to one slot, has a unit unless `on`."""
        if len(self.network.levels.headways):
            self.require(self.sum(columns, np.ones(len(columns))) <= on)
            return
        for column in columns:
            self.require(self.units[column] <= int(self.columns.most[column]) * on)

    @cached_property
    def running(self) -> dict[Slot, mip.Var]:
        """1 exactly where a line has vehicles in a period."""
        running = {slot: self.whole() for slot in self.slots}
        for slot, columns in self.slots.items():
            self.switch(columns, running[slot])
            units = self.sum(columns, np.ones(len(columns)))
            fewest = 1 if len(self.network.levels.headways) else int(self.network.levels.fewest[slot])
            self.require(units >= fewest * running[slot])
        return running

    @cached_property
    def chosen(self) -> dict[int, mip.Var]:
        """1 exactly where a line runs in any period. Lines without columns are left out."""
        periods = defaultdict(list)
        for (line, _), runs in self.running.items():
            periods[line].append(runs)
        chosen = {line: own[0] if len(own) == 1 else self.whole() for line, own in periods.items()}
        for line, own in periods.items():
            if len(own) > 1:
                self.require(chosen[line] <= mip.xsum(own))
                for runs in own:
                    self.require(runs <= chosen[line])
        return chosen

    def in_service(self, period: int, kind: int) -> mip.LinExpr:
        return self.vehicles(np.flatnonzero((self.columns.period == period) & (self.columns.type == kind)))

    @cached_property
    def used(self) -> list[mip.LinExpr]:
        """By type: at least its largest total in any period."""
        _, periods, types = self.network.shape
        if periods == 1:
            return [self.in_service(0, kind) for kind in range(types)]
        used = [self.whole(mip.INF) for _ in range(types)]
        for period, kind in np.ndindex(periods, types):
            self.require(self.in_service(period, kind) <= used[kind])
        return [1 * variable for variable in used]

    @cached_property
    def built(self) -> list[mip.Var]:
        """By work: 1 where a running vehicle needs it."""
        needed, types = self.network.building.needed, len(self.network.types)
        built = [self.whole() for _ in self.network.building.works]
        for (line, _), columns in self.slots.items():
            for kind, own in self.by_type(columns).items():
                row = line * types + kind
                works = needed.indices[needed.indptr[row] : needed.indptr[row + 1]]
                if len(works):
                    uses = self.whole()
                    self.switch(own, uses)
                    for work in works:
                        self.require(uses <= built[work])
        return built

    def measure(self, measure: Measure) -> mip.LinExpr:
        network, columns = self.network, self.columns
        lines, _, types = network.shape
        per_cycle = np.broadcast_to(measure.per_cycle, (lines, types))[columns.line, columns.type]
        hourly = measure.per_vehicle_hour * columns.vehicles + per_cycle * columns.departures
        priced = np.flatnonzero(hourly)
        terms = [self.sum(priced, (hourly * network.hours[columns.period])[priced]) + measure.constant]
        if np.any(measure.per_vehicle):
            prices = np.broadcast_to(measure.per_vehicle, types).tolist()
            terms += [price * used for price, used in zip(prices, self.used, strict=True) if price]
        if np.any(measure.per_line):
            prices = np.broadcast_to(measure.per_line, lines).tolist()
            terms += [prices[line] * chosen for line, chosen in self.chosen.items() if prices[line]]
        if measure.per_build_cost and network.building.works:
            prices = (measure.per_build_cost * network.building.cost).tolist()
            terms += [price * built for price, built in zip(prices, self.built, strict=True)]
        return mip.xsum(terms)

    def hold(self, cap: Cap) -> mip.Constr | None:
        total = self.measure(cap.measure)
        scale = scale_of(total)
        return self.require(total * scale <= cap.limit * scale)

    def plan_from(self, values: Floats) -> Floats:
        """Vehicles by line, period and type, given every variable's value."""
        vehicles, columns = np.zeros(self.network.shape), self.columns
        units = values[: len(self.units)]
        units = units if self.relaxed else units.round()
        np.add.at(vehicles, (columns.line, columns.period, columns.type), units * columns.vehicles)
        return vehicles

    def units_of(self, vehicles: Vehicles) -> Ints:
        columns = self.columns
        own = vehicles[columns.line, columns.period, columns.type]
        if len(self.network.levels.headways):
            return (own == columns.vehicles).astype(np.int64)
        return np.minimum(own, columns.most)


def _forgive_rounding(constraint: mip.LinExpr) -> None:
    """CBC rounds bounds with no tolerance: it would take 3 × 33.33... to fall short of 100.

    Rows of whole numbers stay as they are. They have no such error, and slack on them misleads its presolve.
    """
    if constraint.sense != mip.EQUAL and any(
        factor % 1 for factor in (constraint.const, *constraint.expr.values())
    ):
        slack = 1e-11 * max(abs(constraint.const), 100)
        constraint.add_const(slack if constraint.sense == mip.GREATER_OR_EQUAL else -slack)


def scale_of(expression: mip.LinExpr) -> float:
    """A power of ten that brings the factors near 1, since solvers' tolerances are absolute."""
    factors = np.abs([factor for factor in expression.expr.values() if factor], dtype=float)
    return float(10 ** -np.floor(np.log10(np.median(factors)))) if len(factors) else 1.0
