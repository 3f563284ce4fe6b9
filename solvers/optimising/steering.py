"""A task with route choice as a MILP in which passengers are steered: a bound, and often a proof."""

import math

import mip
import numpy as np

from solvers import requirements
from solvers.milp import backend
from solvers.milp.columns import Columns, list_columns, useful_vehicles
from solvers.milp.failures import surviving
from solvers.milp.model import PlanModel, scale_of
from solvers.milp.riders import Riders
from solvers.optimising.enumeration import fleet_that_matters
from solvers.optimising.incumbent import Incumbent
from solvers.plans.goals import Custom, Reserve, Task, Travel
from solvers.plans.measures import Measure
from solvers.runtime.arrays import Floats
from solvers.runtime.clock import Clock

# Waits take a variable for each number of vehicles. Past this size they are left out, for a weaker bound.
MOST_VARIABLES_WITH_WAITS = 30_000
TOP_LEVEL = 1000.0


def _minutes_matter(task: Task) -> bool:
    limited = task.network.problem.requirements.max_travel_minutes is not None
    return limited or isinstance(task.goal, Travel) or math.isfinite(task.travel_minutes)


def _flows(task: Task) -> int:
    streets, network = task.network.streets, task.network
    destinations = len(np.unique(streets.trips.destination)) * len(network.periods)
    return destinations * (3 * len(network.leg_sections) + 2 * len(streets.walks))


def _counts_waits(best: Incumbent) -> bool:
    task = best.task
    choices = len(task.network.levels.headways) or fleet_that_matters(best).sum(axis=1).max()
    affordable = _flows(task) * choices / 3 <= MOST_VARIABLES_WITH_WAITS
    return affordable and _minutes_matter(task) and not isinstance(task.goal, Reserve)


def model_size(best: Incumbent) -> float:
    """Its variables, roughly. Infinite where it has nothing to say."""
    task = best.task
    if task.network.problem.generate_lines is not None or (
        isinstance(task.goal, Reserve) and task.goal.place
    ):
        return math.inf
    return _flows(task) * (3 if _counts_waits(best) else 1)


def _columns(best: Incumbent, waits: bool) -> Columns:
    task, network, goal = best.task, best.task.network, best.task.goal
    most: Floats = np.broadcast_to(fleet_that_matters(best), network.shape)
    if not (waits or isinstance(goal, Reserve)):
        # Steered passengers who do not wait have no use for more places than all of them need.
        everyone = network.streets.trips.passengers.sum(axis=0) * task.least_reserve
        wanted = goal.wanted_vehicles if isinstance(goal, Custom) else 0.0
        most = np.minimum(
            most,
            useful_vehicles(network, np.broadcast_to(everyone, network.corridors.least_places.shape), wanted),
        )
    return list_columns(network, np.minimum(most, 1e9))


def solve_steered(best: Incumbent, clock: Clock) -> None:
    task, goal, waits = best.task, best.task.goal, _counts_waits(best)
    with surviving(task.network.problem.options.solver):
        model = PlanModel(task.network, _columns(best, waits))
        try:
            _solve(
                best,
                clock,
                model,
                *_formulate(model, task, best.value if isinstance(goal, Reserve) else None, waits),
            )
        finally:
            backend.discard(model.mip)


def _formulate(model: PlanModel, task: Task, reserve: float | None, waits: bool) -> tuple[mip.LinExpr, float]:
    """The objective, and what turns its value into the goal's."""
    goal = task.goal
    if isinstance(goal, Reserve):
        # The level multiplies the trips, which keeps the model linear. It is 1 at the best known reserve.
        reference, level = min(reserve or 1.0, 1e6), model.amount(TOP_LEVEL)
        Riders(model, reference, level, waits=False)
        objective, unit = -1.0 * level, -reference
    else:
        Riders(model, task.least_reserve, 1.0, waits=waits)
        if isinstance(goal, Travel):
            objective = model.travel_minutes
        else:
            objective = (
                model.measure(goal) if isinstance(goal, Measure) else mip.xsum([goal.expression(model)])
            )
        unit = 1.0
    requirements.constrain(model)
    for cap in task.caps:
        model.hold(cap)
    if math.isfinite(task.travel_minutes):
        model.require(model.travel_minutes <= task.travel_minutes * (1 + 1e-7) * model.carried)
    model.whole(0)  # A model needs a whole variable, even where no line can run.
    scale = 100 * scale_of(objective)
    return objective * scale, unit / scale


def _solve(best: Incumbent, clock: Clock, model: PlanModel, objective: mip.LinExpr, unit: float) -> None:
    task = best.task

    def offer(values: Floats) -> None:
        best.offer(model.plan_from(values).astype(np.int64))

    def prove(bound: float) -> bool:
        value = bound * unit
        if isinstance(task.goal, Reserve) and value < task.least_reserve * (1 - 1e-5):
            value = -math.inf
        if not (isinstance(task.goal, Reserve) and -bound / 100 >= TOP_LEVEL * (1 - 1e-6)):
            best.prove(value)
        return best.settled

    if model.impossible:
        return best.prove(task.sign * math.inf)
    model.mip.objective = mip.minimize(objective)
    answer = backend.run(
        model.mip, clock, backend.Branching(0.9 * best.gap, None, model.columns.most, False, offer, prove)
    )
    if answer.values is not None:
        offer(answer.values)
    prove(answer.bound)
    return None
