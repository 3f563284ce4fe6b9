"""The uses of the model: its relaxation, the MILP itself, and a short cut to a reserve's proof."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from solvers.milp import backend
from solvers.milp.failures import surviving
from solvers.network.candidates import Network
from solvers.optimising.formulation import Formulation
from solvers.optimising.incumbent import Incumbent
from solvers.plans import measures
from solvers.plans.goals import Reserve
from solvers.runtime.arrays import Floats
from solvers.runtime.clock import Clock

# Asked for on top of the supply, once a solver's tolerance has let a slightly short plan through.
MARGIN = 1e-5
# Asked for a reserve within its tolerance of a known plan's, a solver may wrongly say that none exists.
CLEARLY_BETTER = 4e-5
NO_PLAN = backend.Answer(bound=math.inf, finished=True)


@dataclass(frozen=True)
class Relaxation:
    vehicles: Floats  # by line, period and type
    prices: Floats  # of a place an hour, by corridor and period


def expected_seconds(network: Network) -> tuple[float, float]:
    """Roughly, to build a model, which cannot be interrupted, and to get its relaxation solved too."""
    lines, (_, periods, types) = network.corridors.lines, network.shape
    entries = lines.nnz * periods * types * max(len(network.levels.headways), 1)
    if network.problem.requirements.min_direct_share:
        entries += network.direct_trips.lines.nnz * periods
    building = 4e-6 * entries
    return building, building + 4e-8 * entries * lines.shape[0] * periods


def relax(best: Incumbent, clock: Clock) -> Relaxation | None:
    """Bound the goal with fractional vehicles. None if that takes too long, or if no plan is better."""
    task = best.task
    with (
        surviving("highs"),
        Formulation(task, best=best.value, bound=best.bound, relaxed=True) as formulation,
    ):
        model = formulation.model
        answer = NO_PLAN if model.impossible else backend.run(model.mip, clock)
        best.prove(formulation.bound_from(answer.bound))
        if answer.values is not None and answer.finished:
            return Relaxation(model.plan_from(answer.values), formulation.prices())
    return None


def solve_milp(
    best: Incumbent, clock: Clock, pause: Callable[[], bool] = lambda: False, *, needs_plans: bool = True
) -> bool:
    """Improve the plan and the bound. True if the solver got to its end.

    HiGHS calls `pause` now and then, and stops if it returns True. Without `needs_plans` it leaves
    its costlier heuristics out.
    """
    with surviving(best.task.network.problem.options.solver):
        for margin in (0.0, MARGIN):
            with Formulation(best.task, best=best.value, bound=best.bound, margin=margin) as formulation:
                answer, valid = _solve(formulation, best, clock, pause, needs_plans)
            if valid:
                break
        return answer.finished or best.settled
    return True


def rule_out_better_reserve(best: Incumbent, clock: Clock) -> None:
    """Ask for the fewest vehicles that give a slightly better reserve. If the fleet is short, none exists.

    With one vehicle type and period, rounding often settles this far sooner than the max-min model.
    """
    task = best.task
    if task.goal != Reserve() or best.value is None or task.network.shape[1:] != (1, 1):
        return
    if best.gap < CLEARLY_BETTER:
        return
    better = best.value * (1 + CLEARLY_BETTER)
    covering = Incumbent(replace(task, goal=measures.vehicles(task.network), reserves=(better,)), 1.0)
    solve_milp(covering, clock, needs_plans=False)
    if covering.infeasible:
        best.prove(better)
    elif covering.plan is not None:
        best.offer(covering.plan.vehicles)


def _solve(
    formulation: Formulation, best: Incumbent, clock: Clock, pause: Callable[[], bool], needs_plans: bool
) -> tuple[backend.Answer, bool]:
    model = formulation.model

    def offer(values: Floats) -> bool:
        return best.offer(model.plan_from(values).astype(np.int64))

    @lru_cache(1)  # HiGHS calls back far more often than its bound moves.
    def prove(bound: float) -> None:
        if not formulation.margin:
            best.prove(formulation.bound_from(bound))

    def should_stop(bound: float) -> bool:
        prove(bound)
        return best.settled or pause()

    answer = NO_PLAN
    if not model.impossible:
        start = None if best.plan is None else model.units_of(best.plan.vehicles)
        search = backend.Branching(0.9 * best.gap, start, model.columns.most, needs_plans, offer, should_stop)
        answer = backend.run(model.mip, clock, search)
    valid = answer.values is None or offer(answer.values)
    prove(answer.bound)
    return answer, valid
