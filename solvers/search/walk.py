"""The search's loop: mend a failing check, get back within the budgets, weigh what still fails."""

from solvers.arrays import Ints
from solvers.compiling import compiled, inlined, routine
from solvers.search.basics import NONE, chance, draw, mark, nearest_step, size_of, step_down
from solvers.search.board import Board, State
from solvers.search.budgets import may_change, overspent_fleet, overspent_measure
from solvers.search.penalty import outside, penalty_change
from solvers.search.shifts import add_best, remove_cheapest, thin_out
from solvers.search.swaps import swap_line
from solvers.search.updates import move

REACHED, WALKING, STUCK = 0, 1, 2


@inlined
def _missing_bundle(board: Board, state: State) -> tuple[int, int]:
    """A period and a bundle of trips that is not direct in it: the largest of a few."""
    bundles = board.bundle_share.shape[1]
    best, best_period, best_bundle, found = 0.0, 0, 0, 0
    first = draw(state, bundles * board.periods)
    for turn in range(bundles * board.periods):
        period, bundle = divmod((first + turn) % (bundles * board.periods), bundles)
        share = board.bundle_share[period, bundle]
        if state.bundle_cover[period, bundle] == 0 and share > 0 and size_of(board.bundle_lines, bundle):
            if share > best:
                best, best_period, best_bundle = share, period, bundle
            found += 1
            if found == 3:
                break
    return best_period, best_bundle


@inlined
def _mend(board: Board, state: State, check: int) -> None:
    period, row = divmod(check, board.rows)
    lines, opening, surplus = board.row_lines, False, state.slack[check] > 0
    if check == len(state.slack) - 1:
        lines, opening = board.bundle_lines, True
        period, row = _missing_bundle(board, state)
    elif period >= board.periods:
        lines, row = board.group_lines, check - board.periods * board.rows
        period = NONE if surplus else draw(state, board.periods)
    if surplus:
        thin_out(board, state, lines, row, period)
        return
    tries = int(board.tune[5]) + int(chance(state, board.tune[5] % 1))
    for _ in range(tries):
        if swap_line(board, state, lines, row):
            return
    add_best(board, state, lines, row, period, opening)


@inlined
def _keep_budgets(board: Board, state: State) -> bool:
    while True:
        period, kind = overspent_fleet(board, state)
        measure = overspent_measure(board, state)
        if measure == NONE and period == NONE:
            return True
        if not remove_cheapest(board, state, measure if period == NONE else NONE, period, kind):
            return False


@inlined
def _weigh(board: Board, state: State) -> None:
    for index in range(state.failing.size[0]):
        state.weight[state.failing.members[index]] += 1
    if state.step[0] % int(board.tune[8]) == 0:
        for check in range(len(state.weight)):
            state.weight[check] = 1 + (state.weight[check] - 1) * board.tune[9]


@compiled
def walk(board: Board, state: State, steps: int) -> int:
    """Take steps until no check fails. STUCK if the budgets cannot be kept from here."""
    for _ in range(steps):
        if not _keep_budgets(board, state):
            return STUCK
        if state.failing.size[0] == 0:
            return REACHED
        state.step[0] += 1
        _weigh(board, state)
        _mend(board, state, state.failing.members[draw(state, state.failing.size[0])])
    return WALKING


@compiled
def review(board: Board, state: State) -> None:
    """List the failing checks anew, after what is asked of them has changed."""
    for check in range(len(state.slack)):
        slack = state.slack[check]
        if check < board.periods * board.rows:
            slack = outside(slack, board.headroom[check % board.rows])
        elif check < len(state.slack) - 1:
            slack = -abs(slack)
        mark(state.failing, check, slack < 0)


@routine
def _fill_slot(board: Board, state: State, slot: int, vehicles: Ints) -> None:
    line, period = divmod(slot, board.periods)
    wanted, main = 0, NONE
    for kind in range(board.types):
        if board.allowed[line, kind]:
            wanted += vehicles[slot, kind]
            if main == NONE or (vehicles[slot, kind], board.count[period, kind]) > (
                vehicles[slot, main],
                board.count[period, main],
            ):
                main = kind
    total = nearest_step(board.ladder, slot, wanted) if wanted or board.ladder.pinned[slot] else 0
    if state.total[slot]:
        move(board, state, line, period, 0, 0)
    if total == wanted and not board.ladder.one_type:
        for kind in range(board.types):
            if board.allowed[line, kind] and vehicles[slot, kind]:
                move(board, state, line, period, kind, state.total[slot] + vehicles[slot, kind])
    elif total > 0:
        move(board, state, line, period, main, total)


@compiled
def place(board: Board, state: State, vehicles: Ints) -> None:
    """Jump to a plan, or as near to it as each slot's ladder and types allow."""
    for slot in range(len(vehicles)):
        _fill_slot(board, state, slot, vehicles)


@compiled
def trim(board: Board, state: State) -> None:
    """Take off every vehicle that no check and no budget needs."""
    trimming = True
    while trimming:
        trimming = False
        for slot in range(len(state.total)):
            line, period = divmod(slot, board.periods)
            for kind in range(board.types):
                while state.vehicles[slot, kind] and may_change(board, state, line):
                    total = step_down(board.ladder, slot, state.total[slot])
                    if total == NONE or penalty_change(board, state, line, period, kind, total) > 0:
                        break
                    for other in range(board.types):
                        state.held[period, other] = state.vehicles[slot, other]
                    move(board, state, line, period, kind, total)
                    if overspent_measure(board, state) != NONE:
                        for other in range(board.types):
                            missing = state.held[period, other] - state.vehicles[slot, other]
                            if missing:
                                move(board, state, line, period, other, state.total[slot] + missing)
                        break
                    trimming = True
