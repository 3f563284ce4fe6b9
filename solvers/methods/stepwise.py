"""The paper's methods for mixed sizes: ideal places first, then real vehicles (rq2 and rq4)."""

from collections.abc import Callable
from dataclasses import replace

import mip
import numpy as np

from schemas import Notice
from solvers.answers.progress import Report
from solvers.answers.solution import Result
from solvers.methods.exact import solve_exactly
from solvers.methods.ideal_places import ideal_places, kept_lines
from solvers.milp.model import PlanModel
from solvers.network.candidates import Network
from solvers.optimising.incumbent import Incumbent
from solvers.optimising.portfolio import optimise
from solvers.optimising.proofs import relax
from solvers.plans.goals import Custom, Reserve, Task
from solvers.plans.outcome import Outcome
from solvers.runtime.arrays import Flags, Floats, Vehicles
from solvers.runtime.clock import Clock

# Dropping negligible lines frees places, but never so many that the rest get this multiple of their ideal.
TOP_RATIO = 4.0

# A goal for step 2, and the places that each line must keep so that a plan stays as good by that goal.
Criterion = tuple[Custom, Callable[[Outcome], Floats]]


def _places(model: PlanModel, slot: list[int]) -> mip.LinExpr:
    return model.places(model.slots.get((slot[0], slot[1]), []))


def _least_shortfall(network: Network, target: Floats) -> Criterion:
    """rq2: the sum of the shortfalls against the ideal places."""

    def expression(model: PlanModel) -> mip.LinExpr:
        shortfalls = []
        for slot in np.argwhere(target).tolist():
            shortfalls.append(model.amount())
            model.require(_places(model, slot) + shortfalls[-1] >= float(target[tuple(slot)]))
        return mip.xsum(shortfalls)

    goal = Custom(
        lambda plan: float(np.maximum(target - plan.places, 0).sum()), expression, network.count.max()
    )
    return goal, lambda plan: np.minimum(target, plan.places)


def _best_ratio(network: Network, target: Floats) -> Criterion:
    """rq4: the smallest ratio of real to ideal places."""

    def ratio(plan: Outcome) -> float:
        return float((plan.places[target > 0] / target[target > 0]).min(initial=TOP_RATIO))

    def expression(model: PlanModel) -> mip.LinExpr:
        smallest = model.amount(TOP_RATIO)
        for slot in np.argwhere(target).tolist():
            model.require(_places(model, slot) * (100 / float(target[tuple(slot)])) >= 100 * smallest)
        return TOP_RATIO - smallest

    goal = Custom(lambda plan: TOP_RATIO - ratio(plan), expression, network.count.max())
    return goal, lambda plan: ratio(plan) * target


def _only(network: Network, kept: Flags) -> Network:
    """A vehicle on every kept line, and none on a line that is neither kept nor pinned."""
    least = np.maximum(network.levels.min_vehicles, kept)
    most = np.where(least > 0, network.levels.max_vehicles, 0)
    lines = [
        line.model_copy(
            update={
                "min_vehicles": dict(zip(network.periods, fewest, strict=True)),
                "max_vehicles": dict(zip(network.periods, largest, strict=True)),
            }
        )
        for line, fewest, largest in zip(network.lines, least.tolist(), most.tolist(), strict=True)
    ]
    return network.varied(lines=lines)


def _rounded(network: Network, target: Floats) -> Vehicles:
    """A start: each line's ideal places, drawn from the types in proportion to the fleet."""
    mix = network.count * network.allowed[:, None, :]
    share = target / network.levels.rate / np.maximum(mix @ network.capacity, 1e-9)
    return np.rint(mix * share[:, :, None]).astype(np.int64)


def solve_in_steps(network: Network, clock: Clock, report: Report, _start: Vehicles | None) -> Result:
    report("step 1: ideal places", Result())
    whole = Incumbent(Task(network, Reserve()), 0.0)
    relax(whole, clock.share(0.2))
    ideal = None if whole.infeasible else ideal_places(network, clock.share(0.5))
    if ideal is None:
        return Result.of(whole)
    kept = kept_lines(network, ideal)
    criterion = _least_shortfall if network.problem.options.method == "capacities" else _best_ratio
    goal, held_places = criterion(network, ideal * kept)
    notices: list[Notice] = []

    def stated(result: Result) -> Result:
        """Step 2's own bounds say nothing of the problem; the relaxation's does."""
        return replace(
            result.on(network), bound=whole.bound, infeasible=False, ideal_places=ideal, warnings=notices
        )

    def deal_out(lines: Network, share: float) -> Incumbent:
        dealt = Incumbent(
            Task(lines, goal),
            1e-6,
            lambda best: report("step 2: real vehicles", stated(Result(best.plan))),
            clock.patience,
        )
        optimise(dealt, clock.share(share), _rounded(network, ideal * kept))
        return dealt

    dealt = deal_out(_only(network, kept), 0.6)
    if dealt.plan is None:
        message = (
            "No plan was found on just the lines that step 1 kept, so step 2 was free to add and drop lines."
        )
        notices.append(Notice(code="kept_lines_changed", message=message, pointer="/options/method"))
        dealt = deal_out(network, 0.7)
    if dealt.plan is None:
        return Result(bound=whole.bound, infeasible=dealt.infeasible)

    # Step 2 often has many equally good answers. The objective and the ties decide between them.
    held = dealt.task.network.with_least_places(held_places(dealt.plan))
    return stated(
        solve_exactly(
            held, clock.afresh(), lambda phase, result: report(phase, stated(result)), dealt.plan.vehicles
        )
    )
