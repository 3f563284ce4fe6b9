"""A task as the flat arrays that the compiled search works on.

A slot is a line in a period. A check is something that a plan can fail, and has a weight that grows
while it does. Checks are numbered: for each period the corridors' places and then the bounded
frequencies; then the line groups; last the direct share.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from solvers import requirements
from solvers.network.candidates import Network
from solvers.plans.goals import Task
from solvers.plans.measures import Cap, Measure
from solvers.runtime.arrays import Flags, Floats, Ints, Lists


class Ladder(NamedTuple):
    """What each slot may run. See `solvers.network.service_levels`."""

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
    only_corridors: bool  # there is no other kind of check
    hours: Floats
    capacity: Floats
    fleet: Floats  # by period and type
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
    fine: float  # for failing a check at all, in places; each episode sets its own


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
    # The margins keep a sum's rounding errors from failing a bound, even one of 0.
    return bounded, least[bounded] * (1 - 1e-10) - 1e-11, most[bounded] * (1 + 1e-10) + 1e-11


def lay_out(task: Task) -> Board:
    network, rules = task.network, task.network.problem.requirements
    lines, periods, types = network.shape
    corridors = network.corridors.lines
    bounded, least, most = frequency_bounds(network)
    line_bounds = _lists(corridors[bounded].T)
    direct = network.direct_trips if rules.min_direct_share else None
    bundle_lines = direct.lines if direct else csr_array((0, lines))
    today = network.today if rules.max_changed_lines is not None else None
    unit = float(np.median(network.levels.rate) * network.capacity.mean())
    return Board(
        periods=periods,
        types=types,
        corridors=corridors.shape[0],
        rows=corridors.shape[0] + len(bounded),
        only_corridors=not (len(bounded) or direct or rules.line_groups),
        hours=network.hours,
        capacity=network.capacity,
        fleet=np.array(network.count, order="C"),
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
        unit=unit,
        fine=unit / 2,
    )
