"""The search's loop: weigh what fails, make room, mend one failing check, get back within the budgets."""

from typing import NamedTuple

from solvers.compiling import compiled, inlined, routine
from solvers.search.basics import NONE, chance, draw, size_of
from solvers.search.board import Board
from solvers.search.budgets import overspent_fleet, overspent_measure, spent
from solvers.search.reference import by_reference
from solvers.search.state import State
from solvers.search.steps_down import remove_cheapest, thin_out
from solvers.search.steps_up import add_best, pick_type
from solvers.search.swaps import swap_line
from solvers.search.updates import add_weight

REACHED, WALKING, STUCK = 0, 1, 2


class Style(NamedTuple):
    """How the search behaves for a while. Each field but the last is a share of its steps."""

    keep_added: float  # that may not take off the vehicle just added
    keep_removed: float  # that may not put back the vehicle just taken off
    swapping: float  # that first try to swap a whole line
    room_first: float  # that step down before they step up
    memory: int  # steps after which the weights are halved


@routine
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
def _make_room(board: Board, state: State, period: int, kind: int) -> None:
    """Step down first if a step up would not fit, so that the step up can answer the gap that this leaves."""
    budgets = board.budgets
    if kind != NONE and state.in_service[period, kind] >= board.count[period, kind]:
        remove_cheapest(board, state, NONE, period, kind)
    elif budgets.minimising and spent(board, state, 0) + 0.8 * state.usual_price[0] > budgets.limit[0]:
        remove_cheapest(board, state, 0, NONE, NONE)


@inlined
def _any_failing(state: State) -> int:
    return state.failing.members[draw(state, state.failing.size[0])]


@inlined
def _mend(board: Board, state: State, style: Style) -> None:
    check = _any_failing(state)
    period, row = divmod(check, board.rows)
    lines, direct, surplus = board.row_lines, check == len(state.slack) - 1, state.slack[check] > 0
    if direct:
        lines = board.bundle_lines
        period, row = _missing_bundle(board, state)
    elif period >= board.periods:
        lines, row = board.group_lines, check - board.periods * board.rows
        period = NONE if surplus else draw(state, board.periods)
    if surplus:
        thin_out(board, state, lines, row, period)
        return
    if size_of(lines, row) == 0 or (chance(state, style.swapping) and swap_line(board, state, lines, row)):
        return
    kind = pick_type(board, state, lines, row, period)
    if chance(state, style.room_first):
        _make_room(board, state, period, kind)
        other = _any_failing(state) - period * board.rows
        if check < board.periods * board.rows and 0 <= other < board.corridors:
            row = other
    add_best(board, state, lines, row, period, kind, direct)


@inlined
def _weigh(board: Board, state: State, style: Style) -> None:
    for index in range(state.failing.size[0]):
        add_weight(board, state, state.failing.members[index], 1.0)
    if state.step[0] % style.memory == 0:
        for check in range(len(state.weight)):
            add_weight(board, state, check, (1 - state.weight[check]) / 2)


@compiled
def walk(whole_board: Board, whole_state: State, style: Style, steps: int) -> int:
    """Take steps until no check fails. STUCK if the budgets cannot be kept from here."""
    board, state = by_reference(whole_board), by_reference(whole_state)
    for _ in range(steps):
        period, kind = overspent_fleet(board, state)
        measure = overspent_measure(board, state) if period == NONE else NONE
        if period != NONE or measure != NONE:
            if not remove_cheapest(board, state, measure, period, kind):
                return STUCK
            continue
        if state.failing.size[0] == 0:
            return REACHED
        state.step[0] += 1
        state.no_return[0] = state.step[0] + (-1 if chance(state, style.keep_removed) else 1)
        state.no_return[1] = state.step[0] - chance(state, style.keep_added)
        _weigh(board, state, style)
        _mend(board, state, style)
    return WALKING
