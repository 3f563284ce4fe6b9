"""A task as a MILP: its requirements, what it must hold, and its goal."""

import math

import mip
import numpy as np

from solvers import requirements
from solvers.milp.backend import discard
from solvers.milp.columns import list_columns, useful_vehicles
from solvers.milp.model import PlanModel, scale_of
from solvers.network.candidates import Network
from solvers.plans.goals import Custom, Reserve, Task, Travel
from solvers.plans.measures import Measure
from solvers.requirements import supply
from solvers.runtime.arrays import Floats

# A reserve counts as better only by this much; solvers cannot tell finer differences.
BETTER = 1e-7
# The level is 1 at the best known reserve. The factor lifts small gains over the solver's tolerance.
LEVEL_WEIGHT = 1000.0
# A higher system's reserve rises by at most this factor in one solve, which keeps its big-M small.
LEVEL_STEP = 4.0


def guess_reserve(network: Network) -> float:
    """Of the right size, so that the level is near 1 whatever the loads' scale."""
    fleet = np.minimum(network.count, 1e6) @ network.capacity
    work = np.maximum(network.streets.minutes @ network.loads / 60, 1e-300)
    guess = float((np.maximum(fleet, network.capacity.min()) / work).min())
    while np.isinf(network.crowding.supply_needed(2 * guess)).any():
        guess /= 2
    return guess


class Formulation:
    """A reserve is maximised as a level: the factor by which supply exceeds what a known reserve needs.

    Level and reserve are proportional unless supply attracts passengers; then a few solves converge.
    """

    def __init__(
        self,
        task: Task,
        *,
        best: float | None = None,
        bound: float | None = None,
        relaxed: bool = False,
        margin: float = 0.0,
    ) -> None:
        """`best` and `bound` are the goal's values so far. A `margin` asks for that much more supply."""
        self.task, self.best, self.margin = task, best, margin
        network, goal = task.network, task.goal
        assert not isinstance(goal, Travel)
        top_reserve = max(task.reserves, default=0.0)
        if isinstance(goal, Reserve):
            top_reserve = min(bound or math.inf, 1e100)
        wanted = goal.wanted_vehicles if isinstance(goal, Custom) else 0.0
        useful = useful_vehicles(network, task.places_needed(top_reserve) * (1 + margin), wanted)
        columns = list_columns(network, useful)
        self.model = model = PlanModel(network, columns, relaxed=relaxed)
        self.supply_rows: list[tuple[supply.SupplyRows, Floats]] = []

        requirements.constrain(model)
        for cap in task.caps:
            model.hold(cap)
        for place, reserve in enumerate(task.reserves[1:], start=1):
            self._lift_systems(place, reserve)

        needed = task.places_needed(0.0) * (1 + margin)
        if isinstance(goal, Reserve):
            objective = -LEVEL_WEIGHT * self._raise(goal, needed, top_reserve)
            self.scale = LEVEL_WEIGHT
        else:
            self._cover(needed)
            objective = (
                model.measure(goal) if isinstance(goal, Measure) else mip.xsum([goal.expression(model)])
            )
            self.scale = scale_of(objective)
            objective = objective * self.scale
        model.whole(0)  # A model needs a whole variable, even where no line can run.
        model.mip.objective = mip.minimize(objective)

    def __enter__(self) -> "Formulation":
        return self

    def __exit__(self, *_error: object) -> None:
        discard(self.model.mip)

    def _cover(self, needed: Floats) -> None:
        if np.isinf(needed).any():
            self.model.impossible = True
            return
        self.supply_rows.append((supply.provide(self.model, needed), needed))
        if not self.model.relaxed:
            supply.count_vehicles(self.model, needed, implied=True)

    def _needed_by(self, sections: Floats, reserve: float) -> Floats:
        network = self.task.network
        return network.corridors.largest(network.crowding.supply_needed(sections * reserve))

    def _lift_systems(self, place: int, reserve: float, level: mip.Var | None = None) -> None:
        """All but `place` systems reach the reserve, or `level` times its supply. The model picks which."""
        model, network = self.model, self.task.network
        systems = [network.system_sections[name] for name in network.loaded_systems]
        lifted = [model.whole() for _ in systems]
        model.require(mip.xsum(lifted) >= len(systems) - place)
        for sections, is_lifted in zip(systems, lifted, strict=True):
            needed = self._needed_by(sections.astype(float), reserve)
            if np.isinf(needed).any():
                model.require(is_lifted <= 0)
            elif level is None:
                supply.provide(model, needed * (1 + self.margin), is_lifted)
            else:
                own = model.amount(LEVEL_STEP)
                supply.provide(model, needed, own, LEVEL_STEP)
                # In percent like the supply, or the solver's tolerance would show as a gap.
                model.require(supply.FULL * (level - own - LEVEL_STEP * (1 - is_lifted)) <= 0)

    def _raise(self, goal: Reserve, needed: Floats, top_reserve: float) -> mip.Var:
        task, model, crowding = self.task, self.model, self.task.network.crowding
        self.reference = reference = self.best or guess_reserve(task.network)
        if goal.place:
            self._cover(needed)
            level = model.amount(LEVEL_STEP, least=1)
            self._lift_systems(goal.place, reference, level)
            return level

        unit = task.network.corridors.largest(crowding.supply_needed(reference))
        top = mip.INF
        if crowding.proportional and top_reserve < 1e100:
            top = max(top_reserve / reference, 1.0)
        level = model.amount(top, least=1 if self.best else 0)
        self.supply_rows.append((supply.provide(model, unit, level, top), unit))
        if self.best:
            supply.count_vehicles(model, task.places_needed(self.best * (1 + BETTER)), implied=False)
            needed = task.network.corridors.least_places
        self._cover(needed)
        return level

    def bound_from(self, solver_bound: float) -> float:
        """What the solver's bound proves about the goal. It is infinitely bad if there is no plan."""
        task, goal = self.task, self.task.goal
        if not isinstance(goal, Reserve):
            return solver_bound / self.scale
        level = -solver_bound / self.scale
        if self.best and level <= 1 + BETTER:
            return self.best
        if math.isinf(level):
            return level
        if level >= (LEVEL_STEP if goal.place else supply.LARGEST_SHARE) * (1 - 1e-6):
            return math.inf
        # In every plan, some section has no more than this supply.
        crowding = task.network.crowding
        reserves = crowding.reserve(np.minimum(level * crowding.supply_needed(self.reference), 1e100))
        return float(reserves[crowding.loaded].max())

    def prices(self) -> Floats:
        """From a solved relaxation: what a place an hour is worth, by corridor and period."""
        prices = np.zeros_like(self.task.network.corridors.least_places)
        for rows, needed in self.supply_rows:
            for place, row in rows.items():
                if row is not None:
                    prices[place] += abs(row.pi or 0.0) * supply.FULL / needed[place] / self.scale
        return prices
