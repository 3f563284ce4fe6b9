"""The search's larger move: all of a line's vehicles go to another line.

Where lines are limited, or need several vehicles to run at all, single steps cannot get there.
"""

import math

from solvers.compiling import inlined, routine
from solvers.search.basics import NONE, chance, draw, frequency_of, item_of, nearest_step, size_of
from solvers.search.board import Board, Lists, State
from solvers.search.budgets import line_room, may_change, running_cost
from solvers.search.penalty import direct_change, direct_gain, group_change, supply_change
from solvers.search.updates import move


@inlined
def _held_total(state: State, period: int) -> tuple[int, int]:
    """The vehicles held for a period, and their most common type."""
    total, main = 0, 0
    for kind in range(state.held.shape[1]):
        total += state.held[period, kind]
        main = kind if state.held[period, kind] > state.held[period, main] else main
    return total, main


@inlined
def _opening_score(board: Board, state: State, line: int) -> float:
    """The change in penalty, and in price at the going rate, if a line took the held vehicles."""
    change, cost, direct = 0.0, 0.0, 0.0
    for period in range(board.periods):
        held, main = _held_total(state, period)
        if held == 0:
            continue
        slot = line * board.periods + period
        total = nearest_step(board.ladder, slot, held)
        if total == NONE or (total != held and state.held[period, main] != held):
            return math.inf
        frequency, places = frequency_of(board.ladder, slot, total), 0.0
        for kind in range(board.types):
            count = state.held[period, kind] + (total - held if kind == main else 0)
            if count == 0:
                continue
            if not board.allowed[line, kind]:
                return math.inf
            places += frequency * count / total * board.capacity[kind]
            if board.budgets.minimising:
                cost += running_cost(board, 0, line, period, kind, count, frequency * count / total)
                cost += board.budgets.per_vehicle[0, kind] * count / board.periods
            else:
                cost += count
        change += supply_change(board, state, line, period, places, frequency)
        if len(board.line_bundles.items) and state.slack[len(state.slack) - 1] < 0:
            direct += direct_gain(board, state, line, period, True)
    if board.budgets.minimising:
        cost += board.budgets.per_line[0, line]
    if direct:
        change += direct_change(board, state, direct)
    return change + group_change(board, state, line, True) + cost * state.exchange[0]


@routine
def _open(board: Board, state: State, line: int) -> None:
    for period in range(board.periods):
        held, main = _held_total(state, period)
        slot = line * board.periods + period
        extra = nearest_step(board.ladder, slot, held) - held
        for kind in range(board.types):
            if state.held[period, kind]:
                total = state.total[slot] + state.held[period, kind] + (extra if kind == main else 0)
                move(board, state, line, period, kind, total)


@inlined
def _pick_leaver(board: Board, state: State, lines: Lists, row: int) -> int:
    """A chosen line; mostly one that shares a corridor with a line that might take its place."""
    if chance(state, board.tune[6]):
        taker = item_of(lines, row, draw(state, size_of(lines, row)))
        corridor = item_of(board.line_corridors, taker, draw(state, size_of(board.line_corridors, taker)))
        size = size_of(board.row_lines, corridor)
        first = draw(state, size)
        for turn in range(size):
            line = item_of(board.row_lines, corridor, first + turn - (size if first + turn >= size else 0))
            if state.line_total[line]:
                return line
    return state.running.members[draw(state, state.running.size[0])] // board.periods


@routine
def swap_line(board: Board, state: State, lines: Lists, row: int) -> bool:
    """Try to replace some chosen line by the best of those in a row. True if that was a gain."""
    size = size_of(lines, row)
    if state.running.size[0] == 0 or size == 0:
        return False
    leaver = _pick_leaver(board, state, lines, row)
    for period in range(board.periods):
        if board.ladder.pinned[leaver * board.periods + period] or not may_change(board, state, leaver):
            return False
    for period in range(board.periods):
        slot = leaver * board.periods + period
        for kind in range(board.types):
            state.held[period, kind] = state.vehicles[slot, kind]
        if state.total[slot]:
            move(board, state, leaver, period, 0, 0)

    best, taker = _opening_score(board, state, leaver) - 1e-9, leaver
    looks = min(size, int(board.tune[1]))
    for look in range(looks):
        line = item_of(lines, row, look if looks == size else draw(state, size))
        if (
            state.line_total[line]
            or line == leaver
            or state.step[0] - state.moved[line * board.periods] <= board.tune[7]
        ):
            continue
        if may_change(board, state, line) and line_room(board, state, line):
            score = _opening_score(board, state, line)
            if score < best:
                best, taker = score, line
    _open(board, state, taker)
    if taker == leaver:
        return False
    for period in range(board.periods):
        state.moved[leaver * board.periods + period] = state.step[0]
        state.moved[taker * board.periods + period] = state.step[0]
    return True
