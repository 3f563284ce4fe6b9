"""The search's loop: weigh what fails, make room, mend one failing check, get back within the budgets."""

from typing import NamedTuple

from solvers.runtime.by_reference import by_reference
from solvers.runtime.compiling import compiled, inlined, routine
from solvers.search.board import Board
from solvers.search.budgets import overspent_fleet, overspent_measure, spent
from solvers.search.primitives import NONE, chance, draw, size_of
from solvers.search.state import State
from solvers.search.steps_down import remove_cheapest, thin_out
from solvers.search.steps_up import add_best, pick_type
from solvers.search.swaps import swap_line
from solvers.search.updates import add_weight

REACHED, WALKING, ENDED, STUCK = 0, 1, 2, 3
MEMORY = 200_000  # steps after which the weights are halved


class Style(NamedTuple):
    """How the search behaves for a while. Each field is a share of its steps."""

    keep_added: float  # that may not take off the vehicle just added
    swapping: float  # that first try to swap a whole line
    digging: float  # that make room for two steps up at once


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
def _make_room(board: Board, state: State, period: int, kind: int, steps: int) -> None:
    """Step down first if a step up would not fit, so that the step up can answer the gap that this leaves."""
    budgets, measure = board.budgets, NONE
    if kind == NONE or state.in_service[period, kind] < board.fleet[period, kind]:
        if not budgets.minimising or spent(board, state, 0) + 0.8 * state.usual_price[0] <= budgets.limit[0]:
            return
        measure, period, kind = 0, NONE, NONE
    for _ in range(steps):
        remove_cheapest(board, state, measure, period, kind)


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
    _make_room(board, state, period, kind, 1 + chance(state, style.digging))
    if state.failing.size[0] == 0:
        return
    other = _any_failing(state) - period * board.rows
    if check < board.periods * board.rows and 0 <= other < board.corridors:
        row = other
    add_best(board, state, lines, row, period, kind, direct)


@inlined
def _weigh(board: Board, state: State) -> None:
    for index in range(state.failing.size[0]):
        add_weight(board, state, state.failing.members[index], 1.0)
    if state.step[0] % MEMORY == 0:
        for check in range(len(state.weight)):
            add_weight(board, state, check, (1 - state.weight[check]) / 2)


@compiled
def walk(whole_board: Board, whole_state: State, style: Style, until: int, moves: int) -> int:
    """Make up to `moves` moves. REACHED: no check fails. ENDED: step `until` is taken. STUCK: the budgets
    cannot be kept from here."""
    board, state = by_reference(whole_board), by_reference(whole_state)
    for _ in range(moves):
        period, kind = overspent_fleet(board, state)
        measure = overspent_measure(board, state) if period == NONE else NONE
        if period != NONE or measure != NONE:
            if not remove_cheapest(board, state, measure, period, kind):
                return STUCK
            continue
        if state.failing.size[0] == 0:
            return REACHED
        if state.step[0] >= until:
            return ENDED
        state.step[0] += 1
        state.kept_since[0] = state.step[0] - chance(state, style.keep_added)
        _weigh(board, state)
        _mend(board, state, style)
    return WALKING
