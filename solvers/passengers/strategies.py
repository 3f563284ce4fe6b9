"""Everyone's best way to 32 destinations at once: the optimal strategies of Spiess and Florian.

The usual method takes stops from a heap, one destination at a time. Here every line is swept from its end,
with a lane for each destination, until nothing moves. The same code serves the reported figures, in double
precision, and the search, in single.

Two tables hold the minutes still to go, by place and destination: `waiting`, from starting to wait there,
and `alighting`, from getting off there. At the destination, and only there, `waiting` is minus the transfer.
"""

from typing import NamedTuple

from solvers.runtime.arrays import Floats, Ints
from solvers.runtime.compiling import inlined, routine
from solvers.runtime.lanes import LANES, filled, higher, load, lower, store, total, where

FAR = 1e30  # the minutes of a trip that has no way


class Calls(NamedTuple):
    """The running lines' stops, leg after leg."""

    stop: Ints
    minutes: Floats  # to the next call; FAR at a leg's end
    frequency: Floats


class Habits(NamedTuple):
    """How passengers weigh their time, and where they can walk."""

    wait: float  # the weighted wait at one departure an hour
    transfer: float
    tie: float
    nudge: float  # just over 1: a wait too short for the precision must still count
    stops: int
    walkers: Ints  # the places that have walks
    first_walk: Ints
    walk_to: Ints
    walk_minutes: Floats  # weighted


class Sums(NamedTuple):
    """Over the departures worth taking, by place and destination. Zero between sweeps."""

    frequency: Floats
    minutes: Floats  # times frequency


@inlined
def mean_minutes(habits: Habits, frequency: Floats, minutes: Floats) -> Floats:
    """From starting to wait, given the sums over the departures taken."""
    return where(frequency > 0, higher(minutes + habits.wait, minutes * habits.nudge) / frequency, FAR)


@routine
def follow_waiting(habits: Habits, waiting: Floats, alighting: Floats) -> None:
    """Getting off is worth a transfer and a wait, there or a walk away."""
    transfer = habits.transfer
    for place in range(len(waiting)):
        value = load(waiting, place)
        store(alighting, place, where(value < FAR, value + transfer, 2 * FAR))
    for place in habits.walkers:
        best = load(alighting, place)
        for walk in range(habits.first_walk[place], habits.first_walk[place + 1]):
            value = load(waiting, habits.walk_to[walk])
            best = lower(best, where(value < FAR, value + (transfer + habits.walk_minutes[walk]), 2 * FAR))
        store(alighting, place, best)


@routine
def forget(habits: Habits, goals: Ints, waiting: Floats) -> None:
    """Start with no way known. A lane whose goal is negative stays idle."""
    for place in range(len(waiting)):
        store(waiting, place, FAR)
    for lane in range(LANES):
        if goals[lane] >= 0:
            waiting[goals[lane], lane] = -habits.transfer


@routine
def sweep(calls: Calls, count: int, habits: Habits, waiting: Floats, alighting: Floats, sums: Sums) -> float:
    """One step of Newton's method, so that departures need no sorting. Gives how much the values moved."""
    if habits.wait == 0:
        return _sweep_without_waits(calls, count, habits, waiting, alighting)
    stops, minutes, frequencies, weights, weighted = (
        calls.stop,
        calls.minutes,
        calls.frequency,
        sums.frequency,
        sums.minutes,
    )
    aboard = filled(waiting, FAR)
    for call in range(count - 1, -1, -1):
        stop, onward = stops[call], aboard + minutes[call]
        taken = where(onward < load(waiting, stop), filled(waiting, frequencies[call]), 0)
        store(weights, stop, load(weights, stop) + taken)
        store(weighted, stop, load(weighted, stop) + taken * onward)
        aboard = lower(onward, load(alighting, stop))
    moved = filled(waiting, 0)
    for stop in range(habits.stops):
        before = load(waiting, stop)
        value = where(
            before > 0, lower(mean_minutes(habits, load(weights, stop), load(weighted, stop)), FAR), before
        )
        moved += higher(value - before, before - value)
        store(waiting, stop, value)
        store(weights, stop, 0)
        store(weighted, stop, 0)
    follow_waiting(habits, waiting, alighting)
    return total(moved)


@inlined
def _sweep_without_waits(
    calls: Calls, count: int, habits: Habits, waiting: Floats, alighting: Floats
) -> float:
    """The quickest ride is all that counts. Values only fall, so they must start from above."""
    stops, minutes, transfer = calls.stop, calls.minutes, habits.transfer
    aboard, moved = filled(waiting, FAR), filled(waiting, 0)
    for call in range(count - 1, -1, -1):
        stop, onward = stops[call], aboard + minutes[call]
        before, off = load(waiting, stop), load(alighting, stop)
        store(waiting, stop, lower(onward, before))
        store(alighting, stop, lower(onward + transfer, off))
        moved = higher(moved, before - onward)
        aboard = lower(onward, off)
    if len(habits.walkers):
        follow_waiting(habits, waiting, alighting)
    return total(moved)


@inlined
def from_origin(habits: Habits, waiting: Floats, place: int) -> Floats:
    """The minutes of the whole trip."""
    best = higher(load(waiting, place), 0)
    for walk in range(habits.first_walk[place], habits.first_walk[place + 1]):
        best = lower(best, higher(load(waiting, habits.walk_to[walk]), 0) + habits.walk_minutes[walk])
    return best
