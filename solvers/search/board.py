"""A task as the flat arrays that the compiled search works on.

A slot is a line in a period. A check is something that a plan can fail, and has a weight that grows
while it does. Checks are numbered: for each period the corridors' places and then the bounded
frequencies; then the line groups; last the direct share.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from solvers import requirements
from solvers.arrays import Flags, Floats, Ints
from solvers.measures import Cap, Measure
from solvers.network import Network
from solvers.task import Task


class Lists(NamedTuple):
    """The rows of a sparse matrix: row i holds `items[start[i] : start[i + 1]]`."""

    start: Ints
    items: Ints


class Ladder(NamedTuple):
    """What each slot may run. See `solvers.levels`."""

    rate: Floats
    fewest: Ints
    most: Ints
    pinned: Flags
    rung_vehicles: Ints  # by slot and headway, rising; 0 where the headway is not allowed
    rung_frequency: Floats
    one_type: bool


class Budgets(NamedTuple):
    """The capped measures, by measure first. A goal to minimise comes first, capped under its best value."""

    limit: Floats
    per_vehicle_hour: Floats
    per_cycle: Floats
    per_line: Floats
    per_vehicle: Floats
    per_build_cost: Floats
    minimising: bool


class Board(NamedTuple):
    periods: int
    types: int
    corridors: int
    rows: int  # checks in a period: corridors and bounded frequencies
    hours: Floats
    capacity: Floats
    count: Floats  # by period and type
    allowed: Flags
    ladder: Ladder
    budgets: Budgets
    line_corridors: Lists
    line_bounds: Lists  # the rows of the frequency bounds that a line counts toward
    row_lines: Lists
    headroom: Floats  # by row: max_frequency less min_frequency
    line_groups: Lists
    group_lines: Lists
    line_bundles: Lists
    bundle_lines: Lists
    bundle_share: Floats  # by period and bundle
    trips: float  # an hour, to weigh a share against places
    works_needed: Lists  # by line and type
    work_cost: Floats
    today: Ints  # by slot and type; empty unless changed lines are limited
    max_changed: int
    unit: float  # the places an hour of a typical vehicle
    tune: Floats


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
    line_total: Ints
    in_service: Ints  # by period and type
    spent: Floats  # by measure, without what depends on the peak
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
    held: Ints  # by period and type: room for a line's vehicles during a move


def _lists(matrix: csr_array) -> Lists:
    matrix = csr_array(matrix)
    return Lists(matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32))


def _ladder(network: Network) -> Ladder:
    levels, slots = network.levels, network.shape[0] * network.shape[1]
    rungs = (levels.headway_vehicles * levels.headway_allowed).reshape(slots, len(levels.headways))
    return Ladder(
        rate=levels.rate.ravel(),
        fewest=levels.fewest.ravel(),
        most=levels.max_vehicles.ravel(),
        pinned=levels.min_vehicles.ravel() > 0,
        rung_vehicles=np.ascontiguousarray(rungs),
        rung_frequency=60 / levels.headways,
        one_type=levels.one_type,
    )


def _budgets(task: Task) -> Budgets:
    lines, _, types = task.network.shape
    goal = [Cap(task.goal, np.inf)] if isinstance(task.goal, Measure) else []
    caps = [*goal, *task.caps, *requirements.caps(task.network)]

    def stacked(field: str, *shape: int) -> Floats:
        parts = [np.broadcast_to(getattr(cap.measure, field), shape) for cap in caps]
        return np.array(parts, dtype=float, order="C").reshape(len(caps), *shape)

    return Budgets(
        limit=np.array([cap.limit * (1 + 1e-10) + 1e-12 - cap.measure.constant for cap in caps], dtype=float),
        per_vehicle_hour=stacked("per_vehicle_hour"),
        per_cycle=stacked("per_cycle", lines, types),
        per_line=stacked("per_line", lines),
        per_vehicle=stacked("per_vehicle", types),
        per_build_cost=stacked("per_build_cost"),
        minimising=bool(goal),
    )


def frequency_bounds(network: Network) -> tuple[Ints, Floats, Floats]:
    """The corridors whose frequency is bounded, with their minimum and maximum."""
    least = network.corridors.largest(network.streets.min_frequency)
    most = network.corridors.smallest(network.streets.max_frequency)
    bounded = np.flatnonzero((least > 0) | np.isfinite(most))
    return bounded, least[bounded] * (1 - 1e-10), most[bounded] * (1 + 1e-10) + 1e-11


TUNE = np.zeros(32)
TUNE[:10] = [0.4, 200, 2, 1, 1000, 0.5, 0.8, 3, 20000, 0.5]


def lay_out(task: Task) -> Board:
    network, rules = task.network, task.network.problem.requirements
    lines, periods, types = network.shape
    corridors = network.corridors.lines
    bounded, least, most = frequency_bounds(network)
    line_bounds = _lists(corridors[bounded].T)
    direct = network.direct_trips if rules.min_direct_share else None
    bundle_lines = direct.lines if direct else csr_array((0, lines))
    today = network.today if rules.max_changed_lines is not None else None
    return Board(
        periods=periods,
        types=types,
        corridors=corridors.shape[0],
        rows=corridors.shape[0] + len(bounded),
        hours=network.hours,
        capacity=network.capacity,
        count=np.array(network.count, order="C"),
        allowed=network.allowed,
        ladder=_ladder(network),
        budgets=_budgets(task),
        line_corridors=_lists(network.corridors.of_line),
        line_bounds=Lists(line_bounds.start, line_bounds.items + np.uint32(corridors.shape[0])),
        row_lines=_lists(vstack([corridors, corridors[bounded]])),
        headroom=np.concatenate([np.full(corridors.shape[0], np.inf), most - least]),
        line_groups=_lists(network.groups.T),
        group_lines=_lists(network.groups),
        line_bundles=_lists(direct.of_line if direct else bundle_lines.T),
        bundle_lines=_lists(bundle_lines),
        bundle_share=np.array(direct.share.T, order="C") if direct else np.zeros((periods, 0)),
        trips=float(network.streets.trips.passengers.sum()),
        works_needed=_lists(network.building.needed),
        work_cost=network.building.cost,
        today=np.zeros((0, types), np.int64) if today is None else today.reshape(-1, types),
        max_changed=rules.max_changed_lines or 0,
        unit=float(np.median(network.levels.rate) * network.capacity.mean()),
        tune=TUNE,
    )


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
        line_total=np.zeros(lines, np.int64),
        in_service=np.zeros((board.periods, board.types), np.int64),
        spent=np.zeros(len(board.budgets.limit)),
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
        held=np.zeros((board.periods, board.types), np.int64),
    )
