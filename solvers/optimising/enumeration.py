"""Proves a tiny problem with route choice by trying every plan."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from solvers.optimising.incumbent import Incumbent
from solvers.plans.goals import Reserve, Travel
from solvers.plans.measures import Measure
from solvers.plans.outcome import Outcome
from solvers.runtime.arrays import Floats, Vehicles, at_most
from solvers.runtime.clock import Clock


def fleet_that_matters(best: Incumbent) -> Floats:
    """By period and type. A plan with more vehicles breaks a rule, or is worse than the best one."""
    task, fleet = best.task, best.task.network.count
    caps = [(cap.measure, cap.limit) for cap in task.caps]
    if isinstance(task.goal, Measure) and best.value is not None:
        caps.append((task.goal, best.value))
    for measure, limit in caps:
        if np.min(measure.per_line, initial=0) >= 0:
            levels, shape = task.network.levels, task.network.shape
            # A clock-face headway can leave a vehicle idle for nearly all of its cycle.
            rate = np.zeros_like(levels.rate) if len(levels.headways) else levels.rate
            cycles = (np.broadcast_to(measure.per_cycle, shape[::2])[:, None, :] * rate[:, :, None]).min(
                axis=0
            )
            price = measure.per_vehicle + task.network.hours[:, None] * (measure.per_vehicle_hour + cycles)
            affordable = np.divide(
                limit * (1 + 1e-9), price, out=np.full_like(fleet, np.inf), where=price > 0
            )
            fleet = np.minimum(fleet, np.floor(affordable))
    return fleet


def count_plans(best: Incumbent) -> float:
    """At most so many."""
    network = best.task.network
    if network.problem.generate_lines is not None or (fleet := fleet_that_matters(best)).max() > 1000:
        return math.inf
    levels, lines = network.levels, network.allowed.sum(axis=0).tolist()
    dealt = sum(
        math.log(math.comb(int(count) + lines[kind], lines[kind]))
        for (_, kind), count in np.ndenumerate(fleet)
    )
    totals = np.minimum(levels.max_vehicles, fleet.sum(axis=1)) - levels.min_vehicles + 1
    totals = np.clip(totals, 1, len(levels.headways) + 1 if len(levels.headways) else np.inf)
    return math.exp(min(dealt, np.log(totals).sum() * len(lines), 700))


def _plans(best: Incumbent) -> Iterator[Vehicles]:
    network, left = best.task.network, fleet_that_matters(best).astype(np.int64)
    levels, vehicles = network.levels, np.zeros(network.shape, dtype=np.int64)
    slots = list(np.ndindex(network.shape[:2]))

    def may_have(slot: tuple[int, ...], total: int) -> bool:
        if total and len(levels.headways):
            return total in levels.headway_vehicles[slot][levels.headway_allowed[slot]]
        return (
            levels.fewest[slot] <= total <= levels.max_vehicles[slot]
            if total
            else not levels.min_vehicles[slot]
        )

    def mixes(slot: tuple[int, ...]) -> list[tuple[int, ...]]:
        most = np.minimum(left[slot[1]], levels.max_vehicles[slot]) * network.allowed[slot[0]]
        return [mix for mix in product(*map(range, most + 1)) if may_have(slot, sum(mix))]

    choices = [np.array(mixes(slot), dtype=np.int64).reshape(-1, network.shape[2]) for slot in slots]
    waiting = [(0, np.zeros(0, np.int64), left)]
    while waiting:
        done, mix, spare = waiting.pop()
        if done:
            vehicles[slots[done - 1]] = mix
        if done == len(slots):
            yield vehicles.copy()
            continue
        period = slots[done][1]
        for mix in choices[done][(choices[done] <= spare[period]).all(axis=1)]:
            rest = spare.copy()
            rest[period] -= mix
            waiting.append((done + 1, mix, rest))


def try_every_plan(best: Incumbent, clock: Clock) -> None:
    task, goal = best.task, best.task.goal
    for vehicles in _plans(best):
        if clock.expired:
            return
        plan = Outcome(task.network, vehicles)
        # Sums come before the passengers, who cost far more to work out.
        if isinstance(goal, Reserve | Travel) and not all(cap.holds(plan) for cap in task.caps):
            continue
        if best.value is None or not at_most(task.sign * best.value, task.sign * goal.value(plan)):
            best.offer(plan)
    best.prove(task.sign * math.inf if best.value is None else best.value)
