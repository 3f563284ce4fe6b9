"""The three uses of the MILP: its relaxation, the whole of it, and a region around the best plan."""

import math
from dataclasses import dataclass

import numpy as np

from solvers.arrays import Floats
from solvers.clock import Clock
from solvers.incumbent import Incumbent
from solvers.milp import backend
from solvers.milp.formulation import Formulation, Region

# Asked for on top of the supply, once a solver's tolerance has let a slightly short plan through.
MARGIN = 1e-5


@dataclass(frozen=True)
class Relaxation:
    vehicles: Floats  # by line, period and type
    prices: Floats  # of a place an hour, by corridor and period
    regret: Floats  # what one vehicle costs beyond its worth, by line and period


def _run(formulation: Formulation, best: Incumbent, clock: Clock) -> backend.Answer:
    model, plan = formulation.model, best.plan
    if model.impossible:
        return backend.Answer(bound=math.inf, finished=True)
    if model.relaxed:
        return backend.run(model.mip, clock)

    def offer(values: Floats) -> None:
        best.offer(model.plan_from(values).astype(np.int64))

    start = None if plan is None else model.units_of(plan.vehicles)
    return backend.run(
        model.mip, clock, gap=0.9 * best.gap, start=start, on_plan=offer, should_stop=lambda: best.settled
    )


def relax(best: Incumbent, clock: Clock) -> Relaxation | None:
    """Bound the goal with fractional vehicles. None if that takes too long, or if no plan is better."""
    with Formulation(best.task, best=best.value, bound=best.bound, relaxed=True) as formulation:
        answer = _run(formulation, best, clock)
        best.prove(formulation.bound_from(answer.bound))
        if answer.values is None or not answer.finished:
            return None
        model, columns = formulation.model, formulation.model.columns
        regret = np.full(model.network.shape[:2], np.inf)
        by_column = np.array([unit.rc or 0.0 for unit in model.units]) / columns.vehicles / formulation.scale
        np.minimum.at(regret, (columns.line, columns.period), by_column)
        return Relaxation(model.plan_from(answer.values), formulation.prices(), regret)


def solve_milp(best: Incumbent, clock: Clock, region: Region | None = None) -> bool:
    """Improve the plan, and the bound unless kept to a region. True if the solver got to its end."""
    for margin in (0.0, MARGIN):
        with Formulation(
            best.task, best=best.value, bound=best.bound, region=region, margin=margin
        ) as formulation:
            answer = _run(formulation, best, clock)
        vehicles = None if answer.values is None else formulation.model.plan_from(answer.values)
        valid = vehicles is None or best.offer(vehicles.astype(np.int64))
        if region is None and not margin:
            best.prove(formulation.bound_from(answer.bound))
        if valid:
            break
    return answer.finished
