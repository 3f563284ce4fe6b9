"""The moves that make room: the step down that hurts least."""

import math

import numpy as np

from solvers.runtime.compiling import routine
from solvers.search.board import Board, Lists
from solvers.search.budgets import line_room, may_change, refund
from solvers.search.penalty import other_change, penalty_change
from solvers.search.primitives import LAST_RESORT, NONE, item_of, signed, size_of
from solvers.search.state import State
from solvers.search.updates import move


@routine
def _score(board: Board, state: State, measure: int, in_period: int, slot: int, kind: int) -> float:
    line, period = (slot, 0) if board.periods == 1 else divmod(slot, board.periods)
    loss, total = state.loss[slot, kind], state.fewer[slot]
    if loss == math.inf or (measure == NONE and period != in_period) or not may_change(board, state, line):
        return math.inf
    freed = 1.0 * (state.total[slot] - total)
    if measure != NONE:
        freed = refund(board, state, measure, line, period, kind, total, board.periods == 1)
    if freed <= 0:
        return math.inf
    if not board.only_corridors:
        loss += other_change(board, state, line, period, total)
    if total == 0 and state.line_total[line] == state.total[slot] and not line_room(board, state, line, -1):
        return 2 * LAST_RESORT
    return LAST_RESORT * (1 + loss * 1e-13) if state.moved[slot] >= state.kept_since[0] else loss / freed


@routine
def remove_cheapest(board: Board, state: State, measure: int, in_period: int, of_kind: int) -> bool:
    """Step down with the least loss for what it frees: of a measure, or else of a type in a period."""
    best, tied, best_slot, best_kind = math.inf, math.inf, NONE, NONE
    goal = measure == (0 if board.budgets.minimising else NONE)
    # The kept figures rule most slots out at a glance, unless a step down can also mend something.
    glance = goal and len(board.line_bounds.items) + len(board.line_groups.items) == 0
    first, end = (0, board.types) if of_kind == NONE else (of_kind, of_kind + 1)
    for kind in range(np.uint64(first), np.uint64(end)):
        for index in range(np.uint64(state.running.size[0])):
            slot = np.uint64(state.running.members[index])
            if glance and state.loss[slot, kind] > tied * state.freed[slot, kind]:
                continue
            score = _score(board, state, measure, in_period, signed(slot), signed(kind))
            # The kept losses carry rounding errors, which must not decide a tie: the longest unmoved does.
            older = best_slot != NONE and state.moved[slot] < state.moved[best_slot]
            if score < (tied if older else best):
                margin = 1e-9 * abs(score) + (1e-7 * board.fine / state.freed[slot, kind] if glance else 0.0)
                best, tied = score - margin, score + margin
                best_slot, best_kind = signed(slot), signed(kind)
    if best_slot == NONE:
        return False
    if goal and best < LAST_RESORT / 2:
        state.exchange[0] += 0.05 * (best - state.exchange[0])
    line, period = divmod(best_slot, board.periods)
    move(board, state, line, period, best_kind, state.fewer[best_slot])
    state.moved[best_slot] = state.step[0]
    return True


@routine
def thin_out(board: Board, state: State, lines: Lists, row: int, in_period: int) -> None:
    """Step down one of the lines in a row, in one period or in any, where that lowers the penalty most."""
    best, best_slot, best_kind = math.inf, NONE, 0
    for index in range(size_of(lines, row) * board.periods):
        line, period = item_of(lines, row, index // board.periods), index % board.periods
        slot = line * board.periods + period
        if in_period not in (NONE, period) or state.fewer[slot] == NONE or not may_change(board, state, line):
            continue
        for kind in range(board.types):
            if state.vehicles[slot, kind]:
                score = penalty_change(board, state, line, period, kind, state.fewer[slot])
                score += LAST_RESORT * (state.moved[slot] >= state.step[0] - 1)
                if score < best:
                    best, best_slot, best_kind = score, slot, kind
    if best_slot != NONE:
        line, period = divmod(best_slot, board.periods)
        move(board, state, line, period, best_kind, state.fewer[best_slot])
        state.moved[best_slot] = state.step[0]
