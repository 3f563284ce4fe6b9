"""Small parts of the compiled search: random numbers, pools, and a slot's ladder of vehicle counts."""

from typing import Any

import numpy as np

from solvers.runtime.compiling import inlined
from solvers.search.board import Ladder, Lists
from solvers.search.state import Pool, State

NONE = -1
LAST_RESORT = 1e100  # the score of a move to be made only if there is no other


@inlined
def signed(number: Any) -> int:
    """Unsigned indices spare numba a check for negative ones, but mixed with signed ones they give floats."""
    return np.int64(number)  # type: ignore[return-value]


@inlined
def draw(state: State, below: int) -> int:
    """A random whole number from 0, by a linear congruential generator's upper bits."""
    state.random[0] = state.random[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return signed(((state.random[0] >> np.uint64(32)) * np.uint64(below)) >> np.uint64(32))


@inlined
def chance(state: State, probability: float) -> bool:
    return draw(state, 1 << 20) < probability * (1 << 20)


@inlined
def size_of(lists: Lists, row: int) -> int:
    return signed(lists.start[row + 1]) - signed(lists.start[row])


@inlined
def item_of(lists: Lists, row: int, index: int) -> int:
    return signed(lists.items[np.uint64(signed(lists.start[row]) + index)])


@inlined
def mark(pool: Pool, member: int, inside: bool) -> None:
    place = pool.place[member]
    if inside and place < 0:
        pool.members[pool.size[0]] = member
        pool.place[member] = pool.size[0]
        pool.size[0] += 1
    elif not inside and place >= 0:
        pool.size[0] -= 1
        last = pool.members[pool.size[0]]
        pool.members[place] = last
        pool.place[last] = place
        pool.place[member] = NONE


@inlined
def frequency_of(ladder: Ladder, slot: int, vehicles: int) -> float:
    if len(ladder.rung_frequency) == 0:
        return vehicles * ladder.rate[slot]
    for rung in range(len(ladder.rung_frequency)):
        if vehicles > 0 and ladder.rung_vehicles[slot, rung] == vehicles:
            return ladder.rung_frequency[rung]
    return 0.0


@inlined
def step_up(ladder: Ladder, slot: int, vehicles: int) -> int:
    """The next larger count that the slot may run, or NONE."""
    if len(ladder.rung_frequency) == 0:
        more = max(vehicles + 1, ladder.fewest[slot])
        return more if more <= ladder.most[slot] else NONE
    for rung in range(len(ladder.rung_frequency)):
        if ladder.rung_vehicles[slot, rung] > vehicles:
            return ladder.rung_vehicles[slot, rung]
    return NONE


@inlined
def step_down(ladder: Ladder, slot: int, vehicles: int) -> int:
    """The next smaller count that the slot may run, 0 included, or NONE."""
    fewer = 0
    if len(ladder.rung_frequency) == 0:
        fewer = min(vehicles - 1, ladder.most[slot])
        fewer = fewer if fewer >= ladder.fewest[slot] else 0
    for rung in range(len(ladder.rung_frequency)):
        if 0 < ladder.rung_vehicles[slot, rung] < vehicles:
            fewer = ladder.rung_vehicles[slot, rung]
    return NONE if fewer == 0 and ladder.pinned[slot] else fewer


@inlined
def nearest_step(ladder: Ladder, slot: int, vehicles: int) -> int:
    """The most that a running slot may have within `vehicles`, or else its fewest, or NONE."""
    fitting = step_down(ladder, slot, vehicles + 1)
    return fitting if fitting > 0 else step_up(ladder, slot, 0)
