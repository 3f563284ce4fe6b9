"""Where the compiled search stands: a plan, and every sum that follows from it."""

from typing import NamedTuple

import numpy as np

from solvers.runtime.arrays import Floats, Ints
from solvers.search.board import Board


class Pool(NamedTuple):
    """A set of numbers that can be sampled, and changed in constant time."""

    members: Ints
    place: Ints  # in `members`, or -1
    size: Ints


class State(NamedTuple):
    vehicles: Ints  # by slot and type
    total: Ints
    frequency: Floats
    places: Floats
    moved: Ints  # the step at which each slot last changed
    running: Pool  # of slots
    # The running slots of each corridor, by period, laid out like the first of `row_lines`.
    serving: Ints
    serving_count: Ints  # by check
    # Kept up to date for each running slot, as the step down is sought among all of them.
    fewer: Ints  # the total after a step down, or -1
    drop: Floats  # by slot and type: the places that it takes away
    loss: Floats  # by slot and type: the penalty that this adds on the corridors; infinite if impossible
    freed: Floats  # by slot and type: the most that it frees of the goal, or else of the fleet
    line_total: Ints
    in_service: Ints  # by period and type
    spent: Floats  # by measure, without what depends on the peak
    needed: Floats  # by period and corridor: the places that the target asks for
    slack: Floats  # by check: how far it is from failing
    weight: Floats
    failing: Pool  # of checks
    bundle_cover: Ints  # by period and bundle: the running lines that carry it
    work_users: Ints
    differences: Ints  # by line: periods and types in which it is not as today
    changed: Ints  # one number: the lines with differences
    step: Ints  # one number
    random: Ints  # one number: the generator's state
    exchange: Floats  # one number: the penalty that a unit of price has lately cost
    usual_price: Floats  # one number: what a step up has lately added to the goal
    kept_since: Ints  # one number: a slot moved since this step may not step down
    held: Ints  # by period and type: room for a line's vehicles during a move
    offered: Ints  # the same, as they are offered to other lines


def _pool(size: int) -> Pool:
    return Pool(np.zeros(size, np.int64), np.full(size, -1, np.int64), np.zeros(1, np.int64))


def empty_state(board: Board, seed: int) -> State:
    """No vehicle anywhere, and nothing asked yet of the corridors, frequencies or direct share."""
    lines, slots = len(board.allowed), len(board.ladder.rate)
    groups = len(board.group_lines.start) - 1
    checks = board.periods * board.rows + groups + 1
    slack = np.zeros(checks)
    slack[checks - 1 - groups : -1] = -1
    differences = np.zeros(lines, np.int64)
    if len(board.today):
        differences += np.count_nonzero(board.today.reshape(lines, -1), axis=1)
    return State(
        vehicles=np.zeros((slots, board.types), np.int64),
        total=np.zeros(slots, np.int64),
        frequency=np.zeros(slots),
        places=np.zeros(slots),
        moved=np.full(slots, -100, np.int64),
        running=_pool(slots),
        serving=np.zeros((board.periods, len(board.row_lines.items)), np.uint32),
        serving_count=np.zeros(checks, np.int64),
        fewer=np.zeros(slots, np.int64),
        drop=np.zeros((slots, board.types)),
        loss=np.zeros((slots, board.types)),
        freed=np.zeros((slots, board.types)),
        line_total=np.zeros(lines, np.int64),
        in_service=np.zeros((board.periods, board.types), np.int64),
        spent=np.zeros(len(board.budgets.limit)),
        needed=np.zeros((board.periods, board.corridors)),
        slack=slack,
        weight=np.ones(checks),
        failing=_pool(checks),
        bundle_cover=np.zeros(board.bundle_share.shape, np.int64),
        work_users=np.zeros(len(board.work_cost), np.int64),
        differences=differences,
        changed=np.array([np.count_nonzero(differences)], np.int64),
        step=np.zeros(1, np.int64),
        random=np.random.SeedSequence(seed).generate_state(1, np.uint64),
        exchange=np.zeros(1),
        usual_price=np.zeros(1),
        kept_since=np.zeros(1, np.int64),
        held=np.zeros((board.periods, board.types), np.int64),
        offered=np.zeros((board.periods, board.types), np.int64),
    )
