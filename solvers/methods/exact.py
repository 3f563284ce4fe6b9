"""The default method: one model for everything, solved by the portfolio."""

from dataclasses import replace
from time import monotonic

from solvers.answers.progress import Report
from solvers.answers.solution import Result
from solvers.methods.ties import break_ties, tie_goals
from solvers.network.candidates import Network
from solvers.optimising.incumbent import Incumbent
from solvers.optimising.portfolio import optimise
from solvers.plans.goals import Task, objective_of
from solvers.runtime.arrays import Vehicles
from solvers.runtime.clock import Clock

# Where the objective is not proved in time, each further goal still gets this part of it.
TIE_SHARE = 0.025


def best_objective(network: Network, clock: Clock, report: Report, start: Vehicles | None) -> Incumbent:
    best = Incumbent(
        Task(network, objective_of(network)),
        network.problem.options.gap,
        lambda best: report("solving", Result.of(best)),
        clock.patience,
    )
    report("solving", Result())
    optimise(best, clock, start)
    return best


def with_ties(result: Result, clock: Clock, report: Report) -> Result:
    if result.plan is None:
        return result
    report("breaking ties", result)
    plan = break_ties(result.plan, clock, lambda plan: report("breaking ties", replace(result, plan=plan)))
    return replace(result, plan=plan)


def before_ties(network: Network, clock: Clock) -> Clock:
    return clock.share(1 - min(TIE_SHARE * len(tie_goals(network)), 0.2))


def solve_exactly(network: Network, clock: Clock, report: Report, start: Vehicles | None) -> Result:
    began = monotonic()
    best = best_objective(network, before_ties(network, clock), report, start)
    if best.plan is None and not best.settled and best.nearest is None:
        optimise(best, clock)
    if best.plan is not None and best.plan.routes and not best.proved:
        # The design ends by itself when it keeps finding the same plan. Ties deserve less time than that.
        clock = clock.within(0.25 * (monotonic() - began))
    stalled = clock.expired and not best.proved
    return with_ties(Result.of(best), clock.share(TIE_SHARE) if stalled else clock, report)
