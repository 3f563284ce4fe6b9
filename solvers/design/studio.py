"""Everything that the compiled design works on, as flat arrays. `layout.py` fills them in.

A slot is a place for one running line. A row of `Lines` holds a slot's line, or a copy of one: the slots
come first, then what an undo restores, then the best plan, and last two drafts.
"""

from typing import Any, NamedTuple

import numpy as np

from solvers.passengers.flows import Crowd
from solvers.passengers.strategies import Habits, Sums
from solvers.runtime.arrays import Flags, Floats, Ints, Lists

NONE = -1
DESIGNED = -1  # the source of a line that is no given candidate
UNDO, BEST, DRAFT = 1, 2, 3  # times the slots: where these rows begin

DIALS = np.dtype(
    [
        ("random", np.uint64),
        ("stamp", np.int64),
        # Set by the driver, between bursts.
        ("temperature", float),
        ("travel_weight", float),
        ("overload_weight", float),  # minutes for a passenger who has no place
        ("rule_weight", float),  # minutes for about a vehicle's worth of a broken rule
        ("stranded_minutes", float),
        ("chain", float),  # the most moves that are made on estimates alone, before an assignment
        ("aim", float),  # for the goal: a budget, or a reserve
        ("margin", float),  # of places, over the load
        ("opening", float),  # the share of steps that open a line
        ("dealing", float),  # and that move only vehicles
        ("blind", float),  # the share of moves that are tried whatever their estimate
        ("closely", float),  # the share of lines that are shaped against the whole rest
        # The plan at hand.
        ("minutes", float),
        ("stranded", float),
        ("overload", float),
        ("excess", float),
        ("in_use", np.int64),
        # The move at hand.
        ("weighed", float),  # of its cost: what has been put to chance already
        ("touched", np.int64),
        ("focus", np.int64),
        ("partner", np.int64),
        ("focused_at", np.int64),
        ("rest_is_whole", np.int64),
        # The best valid plan; until there is one, the nearest.
        ("record", float),
        ("record_minutes", float),
        ("nearest", float),
        ("records", np.int64),
        ("assignments", np.int64),
        ("accepted", np.int64),
    ]
)

SETTINGS = DIALS.names[DIALS.names.index("temperature") : DIALS.names.index("minutes")]  # type: ignore[index, union-attr]


class Roads(NamedTuple):
    head: Ints  # by section
    tail: Ints
    minutes: Floats
    keys: Ints  # random, so that a route's sum is its fingerprint
    leaving: Lists
    arriving: Lists
    lookup: Ints  # sections, hashed by their two stops
    usable: Flags  # by system and section; the last row has them all
    terminal: Flags
    terminals: Ints
    # Rows of minutes to one stop, worked out when first asked for.
    distances: Floats
    distance_keys: Ints


class RouteLimits(NamedTuple):
    systems: Ints  # that may have lines designed; empty where none may
    min_stops: int
    max_stops: int
    max_detour: float
    max_cycle: float
    layover: float


class Candidates(NamedTuple):
    """By given line. `least`, `most` and `groups` have a last row for designed lines."""

    sections: Lists
    turn: Ints  # the number of sections on the way out
    system: Ints
    cycle: Floats  # by line and period
    least: Ints
    most: Ints
    allowed: Flags  # by line and type; then by system, for designed lines
    sorted_keys: Ints
    by_key: Ints
    at_stop: Lists
    groups: Lists
    members: Lists
    today: Ints  # by line, period and type; empty unless changed lines are limited


class Rules(NamedTuple):
    hours: Floats
    capacity: Floats
    fleet: Floats  # by period and type
    allowance: Floats  # the fleet, or less while that much is more than enough
    headways: Floats  # longest first
    longest_headway: float
    one_type: bool
    least_reserve: Floats  # by system
    raised: Flags  # by system: its reserve is the goal
    most_minutes: float
    min_frequency: Floats  # by section; empty if none is bounded
    max_frequency: Floats
    direct_share: float
    max_changed: int
    lines_today: int


