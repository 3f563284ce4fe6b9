"""What decides between plans that are equally good: spare vehicles (rq11 to rq13), then vehicle-hours."""

from collections.abc import Callable
from time import monotonic

import numpy as np

from solvers.network.candidates import Network
from solvers.optimising.incumbent import Incumbent
from solvers.optimising.portfolio import optimise
from solvers.optimising.proofs import solve_milp
from solvers.optimising.searcher import Searcher
from solvers.plans import measures
from solvers.plans.goals import Goal, Reserve, Task, Travel, objective_of
from solvers.plans.measures import Measure
from solvers.plans.outcome import Outcome
from solvers.requirements.direct_share import INDIRECT_SHARE
from solvers.runtime.clock import Clock

TRIMMING_SECONDS = 0.3  # even when the time is up
# What preferring direct trips may take: of the time left, in all, and in pairs of stops on candidates.
DIRECT_SHARE, DIRECT_SECONDS, MOST_PAIRS = 0.1, 0.5, 10_000


def tie_goals(network: Network) -> list[Goal]:
    problem = network.problem
    goals: list[Goal] = []
    if problem.objective == "max_reserve" and problem.requirements.spare_vehicles == "use":
        goals += [Reserve(place) for place in range(1, len(network.loaded_systems))]
    elif problem.objective == "max_reserve":
        priced = any(vehicle.vehicle_cost for vehicle in problem.fleet)
        goals.append(measures.fleet_cost(network) if priced else measures.vehicles(network))
    last = goals[-1] if goals else objective_of(network)
    # In a single period, the fewest vehicles are the fewest vehicle-hours already.
    counted = isinstance(last, Measure) and last.counts_vehicles and np.any(last.per_vehicle)
    if not (len(network.periods) == 1 and counted):
        goals.append(measures.vehicle_hours(network))
    if problem.route_choice is not None and problem.objective != "min_travel_minutes":
        goals.append(Travel())
    return goals


def break_ties(plan: Outcome, clock: Clock, on_plan: Callable[[Outcome], None]) -> Outcome:
    """The goals in turn, each holding what the earlier ones reached. Needless vehicles always come off."""
    task = Task(plan.network, objective_of(plan.network))
    goals = tie_goals(plan.network)
    thrift = next((goal for goal in reversed(goals) if isinstance(goal, Measure)), None)
    if thrift is None:
        plan = _trimmed(task, plan, clock)
    for done, goal in enumerate(goals):
        # Lines that were designed for an earlier goal are candidates for the next.
        task = task.then(goal, plan).on(plan.network)
        own = clock.afresh().share(1 / (len(goals) - done) ** 0.5)

        def changed(best: Incumbent, before: Outcome = plan) -> None:
            if best.plan is not None and best.plan.vehicles is not before.vehicles:
                on_plan(best.plan)

        best = Incumbent(task, 0.0, changed, own.patience)
        best.offer(plan.vehicles)
        if not own.expired:
            optimise(best, own)
        plan = best.plan or plan
        if goal is thrift:
            plan = _trimmed(task, plan, clock)
    return plan if plan.routes else _most_direct(task, plan, clock.afresh())


def _trimmed(task: Task, plan: Outcome, clock: Clock) -> Outcome:
    best = Incumbent(task.then(measures.vehicle_hours(task.network), plan).on(plan.network), 0.0)
    if not best.offer(plan.vehicles):
        return plan
    if plan.routes is None:
        best.offer(Searcher(best, seed=0).trimmed())
    else:
        _take_off_one_by_one(best, Clock(max(clock.deadline, monotonic() + TRIMMING_SECONDS)))
    return best.plan or plan


def _take_off_one_by_one(best: Incumbent, clock: Clock) -> None:
    """Each try takes an assignment, so the emptiest lines come first."""
    task, choice = best.task, best.task.network.problem.route_choice
    assert best.plan is not None and choice is not None
    # Where waiting counts and the minutes are held, only a line that no one rides can spare a vehicle.
    every_vehicle_counts = choice.wait_weight > 0 and np.isfinite(task.travel_minutes)
    levels, tried_at = task.network.levels, -1
    while tried_at != best.improvements:
        tried_at, reserves = best.improvements, best.plan.loading.reserves
        places = np.argwhere(
            best.plan.vehicles * (np.isinf(reserves) | (not every_vehicle_counts))[:, :, None]
        )
        for line, period, kind in sorted(places.tolist(), key=lambda place: -reserves[place[0], place[1]]):
            own, total = best.plan.vehicles[line, period, kind], best.plan.total[line, period]
            rungs = levels.headway_vehicles[line, period]
            step = total - rungs[rungs < total].max(initial=0) if len(rungs) else 1
            for taken in sorted({own, own // 2, min(step, own)} - {0}, reverse=True):
                if clock.expired:
                    return
                vehicles = best.plan.vehicles.copy()
                vehicles[line, period, kind] -= taken
                if best.offer(vehicles):
                    break


def _most_direct(task: Task, plan: Outcome, clock: Clock) -> Outcome:
    """Of the plans that tie on all that was asked, the most direct one that is quickly found."""
    network, clock = plan.network, clock.share(DIRECT_SHARE)
    pairs = (np.diff(network.first_pass) ** 2).sum() * len(network.periods)
    if (
        not len(network.streets.trips.origin)
        or pairs > MOST_PAIRS
        or clock.expired
        or plan.direct_share > 1 - 1e-9
    ):
        return plan
    hours = measures.vehicle_hours(network)
    best = Incumbent(task.then(hours, plan).then(INDIRECT_SHARE, plan), 0.0)
    best.offer(plan.vehicles)
    solve_milp(best, clock.within(DIRECT_SECONDS), needs_plans=False)
    return best.plan or plan
