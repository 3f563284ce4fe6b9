"""All trips of one period, assigned to the lines that run, in double precision."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from schemas.problem import RouteChoice
from solvers.network.candidates import Network
from solvers.network.streets import Streets
from solvers.passengers.flows import Crowd, carry
from solvers.passengers.strategies import FAR, Calls, Habits, Sums, follow_waiting, forget, from_origin, sweep
from solvers.runtime.arrays import Floats, Ints, spans
from solvers.runtime.compiling import compiled
from solvers.runtime.lanes import LANES, lane_table, load, store, total, unpacked, where

TIE = 1e-9


class Destinations:
    """The trips, in blocks of as many destinations as there are lanes."""

    def __init__(self, streets: Streets) -> None:
        trips = streets.trips
        self.origins, self.row = np.unique(trips.origin, return_inverse=True)
        places, column = np.unique(trips.destination, return_inverse=True)
        self.goals = np.append(places, [-1] * (-len(places) % LANES)).astype(np.int64).reshape(-1, LANES)
        self.block, self.lane = np.divmod(column, LANES)
        self.by_block = np.argsort(self.block, kind="stable")
        self.first_trip = np.searchsorted(self.block[self.by_block], np.arange(len(self.goals) + 1))


@lru_cache(2)
def destinations_of(streets: Streets) -> Destinations:
    return Destinations(streets)


def habits_of(streets: Streets, choice: RouteChoice, number: Any, tie: float) -> Habits:
    """`number` is the precision."""
    walks = streets.walks
    return Habits(
        wait=number(30 * choice.wait_weight),
        transfer=number(choice.transfer_minutes),
        tie=number(tie),
        nudge=number(1 + 4 * np.finfo(number).eps),
        stops=len(streets.stops),
        walkers=np.flatnonzero(np.diff(walks.first)),
        first_walk=walks.first,
        walk_to=walks.head,
        walk_minutes=(choice.walk_weight * walks.minutes).astype(number),
    )


def working_room(places: int, calls: int, number: Any) -> tuple[Sums, Crowd]:
    tables = lane_table(5 * places, number).reshape(5, places, LANES)
    return Sums(*tables[:2]), Crowd(tables[2], tables[3], tables[4], *np.zeros((2, calls), np.uint32))


@dataclass(frozen=True)
class Assignment:
    minutes: Floats  # by trip; infinite where it has no way
    loads: Floats  # by pass, in the order of the network's `leg_sections`
    boardings: Floats
    waited: float  # minutes, by all passengers of an hour, like the next two
    walked: float
    transfers: float


def calls_of(network: Network, frequency: Floats) -> tuple[Calls, Ints]:
    """With the pass that each call begins, or -1 at a leg's end.

    A loop goes round twice. No one boards on the second lap, which carries people through its first stop.
    """
    streets, legs = network.streets, np.flatnonzero(frequency[network.leg_line])
    first, lines = network.leg_start[legs], network.leg_line[legs]
    lengths = network.leg_start[legs + 1] - first
    counts = lengths * (1 + network.is_loop[lines]) + 1
    leg, position = spans(counts)
    last = position == counts[leg] - 1
    passes = first[leg] + (position - last) % lengths[leg]
    sections = network.leg_sections[passes]
    calls = Calls(
        stop=np.where(last, streets.head[sections], streets.tail[sections]).astype(np.uint32),
        minutes=np.where(last, FAR, streets.minutes[sections]),
        frequency=frequency[lines[leg]] * (position < lengths[leg]),
    )
    return calls, np.where(last, -1, passes)


def assign(network: Network, period: int, frequency: Floats) -> Assignment:
    """`frequency` is by line."""
    streets, choice = network.streets, network.problem.route_choice
    assert choice is not None
    calls, passes = calls_of(network, frequency)
    bound_for, places = destinations_of(streets), len(streets.places)
    minutes, loads, boardings = np.empty(len(bound_for.row)), np.zeros(len(passes)), np.zeros(len(passes))
    waited, walked, transfers = _assign(
        calls,
        habits_of(streets, choice, np.float64, TIE),
        bound_for.goals,
        bound_for.origins,
        (bound_for.first_trip, bound_for.by_block, bound_for.row, bound_for.lane),
        np.array(streets.trips.passengers[:, period]),
        lane_table(5 * places, np.float64).reshape(5, places, LANES),
        *working_room(places, len(passes), np.float64),
        minutes,
        loads,
        boardings,
    )

    def by_pass(by_call: Floats) -> Floats:
        return np.bincount(passes + 1, by_call, len(network.leg_sections) + 1)[1:].astype(float)

    minutes[minutes >= FAR] = np.inf
    return Assignment(
        minutes, by_pass(loads), by_pass(boardings), waited, walked / choice.walk_weight, transfers
    )


@compiled
def _assign(
    calls: Calls,
    habits: Habits,
    goals: Ints,
    origins: Ints,
    trip_places: tuple[Ints, Ints, Ints, Ints],
    passengers: Floats,
    tables: Floats,
    sums: Sums,
    crowd: Crowd,
    minutes: Floats,
    loads: Floats,
    boardings: Floats,
) -> tuple[float, float, float]:
    first_trip, by_block, row, lane = trip_places
    waiting, alighting, trips, shares, changing = tables[0], tables[1], tables[2], tables[3], tables[4]
    count, waited, walked, transfers = len(calls.stop), 0.0, 0.0, 0.0
    for block in range(len(goals)):
        forget(habits, goals[block], waiting)
        follow_waiting(habits, waiting, alighting)
        # Rounding may keep the last digit moving, but no way has more rides than there are stops.
        for _ in range(4 * habits.stops + 50):
            if sweep(calls, count, habits, waiting, alighting, sums) <= 1e-12:
                break
        for index in range(len(origins)):
            store(shares, index, from_origin(habits, waiting, origins[index]))
            store(trips, index, 0)
        for index in range(first_trip[block], first_trip[block + 1]):
            trip = by_block[index]
            minutes[trip] = shares[row[trip], lane[trip]]
            trips[row[trip], lane[trip]] = passengers[trip] if minutes[trip] < FAR else 0.0
        walked += carry(
            calls, count, habits, waiting, alighting, origins, trips, crowd, shares, changing, loads, 0.0
        )
        for stop in range(habits.stops):
            waited += 30 * total(load(shares, stop))
            transfers += total(load(changing, stop))
        for call in range(count):
            taking = where(unpacked(crowd.boards[call]), load(shares, calls.stop[call]), 0)
            boardings[call] += total(taking) * calls.frequency[call]
    return waited, walked, transfers