class Prices(NamedTuple):
    """The capped measures, by measure first. A goal to minimise comes first."""

    minimising: bool
    limit: Floats
    unit: Floats  # about what a vehicle or a line costs
    by_vehicles: Flags  # taking a vehicle off lowers it
    per_vehicle_hour: Floats
    per_vehicle: Floats
    per_cycle: Floats
    per_pass: Floats
    per_line: Floats  # the last is a designed line's
    per_build_cost: Floats
    work: Ints  # by section and type; NONE if none is needed
    work_cost: Floats


class Demand(NamedTuple):
    """A page is a block of destinations in one period."""

    blocks: int
    places: int
    needs_loads: bool
    goals: Ints  # by block and lane
    origins: Ints
    origin_row: Ints  # by place; NONE where no trip starts
    table: Floats  # by page and origin
    weight: Floats  # by period: an hourly passenger's share of all trips
    block_trips: Floats  # by page
    origin: Ints  # by trip
    destination: Ints
    column: Ints  # block × lanes + lane
    passengers: Floats  # by trip and period


class Lines(NamedTuple):
    """By row. The calls are those of `Calls`."""

    source: Ints
    system: Ints
    size: Ints  # calls; 0 for an empty slot
    turn: Ints  # calls on the way out; for a loop, those of its first lap
    is_loop: Flags
    key: Ints
    stop: Ints
    ride: Floats
    section: Ints  # NONE where a call begins no pass
    cycle: Floats  # by row and period, like the next three
    total: Ints
    frequency: Floats
    places: Floats
    vehicles: Ints  # by row, period and type
    cycle_price: Floats  # by row, measure and type


class Assigned(NamedTuple):
    """What follows from a plan. The tables are by page and place."""

    waiting: Floats
    alighting: Floats
    shares: Floats
    changing: Floats
    minutes: Floats  # by period: its part of the average trip
    stranded: Floats  # by period: its part of the share that has no way
    load: Floats  # by slot and period: the heaviest


class Timetable(NamedTuple):
    """The calls of the plan on trial, by period."""

    size: Ints
    first: Ints  # by period and slot
    stop: Ints
    minutes: Floats
    frequency: Floats
    loads: Floats
    order: Ints  # by call: its place among the departures


class Departures(NamedTuple):
    """The calls of the plan at hand, sorted by stop, with what estimates need of them."""

    first: Ints  # by period and stop
    slot: Ints  # by period and departure
    position: Ints
    frequency: Floats
    onward: Floats  # by page and departure: the minutes to go once aboard
    offered: Floats  # by page and place: the frequency of those worth taking
    worth: Floats  # by slot and period: the minutes that one more departure an hour would save
    running: Floats  # and the frequency at which that holds
    price: Floats  # by period: what a vehicle is typically worth


class Rest(NamedTuple):
    """The network without the lines in focus. Rows are worked out when first asked for."""

    waiting: Floats
    alighting: Floats  # only where the rest is worked out whole
    offered: Floats
    start: Floats
    stop_stamp: Ints
    origin_stamp: Ints


class Scratch(NamedTuple):
    mine: Flags  # by slot: this thread may change it
    touched: Ints
    is_touched: Flags
    stale: Flags  # by period
    moving: Flags  # by page
    path: Ints
    position: Ints  # by stop
    queue: Ints
    queued: Flags
    marks: Ints  # by place, section or work: stamps
    numbers: Ints  # by place
    stop_of: Ints  # by call
    stops: Ints
    origins: Ints
    access: Ints
    access_minutes: Floats
    stop_table: Floats
    origin_table: Floats
    in_service: Ints
    spent: Floats
    passing: Floats
    lines_at: Ints  # by place: a bit for each slot
    counts: Ints
    reserves: Floats  # by system


class Studio(NamedTuple):
    slots: int
    periods: int
    types: int
    dials: Any
    roads: Roads
    limits: RouteLimits
    candidates: Candidates
    rules: Rules
    prices: Prices
    demand: Demand
    habits: Habits
    lines: Lines
    now: Assigned
    trial: Assigned
    timetable: Timetable
    departures: Departures
    rest: Rest
    sums: Sums
    crowd: Crowd
    scratch: Scratch
