"""A bound that costs no solve: every place that a section needs must be driven over it."""

import numpy as np

from solvers.network.candidates import Network
from solvers.plans.goals import Reserve, Task
from solvers.plans.measures import Measure
from solvers.runtime.arrays import Flags, Floats


def workload_bound(task: Task) -> float | None:
    """No plan is better than this, and none exists if it is infinite. Places are priced by their minutes."""
    network, goal = task.network, task.goal
    corridors = network.corridors
    minutes = np.bincount(corridors.of_section, network.streets.minutes, corridors.lines.shape[0])
    minutes *= corridors.largest(network.loads).any(axis=1)
    # Place-minutes an hour that one vehicle gives at most, by line, period and type.
    departures = network.levels.rate[:, :, None] * network.allowed[:, None, :]
    gives = (corridors.of_line @ minutes)[:, None, None] * departures * network.capacity
    supplied = (gives.max(axis=0, initial=0) * np.minimum(network.count, 1e200)).sum(axis=1)
    work = np.asarray(minutes @ np.minimum(task.places_needed(0.0), 1e100), dtype=float)
    if (supplied < work * (1 - 1e-6)).any() or _too_few_lines(network, minutes > 0):
        return task.sign * np.inf
    if isinstance(goal, Measure):
        return _least_cost(goal, work, gives, departures)
    if goal != Reserve() or not network.crowding.proportional:
        return None
    asked = minutes @ corridors.largest(network.crowding.supply_needed(1.0))
    bound = float((supplied[asked > 0] / asked[asked > 0]).min(initial=np.inf))
    return bound if 0 < bound < 1e100 else None


def _too_few_lines(network: Network, loaded: Flags) -> bool:
    """Whether even the longest lines, with no overlap, could not serve the loaded corridors."""
    served = np.sort(network.corridors.of_line @ loaded.astype(float))[::-1]
    return bool(served[: network.problem.requirements.max_lines].sum() < loaded.sum())


def _least_cost(goal: Measure, work: Floats, gives: Floats, departures: Floats) -> float | None:
    """All work done at the best price, once for what running costs and once for what vehicles cost."""
    if any(np.min(part, initial=0) < 0 for part in (goal.per_cycle, goal.per_line, goal.per_vehicle)):
        return None

    def at_best_price(cost: Floats | float) -> Floats:
        prices = np.divide(cost, gives, out=np.full(gives.shape, np.inf), where=gives > 0)
        best = prices.min(axis=(0, 2), initial=np.inf)
        return np.where(np.isfinite(best), best, 0.0) * work

    per_cycle = np.broadcast_to(goal.per_cycle, gives.shape[::2])[:, None, :]
    running = at_best_price(goal.per_vehicle_hour + per_cycle * departures) @ goal.network.hours
    return float(goal.constant + running + at_best_price(goal.per_vehicle).max())
