"""Changes to the search's state from outside its loop: a new plan, a new target, a last trim."""

from solvers.runtime.arrays import Ints
from solvers.runtime.by_reference import by_reference
from solvers.runtime.compiling import compiled, routine
from solvers.search.board import Board
from solvers.search.budgets import may_change, overspent_measure
from solvers.search.penalty import outside, penalty_change
from solvers.search.primitives import NONE, mark, nearest_step
from solvers.search.state import State
from solvers.search.updates import move, price_removal


@routine
def _sum_places(board: Board, state: State) -> None:
    """From scratch, which also clears the rounding errors that moves pile up."""
    for period in range(board.periods):
        for corridor in range(board.corridors):
            check, first = period * board.rows + corridor, board.row_lines.start[corridor]
            state.slack[check] = -state.needed[period, corridor]
            for entry in range(first, first + state.serving_count[check]):
                state.slack[check] += state.places[state.serving[period, entry]]


@compiled
def review(whole_board: Board, whole_state: State) -> None:
    """List the failing checks and price the steps down anew, after the target or the weights have changed."""
    board, state = by_reference(whole_board), by_reference(whole_state)
    _sum_places(board, state)
    for check in range(len(state.slack)):
        slack = state.slack[check]
        if check < board.periods * board.rows:
            slack = outside(slack, board.headroom[check % board.rows])
        elif check < len(state.slack) - 1:
            slack = -abs(slack)
        mark(state.failing, check, slack < 0)
    for index in range(state.running.size[0]):
        line, period = divmod(state.running.members[index], board.periods)
        price_removal(board, state, line, period)


@routine
def _fill_slot(board: Board, state: State, slot: int, vehicles: Ints, row: int) -> None:
    line, period = divmod(slot, board.periods)
    wanted, main, main_rank = 0, NONE, (-1, 0.0)
    for kind in range(board.types):
        if board.allowed[line, kind]:
            wanted += vehicles[row, kind]
            if (vehicles[row, kind], board.fleet[period, kind]) > main_rank:
                main, main_rank = kind, (vehicles[row, kind], board.fleet[period, kind])
    total = nearest_step(board.ladder, slot, wanted) if wanted or board.ladder.pinned[slot] else 0
    if state.total[slot]:
        move(board, state, line, period, 0, 0)
    if total == wanted and not board.ladder.one_type:
        for kind in range(board.types):
            if board.allowed[line, kind] and vehicles[row, kind]:
                move(board, state, line, period, kind, state.total[slot] + vehicles[row, kind])
    elif total > 0:
        move(board, state, line, period, main, total)


@compiled
def place(whole_board: Board, whole_state: State, vehicles: Ints) -> None:
    """Jump to a plan, by slot and type, or as near to it as each slot's ladder and types allow."""
    board, state = by_reference(whole_board), by_reference(whole_state)
    for slot in range(len(vehicles)):
        differs = board.ladder.pinned[slot] and state.total[slot] == 0
        for kind in range(board.types):
            differs |= state.vehicles[slot, kind] != vehicles[slot, kind]
        if differs:
            _fill_slot(board, state, slot, vehicles, slot)


@routine
def _take_off(board: Board, state: State, slot: int, kind: int, total: int) -> bool:
    """Lower a slot to `total`, unless a check or a budget minds."""
    line, period = divmod(slot, board.periods)
    if not may_change(board, state, line) or penalty_change(board, state, line, period, kind, total) > 0:
        return False
    for other in range(board.types):
        state.held[period, other] = state.vehicles[slot, other]
    move(board, state, line, period, kind, total)
    if overspent_measure(board, state) == NONE:
        return True
    _fill_slot(board, state, slot, state.held, period)
    return False


@compiled
def trim(whole_board: Board, whole_state: State) -> None:
    """Take off every vehicle that nothing needs."""
    board, state = by_reference(whole_board), by_reference(whole_state)
    trimming = True
    while trimming:
        trimming = False
        for slot in range(len(state.total)):
            for kind in range(board.types):
                many = state.vehicles[slot, kind]  # halved down to one, as a surplus can be vast
                while many and state.vehicles[slot, kind] and state.fewer[slot] != NONE:
                    many = min(many, state.vehicles[slot, kind])
                    total = min(nearest_step(board.ladder, slot, state.total[slot] - many), state.fewer[slot])
                    if _take_off(board, state, slot, kind, state.fewer[slot] if many == 1 else total):
                        trimming = True
                    else:
                        many //= 2
