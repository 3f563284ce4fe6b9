"""Makes a move, and keeps every sum of the state in step with it."""

import numpy as np

from solvers.runtime.compiling import inlined, routine
from solvers.search.board import Board
from solvers.search.budgets import refund, running_cost
from solvers.search.penalty import corridor_change, direct_gain, outside, places_after, shortfall
from solvers.search.primitives import NONE, frequency_of, mark, step_down
from solvers.search.state import State


@inlined
def _set_type(
    board: Board, state: State, line: int, period: int, kind: int, count: int, departures: float
) -> None:
    slot = line * board.periods + period
    before = state.vehicles[slot, kind]
    state.vehicles[slot, kind] = count
    state.in_service[period, kind] += count - before
    for measure in range(len(state.spent)):
        state.spent[measure] += running_cost(board, measure, line, period, kind, count - before, departures)
    if len(board.work_cost) and (before == 0) != (count == 0):
        works, row, sign = board.works_needed, line * board.types + kind, 1 if count else -1
        for entry in range(works.start[row], works.start[row + 1]):
            work = works.items[entry]
            state.work_users[work] += sign
            if state.work_users[work] == (1 if count else 0):
                for measure in range(len(state.spent)):
                    state.spent[measure] += (
                        sign * board.budgets.per_build_cost[measure] * board.work_cost[work]
                    )
    if len(board.today):
        was_changed = state.differences[line] > 0
        state.differences[line] += int(count != board.today[slot, kind]) - int(
            before != board.today[slot, kind]
        )
        state.changed[0] += int(state.differences[line] > 0) - int(was_changed)


@inlined
def _shift_losses(
    board: Board,
    state: State,
    period: int,
    corridor: int,
    slack: float,
    weight: float,
    old_slack: float,
    old_weight: float,
) -> None:
    first, fine = board.row_lines.start[corridor], board.fine
    already = weight * shortfall(slack, fine) - old_weight * shortfall(old_slack, fine)
    for entry in range(first, first + state.serving_count[period * board.rows + corridor]):
        slot = state.serving[period, entry]
        for kind in range(np.uint64(board.types)):
            drop = state.drop[slot, kind]
            after = weight * shortfall(slack - drop, fine) - old_weight * shortfall(old_slack - drop, fine)
            state.loss[slot, kind] += after - already


@inlined
def add_weight(board: Board, state: State, check: int, extra: float) -> None:
    weight, slack = state.weight[check], state.slack[check]
    state.weight[check] = weight + extra
    period, row = (0, check) if check < board.rows else divmod(check, board.rows)
    if period < board.periods and row < board.corridors:
        _shift_losses(board, state, period, row, slack, weight + extra, slack, weight)


@routine
def price_removal(board: Board, state: State, line: int, period: int) -> None:
    """Work out afresh what a running slot's step down would lose."""
    slot = line * board.periods + period
    fewer = state.fewer[slot] = step_down(board.ladder, slot, state.total[slot])
    frequency = frequency_of(board.ladder, slot, max(fewer, 0))
    for kind in range(board.types):
        state.loss[slot, kind], state.freed[slot, kind] = np.inf, state.total[slot] - fewer
        if state.vehicles[slot, kind] and fewer != NONE:
            drop = state.drop[slot, kind] = state.places[slot] - places_after(
                board, state, slot, kind, fewer, frequency
            )
            state.loss[slot, kind] = corridor_change(board, state, line, period, -drop)
            if board.budgets.minimising:
                state.freed[slot, kind] = refund(board, state, 0, line, period, kind, fewer, True)


@inlined
def _shift_supply(
    board: Board, state: State, line: int, period: int, places: float, frequency: float
) -> None:
    first, rows = period * board.rows, board.line_corridors
    for entry in range(rows.start[line], rows.start[line + 1]):
        check = first + rows.items[entry]
        before = state.slack[check]
        state.slack[check] = before + places
        _shift_losses(
            board,
            state,
            period,
            rows.items[entry],
            before + places,
            state.weight[check],
            before,
            state.weight[check],
        )
        if (before < 0) != (before + places < 0):
            mark(state.failing, check, before >= 0)
    rows = board.line_bounds
    for entry in range(rows.start[line], rows.start[line + 1]):
        check = first + rows.items[entry]
        state.slack[check] += frequency
        mark(state.failing, check, outside(state.slack[check], board.headroom[rows.items[entry]]) < 0)


@inlined
def _switch_slot(board: Board, state: State, line: int, period: int, opening: bool) -> None:
    slot, rows = line * board.periods + period, board.line_corridors
    mark(state.running, slot, opening)
    for entry in range(rows.start[line], rows.start[line + 1]):
        check, place = (
            period * board.rows + rows.items[entry],
            np.int64(board.row_lines.start[rows.items[entry]]),
        )
        end = place + state.serving_count[check]
        if opening:
            state.serving[period, end] = slot
            state.serving_count[check] += 1
        else:
            while state.serving[period, place] != slot:
                place += 1
            state.serving[period, place] = state.serving[period, end - 1]
            state.serving_count[check] -= 1
    if len(board.line_bundles.items):
        check, bundles = len(state.slack) - 1, board.line_bundles
        state.slack[check] += direct_gain(board, state, line, period, opening)
        mark(state.failing, check, state.slack[check] < 0)
        for entry in range(bundles.start[line], bundles.start[line + 1]):
            state.bundle_cover[period, bundles.items[entry]] += 1 if opening else -1


@inlined
def _switch_line(board: Board, state: State, line: int, choosing: bool) -> None:
    sign, groups = 1 if choosing else -1, board.line_groups
    for measure in range(len(state.spent)):
        state.spent[measure] += sign * board.budgets.per_line[measure, line]
    for entry in range(groups.start[line], groups.start[line + 1]):
        check = board.periods * board.rows + groups.items[entry]
        state.slack[check] += sign
        mark(state.failing, check, state.slack[check] != 0)


@routine
def move(board: Board, state: State, line: int, period: int, kind: int, total: int) -> None:
    """Bring a slot to `total` vehicles by adding or removing those of one type.

    A total of 0 clears every type. Where a line has one type, all its vehicles become of this one.
    """
    slot = line * board.periods + period
    before, frequency = state.total[slot], frequency_of(board.ladder, slot, total)
    places = places_after(board, state, slot, kind, total, frequency)
    anew = total == 0 or board.ladder.one_type
    for other in range(board.types):
        own = state.vehicles[slot, other]
        count = own + total - before if other == kind else own
        if anew:
            count = total if other == kind else 0
        if count != own:
            departures = frequency * count / max(total, 1) - state.frequency[slot] * own / max(before, 1)
            _set_type(board, state, line, period, other, count, departures)
    _shift_supply(board, state, line, period, places - state.places[slot], frequency - state.frequency[slot])
    state.total[slot], state.frequency[slot], state.places[slot] = total, frequency, places
    if (before == 0) != (total == 0):
        _switch_slot(board, state, line, period, total > 0)
    if total:
        price_removal(board, state, line, period)
    was_chosen = state.line_total[line] > 0
    state.line_total[line] += total - before
    if was_chosen != (state.line_total[line] > 0):
        _switch_line(board, state, line, not was_chosen)
