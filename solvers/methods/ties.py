"""What decides between plans that are equally good: spare vehicles (rq11 to rq13), then vehicle-hours."""

from collections.abc import Callable

import numpy as np

from solvers.network.candidates import Network
from solvers.optimising.incumbent import Incumbent
from solvers.optimising.portfolio import optimise
from solvers.optimising.searcher import Searcher
from solvers.plans import measures
from solvers.plans.goals import Reserve, Task, objective_of
from solvers.plans.measures import Measure
from solvers.plans.outcome import Outcome
from solvers.runtime.clock import Clock


def tie_goals(network: Network) -> list[Measure | Reserve]:
    problem = network.problem
    goals: list[Measure | Reserve] = []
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
    return goals


def break_ties(plan: Outcome, clock: Clock, on_plan: Callable[[Outcome], None]) -> Outcome:
    """The goals in turn, each holding what the earlier ones reached. Needless vehicles always come off."""
    task = Task(plan.network, objective_of(plan.network))
    goals = tie_goals(plan.network)
    for done, goal in enumerate(goals):
        task = task.then(goal, plan)
        own = clock.afresh().share(1 / (len(goals) - done) ** 0.5)

        def changed(best: Incumbent, before: Outcome = plan) -> None:
            if best.plan is not None and best.plan.vehicles is not before.vehicles:
                on_plan(best.plan)

        best = Incumbent(task, 0.0, changed, own.patience)
        best.offer(plan.vehicles)
        if not own.expired:
            optimise(best, own)
        plan = best.plan or plan
    return _trimmed(task, plan)


def _trimmed(task: Task, plan: Outcome) -> Outcome:
    best = Incumbent(task.then(measures.vehicle_hours(task.network), plan), 0.0)
    if best.offer(plan.vehicles):
        best.offer(Searcher(best, seed=0).trimmed())
    return best.plan or plan
