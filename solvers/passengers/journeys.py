"""What a plan is like for its passengers: transfers, riding time and waiting."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from solvers.network.candidates import Network
from solvers.runtime.arrays import Floats, Ints
from solvers.runtime.compiling import compiled, inlined

TRANSFER_MINUTES = 5.0
# Among equally quick rides, passengers take the one with the least waiting.
WAIT_AS_TIE_BREAK = 1e-7
MOST_TRANSFERS = 2  # a trip that needs more counts as unserved
ORIGINS_AT_ONCE = 64


@dataclass(frozen=True)
class Journeys:
    """By trip and period. All are infinite where the running lines do not connect the stops."""

    transfers: Floats  # exact up to MOST_TRANSFERS; beyond that, only known to be more
    minutes: Floats
    wait: Floats


def journeys(network: Network, frequency: Floats) -> Journeys:
    """`frequency` is by line and period."""
    streets = network.streets
    trips, lines = streets.trips, network.lines
    first_pass, walks = network.first_pass, streets.walks
    on_foot = walks.whole_way(trips.origin, trips.destination)
    result = Journeys(*(np.empty(trips.passengers.shape) for _ in range(3)))
    for period in range(len(network.periods)):
        running = np.flatnonzero(frequency[:, period])
        # A line that returns another way, or not at all, also carries people through its first stop.
        laps = np.array([1 if lines[line].return_stops is None else 2 for line in running], dtype=np.int64)
        cycles = partial(
            _best_rides, first_pass[running], first_pass[running + 1], laps, network.leg_sections
        )
        best_rides = partial(
            cycles, walks.first, walks.head, streets.tail, streets.head, trips.origin, trips.destination
        )
        nothing = np.zeros(len(streets.sections))
        boardings, _ = best_rides(nothing, 0 * walks.minutes, 1.0, nothing, MOST_TRANSFERS + 1)
        waits = 30 / np.maximum(network.runs.T @ frequency[:, period], 1e-9)
        cost, wait = best_rides(streets.minutes, walks.minutes, TRANSFER_MINUTES, waits, len(streets.stops))
        riding = cost - WAIT_AS_TIE_BREAK * wait - TRANSFER_MINUTES
        result.transfers[:, period] = np.where(np.isfinite(on_foot), 0, boardings - 1)
        result.minutes[:, period] = np.minimum(riding, on_foot)
        result.wait[:, period] = np.where(on_foot < riding, 0, np.where(np.isfinite(cost), wait, np.inf))
    return result


@inlined
def _board(aboard: Floats, waited: Floats, cost: Floats, wait: Floats, price: float, pause: float) -> None:
    for lane in range(ORIGINS_AT_ONCE):
        boarding, riding = cost[lane] + (price + WAIT_AS_TIE_BREAK * pause), aboard[lane]
        own, earlier = wait[lane] + pause, waited[lane]
        waited[lane] = own if boarding < riding else earlier
        aboard[lane] = min(boarding, riding)


@inlined
def _alight(aboard: Floats, waited: Floats, cost: Floats, wait: Floats, ride: float) -> int:
    """Ride one section. Gives the number of origins from which its end is now reached sooner."""
    gains = 0
    for lane in range(ORIGINS_AT_ONCE):
        aboard[lane] += ride
        gains += aboard[lane] < cost[lane] - 1e-11
    for lane in range(ORIGINS_AT_ONCE if gains else 0):
        if aboard[lane] < cost[lane] - 1e-11:
            cost[lane], wait[lane] = aboard[lane], waited[lane]
    return gains


@compiled
def _best_rides(
    first_pass: Ints,
    end_pass: Ints,
    laps: Ints,
    sections: Ints,
    first_walk: Ints,
    walk_to: Ints,
    tail: Ints,
    head: Ints,
    origin: Ints,
    destination: Ints,
    minutes: Floats,
    walk_minutes: Floats,
    per_boarding: float,
    waits: Floats,
    rounds: int,
) -> tuple[Floats, Floats]:
    """Each trip's least cost, and its waiting. Lines are ridden again until no stop is reached sooner.

    Each round finds the rides with one more boarding. Many origins ride together, as the innermost
    loop, which the processor runs in parallel.
    """
    trip_cost, trip_wait = np.empty(len(origin)), np.empty(len(origin))
    aboard, waited = np.empty(ORIGINS_AT_ONCE), np.empty(ORIGINS_AT_ONCE)
    first, stops = 0, len(first_walk) - 1
    while first < len(origin):
        base, last = origin[first], first
        cost, wait = np.full((stops, ORIGINS_AT_ONCE), np.inf), np.zeros((stops, ORIGINS_AT_ONCE))
        # Only a ride may come before a walk, so where there are walks, arrivals by ride are kept apart.
        rode, rode_wait = (cost.copy(), wait.copy()) if len(walk_to) else (cost, wait)
        while last < len(origin) and origin[last] < base + ORIGINS_AT_ONCE:
            place, last = origin[last], last + 1
            cost[place, place - base] = 0.0
            for walk in range(first_walk[place], first_walk[place + 1]):
                cost[walk_to[walk], place - base] = min(cost[walk_to[walk], place - base], walk_minutes[walk])
        # When each stop was last reached sooner, and each line last ridden, counted in lines ridden.
        gained_at, ridden_at, now = np.zeros(stops, np.int64), np.zeros(len(laps), np.int64), 0
        for _round in range(rounds):
            began = now
            for line in range(len(laps)):
                start, end = first_pass[line], end_pass[line]
                while start < end and gained_at[tail[sections[start]]] < ridden_at[line]:
                    start += 1
                if start == end:
                    continue
                now += 1
                ridden_at[line], aboard[:] = now, np.inf
                for lap in range(laps[line]):
                    for section in sections[first_pass[line] if lap else start : end]:
                        here, there = tail[section], head[section]
                        _board(aboard, waited, cost[here], wait[here], per_boarding, waits[section])
                        if _alight(aboard, waited, rode[there], rode_wait[there], minutes[section]):
                            gained_at[there] = now
            for here in range(stops if len(walk_to) else 0):
                for walk in range(
                    first_walk[here] - 1, first_walk[here + 1] if gained_at[here] > began else 0
                ):
                    stays = walk < first_walk[here]
                    there = here if stays else walk_to[walk]
                    for lane in range(ORIGINS_AT_ONCE):
                        aboard[lane], waited[lane] = rode[here, lane], rode_wait[here, lane]
                    if _alight(
                        aboard, waited, cost[there], wait[there], 0.0 if stays else walk_minutes[walk]
                    ):
                        gained_at[there] = now
            if now == began:
                break
        for trip in range(first, last):
            place, lane = destination[trip], origin[trip] - base
            trip_cost[trip], trip_wait[trip] = rode[place, lane], rode_wait[place, lane]
            for walk in range(first_walk[place], first_walk[place + 1]):
                walked = rode[walk_to[walk], lane] + walk_minutes[walk]
                if walked < trip_cost[trip]:
                    trip_cost[trip], trip_wait[trip] = walked, rode_wait[walk_to[walk], lane]
        first = last
    return trip_cost, trip_wait
