"""The baseline: one python-mip model, with no cuts, start or search.

It shares privol's merged sections and tight big-M bounds, which only help it.
"""

from collections.abc import Callable
from time import monotonic

import mip
import numpy as np

from schemas import Problem
from solvers.milp import backend
from solvers.milp.columns import list_columns, useful_vehicles
from solvers.milp.model import PlanModel
from solvers.network.candidates import Network
from solvers.plans.goals import Task, objective_of
from solvers.plans.measures import Measure
from solvers.requirements import constrain
from solvers.runtime.arrays import Floats, Vehicles
from solvers.runtime.clock import Clock


def covers(problem: Problem) -> bool:
    """Whether one linear model can answer the problem."""
    elastic = any(edge.elasticity or edge.demand_curve for edge in problem.edges)
    several_solves = problem.sweep is not None or (elastic and problem.objective == "max_reserve")
    return problem.generate_lines is None and not several_solves


def solve_plainly(network: Network, clock: Clock, on_plan: Callable[[Vehicles], None]) -> bool:
    """Hands on the plans that the solver tells of: all of HiGHS's, the last of CBC's. True if optimal."""
    task = Task(network, objective_of(network))
    most = 1e100 if network.problem.objective == "max_reserve" else 0.0
    model = PlanModel(network, list_columns(network, useful_vehicles(network, task.places_needed(most), 0.0)))
    constrain(model)
    reserve = model.amount()
    loads, needed = network.corridors.largest(network.loads), task.places_needed(0.0)
    for corridor, period in np.argwhere(loads).tolist():
        supply = model.places(model.serving(corridor, period))
        model.require(supply >= float(needed[corridor, period]))
        if not isinstance(task.goal, Measure):
            model.require(supply >= float(loads[corridor, period]) * reserve)
    model.mip.objective = mip.minimize(
        model.measure(task.goal) if isinstance(task.goal, Measure) else -reserve
    )

    def found(values: Floats) -> None:
        on_plan(model.plan_from(values).astype(np.int64))

    gap = network.problem.options.gap
    answer = backend.run(
        model.mip, clock, backend.Branching(gap, None, model.columns.most, True, found, _never)
    )
    if answer.values is not None:
        found(answer.values)
    return answer.finished and answer.values is not None and monotonic() < clock.deadline


def _never(_bound: float) -> bool:
    return False
