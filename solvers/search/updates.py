"""Makes a move, and keeps every sum of the state in step with it."""

from solvers.compiling import inlined, routine
from solvers.search.basics import frequency_of, mark
from solvers.search.board import Board, State
from solvers.search.budgets import running_cost
from solvers.search.penalty import direct_gain, outside, places_after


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
def _shift_supply(
    board: Board, state: State, line: int, period: int, places: float, frequency: float
) -> None:
    first, rows = period * board.rows, board.line_corridors
    for entry in range(rows.start[line], rows.start[line + 1]):
        check = first + rows.items[entry]
        before = state.slack[check]
        state.slack[check] = before + places
        if (before < 0) != (before + places < 0):
            mark(state.failing, check, before >= 0)
    rows = board.line_bounds
    for entry in range(rows.start[line], rows.start[line + 1]):
        check = first + rows.items[entry]
        state.slack[check] += frequency
        mark(state.failing, check, outside(state.slack[check], board.headroom[rows.items[entry]]) < 0)


@inlined
def _switch_slot(board: Board, state: State, line: int, period: int, opening: bool) -> None:
    mark(state.running, line * board.periods + period, opening)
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
    was_chosen = state.line_total[line] > 0
    state.line_total[line] += total - before
    if was_chosen != (state.line_total[line] > 0):
        _switch_line(board, state, line, not was_chosen)
