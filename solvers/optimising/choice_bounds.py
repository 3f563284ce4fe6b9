"""Bounds with route choice that cost no solve. They hold for every route that could be designed."""

import numpy as np
from scipy.sparse.csgraph import dijkstra

from solvers.network.candidates import Network
from solvers.passengers.route_choice import ChosenRoutes
from solvers.plans.goals import Reserve, Task, Travel
from solvers.plans.measures import Measure
from solvers.runtime.arrays import Floats

ORIGINS_AT_ONCE = 256


def counting_bound(task: Task) -> float | None:
    """No plan is better than this, and none exists if it is infinite."""
    network, goal = task.network, task.goal
    # Every minute of riding needs a place, and however far people walk, they ride at least so long.
    work = _quickest(network, 1e-9) @ network.streets.trips.passengers * (1 - 1e-6)
    work[work < 1e-5 * network.streets.minutes.min() * network.streets.trips.passengers.sum(axis=0)] = 0
    gives = 60 * _riding_share(network) * network.capacity  # place-minutes an hour, by type
    supplied = np.minimum(network.count, 1e200) @ gives
    reserve = float((supplied[work > 0] / work[work > 0]).min(initial=np.inf))
    most_minutes = network.problem.requirements.max_travel_minutes or np.inf
    minutes = _least_minutes(network) if isinstance(goal, Travel) or np.isfinite(most_minutes) else 0.0
    if reserve < task.least_reserve or minutes > most_minutes * (1 + 1e-7):
        return task.sign * np.inf
    if isinstance(goal, Measure):
        return _least_cost(goal, work * task.least_reserve, gives)
    if isinstance(goal, Travel):
        return minutes
    return reserve if goal == Reserve() and reserve < 1e100 else None


def _quickest(network: Network, walk_weight: float) -> Floats:
    """By trip: over the streets, with no wait and no transfer."""
    streets, trips = network.streets, network.streets.trips
    usable = network.run_by_candidates | (network.problem.generate_lines is not None)
    graph = streets.doorstep_graph(usable, walk_weight)[0]
    origins, row = np.unique(streets.leaving(trips.origin), return_inverse=True)
    minutes = np.empty(len(row))
    for first in range(0, len(origins), ORIGINS_AT_ONCE):
        own = np.flatnonzero((row >= first) & (row < first + ORIGINS_AT_ONCE))
        reached = dijkstra(graph, indices=origins[first : first + ORIGINS_AT_ONCE])
        minutes[own] = reached[row[own] - first, trips.destination[own]]
    return minutes


def _riding_share(network: Network) -> float:
    """Of a vehicle's time, the most that it can spend on sections. A given cycle may make it over 1."""
    shares = (network.passes @ network.streets.minutes)[:, None] / network.cycle
    return float(shares.max(initial=network.problem.generate_lines is not None))


def _least_minutes(network: Network) -> float:
    streets, choice = network.streets, network.problem.route_choice
    assert choice is not None
    trips, fleet = streets.trips, np.minimum(network.count.sum(axis=1), 1e12)
    people = trips.passengers * network.hours
    minutes = float(_quickest(network, choice.walk_weight) @ people.sum(axis=1))
    if not len(streets.walks):
        # A departure takes a vehicle for at least the stop's shortest section. The fleet's time is best
        # shared among the stops by the square roots of their passengers.
        shortest = np.full(len(streets.stops), np.inf)
        np.minimum.at(shortest, streets.tail, streets.minutes)
        starting = np.zeros((len(streets.stops), len(fleet)))
        np.add.at(starting, trips.origin, trips.passengers * shortest[trips.origin, None])
        waited = (
            30 * np.sqrt(starting).sum(axis=0) ** 2 / np.maximum(60 * fleet * _riding_share(network), 1e-9)
        )
        minutes += choice.wait_weight * float(waited @ network.hours)
    minutes /= people.sum()
    if network.problem.generate_lines is None:
        # No trip gets slower when a line runs more often, so let each have all the vehicles that it may.
        frequency = np.minimum(network.levels.max_vehicles, fleet) * network.levels.rate
        routes = ChosenRoutes(network, frequency, frequency)
        minutes = np.inf if next(routes.unserved(), None) else max(minutes, routes.travel_minutes)
    return minutes * (1 - 1e-9)


def _least_cost(goal: Measure, work: Floats, gives: Floats) -> float | None:
    """All work done at the best price, once for what running costs and once for what vehicles cost."""
    network = goal.network
    if np.min(goal.per_line, initial=0) < 0:
        return None
    (lines, _, types), minutes = network.shape, network.streets.minutes
    by_minute = [np.broadcast_to(goal.per_cycle, (lines, types)) / (network.passes @ minutes)[:, None]]
    if network.problem.generate_lines is not None:
        by_minute.append(np.broadcast_to(goal.per_pass, (len(minutes), types)) / minutes[:, None])
    running = (np.concatenate(by_minute).min(axis=0) / network.capacity + goal.per_vehicle_hour / gives).min()
    return float(
        goal.constant + running * (work @ network.hours) + (goal.per_vehicle / gives).min() * work.max()
    )
