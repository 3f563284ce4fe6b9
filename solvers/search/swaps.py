"""The search's larger move: all of a line's vehicles go to another line.

Where lines are limited, or need several vehicles to run at all, single steps cannot get there.
"""

import math

import numpy as np

from solvers.runtime.arrays import Ints
from solvers.runtime.compiling import inlined, routine
from solvers.search.board import Board, Lists
from solvers.search.budgets import line_room, may_change, running_cost
from solvers.search.penalty import corridor_change, direct_change, direct_gain, frequency_change, group_change
from solvers.search.primitives import NONE, chance, draw, frequency_of, item_of, nearest_step, size_of
from solvers.search.state import State
from solvers.search.steps_up import MOST_LOOKS
from solvers.search.updates import move

NEIGHBOUR = 0.8  # the share of swaps whose leaving line is drawn near the failing check
OTHER_TYPE = 0.3  # the share that also try another vehicle type, where the goal is a cost
RESTING_STEPS = 5  # before a line that has left may come back


@inlined
def _total_and_type(vehicles: Ints, period: int) -> tuple[int, int]:
    """The vehicles of a period, and their most common type."""
    total, main = 0, 0
    for kind in range(vehicles.shape[1]):
        total += vehicles[period, kind]
        main = kind if vehicles[period, kind] > vehicles[period, main] else main
    return total, main


@routine
def _opening_score(board: Board, state: State, line: int, vehicles: Ints) -> float:
    """The change in penalty, and in cost at the going rate, if a line took these vehicles."""
    change, cost, direct, budgets = 0.0, 0.0, 0.0, board.budgets
    for period in range(board.periods):
        offered, main = _total_and_type(vehicles, period)
        if offered == 0:
            continue
        slot = line * board.periods + period
        total = nearest_step(board.ladder, slot, offered)
        if total == NONE or (total != offered and vehicles[period, main] != offered):
            return math.inf
        frequency, places = frequency_of(board.ladder, slot, total), 0.0
        for kind in range(board.types):
            count = vehicles[period, kind] + (total - offered if kind == main else 0)
            if count == 0:
                continue
            if not board.allowed[line, kind]:
                return math.inf
            departures = frequency if count == total else frequency * count / total
            places += departures * board.capacity[kind]
            if budgets.minimising:
                cost += running_cost(board, 0, line, period, kind, count, departures)
                cost += budgets.per_vehicle[0, kind] * count / board.periods
            else:
                cost += count
        change += corridor_change(board, state, line, period, places)
        if board.rows > board.corridors:
            change += frequency_change(board, state, line, period, frequency)
        if len(board.line_bundles.items) and state.slack[len(state.slack) - 1] < 0:
            direct += direct_gain(board, state, line, period, True)
    if budgets.minimising:
        cost += budgets.per_line[0, line]
    if not board.only_corridors:
        change += direct_change(board, state, direct) + group_change(board, state, line, True)
    return change + cost * state.exchange[0]


@routine
def _open(board: Board, state: State, line: int, vehicles: Ints) -> None:
    for period in range(board.periods):
        offered, main = _total_and_type(vehicles, period)
        slot = line * board.periods + period
        extra = nearest_step(board.ladder, slot, offered) - offered
        for kind in range(board.types):
            if vehicles[period, kind]:
                total = state.total[slot] + vehicles[period, kind] + (extra if kind == main else 0)
                move(board, state, line, period, kind, total)


@inlined
def _pick_leaver(board: Board, state: State, lines: Lists, row: int) -> int:
    """A chosen line; mostly one that shares a corridor with a line that might take its place."""
    slot = state.running.members[draw(state, state.running.size[0])]
    if chance(state, NEIGHBOUR):
        taker = item_of(lines, row, draw(state, size_of(lines, row)))
        corridor = item_of(board.line_corridors, taker, draw(state, size_of(board.line_corridors, taker)))
        period = draw(state, board.periods)
        size = state.serving_count[period * board.rows + corridor]
        if size:
            slot = np.int64(
                state.serving[period, np.int64(board.row_lines.start[corridor]) + draw(state, size)]
            )
    return slot // board.periods


@routine
def _lift(board: Board, state: State, line: int) -> None:
    """Take a line's vehicles off and hold them. Offer them as they are, or as like places of one type."""
    other = NONE
    if board.types > 1 and board.budgets.minimising and chance(state, OTHER_TYPE):
        other = draw(state, board.types)
    for period in range(board.periods):
        slot, places = line * board.periods + period, 0.0
        for kind in range(board.types):
            state.held[period, kind] = state.vehicles[slot, kind]
            state.offered[period, kind] = state.vehicles[slot, kind] if other == NONE else 0
            places += state.vehicles[slot, kind] * board.capacity[kind]
        if state.total[slot]:
            move(board, state, line, period, 0, 0)
            if other != NONE:
                state.offered[period, other] = max(
                    int(min(places / board.capacity[other], 1e9)) + draw(state, 2), 1
                )


@routine
def swap_line(board: Board, state: State, lines: Lists, row: int) -> bool:
    """Try to replace some chosen line by the best of those in a row. True if that was a gain."""
    if state.running.size[0] == 0:
        return False
    leaver = _pick_leaver(board, state, lines, row)
    for period in range(board.periods):
        if board.ladder.pinned[leaver * board.periods + period] or not may_change(board, state, leaver):
            return False
    _lift(board, state, leaver)
    best, taker = _opening_score(board, state, leaver, state.held) - 1e-6 * board.fine, NONE
    size = size_of(lines, row)
    for look in range(min(size, MOST_LOOKS)):
        line = item_of(lines, row, look if size <= MOST_LOOKS else draw(state, size))
        if state.line_total[line] or state.moved[line * board.periods] >= state.step[0] - RESTING_STEPS:
            continue
        if may_change(board, state, line) and line_room(board, state, line, 1):
            score = _opening_score(board, state, line, state.offered)
            if score < best:
                best, taker = score, line
    if taker == NONE:
        _open(board, state, leaver, state.held)
        return False
    _open(board, state, taker, state.offered)
    for period in range(board.periods):
        state.moved[leaver * board.periods + period] = state.step[0]
        state.moved[taker * board.periods + period] = state.step[0]
    return True
