"""The search's basic moves: the best step up that mends a check, and the cheapest step down."""

import math

from solvers.compiling import inlined, routine
from solvers.search.basics import NONE, chance, draw, frequency_of, item_of, size_of, step_down, step_up
from solvers.search.board import Board, Lists, State
from solvers.search.budgets import line_room, may_change, price, refund
from solvers.search.penalty import penalty_change
from solvers.search.updates import move

# Where a move should be made only if there is no other.
LAST_RESORT = 1e100


@inlined
def _converted(board: Board, state: State, slot: int, kind: int) -> int:
    """The fewest vehicles of another type that give a one-type slot more places than it has."""
    total = step_up(
        board.ladder,
        slot,
        int(state.total[slot] * state.places[slot] / (state.frequency[slot] * board.capacity[kind]) / 2),
    )
    while (
        total != NONE and frequency_of(board.ladder, slot, total) * board.capacity[kind] <= state.places[slot]
    ):
        total = step_up(board.ladder, slot, total)
    return total


@inlined
def _pick_type(board: Board, state: State, lines: Lists, row: int, period: int) -> int:
    """A type that may run one of the lines, drawn in turn, but a spare one first. NONE stands for all."""
    if board.types == 1 or (board.budgets.minimising and chance(state, 0.7)):
        return NONE
    line, first, picked = (
        item_of(lines, row, draw(state, size_of(lines, row))),
        draw(state, board.types),
        NONE,
    )
    for turn in range(board.types):
        kind = (first + turn) % board.types
        if board.allowed[line, kind] and board.count[period, kind] > 0:
            if state.in_service[period, kind] < board.count[period, kind] and not board.budgets.minimising:
                return kind
            picked = kind if picked == NONE else picked
    return picked


@routine
def add_best(board: Board, state: State, lines: Lists, row: int, period: int, opening: bool) -> None:
    """Step up the line, among those in a row, that lowers the penalty most for its price."""
    size = size_of(lines, row)
    if size == 0:
        return
    only = _pick_type(board, state, lines, row, period)
    best, best_line, best_kind, best_total, best_moved = math.inf, NONE, NONE, 0, 0
    looks = min(size, int(board.tune[1]))
    for look in range(looks):
        line = item_of(lines, row, look if looks == size else draw(state, size))
        slot = line * board.periods + period
        if (opening and state.total[slot]) or not may_change(board, state, line):
            continue
        handicap = LAST_RESORT if state.step[0] - state.moved[slot] <= board.tune[2] else 0.0
        if state.line_total[line] == 0 and not line_room(board, state, line):
            handicap += 2 * LAST_RESORT
        if handicap > 0 and best < handicap / 1.5:
            continue
        for kind in range(board.types):
            if not board.allowed[line, kind] or (only != NONE and kind != only):
                continue
            total = step_up(board.ladder, slot, state.total[slot])
            converting = board.ladder.one_type and state.total[slot] > 0 and state.vehicles[slot, kind] == 0
            if converting:
                total = _converted(board, state, slot, kind)
            own = total if converting else state.vehicles[slot, kind] + total - state.total[slot]
            if total == NONE or own > board.count[period, kind]:
                continue
            cost = max(total - state.total[slot], 1) * 1.0
            if board.budgets.minimising:
                cost = max(
                    price(
                        board,
                        state,
                        0,
                        line,
                        period,
                        kind,
                        max(total, state.total[slot] + 1)
                        if converting and len(board.ladder.rung_frequency) == 0
                        else total,
                    ),
                    1e-9,
                )
            score = penalty_change(board, state, line, period, kind, total) / cost
            score = score if handicap == 0 else handicap * (1 + score * 1e-12)
            if score < best or (score == best and state.moved[slot] < best_moved):
                best, best_line, best_kind, best_total, best_moved = (
                    score,
                    line,
                    kind,
                    total,
                    state.moved[slot],
                )
    if best_line != NONE:
        move(board, state, best_line, period, best_kind, best_total)
        state.moved[best_line * board.periods + period] = state.step[0]


@routine
def remove_cheapest(board: Board, state: State, measure: int, in_period: int, of_kind: int) -> bool:
    """Step down where it hurts least for what it frees: of a measure, or else of one period's vehicles of a type."""
    best, best_slot, best_kind, best_total, best_moved = math.inf, NONE, NONE, 0, 0
    size = state.running.size[0]
    first, looks = draw(state, size), 0
    for turn in range(size):
        slot = state.running.members[first + turn - (size if first + turn >= size else 0)]
        line, period = (slot, 0) if board.periods == 1 else divmod(slot, board.periods)
        if (measure == NONE and period != in_period) or not may_change(board, state, line):
            continue
        total = step_down(board.ladder, slot, state.total[slot])
        for kind in range(board.types):
            if total == NONE or state.vehicles[slot, kind] == 0 or (measure == NONE and kind != of_kind):
                continue
            freed = 1.0 * (state.total[slot] - total)
            if measure != NONE:
                freed = refund(board, state, measure, line, period, kind, total)
            if freed <= 0:
                continue
            looks += 1
            score = penalty_change(board, state, line, period, kind, total) / freed
            if state.step[0] - state.moved[slot] <= board.tune[3]:
                score = LAST_RESORT * (1 + score * 1e-12)
            if score < best or (score == best and state.moved[slot] < best_moved):
                best, best_slot, best_kind, best_total, best_moved = (
                    score,
                    slot,
                    kind,
                    total,
                    state.moved[slot],
                )
        if looks >= board.tune[4]:
            break
    if best_slot == NONE:
        return False
    if best < LAST_RESORT / 2 and (measure == 0 or not board.budgets.minimising):
        state.exchange[0] += 0.05 * (best - state.exchange[0])
    move(board, state, best_slot // board.periods, best_slot % board.periods, best_kind, best_total)
    state.moved[best_slot] = state.step[0]
    return True


@routine
def thin_out(board: Board, state: State, lines: Lists, row: int, in_period: int) -> None:
    """Step down one of the lines in a row, in one period or in any, where that lowers the penalty most."""
    best, best_line, best_period, best_kind, best_total = math.inf, NONE, 0, 0, 0
    for index in range(size_of(lines, row)):
        line = item_of(lines, row, index)
        for period in range(board.periods):
            slot = line * board.periods + period
            total = step_down(board.ladder, slot, state.total[slot])
            if (
                total == NONE
                or (in_period != NONE and period != in_period)
                or not may_change(board, state, line)
            ):
                continue
            for kind in range(board.types):
                if state.vehicles[slot, kind]:
                    score = penalty_change(board, state, line, period, kind, total)
                    score += LAST_RESORT * (state.step[0] - state.moved[slot] <= 1)
                    if score < best:
                        best, best_line, best_period, best_kind, best_total = score, line, period, kind, total
    if best_line != NONE:
        move(board, state, best_line, best_period, best_kind, best_total)
        state.moved[best_line * board.periods + best_period] = state.step[0]
