"""The paper's way to a direct share (rq5): force in the most useful line, solve again, and repeat."""

import numpy as np

from solvers.answers.progress import Report, ignore
from solvers.answers.solution import Result, method_failed
from solvers.methods.exact import best_objective, with_ties
from solvers.network.candidates import Network
from solvers.optimising.portfolio import optimise
from solvers.requirements.remedy import with_rule
from solvers.runtime.arrays import Flags, Floats, Vehicles, at_most
from solvers.runtime.clock import Clock

ROUND_SHARE = 0.1  # of the time left; the number of rounds is not known in advance


def solve_greedily(network: Network, clock: Clock, report: Report, start: Vehicles | None) -> Result:
    wanted, trips = network.problem.requirements.min_direct_share, network.direct_trips
    free = network.for_problem(with_rule("min_direct_share", None)(network.problem))
    best = best_objective(free, clock.share(2 * ROUND_SHARE), ignore, start)
    if best.plan is None and not best.settled:
        optimise(best, clock.share(0.5))
    if best.plan is None:
        return Result.of(best)
    # Without the direct share the problem is looser, so this first bound holds for it too.
    bound, plan = best.bound, best.plan
    forced, untried = np.zeros(network.shape[:2]), np.ones(len(network.lines), dtype=bool)

    while trips.share.any() and not at_most(wanted, plan.direct_share):
        report(f"forcing lines in: {plan.direct_share:.1%} direct", Result(bound=bound))
        missing = ~trips.carried(plan.running)
        gain = (trips.of_line @ (trips.share * missing)).sum(axis=1) * untried
        if clock.afresh().expired:
            return Result(bound=bound)
        if not gain.any():
            return method_failed(
                f"The greedy method got stuck with {plan.direct_share:.2%} of trips direct.", bound
            )
        line = int(gain.argmax())
        places = forced.copy()
        places[line] = np.maximum(places[line], _busiest_section(network, line, missing))
        trial = best_objective(
            free.with_least_places(places), clock.afresh().share(ROUND_SHARE), ignore, plan.vehicles
        )
        if trial.plan is None:
            untried[line] = False
        else:
            forced, plan = places, trial.plan
    result = Result(plan, bound).on(network.with_least_places(forced))
    return with_ties(result, clock.afresh(), report)


def _busiest_section(network: Network, line: int, missing: Flags) -> Floats:
    """By period: the places that the line needs for the trips that it would make direct."""
    streets, direct = network.streets, network.direct_trips
    first, end = network.first_pass[line : line + 2]
    calls = streets.tail[network.leg_sections[first:end]]
    trips = streets.trips
    loads = np.zeros((len(calls), len(network.periods)))
    carried = np.isin(direct.bundle_of_trip, direct.of_line[[line]].indices)
    for trip in np.flatnonzero(carried):
        boards, alights = (
            np.flatnonzero(np.isin(calls, streets.walks.stops_at(place)))
            for place in (trips.origin[trip], trips.destination[trip])
        )
        length, board = min(((off - on) % len(calls) or 1, on) for on in boards for off in alights)
        loads[(board + np.arange(length)) % len(calls)] += (
            trips.passengers[trip] * missing[direct.bundle_of_trip[trip]]
        )
    return loads.max(axis=0)
