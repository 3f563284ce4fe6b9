"""Lays a task out for the compiled design."""

from functools import partial

import numpy as np
from scipy.sparse import csr_array, vstack

from solvers import requirements
from solvers.design import studio as parts
from solvers.design.studio import NONE, Studio
from solvers.network.candidates import Network
from solvers.network.direct_trips import places_of_lines
from solvers.passengers.assignment import destinations_of, habits_of, working_room
from solvers.plans.goals import Task
from solvers.plans.measures import Cap, Measure
from solvers.runtime.arrays import Floats, Ints, Lists
from solvers.runtime.lanes import LANES, lane_table

TIE = 1e-4  # what single precision can tell apart in a trip's minutes
MOST_STOPS = 150
MOST_SLOTS = 2000
MOST_DISTANCES = 2**23
MOST_DEPARTURE_ROWS = 2**24

_whole = partial(np.zeros, dtype=np.int64)
_single = partial(lane_table, dtype=np.float32)


def _lists(matrix: csr_array) -> Lists:
    matrix = csr_array(matrix)
    return Lists(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64))


def _grouped(owners: Ints, size: int) -> Lists:
    order = np.argsort(owners, kind="stable")
    return Lists(np.searchsorted(owners[order], np.arange(size + 1)), order)


def _roads(network: Network) -> parts.Roads:
    streets, designing = network.streets, network.problem.generate_lines is not None
    stops, sections = len(streets.stops), len(streets.sections)
    lookup = np.full(1 << (4 * sections).bit_length(), NONE, dtype=np.int64)
    homes = ((streets.tail * 40503 + streets.head) * 2654435761 >> 12) & (len(lookup) - 1)
    for section, at in enumerate(homes.tolist()):
        while lookup[at] != NONE:
            at = (at + 1) % len(lookup)
        lookup[at] = section
    usable = np.array([*map(network.usable_sections, network.loaded_systems), np.ones(sections, dtype=bool)])
    terminal = np.array([stop.terminal for stop in network.problem.stops] or [True] * stops)
    rows = min(len(usable) * stops, MOST_DISTANCES // stops) if designing else 1
    return parts.Roads(
        head=streets.head,
        tail=streets.tail,
        minutes=np.array(streets.minutes),
        keys=np.random.default_rng(0).integers(2**48, size=sections),
        leaving=_grouped(streets.tail, stops),
        arriving=_grouped(streets.head, stops),
        lookup=lookup,
        usable=usable,
        terminal=terminal,
        terminals=np.flatnonzero(terminal),
        distances=np.zeros((rows, stops)),
        distance_keys=np.full(rows, NONE, dtype=np.int64),
    )


def _route_limits(network: Network, roads: parts.Roads) -> parts.RouteLimits:
    problem = network.problem
    limits, layover = problem.generate_lines, float(problem.layover_minutes)
    if limits is None or len(roads.terminals) < 2:
        return parts.RouteLimits(_whole(0), 2, 2, 1.0, np.inf, layover)
    return parts.RouteLimits(
        systems=np.flatnonzero(roads.usable[: len(problem.systems())].any(axis=1)),
        min_stops=limits.min_stops,
        max_stops=min(limits.max_stops or max(MOST_STOPS, limits.min_stops), len(roads.terminal)),
        max_detour=float(limits.max_detour),
        max_cycle=float(limits.max_cycle_minutes or np.inf) + 1e-9,
        layover=layover,
    )


def _candidates(network: Network, roads: parts.Roads) -> parts.Candidates:
    problem, levels, (lines, periods, types) = network.problem, network.levels, network.shape
    system = np.array([network.loaded_systems.index(name) for name in network.line_systems], dtype=np.int64)
    keys = system.copy()
    np.add.at(keys, network.line_of_pass, roads.keys[network.leg_sections])
    by_system = [
        [vehicle.may_run(name, None) for vehicle in problem.fleet] for name in network.loaded_systems
    ]
    limited = problem.requirements.max_changed_lines is not None
    return parts.Candidates(
        sections=Lists(network.first_pass.astype(np.int64), network.leg_sections),
        turn=np.diff(network.leg_start)[np.searchsorted(network.leg_line, np.arange(lines))].astype(np.int64),
        system=system,
        cycle=np.array(network.cycle, order="C"),
        least=np.array(np.vstack([levels.min_vehicles, _whole(periods)]), order="C"),
        most=np.array(np.vstack([levels.max_vehicles, _whole(periods) + 10**9]), order="C"),
        allowed=np.array(np.vstack([network.allowed, by_system]), dtype=bool, order="C"),
        sorted_keys=np.sort(keys),
        by_key=np.argsort(keys, kind="stable"),
        at_stop=_lists(places_of_lines(network.streets, network.runs).T),
        groups=_lists(vstack([network.groups.T, csr_array((1, network.groups.shape[0]))])),
        members=_lists(network.groups),
        today=network.today if limited and network.today is not None else _whole((0, periods, types)),
    )


def _rules(task: Task) -> parts.Rules:
    network, rules, streets = task.network, task.network.problem.requirements, task.network.streets
    bounded = streets.min_frequency.any() or np.isfinite(streets.max_frequency).any()
    return parts.Rules(
        hours=network.hours,
        capacity=network.capacity,
        fleet=np.array(network.count, order="C"),
        allowance=np.array(network.count, order="C"),
        headways=network.levels.headways,
        longest_headway=float(rules.max_headway_minutes or np.inf),
        one_type=network.levels.one_type,
        least_reserve=np.full(len(network.loaded_systems), float(task.least_reserve)),
        raised=np.zeros(len(network.loaded_systems), dtype=bool),
        most_minutes=float(min(task.travel_minutes, rules.max_travel_minutes or np.inf)),
        min_frequency=np.array(streets.min_frequency[: None if bounded else 0]),
        max_frequency=np.array(streets.max_frequency[: None if bounded else 0]),
        direct_share=float(rules.min_direct_share or 0),
        max_changed=rules.max_changed_lines or 0,
        lines_today=0 if network.today is None else int(network.today.any(axis=(1, 2)).sum()),
    )


def _prices(task: Task) -> parts.Prices:
    network, streets = task.network, task.network.streets
    (lines, _, types), sections = network.shape, len(streets.sections)
    goal = [Cap(task.goal, np.inf)] if isinstance(task.goal, Measure) else []
    caps = [*goal, *task.caps, *requirements.caps(network)]

    def stacked(field: str, *shape: int) -> Floats:
        own = [np.broadcast_to(getattr(cap.measure, field), shape) for cap in caps]
        return np.array(own, dtype=float, order="C").reshape(len(caps), *shape)

    per_line = np.column_stack([stacked("per_line", lines), stacked("per_new_line")])
    per_cycle, per_pass = stacked("per_cycle", lines, types), stacked("per_pass", sections, types)
    hourly = (per_cycle * network.levels.rate[:, :1]).sum(axis=(1, 2)) / max(lines * types, 1)
    hourly = np.maximum(hourly, 45 * per_pass.mean(axis=2).sum(axis=1) / streets.minutes.sum())
    vehicle = (stacked("per_vehicle_hour") + hourly) * network.hours.mean() + stacked(
        "per_vehicle", types
    ).mean(axis=1)
    otherwise = np.abs(per_line).max(axis=1) + stacked("per_build_cost") * network.building.cost.max(
        initial=0
    )
    # One more row, so that a call which begins no pass needs no work.
    work = np.full((sections + 1, types), NONE, dtype=np.int64)
    for index, (edge, system) in enumerate(network.building.works):
        own = [vehicle.system == system for vehicle in network.problem.fleet]
        work[np.ix_(np.flatnonzero(streets.edge == edge), np.flatnonzero(own))] = index
    return parts.Prices(
        minimising=bool(goal),
        limit=np.array([cap.limit * (1 + 1e-10) + 1e-12 - cap.measure.constant for cap in caps], dtype=float),
        unit=np.where(vehicle > 0, vehicle, np.where(otherwise > 0, otherwise, 1.0)),
        by_vehicles=vehicle > 0,
        per_vehicle_hour=stacked("per_vehicle_hour"),
        per_vehicle=stacked("per_vehicle", types),
        per_cycle=per_cycle,
        per_pass=per_pass,
        per_line=np.array(per_line, order="C"),
        per_build_cost=stacked("per_build_cost"),
        work=work,
        work_cost=network.building.cost,
    )


def _demand(task: Task) -> parts.Demand:
    streets, choice = task.network.streets, task.network.problem.route_choice
    assert choice is not None
    bound_for, trips, periods = destinations_of(streets), streets.trips, len(streets.periods)
    blocks, origins = len(bound_for.goals), len(bound_for.origins)
    table = _single(periods * blocks * origins)
    by_page = table.reshape(periods, blocks, origins, LANES)
    # However few, passengers need a way, so none may be rounded to nothing.
    people = np.where(trips.passengers > 0, np.maximum(trips.passengers, 1e-30), 0)
    by_page[:, bound_for.block, bound_for.row, bound_for.lane] = people.T
    origin_row = np.full(len(streets.places), NONE, dtype=np.int64)
    origin_row[bound_for.origins] = np.arange(origins)
    return parts.Demand(
        blocks=blocks,
        places=len(streets.places),
        needs_loads=bool(choice.wait_weight or task.least_reserve or task.sign < 0),
        goals=bound_for.goals,
        origins=bound_for.origins,
        origin_row=origin_row,
        table=table,
        weight=streets.hours / (trips.passengers @ streets.hours).sum(),
        block_trips=by_page.sum(axis=(2, 3), dtype=float).ravel(),
        origin=trips.origin,
        destination=trips.destination,
        column=bound_for.block * LANES + bound_for.lane,
        passengers=np.array(trips.passengers, order="C"),
    )


def _slots(network: Network, designing: bool) -> int:
    """The most lines that may run at once, and no fewer than there are today or pinned."""
    most: float = len(network.lines) + designing * (20 + len(network.streets.stops) // 2)
    limit = network.problem.requirements.max_lines
    most = min(most, MOST_SLOTS, np.inf if limit is None else limit, network.count.sum())
    wanted = network.levels.min_vehicles.any(axis=1)
    return int(max(most, wanted.sum() + network.groups.shape[0], 1))


def lay_out(task: Task) -> Studio:
    network, streets, choice = task.network, task.network.streets, task.network.problem.route_choice
    assert choice is not None
    roads, prices, demand, rules = _roads(network), _prices(task), _demand(task), _rules(task)
    limits, (_, periods, types) = _route_limits(network, roads), network.shape
    slots, stops, places = _slots(network, len(limits.systems) > 0), len(streets.stops), demand.places
    width = int(
        max(2 * limits.max_stops, (np.diff(network.first_pass) * (1 + network.is_loop)).max(initial=0) + 2)
    )
    rows, pages = parts.DRAFT * slots + 2, periods * demand.blocks
    calls = min(slots * width, max(MOST_DEPARTURE_ROWS // pages, 2 * len(network.leg_sections) + width)) + 1
    access = len(streets.walks) + stops

    def assigned() -> parts.Assigned:
        tables = (_single(pages * places) for _ in range(4))
        return parts.Assigned(*tables, np.zeros(periods), np.zeros(periods), np.zeros((slots, periods)))  # type: ignore[call-arg]

    sums, crowd = working_room(places, calls, np.float32)
    return Studio(
        slots=slots,
        periods=periods,
        types=types,
        dials=np.zeros(1, parts.DIALS),
        roads=roads,
        limits=limits,
        candidates=_candidates(network, roads),
        rules=rules,
        prices=prices,
        demand=demand,
        habits=habits_of(streets, choice, np.float32, TIE),
        lines=parts.Lines(
            source=_whole(rows) + parts.DESIGNED,
            system=_whole(rows),
            size=_whole(rows),
            turn=_whole(rows),
            is_loop=np.zeros(rows, dtype=bool),
            key=_whole(rows),
            stop=np.zeros((rows, width), np.uint32),
            ride=np.zeros((rows, width), np.float32),
            section=np.zeros((rows, width), np.int32),
            cycle=np.ones((rows, periods)),
            total=_whole((rows, periods)),
            frequency=np.zeros((rows, periods)),
            places=np.zeros((rows, periods)),
            vehicles=_whole((rows, periods, types)),
            cycle_price=np.zeros((rows, len(prices.limit), types)),
        ),
        now=assigned(),
        trial=assigned(),
        timetable=parts.Timetable(
            size=_whole(periods),
            first=_whole((periods, slots + 1)),
            stop=np.zeros((periods, calls), np.uint32),
            minutes=np.zeros((periods, calls), np.float32),
            frequency=np.zeros((periods, calls), np.float32),
            loads=np.zeros(calls, np.float32),
            order=_whole(calls),
        ),
        departures=parts.Departures(
            first=_whole((periods, places + 1)),
            slot=_whole((periods, calls)),
            position=_whole((periods, calls)),
            frequency=np.zeros((periods, calls), np.float32),
            onward=_single(pages * calls),
            offered=_single(pages * places),
            worth=np.zeros((slots, periods)),
            running=np.zeros((slots, periods)),
            price=np.zeros(periods),
        ),
        rest=parts.Rest(
            _single(pages * places),
            _single(pages * places),
            _single(pages * places),
            _single(pages * places),
            _whole(places),
            _whole(places),
        ),
        sums=sums,
        crowd=crowd,
        scratch=parts.Scratch(
            mine=np.ones(slots, dtype=bool),
            touched=_whole(slots),
            is_touched=np.zeros(slots, dtype=bool),
            stale=np.zeros(periods, dtype=bool),
            moving=np.zeros(pages, dtype=bool),
            path=_whole(stops + 1),
            position=_whole(stops),
            queue=_whole(stops),
            queued=np.zeros(stops, dtype=bool),
            marks=_whole(max(places, len(streets.sections), len(prices.work_cost))),
            numbers=_whole(places),
            stop_of=np.zeros(width, np.uint32),
            stops=_whole(width),
            origins=_whole(places),
            access=_whole((access, 2)),
            access_minutes=np.zeros(access, np.float32),
            stop_table=_single(width),
            origin_table=_single(places),
            in_service=_whole((periods, types)),
            spent=np.zeros(len(prices.limit) + 1),
            passing=np.zeros(len(rules.min_frequency)),
            lines_at=_whole((places, slots // 64 + 1)),
            counts=_whole(network.groups.shape[0]),
            reserves=np.zeros(len(rules.raised)),
        ),
    )
