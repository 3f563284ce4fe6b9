"""The move that mends a check: the best step up among the lines that could."""

import math

from solvers.runtime.compiling import inlined, routine
from solvers.search.board import Board, Lists
from solvers.search.budgets import line_room, may_change, price
from solvers.search.penalty import penalty_change
from solvers.search.primitives import LAST_RESORT, NONE, chance, draw, frequency_of, item_of, size_of, step_up
from solvers.search.state import State
from solvers.search.updates import move

MOST_LOOKS = 200  # lines compared in one move; a longer row is sampled
ANY_TYPE = 0.7  # the share of steps in which a cost, not chance, picks the vehicle type


@inlined
def pick_type(board: Board, state: State, lines: Lists, row: int, period: int) -> int:
    """A type that may run one of the lines, drawn by lot, but a spare one first. NONE stands for all."""
    if board.types == 1:
        return 0
    if board.budgets.minimising and chance(state, ANY_TYPE):
        return NONE
    line = item_of(lines, row, draw(state, size_of(lines, row)))
    first, picked = draw(state, board.types), NONE
    for turn in range(board.types):
        kind = (first + turn) % board.types
        if board.allowed[line, kind] and board.fleet[period, kind] > 0:
            if state.in_service[period, kind] < board.fleet[period, kind] and not board.budgets.minimising:
                return kind
            picked = kind if picked == NONE else picked
    return picked


@routine
def _converted(board: Board, state: State, slot: int, kind: int) -> int:
    """The fewest vehicles of another type that give a one-type slot more places than it has."""
    ladder, capacity = board.ladder, board.capacity[kind]
    total = step_up(ladder, slot, int(min(state.places[slot] / (ladder.rate[slot] * capacity), 1e15)))
    while total != NONE and frequency_of(ladder, slot, total) * capacity <= state.places[slot]:
        total = step_up(ladder, slot, total)
    return total


@inlined
def _next_total(board: Board, state: State, slot: int, period: int, kind: int) -> int:
    """The slot's total after a step up with a type, or NONE."""
    total = step_up(board.ladder, slot, state.total[slot])
    own = state.vehicles[slot, kind] + total - state.total[slot]
    if board.ladder.one_type and state.total[slot] > 0 and state.vehicles[slot, kind] == 0:
        total = own = _converted(board, state, slot, kind)
    return total if own <= board.fleet[period, kind] else NONE


@inlined
def _cost(board: Board, state: State, line: int, period: int, kind: int, total: int) -> float:
    before = state.total[line * board.periods + period]
    if not board.budgets.minimising:
        return max(total - before, 1)
    # A change to a larger type may need no more vehicles, and is still not free.
    least = 0.5 * state.usual_price[0] if total <= before else 1e-9 * state.usual_price[0]
    return max(price(board, state, line, period, kind, total), least + 1e-30)


@routine
def add_best(
    board: Board, state: State, lines: Lists, row: int, period: int, only: int, opening: bool
) -> None:
    """Step up the line, among those in a row, that lowers the penalty most for its cost."""
    best, best_slot, best_kind, best_total = math.inf, NONE, NONE, 0
    size = size_of(lines, row)
    for look in range(min(size, MOST_LOOKS)):
        line = item_of(lines, row, look if size <= MOST_LOOKS else draw(state, size))
        slot = line * board.periods + period
        if (opening and state.total[slot]) or not may_change(board, state, line):
            continue
        handicap = LAST_RESORT if state.moved[slot] >= state.step[0] - 1 else 0.0
        if state.line_total[line] == 0 and not line_room(board, state, line, 1):
            handicap += 2 * LAST_RESORT
        if best < handicap / 1.5 and handicap > 0:
            continue
        for kind in range(0 if only == NONE else only, board.types if only == NONE else only + 1):
            total = _next_total(board, state, slot, period, kind)
            if total == NONE or not board.allowed[line, kind]:
                continue
            score = penalty_change(board, state, line, period, kind, total)
            score = (
                handicap * (1 + score * 1e-13)
                if handicap
                else score / _cost(board, state, line, period, kind, total)
            )
            if score < best or (score == best and state.moved[slot] < state.moved[best_slot]):
                best, best_slot, best_kind, best_total = score, slot, kind, total
    if best_slot != NONE:
        line = best_slot // board.periods
        state.usual_price[0] += 0.05 * (
            _cost(board, state, line, period, best_kind, best_total) - state.usual_price[0]
        )
        move(board, state, line, period, best_kind, best_total)
        state.moved[best_slot] = state.step[0]
