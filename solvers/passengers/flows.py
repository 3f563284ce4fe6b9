"""Sends passengers along their strategies, one boarding at a time."""

from typing import NamedTuple

from solvers.passengers.strategies import FAR, Calls, Habits
from solvers.runtime.arrays import Floats, Ints
from solvers.runtime.compiling import inlined, routine
from solvers.runtime.lanes import filled, higher, load, lower, packed, store, total, unpacked, where


class Crowd(NamedTuple):
    """Working room. The tables are by place and destination."""

    departures: Floats  # an hour, of those worth taking
    queue: Floats
    arrived: Floats
    boards: Ints  # by call: the lanes that get on
    leaves: Ints  # and those that get off


@inlined
def _set_out(
    habits: Habits, waiting: Floats, queue: Floats, place: int, people: Floats, penalty: float
) -> float:
    """Queue people here or a walk away, unless that is their destination. Gives their weighted walking."""
    own = load(waiting, place)
    first, end = habits.first_walk[place], habits.first_walk[place + 1]
    if first == end:
        store(queue, place, load(queue, place) + where(own > 0, people, 0))
        return 0.0
    here = where(own > 0, own + penalty, 0)
    best = here
    for walk in range(first, end):
        there = load(waiting, habits.walk_to[walk])
        best = lower(best, where(there > 0, there + penalty, 0) + habits.walk_minutes[walk])
    good = best + habits.tie
    store(queue, place, load(queue, place) + where(own > 0, where(here <= good, people, 0), 0))
    walking, ways, walked = where(here <= good, 0, people), filled(waiting, 0), filled(waiting, 0)
    if not packed(walking > 0):
        return 0.0
    for walk in range(first, end):
        there = load(waiting, habits.walk_to[walk])
        ways = where(where(there > 0, there + penalty, 0) + habits.walk_minutes[walk] <= good, ways + 1, ways)
    each = walking / higher(ways, 1)
    for walk in range(first, end):
        other, minutes = habits.walk_to[walk], habits.walk_minutes[walk]
        there = load(waiting, other)
        taking = where(where(there > 0, there + penalty, 0) + minutes <= good, each, 0)
        store(queue, other, load(queue, other) + where(there > 0, taking, 0))
        walked += taking * minutes
    return total(walked)


@inlined
def _choose(calls: Calls, count: int, tie: float, waiting: Floats, alighting: Floats, crowd: Crowd) -> None:
    stops, minutes, frequencies = calls.stop, calls.minutes, calls.frequency
    departures, boards, leaves = crowd.departures, crowd.boards, crowd.leaves
    for place in range(len(waiting)):
        store(departures, place, 0)
    aboard = filled(waiting, FAR)
    for call in range(count - 1, -1, -1):
        stop, onward = stops[call], aboard + minutes[call]
        off, takes = load(alighting, stop), onward < load(waiting, stop) + tie
        store(departures, stop, load(departures, stop) + where(takes, filled(waiting, frequencies[call]), 0))
        boards[call], leaves[call] = packed(takes), packed(off + tie < onward)
        aboard = lower(onward, off)


@routine
def carry(
    calls: Calls,
    count: int,
    habits: Habits,
    waiting: Floats,
    alighting: Floats,
    origins: Ints,
    trips: Floats,
    crowd: Crowd,
    shares: Floats,
    changing: Floats,
    loads: Floats,
    negligible: float,
) -> float:
    """Adds to the `loads` that leave each call, and gives the weighted minutes walked.

    `shares` gets those who wait, over their departures; `changing` those who wait after a ride.
    `trips` is by origin. It ends when no more than `negligible` people are under way.
    """
    _choose(calls, count, habits.tie, waiting, alighting, crowd)
    stops, frequencies, boards, leaves = calls.stop, calls.frequency, crowd.boards, crowd.leaves
    queue, arrived, departures, walked = crowd.queue, crowd.arrived, crowd.departures, 0.0
    for place in range(len(waiting)):
        for table in (queue, arrived, shares, changing):
            store(table, place, 0)
    for boarding in range(len(waiting) + 1):
        for index in range(habits.stops if boarding else len(origins)):
            place = index if boarding else int(origins[index])
            people = load(arrived, place) if boarding else load(trips, index)
            if packed(people > 0):
                walked += _set_out(
                    habits, waiting, queue, place, people, habits.transfer if boarding else 0.0
                )
            store(arrived, place, 0)
        queueing = filled(waiting, 0)
        for stop in range(habits.stops):
            offered = load(departures, stop)
            people = where(offered > 0, load(queue, stop), 0)
            share = where(offered > 0, people / offered, 0)
            store(queue, stop, share)
            store(shares, stop, load(shares, stop) + share)
            if boarding:
                store(changing, stop, load(changing, stop) + people)
            queueing += people
        if total(queueing) <= negligible:
            break
        aboard = filled(waiting, 0)
        for call in range(count):
            stop, leaving = stops[call], unpacked(leaves[call])
            store(arrived, stop, load(arrived, stop) + where(leaving, aboard, 0))
            aboard = where(leaving, 0, aboard) + where(
                unpacked(boards[call]), load(queue, stop) * frequencies[call], 0
            )
            loads[call] += total(aboard)
        for place in range(len(waiting)):
            store(queue, place, 0)
    return walked
