"""What a move would do to the weighted sum of failing checks. Nothing here changes the state."""

import numpy as np

from solvers.runtime.compiling import inlined, routine
from solvers.search.board import Board
from solvers.search.primitives import frequency_of
from solvers.search.state import State


@inlined
def shortfall(slack: float, fine: float) -> float:
    """The places missing, and a fine for missing any, so that nearly enough is not nearly as good."""
    return fine - slack if slack < 0 else 0.0


@inlined
def outside(slack: float, headroom: float) -> float:
    """The slack of a frequency against the nearer of its two bounds."""
    return min(slack, headroom - slack)


@inlined
def corridor_change(board: Board, state: State, line: int, period: int, places: float) -> float:
    first, fine, change = np.uint64(period * board.rows), board.fine, 0.0
    rows = board.line_corridors
    for entry in range(rows.start[line], rows.start[line + 1]):
        check = first + rows.items[entry]
        slack = state.slack[check]
        change += state.weight[check] * (shortfall(slack + places, fine) - shortfall(slack, fine))
    return change


@routine
def frequency_change(board: Board, state: State, line: int, period: int, departures: float) -> float:
    rows, fine, change = board.line_bounds, board.fine, 0.0
    for entry in range(rows.start[line], rows.start[line + 1]):
        check, headroom = period * board.rows + rows.items[entry], board.headroom[rows.items[entry]]
        before = outside(state.slack[check], headroom) * board.capacity[0]
        after = outside(state.slack[check] + departures, headroom) * board.capacity[0]
        change += state.weight[check] * (shortfall(after, fine) - shortfall(before, fine))
    return change


@inlined
def direct_gain(board: Board, state: State, line: int, period: int, opening: bool) -> float:
    """The share of trips that becomes direct when a slot opens; negative when it closes."""
    share, cover, bundles = 0.0, 0 if opening else 1, board.line_bundles
    for entry in range(bundles.start[line], bundles.start[line + 1]):
        bundle = bundles.items[entry]
        share += board.bundle_share[period, bundle] * (state.bundle_cover[period, bundle] == cover)
    return share if opening else -share


@inlined
def direct_change(board: Board, state: State, gain: float) -> float:
    check, fine = len(state.slack) - 1, board.fine
    slack = state.slack[check]
    after, before = (slack + gain) * board.trips, slack * board.trips
    return state.weight[check] * (shortfall(after, fine) - shortfall(before, fine))


@inlined
def group_change(board: Board, state: State, line: int, choosing: bool) -> float:
    change, groups = 0.0, board.line_groups
    for entry in range(groups.start[line], groups.start[line + 1]):
        check = board.periods * board.rows + groups.items[entry]
        surplus = state.slack[check]
        change += state.weight[check] * (abs(surplus + (1 if choosing else -1)) - abs(surplus))
    return 2 * board.unit * change


@inlined
def places_after(board: Board, state: State, slot: int, kind: int, total: int, frequency: float) -> float:
    if total == 0 or board.ladder.one_type:
        return frequency * board.capacity[kind]
    return state.places[slot] + (frequency - state.frequency[slot]) * board.capacity[kind]


@routine
def other_change(board: Board, state: State, line: int, period: int, total: int) -> float:
    """On frequency bounds, the direct share and line groups, for the move that brings a slot to `total`."""
    slot = line * board.periods + period
    before = state.total[slot]
    change = frequency_change(
        board, state, line, period, frequency_of(board.ladder, slot, total) - state.frequency[slot]
    )
    if before == 0 or total == 0:
        if len(board.line_bundles.items) and (total == 0 or state.slack[len(state.slack) - 1] < 0):
            change += direct_change(board, state, direct_gain(board, state, line, period, total > 0))
        if state.line_total[line] == before:
            change += group_change(board, state, line, total > 0)
    return change


@inlined
def penalty_change(board: Board, state: State, line: int, period: int, kind: int, total: int) -> float:
    """For the move that brings a slot to `total` vehicles by adding or removing those of one type."""
    slot = line * board.periods + period
    places = places_after(board, state, slot, kind, total, frequency_of(board.ladder, slot, total))
    change = corridor_change(board, state, line, period, places - state.places[slot])
    return change if board.only_corridors else change + other_change(board, state, line, period, total)
