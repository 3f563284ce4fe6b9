"""What moves spend of the fleet and of the capped measures. Budgets are kept, not weighted."""

from solvers.runtime.compiling import inlined
from solvers.search.board import Board
from solvers.search.primitives import NONE, frequency_of
from solvers.search.state import State

# A vehicle outside the peak is free for now, but brings the peak nearer.
OFF_PEAK = 0.2


@inlined
def peak(state: State, kind: int) -> int:
    most = 0
    for period in range(state.in_service.shape[0]):
        most = max(most, state.in_service[period, kind])
    return most


@inlined
def spent(board: Board, state: State, measure: int) -> float:
    total = state.spent[measure]
    for kind in range(board.types):
        total += board.budgets.per_vehicle[measure, kind] * peak(state, kind)
    return total


@inlined
def overspent_measure(board: Board, state: State) -> int:
    """The goal comes last: what mends another cap usually mends it too."""
    for measure in range(len(state.spent) - 1, -1, -1):
        if spent(board, state, measure) > board.budgets.limit[measure]:
            return measure
    return NONE


@inlined
def overspent_fleet(board: Board, state: State) -> tuple[int, int]:
    for period in range(board.periods):
        for kind in range(board.types):
            if state.in_service[period, kind] > board.fleet[period, kind]:
                return period, kind
    return NONE, NONE


@inlined
def running_cost(
    board: Board, measure: int, line: int, period: int, kind: int, vehicles: int, departures: float
) -> float:
    budgets = board.budgets
    hourly = (
        budgets.per_vehicle_hour[measure] * vehicles + budgets.per_cycle[measure, line, kind] * departures
    )
    return board.hours[period] * hourly


@inlined
def works_cost(board: Board, state: State, line: int, kind: int, adding: bool) -> float:
    """The works that a line would need built, or its part of those that it uses."""
    cost, works, row = 0.0, board.works_needed, line * board.types + kind
    for entry in range(works.start[row], works.start[row + 1]):
        users = state.work_users[works.items[entry]]
        cost += board.work_cost[works.items[entry]] * (users == 0 if adding else 1 / max(users, 1))
    return cost


@inlined
def price(board: Board, state: State, line: int, period: int, kind: int, total: int) -> float:
    """What raising a slot to `total` with one type adds to the goal."""
    slot, budgets = line * board.periods + period, board.budgets
    added = total - state.total[slot]
    departures = frequency_of(board.ladder, slot, total) - state.frequency[slot]
    cost = running_cost(board, 0, line, period, kind, added, departures)
    beyond = added
    if board.periods > 1:
        beyond = max(state.in_service[period, kind] + added - peak(state, kind), 0)
    cost += budgets.per_vehicle[0, kind] * (beyond + OFF_PEAK * (added - beyond))
    if state.line_total[line] == 0:
        cost += budgets.per_line[0, line]
    if len(board.work_cost) and budgets.per_build_cost[0]:
        cost += budgets.per_build_cost[0] * works_cost(board, state, line, kind, True)
    return cost


@inlined
def refund(
    board: Board, state: State, measure: int, line: int, period: int, kind: int, total: int, at_peak: bool
) -> float:
    """What lowering a slot to `total` gives back, counting a part of what only the last vehicle frees."""
    slot, budgets = line * board.periods + period, board.budgets
    removed = state.total[slot] - total
    departures = state.frequency[slot] - frequency_of(board.ladder, slot, total)
    saving = running_cost(board, measure, line, period, kind, removed, departures)
    if at_peak or state.in_service[period, kind] == peak(state, kind):
        saving += budgets.per_vehicle[measure, kind] * removed
    if budgets.per_line[measure, line]:
        saving += budgets.per_line[measure, line] * removed / state.line_total[line]
    if len(board.work_cost) and budgets.per_build_cost[measure]:
        share = removed / state.total[slot]
        saving += budgets.per_build_cost[measure] * share * works_cost(board, state, line, kind, False)
    return saving


@inlined
def line_room(board: Board, state: State, line: int, sign: int) -> bool:
    """Whether the caps other than the goal have room for choosing (1) or dropping (-1) a line."""
    budgets = board.budgets
    for measure in range(1 if budgets.minimising else 0, len(state.spent)):
        more = sign * budgets.per_line[measure, line]
        if more > 0 and state.spent[measure] + more > budgets.limit[measure]:
            return False
    return True


@inlined
def may_change(board: Board, state: State, line: int) -> bool:
    return len(board.today) == 0 or state.differences[line] > 0 or state.changed[0] < board.max_changed
